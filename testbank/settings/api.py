"""The REST API and its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "testbank.api.core.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["testbank.api.core.parsing.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "testbank.api.core.paging.Pagination",
    "EXCEPTION_HANDLER": "testbank.api.core.errors.build_error_response",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the routes, so OPTIONS does not
    "URL_FORMAT_OVERRIDE": None,
    "DEFAULT_SCHEMA_CLASS": "testbank.api.core.schema.Schema",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Testbank API",
    "DESCRIPTION": (
        "Send `Authorization: Token KEY`, with a key from the API tokens page, or be logged in.\n\n"
        "Each operation says who may call it. A site admin counts as a curator of every course, but sees "
        "nobody's unshared paper. Whatever you may not see is a 404, and every refusal has the shape of "
        "`Error`. Work that is done in the background answers 202: ask again until it has ended."
    ),
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,  # it would only list each enum's values a second time
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": [
        "testbank.api.core.schema.add_error_responses",
        "testbank.api.core.schema.add_shared_descriptions",
    ],
}
