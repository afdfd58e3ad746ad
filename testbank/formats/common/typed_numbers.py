"""Reads the number in a key, however it is written, and lists the ways in which a student would type it."""

import re
from decimal import Decimal
from fractions import Fraction

from testbank.formats.common.texts import drop_repeats

_DECIMAL = re.compile(r"-?(?:[0-9]{1,40}(?:\.[0-9]{1,40})?|\.[0-9]{1,40})(?:[eE][-+]?[0-9]{1,2})?")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}([, ])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]+)?")
_ONE_COMMA = re.compile(r"-?[0-9]*,[0-9]+(?:[eE][-+]?[0-9]+)?")
_POWER = re.compile(r" ?(?:\\times|\\cdot|[×·]) ?(?:10|\{10\})\^(?:\{\(?([-+]?[0-9]+)\)?\}|([0-9]))$")
_FRACTION = re.compile(
    r"(-?)(?:\\frac ?\{ ?(-?[0-9]{1,9}) ?\} ?\{ ?(-?[0-9]{1,9}) ?\}|\\frac ?([0-9])([0-9])"
    r"|([0-9]{1,9}) ?/ ?([0-9]{1,9}))"
)
_SHOWS_POINT = re.compile(r"(?<![0-9.])(?:0\.[0-9]|[0-9]+\.[0-9]{1,2}(?![0-9]|\.[0-9]))")
_SHOWS_COMMA = re.compile(r"(?<![0-9])0(?:,|\{,\})[0-9]|[0-9](?:,|\{,\})[0-9]{1,2}(?![0-9])")


def parse_decimal_key(text: str, question: str, is_number: bool) -> str | None:
    """Return the number with a decimal point and no grouping, or None if there is any doubt of its value.

    `is_number` says that the text cannot be a list, so that `1,5` is one and a half. `1,250` is read only
    where the `question` shows which decimal sign its author uses.
    """
    is_number = is_number or "{,}" in text
    text = re.sub(r"^\+ ?|(?<=^-) ", "", text.replace("{,}", ",").strip())
    text = _POWER.sub(lambda power: f"e{power[1] or power[2]}", text)
    if grouped := _GROUPED.fullmatch(text):
        if text.count(",") == 1 and "." not in text:
            uses_point = text.endswith(",000") or _SHOWS_POINT.search(question)
            if not uses_point or _SHOWS_COMMA.search(question):
                return None
        text = text.replace(grouped[1], "")
    elif is_number and _ONE_COMMA.fullmatch(text):
        text = text.replace(",", ".")
    return text if _DECIMAL.fullmatch(text) else None


def parse_fraction_key(text: str) -> Fraction | None:
    """Return a fraction that is in its lowest terms. With any other, its form may be what is asked for."""
    if not (found := _FRACTION.fullmatch(re.sub(r"^\+ ?|(?<=^-) ", "", text))):
        return None
    top, bottom = (int(number) for number in found.groups()[1:] if number)
    if abs(bottom) < 2 or (value := Fraction(top, bottom)).denominator != abs(bottom):
        return None
    return -value if found[1] else value


def to_exact_decimal(value: Fraction) -> str | None:
    """Return the fraction as a decimal, if six places hold all of it."""
    return None if 10**6 % value.denominator else f"{Decimal(value.numerator) / value.denominator:f}"


def spell_decimal(number: str, with_comma: bool = False) -> tuple[str, ...]:
    """Return the usual ways to type a number. `with_comma` adds those with a decimal comma."""
    full = f"{Decimal(number):f}"
    shortest = full.rstrip("0").rstrip(".") if "." in full else full
    spellings = [number, full, shortest, *(re.sub(r"^(-?)0\.", r"\1.", each) for each in (full, shortest))]
    if with_comma:
        return drop_repeats([*spellings, full.replace(".", ","), shortest.replace(".", ",")])
    return drop_repeats([*spellings, f"{Decimal(full):,f}", f"{Decimal(shortest):,f}"])


def spell_fraction(value: Fraction) -> tuple[str, ...]:
    """Return the usual ways to type a fraction as a fraction."""
    top, bottom = value.numerator, value.denominator
    negative = (f"-({-top}/{bottom})", f"{-top}/-{bottom}") if top < 0 else ()
    return (f"{top}/{bottom}", f"{top} / {bottom}", *negative)
