"""The rows and cells of an HTML table, and whether a Markdown table can hold them."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from testbank.formats.markup.html_styles import is_hidden, style_of, verbatim

_WIDEST_SPAN = 30


def rows_of(table: Element) -> list[list[Element]]:
    rows = [list(_parts(row, ("td", "th"))) for row in _parts(table, ("tr",))]
    return [row for row in rows if row]


def is_layout(table: Element, rows: list[list[Element]]) -> bool:
    """A table that only places things, or that holds what a Markdown cell cannot."""
    if table.get("role") == "presentation" or len(rows) < 2 or max(map(len, rows)) < 2:
        return True
    cells = sum(map(len, rows))
    in_rows = sum(len(verbatim(cell).split()) for row in rows for cell in row)
    strays = len(" ".join(table.itertext()).split()) > 2 * in_rows + cells + 50
    return strays or table.find(".//table") is not None or table.find(".//pre") is not None


def unwrapped(table: Element, rows: list[list[Element]]) -> Element:
    """Each row becomes a paragraph."""
    for row in rows:
        for cell in row:
            cell.tag, cell.tail = "span", f" {cell.tail or ''}"
    return table


def grid_of(rows: list[list[Element]]) -> Iterator[list[Element | None]]:
    """A merged cell's text goes in its first place, and the others stay empty."""
    covered_until: dict[int, int] = {}
    for number, row in enumerate(rows):
        line: list[Element | None] = []
        for cell in row:
            while len(line) < _WIDEST_SPAN and covered_until.get(len(line), 0) > number:
                line.append(None)
            for place in range(_span(cell, "colspan")):
                covered_until[len(line)] = number + _span(cell, "rowspan")
                line.append(None if place else cell)
        yield line


def alignment_rule(cell: Element) -> str:
    stated = re.search(r"text-align:(\w+)", style_of(cell))
    alignment = stated[1] if stated else cell.get("align", "")
    return {"left": ":--", "right": "--:", "center": ":-:"}.get(alignment, "---")


def _parts(element: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    for child in element:
        if is_hidden(child):
            continue
        if child.tag in tags:
            yield child
        elif child.tag != "table":
            yield from _parts(child, tags)


def _span(cell: Element, name: str) -> int:
    value = cell.get(name, "")[:4]
    return min(max(int(value), 1), _WIDEST_SPAN) if value.isdecimal() else 1
