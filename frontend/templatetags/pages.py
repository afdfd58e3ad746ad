import json
from collections.abc import Mapping
from typing import Any

from django import template

register = template.Library()


@register.filter
def lookup(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key, "") if mapping else ""


@register.filter
def counted(number: float, noun: str) -> str:
    """1 point, 2.5 points, 1,996 questions."""
    figure = f"{number:,.2f}".rstrip("0").removesuffix(".")
    return f"{figure} {noun}{'' if number == 1 else 's'}"


@register.filter
def as_json(value: Any) -> str:
    """For a data attribute; the template escapes it."""
    return json.dumps(value)
