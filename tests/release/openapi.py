"""Describe the OpenAPI schema without its prose: each operation, and each component's fields."""

import json

from django.test import Client

from tests.release.comparing import REQUIRES

LIMITS = ("minimum", "maximum", "minLength", "maxLength", "minItems", "maxItems")


def describe(earlier=()):
    """Return the description of the schema that the site serves."""
    answer = Client(SERVER_NAME="localhost").get("/api/v1/schema/", HTTP_ACCEPT="application/json")
    return describe_schema(answer.json())


def describe_schema(schema):
    reader = _Reader(schema["components"]["schemas"])
    operations = {
        f"{method.upper()} {path}": reader.read_operation(operation)
        for path, methods in sorted(schema["paths"].items())
        for method, operation in methods.items()
    }
    return operations | dict(sorted(reader.components.items()))


class _Reader:
    """Reads a component once as a request and once as a response, since each promises other things."""

    def __init__(self, schemas):
        self.schemas, self.components = schemas, {}

    def read_operation(self, operation):
        about = [f"id {operation['operationId']}", *(f"tag {tag}" for tag in operation["tags"])]
        about += [f"login {name}" for way in operation.get("security", ()) for name in way or ["none"]]
        found, required = {"about": about}, []
        for parameter in operation.get("parameters", ()):
            name = f"{parameter['in']} {parameter['name']}"
            self._read(parameter["schema"], found, name, request=True)
            required += [name] if parameter.get("required") else []
        body = operation.get("requestBody", {})
        for media_type, content in body.get("content", {}).items():
            self._read(content["schema"], found, f"body {media_type}", request=True)
        required += ["body"] if body.get("required") else []
        for status, response in operation["responses"].items():
            if "content" not in response:
                found[status] = []
            for media_type, content in response.get("content", {}).items():
                name = status if media_type == "application/json" else f"{status} {media_type}"
                self._read(content["schema"], found, name, request=False)
        return found | ({REQUIRES: required} if required else {})

    def _read(self, schema, found, name, request):
        """Add a value's promises to `found`, under `name`. Those of its parts go under longer names."""
        promises = found.setdefault(name, [])
        if reference := schema.get("$ref", "").rpartition("/")[2]:
            if "properties" in self.schemas[reference]:
                promises.append(reference)
                self._read_component(reference, request)
            else:
                self._read(self.schemas[reference], found, name, request)
        for part in (*schema.get("allOf", ()), *schema.get("oneOf", ()), *schema.get("anyOf", ())):
            self._read(part, found, name, request)
        promises += [schema[key] for key in ("type", "format") if key in schema]
        promises += [f"={value}" for value in schema.get("enum", ())]
        if request:
            promises += ["takes null"] if schema.get("nullable") else []
            promises += [f"{key} {schema[key]}" for key in LIMITS if key in schema]
            promises += [f"default {json.dumps(schema['default'])}"] if "default" in schema else []
        for key, mark in (("items", "[]"), ("additionalProperties", "{}")):
            if isinstance(schema.get(key), dict) and schema[key]:
                self._read(schema[key], found, name + mark, request)
        if "properties" in schema:
            self._read_fields(schema, found.setdefault(f"{name} fields", {}), request)

    def _read_component(self, name, request):
        title = f"{'request' if request else 'response'} {name}"
        if title not in self.components:
            self.components[title] = {}
            self._read_fields(self.schemas[name], self.components[title], request)

    def _read_fields(self, schema, found, request):
        required = schema.get("required", [])
        for name, field in schema["properties"].items():
            self._read(field, found, name, request)
            if not request:
                found[name] += ["always"] if name in required else []
                found[name] += [] if field.get("nullable") else ["not null"]
        if request and required:
            found[REQUIRES] = list(required)
