"""Strict reading of requests: what could not be stored, or was not meant, is refused by name."""

import json
import math
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import parsers, serializers
from rest_framework.exceptions import ParseError

from testbank.errors import Invalid

MAX_DEPTH = 20
MAX_NUMBER = 2**63


class JSONParser(parsers.JSONParser):
    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            data = json.loads(body)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
        if not isinstance(data, dict):
            raise ParseError("The body must be a JSON object.")
        _check(data, ())
        return data


def _check(value: Any, path: tuple[str, ...]) -> None:
    problem = ""
    if len(path) > MAX_DEPTH:
        problem = "This is nested too deeply."
    elif isinstance(value, dict):
        for key, inner in value.items():
            _check(key, path)
            _check(inner, (*path, key))
    elif isinstance(value, list):
        for place, inner in enumerate(value):
            _check(inner, (*path, str(place)))
    elif isinstance(value, str):
        if "\0" in value or value.encode(errors="replace").decode() != value:
            problem = "This holds a NUL or half of a surrogate pair, which is not text."
    elif isinstance(value, int | float) and (abs(value) >= MAX_NUMBER or math.isnan(value)):
        problem = "This number is too large, or is not a number."
    if problem:
        raise Invalid({".".join(path): problem})


class Strict(serializers.Serializer[Any]):
    """Refuses unknown fields. Read-only ones are ignored, so that what was read can be sent back."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown})
        return super().to_internal_value(data)


class Number(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if isinstance(data, bool) or not math.isfinite(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


def optional_text(**options: Any) -> serializers.CharField:
    return serializers.CharField(required=False, allow_blank=True, **options)


def text_list() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), required=False, max_length=2000)
