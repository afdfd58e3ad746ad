"""Reads the attributes of an office file's XML."""

import re
from xml.etree.ElementTree import Element

_POINTS_IN = {"pt": 1, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "px": 0.75, "pc": 12}


def get_attribute(element: Element | None, name: str = "val") -> str:
    """Return an attribute by its name in whichever namespace, since strict documents have their own."""
    pairs = element.attrib.items() if element is not None else ()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), "")


def parse_integer(text: str, default: int = 0) -> int:
    """Return a whole number of at most nine digits, or else the default."""
    return int(text) if re.fullmatch(r"-?[0-9]{1,9}", text) else default


def parse_length(text: str) -> float:
    """Return a length such as "2.5cm" in points, or 0."""
    found = re.fullmatch(r"(-?(?:\d{1,6}(?:\.\d*)?|\.\d+))(pt|in|cm|mm|px|pc)", text.strip())
    return float(found[1]) * _POINTS_IN[found[2]] if found else 0


def is_on(element: Element | None) -> bool:
    """Return whether one of Word's switches is present and not turned off."""
    return element is not None and get_attribute(element) not in ("0", "false", "off", "none")
