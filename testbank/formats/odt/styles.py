"""Works out from an OpenDocument text's styles how it looks and how its lists are numbered."""

import re
from xml.etree.ElementTree import Element

from testbank.formats.office.attributes import get_attribute, parse_integer, parse_length
from testbank.formats.office.characters import is_coloured_text, is_highlight, translate_bullet
from testbank.formats.office.numerals import complete_label, format_numeral

Settings = dict[str, str]
_LONGEST_CHAIN = 12


class Styles:
    """The styles of styles.xml and content.xml."""

    def __init__(self, *roots: Element) -> None:
        self._styles = {
            (get_attribute(style, "family"), get_attribute(style, "name")): style
            for root in roots
            for style in root.iter("style")
        }
        self._fonts = {
            get_attribute(face, "name"): get_attribute(face, "font-family")
            for root in roots
            for face in root.iter("font-face")
        }
        self._lists = {
            get_attribute(each, "name"): each for root in roots for each in root.iter("list-style")
        }
        self._lists[""] = next((each for root in roots for each in root.iter("outline-style")), Element(""))
        self._settings: dict[tuple[str, str], Settings] = {}

    def find_settings(self, family: str, element: Element) -> Settings:
        """Return the properties of an element's style, with those that it inherits."""
        key = family, get_attribute(element, "style-name")
        if key not in self._settings:
            settings: Settings = {}
            name = key[1]
            for _ in range(_LONGEST_CHAIN):
                if (style := self._styles.get((family, name))) is None:
                    break
                own = {
                    attribute.rpartition("}")[2]: value
                    for holder in (style, *style)
                    for attribute, value in holder.attrib.items()
                    if not (
                        value == "transparent" and holder.tag == "text-properties" and family == "paragraph"
                    )
                }
                settings, name = own | settings, get_attribute(style, "parent-style-name")
            self._settings[key] = settings
        return self._settings[key]

    def find_font(self, settings: Settings) -> str:
        """Return the name of the font that text with these settings is in."""
        name = settings.get("font-name", "")
        return (self._fonts.get(name) or name or settings.get("font-family", "")).strip("'\"")

    def find_level(self, list_style: str, depth: int) -> Element | None:
        """Return how a list is numbered at a depth, from 0. The style "" numbers the headings."""
        levels = self._lists.get(list_style, ())
        return next((level for level in levels if get_attribute(level, "level") == str(depth + 1)), None)


def find_marks(settings: Settings) -> frozenset[str]:
    """Return the marks of text with these settings."""
    weight, position = settings.get("font-weight", ""), settings.get("text-position", "0")
    marks = {
        "bold": weight == "bold" or parse_integer(weight) >= 600,
        "italic": settings.get("font-style") in ("italic", "oblique"),
        "underline": settings.get("text-underline-style", "none") != "none",
        "strike": settings.get("text-line-through-style", "none") != "none",
        "colour": is_coloured_text(settings.get("color", "")),
        "highlight": is_highlight(settings.get("background-color", "")),
        "sub": bool(re.match(r"sub|-[1-9]", position)),
        "sup": bool(re.match(r"super|[1-9]\d", position)),
        "hidden": settings.get("display") == "none",
    }
    return frozenset(mark for mark, on in marks.items() if on)


def measure_lines(settings: Settings) -> tuple[float, float]:
    """Return the height of a paragraph's lines and the space round it, in points."""
    stated = settings.get("line-height", "")
    height = (parse_length(settings.get("font-size", "")) or 12) * 1.2 * parse_integer(stated[:-1], 100) / 100
    spacing = max(0, *(parse_length(settings.get(f"margin-{side}", "")) for side in ("top", "bottom")))
    return abs(parse_length(stated) or height), spacing


def write_label(level: Element | None, count: int) -> str:
    """Return the number or bullet of a list's item."""
    if level is None or level.tag == "list-level-style-image":
        return "•"
    if level.tag == "list-level-style-bullet":
        font = get_attribute(level.find("text-properties"), "font-name").rstrip("1")
        return translate_bullet(get_attribute(level, "bullet-char"), font)
    sample = get_attribute(level, "num-format")
    own = format_numeral(count, sample) if sample else ""
    before, after = (get_attribute(level, f"num-{end}")[:40] for end in ("prefix", "suffix"))
    return complete_label(f"{before}{own}{after}".strip())
