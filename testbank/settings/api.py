"""The REST API and its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "testbank.api.core.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["testbank.api.core.parsing.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "testbank.api.core.paging.Pages",
    "EXCEPTION_HANDLER": "testbank.api.core.errors.handle",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the routes, so OPTIONS does not
    "URL_FORMAT_OVERRIDE": None,
    "DEFAULT_SCHEMA_CLASS": "testbank.api.core.schema.Schema",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Testbank API",
    "DESCRIPTION": (
        "Send `Authorization: Token KEY`, with a key from the API tokens page, or be logged in. "
        "Lists take `page` and `page_size`. Every refusal has the shape of `Error`."
    ),
    "VERSION": "1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "POSTPROCESSING_HOOKS": ["testbank.api.core.schema.add_errors"],
}
