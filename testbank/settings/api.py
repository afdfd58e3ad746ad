"""The REST API and its schema."""

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "testbank.api.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["testbank.api.parsing.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "testbank.api.paging.Pages",
    "EXCEPTION_HANDLER": "testbank.api.errors.handle",
    "DEFAULT_METADATA_CLASS": None,  # the schema describes the routes, so OPTIONS does not
    "URL_FORMAT_OVERRIDE": None,
    "DEFAULT_SCHEMA_CLASS": "testbank.api.schema.Schema",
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
    "POSTPROCESSING_HOOKS": ["testbank.api.schema.add_errors"],
}
