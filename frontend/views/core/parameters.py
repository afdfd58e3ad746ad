"""Parsing the values in a request that no form reads."""


def parse_whole_number(text: str | None) -> int:
    """Parse a whole number from a request. Anything else gives 0, which is no row's key."""
    return int(text) if text and text.isdecimal() and len(text) < 19 else 0
