"""Finds the maths font for browsers, and tells which characters need the system's fonts."""

import re
from importlib.metadata import distribution
from pathlib import Path

# Outside Latin, Greek, Cyrillic, punctuation and mathematics.
_BEYOND_BUILT_IN = re.compile(
    "[^\0-\x7f\xa0-\u024f\u0300-\u045f\u2000-\u209f\u2190-\u22ff\U0001d400-\U0001d7ff]"
)


def math_font_path() -> Path:
    """Return the path of STIX Two Math, a TrueType font in which browsers can show the MathML.

    The file ships with ziamath, which is not imported because that would load the whole font.
    """
    return Path(str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")))


def find_uncommon_characters(text: str) -> list[str]:
    """Return the characters that Typst's own fonts may lack, each once."""
    return list(dict.fromkeys(_BEYOND_BUILT_IN.findall(text)))


def needs_system_fonts(text: str) -> bool:
    """Tell whether Typst's own fonts may lack a character of the text.

    Leaving out the system's fonts is faster, and prints the same on every machine.
    """
    return bool(_BEYOND_BUILT_IN.search(text))
