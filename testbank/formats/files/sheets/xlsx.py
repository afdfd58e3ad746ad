"""Reads an XLSX workbook's cells as they are shown.

The parts are read here because calamine gives no number formats, and both it and openpyxl fill in every empty
cell of a sparse sheet.
"""

import posixpath
import re
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, ParseError, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import column_index_from_string, get_column_letter

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.cells import trim_cell
from testbank.formats.files.delimited import Row
from testbank.formats.files.sheets.numbers import format_cell_number
from testbank.formats.files.sheets.sheet import MAX_WIDTH, Sheet, SheetBuilder, make_too_wide_error
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml

_WORKBOOK = "xl/workbook.xml"
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RAISED = {
    "superscript": ("^", dict(zip("0123456789+-−=()ni", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ", strict=True))),
    "subscript": ("_", dict(zip("0123456789+-−=()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎", strict=True))),
}
_MARKED_COLUMNS = 30  # the looks of later ones are not kept, to save memory
_OFF = ("0", "false", "none")
_BLACK, _WHITE = ("000000", "1/", "/8", "/64"), ("FFFFFF", "0/", "/9", "/65")  # as RGB, or theme/index
_ASIAN_DATES = dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd")


def is_xlsx(source: Source) -> bool:
    """Whether the file is an XLSX workbook."""
    # Only a zip with the list of content types has had its XML checked.
    return source.archive is not None and {_WORKBOOK, "[Content_Types].xml"}.issubset(source.archive.names)


def read(source: Source) -> list[Sheet]:
    """Return the workbook's sheets, with the pictures that lie over them."""
    assert source.archive is not None
    try:
        return list(_Workbook(source.archive, source.name).sheets())
    except (ParseError, ValueError, LookupError):
        raise Invalid(
            f"{source.name}: The workbook is damaged. Open it in a spreadsheet and save it again."
        ) from None


class _Workbook:
    def __init__(self, archive: Archive, name: str) -> None:
        self._archive, self._name = archive, name
        self._members = {member.lower(): member for member in archive.names}
        self._root = self._xml(_WORKBOOK)
        self._links = self._links_of(_WORKBOOK)
        parts = dict(self._links.values())
        self._from_1904 = any(own.get("date1904") in ("1", "true") for own in self._root.iter("workbookPr"))
        styles = self._xml(parts["styles"]) if "styles" in parts else Element("missing")
        self._formats, self._marks = _list_number_formats(styles), _list_marks(styles)
        strings = self._elements(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self._strings = [_read_string(item) for item in strings]

    def sheets(self) -> Iterator[Sheet]:
        builder, seen = SheetBuilder(self._name), set()
        for listed in self._root.iter("sheet"):
            kind, part = self._links.get(_attribute(listed, "id"), ("", ""))
            if kind != "worksheet" or part in seen:
                continue
            seen.add(part)
            dates: list[str] = []
            marks: dict[int, dict[int, frozenset[str]]] = {}
            sheet = builder.build(listed.get("name", "")[:100], self._rows(part, dates, marks))
            sheet.marks = marks
            sheet.hidden = listed.get("state", "visible") != "visible"
            for row, column, picture in self._pictures(part):
                sheet.pictures.setdefault(row, []).append((column, picture))
            if dates:
                sheet.notes.append(
                    f"{sheet.where}: Some cells hold dates ({', '.join(dates[:5])}). "
                    "Check them: a spreadsheet turns 1/2 or 3-4 into a date as it is typed."
                )
            yield sheet

    def _rows(
        self, part: str, dates: list[str], marks: dict[int, dict[int, frozenset[str]]]
    ) -> Iterator[Row]:
        number = 0
        for row in self._elements(part, "row"):
            number = int(row.get("r") or number + 1)
            cells: dict[int, str] = {}
            column, space = 0, row.tag.removesuffix("row")
            for cell in row.iterfind(f"{space}c"):
                letters = cell.get("r", "").rstrip("0123456789")
                column = column_index_from_string(letters) if letters else column + 1
                if not (len(cell) and (text := self._value(cell, space))):
                    continue
                if column > MAX_WIDTH:
                    raise make_too_wide_error(f"{self._name}, row {number}")
                cells[column] = text
                if column <= _MARKED_COLUMNS and (own := self._marks.get(cell.get("s", "0"))):
                    marks.setdefault(number, {})[column - 1] = own
                if text[4:8:3] == "--" and cell.get("t", "n") == "n":
                    dates.append(f"{get_column_letter(column)}{number}")
            yield Row(number, tuple(cells.get(place + 1, "") for place in range(max(cells, default=0))))

    def _value(self, cell: Element, space: str) -> str:
        kind, value = cell.get("t", "n"), cell.findtext(f"{space}v") or ""
        if (inline := cell.find(f"{space}is")) is not None:
            return _read_string(inline)
        if not value.strip() and kind == "str":
            return ""
        if not value or kind == "e":
            # Text that began with = or - was taken for a formula, which nothing could work out.
            formula = cell.findtext(f"{space}f")
            return f"={formula}" if formula else value
        if kind == "s":
            return self._strings[int(value)]
        if kind == "b":
            return "FALSE" if value in ("0", "false") else "TRUE"
        if kind == "n":
            return format_cell_number(
                float(value), self._formats.get(cell.get("s", "0"), "General"), self._from_1904
            )
        return _unescape(value)

    def _pictures(self, sheet_part: str) -> Iterator[tuple[int, int, bytes]]:
        """Each picture that lies over the sheet, with the row and column of its top left corner."""
        for part in {part for kind, part in self._links_of(sheet_part).values() if kind == "drawing"}:
            images = {key: path for key, (kind, path) in self._links_of(part).items() if kind == "image"}
            data = {path: self._archive.read(path) for path in set(images.values())}
            for anchor in self._xml(part):
                row, column = (int(anchor.findtext(f"from/{side}") or 0) for side in ("row", "col"))
                for blip in anchor.iter("blip"):
                    if path := images.get(_attribute(blip, "embed")):
                        yield row + 1, column, data[path]

    def _links_of(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that this one points to, by id."""
        folder, name = posixpath.split(part)
        listing = self._members.get(f"{folder}/_rels/{name}.rels".lower())
        links = {}
        for link in self._xml(listing) if listing else ():
            path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            kind = link.get("Type", "").rpartition("/")[2]
            if path.lower() in self._members or kind == "worksheet":
                links[link.get("Id", "")] = kind, self._members.get(path.lower(), path)
        return links

    def _xml(self, part: str) -> Element:
        return parse_xml(self._archive.read(part), f"{self._name}, {part}")

    def _elements(self, part: str, tag: str) -> Iterator[Element]:
        for _, element in iterparse(BytesIO(self._archive.read(part))):
            if element.tag.endswith(f"}}{tag}") or element.tag == tag:
                yield element
                element.clear()


def _list_number_formats(styles: Element) -> dict[str, str]:
    codes = {str(key): code for key, code in (BUILTIN_FORMATS | _ASIAN_DATES).items()}
    codes |= {own.get("numFmtId", ""): own.get("formatCode", "") for own in styles.iterfind("numFmts/*")}
    cell_styles = enumerate(styles.iterfind("cellXfs/xf"))
    return {str(place): codes.get(style.get("numFmtId", "0"), "General") for place, style in cell_styles}


def _list_marks(styles: Element) -> dict[str, frozenset[str]]:
    """Return what makes each cell style stand out: bold, underlining, a colour or a fill."""
    fonts = {
        str(place): {tag for tag in "bu" for own in font.iterfind(tag) if own.get("val") not in _OFF}
        | _name_colour("colour", font.find("color"), _BLACK)
        for place, font in enumerate(styles.iterfind("fonts/font"))
    }
    fills = {
        str(place): _name_colour("fill", fill.find("patternFill[@patternType='solid']/fgColor"), _WHITE)
        for place, fill in enumerate(styles.iterfind("fills/fill"))
    }
    return {
        str(place): frozenset(
            (*fonts.get(own.get("fontId", "0"), ()), *fills.get(own.get("fillId", "0"), ()))
        )
        for place, own in enumerate(styles.iterfind("cellXfs/xf"))
    }


def _name_colour(kind: str, colour: Element | None, plain: tuple[str, ...]) -> set[str]:
    if colour is None or colour.get("auto"):
        return set()
    name = colour.get("rgb", "")[-6:].upper() or f"{colour.get('theme', '')}/{colour.get('indexed', '')}"
    return set() if name in plain else {f"{kind} {name}"}


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith(f"}}{name}")), "")


def _read_string(item: Element) -> str:
    space = item.tag[:-2]
    return _unescape((item.findtext(f"{space}t") or "") + "".join(map(_read_run, item.findall(f"{space}r"))))


def _read_run(run: Element) -> str:
    """Return a run of text, keeping it raised or lowered: otherwise the 2 of x² would be a plain digit."""
    text, position = run.findtext("{*}t") or "", run.find("{*}rPr/{*}vertAlign")
    if position is None or position.get("val") not in _RAISED:
        return text
    sign, characters = _RAISED[position.attrib["val"]]
    if all(character in characters or character.isspace() for character in text):
        return "".join(characters.get(character, character) for character in text)
    return text if text.strip() in ("st", "nd", "rd", "th") else f"${{}}{sign}{{{text.strip()}}}$"


def _unescape(text: str) -> str:
    if "_x" in text:
        text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return trim_cell(text.replace("\r\n", "\n").replace("\r", "\n"))
