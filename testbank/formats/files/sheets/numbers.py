"""Formats a workbook's number as its cell shows it, so that 0.50 and 007 keep their zeros."""

import math
import re
from datetime import datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

_PIECE = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|([0#?][0#?,.]*(?:[eE][+-]0+)?)|(.)'
)
_FRACTION = re.compile(r"([#0?] +)?[#0?]+/(\?+|\d+)")
_ROUNDING = Context(prec=700, rounding=ROUND_HALF_UP)


def format_cell_number(value: float, number_format: str = "General", from_1904: bool = False) -> str:
    """Return the number in a cell's format. Thousands are never grouped, since 1,234 could be a decimal."""
    if not math.isfinite(value):
        return str(value)
    general = format(Decimal(f"{value + 0:.15g}"), "f" if value == 0 or 1e-10 < abs(value) < 1e21 else "E")
    section = number_format[:255].split(";")[0]
    if section.lower() in ("general", "@", ""):
        return general
    if _is_date(section):
        return _format_date(value, from_1904) or general
    if fraction := _FRACTION.fullmatch(section.replace("\\", "").strip()):
        return _format_fraction(value, bool(fraction[1]), fraction[2])
    pieces = _PIECE.findall(section)
    if sum(bool(digits) for *_, digits, _ in pieces) != 1:
        return general
    size = abs(Decimal(general)) * (100 if any(other == "%" for *_, other in pieces) else 1)
    text = "".join(_format_digits(size, piece[3]) if piece[3] else "".join(piece) for piece in pieces)
    return ("-" if value < 0 else "") + text.strip()


@lru_cache(maxsize=256)
def _is_date(section: str) -> bool:
    return bool(is_date_format(section))


def _format_digits(size: Decimal, pattern: str) -> str:
    mantissa, _, exponent = pattern.upper().partition("E")
    whole, _, places = mantissa.replace(",", "").partition(".")
    if exponent:
        return f"{float(size):.{len(places)}E}"
    left, _, right = f"{size.quantize(Decimal(10) ** -len(places), context=_ROUNDING):f}".partition(".")
    right = right.rstrip("0").ljust(places.count("0"), "0")
    return left.zfill(whole.count("0")) + (f".{right}" if right else "")


def _format_fraction(value: float, mixed: bool, denominator: str) -> str:
    if denominator.isdecimal() and int(denominator):
        top, bottom = round(Fraction(abs(value)) * int(denominator)), int(denominator)
    else:
        top, bottom = Fraction(abs(value)).limit_denominator(10 ** len(denominator) - 1).as_integer_ratio()
    whole, top = divmod(top, bottom) if mixed else (0, top)
    text = f"{whole or ''} {top}/{bottom}".strip() if top else str(whole)
    return f"-{text}" if value < 0 else text


def _format_date(value: float, from_1904: bool) -> str:
    try:
        return _format_moment(from_excel(value, MAC_EPOCH if from_1904 else WINDOWS_EPOCH))
    except (OverflowError, ValueError):
        return ""


def _format_moment(value: datetime | time | timedelta | None) -> str:
    """Write a date or time year first, since a workbook's own order depends on the computer that opens it."""
    text = str(value).removesuffix(" 00:00:00")
    return text.removesuffix(":00") if text.count(":") == 2 else text
