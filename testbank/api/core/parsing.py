"""Reading a request's JSON body."""

import json
import math
from collections.abc import Mapping
from typing import IO, Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from rest_framework import parsers
from rest_framework.exceptions import ParseError

from testbank.errors import Invalid

MAX_DEPTH = 20
MAX_NUMBER = 2**63


class JSONParser(parsers.JSONParser):
    """A parser that takes only a JSON object, and only values that the database can store."""

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """Return the body as a dict. A value that cannot be stored is refused under its field's name."""
        body = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(body) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise RequestDataTooBig
        try:
            data = json.loads(body)
        except (ValueError, RecursionError) as error:
            raise ParseError(f"The body is not valid JSON: {error}") from None
        if not isinstance(data, dict):
            raise ParseError("The body must be a JSON object.")
        _check_storable(data, ())
        return data


def _check_storable(value: Any, path: tuple[str, ...]) -> None:
    problem = ""
    if len(path) > MAX_DEPTH:
        problem = "This is nested too deeply."
    elif isinstance(value, dict):
        for key, inner in value.items():
            _check_storable(key, path)
            _check_storable(inner, (*path, key))
    elif isinstance(value, list):
        for place, inner in enumerate(value):
            _check_storable(inner, (*path, str(place)))
    elif isinstance(value, str):
        if "\0" in value or value.encode(errors="replace").decode() != value:
            problem = "This holds a NUL or half of a surrogate pair, which is not text."
    elif isinstance(value, int | float) and (abs(value) >= MAX_NUMBER or math.isnan(value)):
        problem = "This number is too large, or is not a number."
    if problem:
        raise Invalid({".".join(path): problem})
