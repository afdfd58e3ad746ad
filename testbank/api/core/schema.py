"""What the OpenAPI schema needs besides the views: headings, and the error shape."""

from typing import Any

from drf_spectacular.openapi import AutoSchema

_TEXT = {"type": "string"}
_FIELDS = {"type": "object", "additionalProperties": {"type": "array", "items": _TEXT}}


class Schema(AutoSchema):
    def get_tags(self) -> list[str]:
        """By module. By address, nearly everything would stand under courses or papers."""
        return [type(self.view).__module__.rpartition(".")[2].replace("_", " ")]


def _object(**properties: Any) -> dict[str, Any]:
    return {"type": "object", "properties": properties, "required": list(properties)}


def add_errors(result: dict[str, Any], **context: Any) -> dict[str, Any]:
    result["components"]["schemas"]["Error"] = _object(
        error=_object(code=_TEXT, message=_TEXT, fields=_FIELDS)
    )
    for operations in result["paths"].values():
        for operation in operations.values():
            operation["responses"]["default"] = {
                "description": "The request was refused, and nothing was saved.",
                "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
            }
    return result
