"""The fields of the table of specifications: a cell of the grid, and the rows that no cell can show."""

import json
import re
from typing import Any

from django import forms

from assembly.parsing import Expected, Refused
from assembly.rules import RULES
from assembly.rules.table import TableRow
from frontend.forms.papers.limits import OPEN_COUNT, OPEN_TOTAL, drop_zero_fraction

Limits = tuple[float, float]

_NUMBER = r"\d{1,7}(?:\.\d{1,6}|,\d\d?)?"
_LIMITS = re.compile(rf"({_NUMBER})\s*(?:(\+)|(?:-|–|to)\s*({_NUMBER}))?")


def parse_limits(text: str, in_points: bool) -> Limits | None:
    """Read "5", "2-4" or "2+". Returns None for anything else, or for part of a question."""
    if not (found := _LIMITS.fullmatch(text.strip())):
        return None
    low, high = (float(end.replace(",", ".")) for end in (found[1], found[3] or found[1]))
    if found[2]:
        high = max(low, _get_open_end(in_points))
    if low > high or not (in_points or low % 1 == high % 1 == 0):
        return None
    return drop_zero_fraction(low), drop_zero_fraction(high)


def format_limits(limits: Limits, in_points: bool) -> str:
    """Write limits as they would be typed in a cell."""
    low, high = map(drop_zero_fraction, limits)
    if low == high:
        return str(low)
    return f"{low}+" if high == _get_open_end(in_points) else f"{low}-{high}"


def _get_open_end(in_points: bool) -> int:
    return OPEN_TOTAL if in_points else OPEN_COUNT


class CellField(forms.CharField):
    """A number or a range, in one cell of the grid."""

    def __init__(self, label: str, in_points: bool) -> None:
        super().__init__(label=label, required=False)
        self.in_points = in_points

    def validate(self, value: str) -> None:
        """Refuse what is neither."""
        if value and parse_limits(value, self.in_points) is None:
            number = "a number" if self.in_points else "a whole number"
            raise forms.ValidationError(f"Type {number}, or a range such as 2-4 or 2+.")


def parse_row(text: str) -> TableRow:
    """Read one row of a table from its JSON, or raise `ValidationError`."""
    try:
        return RULES["table"].read([json.loads(text)])[0]
    except Refused as refusal:
        raise forms.ValidationError(str(refusal)) from None
    except (Expected, ValueError, RecursionError):
        raise forms.ValidationError("A row of the table could not be read, so it was left out.") from None


class OtherRowsField(forms.Field):
    """Rows that the grid has no cell for. Each is a ticked box, whose value is the row's JSON."""

    widget = forms.MultipleHiddenInput

    def to_python(self, value: Any) -> list[str]:
        """Return the ticked values as a list."""
        return list(value or ())

    def validate(self, value: list[str]) -> None:
        """Refuse a row that the engine would."""
        for text in value:
            parse_row(text)
