"""Reads the tables at the top of an RTF file: its fonts with their code pages, colours and styles."""

import codecs
import re
from contextlib import suppress
from typing import NamedTuple

from testbank.formats.rtf.syntax import Control, Group

_CHARACTER_SETS = {
    **{0: 1252, 77: 10000, 128: 932, 129: 949, 130: 1361, 134: 936, 136: 950, 161: 1253, 162: 1254},
    **{163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850},
}
_OTHER_NAMES = {10000: "mac_roman", 65001: "utf-8", 936: "gb18030"}


class Font(NamedTuple):
    """A font's name, and the code page of text that is set in it."""

    name: str
    encoding: str


class Header:
    """An RTF file's fonts, colours and heading styles, each by its number."""

    def __init__(self, root: Group) -> None:
        numbers = root.numbers
        usual = 10000 if "mac" in numbers else 437 if "pc" in numbers else 850 if "pca" in numbers else 1252
        self._encoding = _name_encoding(numbers.get("ansicpg", usual)) or "cp1252"
        self.default_font = numbers.get("deff", 0)
        self.colours: list[str] = []
        self.headings: dict[int, int] = {}  # a style's level
        self._fonts: dict[int, Font] = {}
        for table in root.find_groups("fonttbl", "colortbl", "stylesheet"):
            if table.name == "fonttbl":
                self._read_fonts(table)
            elif table.name == "colortbl":
                self._read_colours(table)
            else:
                for style in (each for each in table if isinstance(each, Group)):
                    if found := re.match(rb" ?heading ([1-6])\b", style.text, re.IGNORECASE):
                        self.headings[style.numbers.get("s", -1)] = int(found[1])

    def get_font(self, number: int) -> Font:
        """Return a font, or a nameless one in the file's own code page."""
        return self._fonts.get(number) or Font("", self._encoding)

    def get_colour(self, number: int) -> str:
        """Return a colour as six hex digits, or ""."""
        return self.colours[number] if 0 <= number < len(self.colours) else ""

    def _read_fonts(self, table: Group) -> None:
        fonts = [each for each in table if isinstance(each, Group)] + [Group()]
        for each in table:  # old files put no braces round each font
            if isinstance(each, Control) and each.name == "f":
                fonts.append(Group())
            fonts[-1].append(each)
        for font in fonts:
            if "f" in (numbers := font.numbers):
                page = numbers.get("cpg") or _CHARACTER_SETS.get(numbers.get("fcharset", 1), 0)
                name = font.text.decode("latin-1").partition(";")[0].strip()
                self._fonts[numbers["f"]] = Font(name, _name_encoding(page) or self._encoding)

    def _read_colours(self, table: Group) -> None:
        parts: dict[str, int] = {}
        for each in table:
            if isinstance(each, Control):
                parts[each.name] = (each.number or 0) % 256
            elif isinstance(each, bytes):
                for _ in range(min(each.count(b";"), 1000)):
                    self.colours.append(bytes(parts.get(part, 0) for part in ("red", "green", "blue")).hex())
                    parts = {}


def _name_encoding(page: int) -> str:
    with suppress(LookupError):
        return codecs.lookup(_OTHER_NAMES.get(page, f"cp{page}")).name if page > 0 else ""
    return ""
