"""Finds the rows and cells of an HTML table, and tells whether a Markdown table can hold them."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from testbank.formats.markup.html_styles import extract_text, is_hidden, read_style

_WIDEST_SPAN = 30


def find_rows(table: Element) -> list[list[Element]]:
    """Return the visible cells of each row that has any."""
    rows = [list(_find_parts(row, ("td", "th"))) for row in _find_parts(table, ("tr",))]
    return [row for row in rows if row]


def is_layout(table: Element, rows: list[list[Element]]) -> bool:
    """Whether the table only places things, or holds what a Markdown cell cannot."""
    if table.get("role") == "presentation" or len(rows) < 2 or max(map(len, rows)) < 2:
        return True
    cells = sum(map(len, rows))
    in_rows = sum(len(extract_text(cell).split()) for row in rows for cell in row)
    strays = len(" ".join(table.itertext()).split()) > 2 * in_rows + cells + 50
    return strays or table.find(".//table") is not None or table.find(".//pre") is not None


def unwrap_cells(table: Element, rows: list[list[Element]]) -> Element:
    """Turn the table's cells into spans, so that each row reads as a paragraph, and return it."""
    for row in rows:
        for cell in row:
            cell.tag, cell.tail = "span", f" {cell.tail or ''}"
    return table


def lay_out_grid(rows: list[list[Element]]) -> Iterator[list[Element | None]]:
    """Yield each row's cells by column. A merged cell takes its first place, and the others are None."""
    covered_until: dict[int, int] = {}
    for number, row in enumerate(rows):
        line: list[Element | None] = []
        for cell in row:
            while len(line) < _WIDEST_SPAN and covered_until.get(len(line), 0) > number:
                line.append(None)
            for place in range(_read_span(cell, "colspan")):
                covered_until[len(line)] = number + _read_span(cell, "rowspan")
                line.append(None if place else cell)
        yield line


def write_alignment(cell: Element) -> str:
    """Return the rule that gives a Markdown column this cell's alignment."""
    stated = re.search(r"text-align:(\w+)", read_style(cell))
    alignment = stated[1] if stated else cell.get("align", "")
    return {"left": ":--", "right": "--:", "center": ":-:"}.get(alignment, "---")


def _find_parts(element: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    for child in element:
        if is_hidden(child):
            continue
        if child.tag in tags:
            yield child
        elif child.tag != "table":
            yield from _find_parts(child, tags)


def _read_span(cell: Element, name: str) -> int:
    value = cell.get(name, "")[:4]
    return min(max(int(value), 1), _WIDEST_SPAN) if value.isdecimal() else 1
