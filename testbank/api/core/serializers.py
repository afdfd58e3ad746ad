"""The base serializer, and the fields that every area uses."""

import math
from collections.abc import Mapping
from typing import Any

from rest_framework import serializers

from testbank.errors import Invalid


class StrictSerializer(serializers.Serializer[Any]):
    """A serializer that refuses unknown fields. It ignores read-only ones, so an answer can be sent back."""

    def to_internal_value(self, data: Any) -> Any:
        """Check the fields, after refusing any unknown one by name."""
        if isinstance(data, Mapping) and (unknown := [name for name in data if name not in self.fields]):
            raise serializers.ValidationError({name: ["There is no such field."] for name in unknown})
        return super().to_internal_value(data)


class Number(serializers.FloatField):
    """A finite number."""

    def to_internal_value(self, data: Any) -> float:
        """Read the number. True, false, NaN and infinity are refused."""
        if isinstance(data, bool) or not math.isfinite(number := super().to_internal_value(data)):
            self.fail("invalid")
        return number


class OptionalText(serializers.CharField):
    """A text that may be blank or left out."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_blank=True, **options)


class TextList(serializers.ListField):
    """A list of up to 2,000 texts, which may be left out."""

    def __init__(self, **options: Any) -> None:
        super().__init__(child=serializers.CharField(), required=False, max_length=2000, **options)


def require_unchanged(sent: Mapping[str, Any], name: str, stored: str) -> None:
    """Refuse a new value for a field that never changes. It may be left out, or sent as it is stored."""
    if sent.get(name, stored) != stored:
        raise Invalid({name: f"The {name} cannot be changed."})
