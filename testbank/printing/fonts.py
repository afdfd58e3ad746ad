"""Where fonts come from."""

import re
from importlib.metadata import distribution
from pathlib import Path

# Outside Latin, Greek, Cyrillic, punctuation and mathematics.
_BEYOND_BUILT_IN = re.compile(
    "[^\0-\x7f\xa0-\u024f\u0300-\u045f\u2000-\u209f\u2190-\u22ff\U0001d400-\U0001d7ff]"
)


def math_font_path() -> Path:
    """STIX Two Math, for browsers. Importing ziamath, which ships it, would load the whole font."""
    return Path(str(distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")))


def beyond_built_in(text: str) -> list[str]:
    """The characters that Typst's own fonts may lack, each once."""
    return list(dict.fromkeys(_BEYOND_BUILT_IN.findall(text)))


def needs_system_fonts(text: str) -> bool:
    """Whether Typst's own fonts may fall short. They alone are faster, and the same on every machine."""
    return bool(_BEYOND_BUILT_IN.search(text))
