"""How the OpenAPI schema is built from the views, and what is added to it afterwards."""

import inspect
from typing import Any

from drf_spectacular.openapi import AutoSchema

from testbank.api.core.tags import Tag

_TEXT = {"type": "string"}
_FIELDS = {"type": "object", "additionalProperties": {"type": "array", "items": _TEXT}}
_PATH_PARAMETERS = {
    "code": "The course's code.",
    "item": "The item's `id`, from the list of the paper's items.",
    "name": "The picture's file name.",
    "slug": "The `id` of the topic or question, percent-encoded.",
}


class Schema(AutoSchema):
    """Describes an operation by its view's `tag` and its method's docstring.

    The docstring's first paragraph is the summary, and the rest is the description.
    """

    view: Any

    def get_tags(self) -> list[str]:
        """Return the view's tag. By address, nearly everything would stand under courses or papers."""
        return [self.view.tag.value]

    def get_summary(self) -> str:
        """Return the first paragraph of the method's docstring."""
        return self._read_docstring().partition("\n\n")[0]

    def get_description(self) -> str:  # type: ignore[override]  # as in drf-spectacular
        """Return the method's docstring after its first paragraph."""
        return self._read_docstring().partition("\n\n")[2]

    def _read_docstring(self) -> str:
        return inspect.cleandoc(getattr(self.view, self.view.action).__doc__ or "")


def add_error_responses(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Add the `Error` component, and make it every operation's default response."""
    error = _describe_object(code=_TEXT, message=_TEXT, fields=_FIELDS)
    result["components"]["schemas"]["Error"] = _describe_object(error=error) | {
        "description": "A refusal: a `code` for programs, a `message` for people, and the `fields` at fault."
    }
    for operation in _list_operations(result):
        operation["responses"]["default"] = {
            "description": "The request was refused, and nothing was saved.",
            "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
        }
    return result


def add_shared_descriptions(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    """Describe the tags, and the parameters that many addresses hold."""
    result["tags"] = [{"name": tag.value, "description": tag.description} for tag in Tag]
    for operation in _list_operations(result):
        for parameter in operation.get("parameters", ()):
            if parameter["in"] == "path" and parameter["name"] in _PATH_PARAMETERS:
                parameter["description"] = _PATH_PARAMETERS[parameter["name"]]
    return result


def _list_operations(schema: dict[str, Any]) -> list[dict[str, Any]]:
    return [operation for methods in schema["paths"].values() for operation in methods.values()]


def _describe_object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}
