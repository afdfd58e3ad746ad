"""Builds the XML of Word's paragraphs, runs and tables. Lengths are in twips, twentieths of a point.

Word refuses a file whose properties are out of the schema's order, so they are listed here in that order.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from testbank.printing.markup.trees import clean_text, reads_right_to_left

CM = 567
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdcf\ufdf0-\ufefc"
_RIGHT_TO_LEFT_WORDS = re.compile(f"([{_RIGHT_TO_LEFT}](?:[\\W\\d]*[{_RIGHT_TO_LEFT}])*)")
_LEFT_TO_RIGHT_WORDS = re.compile(f"([^\\W{_RIGHT_TO_LEFT}](?:\\W*[^\\W{_RIGHT_TO_LEFT}])*)")


def node(tag: str, /, *children: Element | None, **attributes: object) -> Element:
    """Make an element, skipping children that are None.

    In Word's own two namespaces, attributes take the prefix of their tag.
    """
    prefix = tag[:2] if tag[:2] in ("w:", "m:") else ""
    element = Element(tag, {prefix + name: str(value) for name, value in attributes.items()})
    element.extend(child for child in children if child is not None)
    return element


def flag(tag: str, is_on: object) -> Element | None:
    """Make an element that switches a property on, or None if it is off."""
    return node(tag) if is_on else None


def value(tag: str, setting: object) -> Element | None:
    """Make an element that sets a property to a value, or None if there is no value."""
    return None if setting in (None, "") else node(tag, val=setting)


def make_text(tag: str, text: str) -> Element:
    """Make an element that holds text, with its spaces kept."""
    element = Element(tag, {"xml:space": "preserve"})
    element.text = clean_text(text)
    return element


@dataclass(frozen=True)
class RunStyle:
    """How a run of text is formatted."""

    style: str = ""
    bold: bool = False
    italic: bool = False
    struck: bool = False
    position: str = ""  # "superscript" or "subscript"


PLAIN = RunStyle()


def make_run(content: Element, look: RunStyle = PLAIN, *, rtl: bool = False) -> Element:
    """Make a run: one piece of a paragraph's content, with its formatting."""
    properties = node(
        "w:rPr",
        value("w:rStyle", look.style),
        *(flag(tag, look.bold) for tag in ("w:b", "w:bCs")),
        *(flag(tag, look.italic) for tag in ("w:i", "w:iCs")),
        flag("w:strike", look.struck),
        value("w:vertAlign", look.position),
        flag("w:rtl", rtl),
    )
    return node("w:r", properties if len(properties) else None, content)


def make_runs(text: str, look: RunStyle = PLAIN, *, rtl: bool = False) -> list[Element]:
    """Make the runs of a text, in a paragraph whose direction is `rtl`.

    Word takes direction from runs, not letters, so words that go the other way get runs of their own.
    """
    pieces = (_LEFT_TO_RIGHT_WORDS if rtl else _RIGHT_TO_LEFT_WORDS).split(text)
    return [
        make_run(make_text("w:t", piece), look, rtl=rtl != bool(index % 2))
        for index, piece in enumerate(pieces)
        if piece
    ]


def make_tab() -> Element:
    """Make a run that holds a tab."""
    return make_run(node("w:tab"))


def make_field(code: str, shown: str = "1") -> list[Element]:
    """Make the runs of a field that Word fills in, such as "PAGE". Until then, it reads `shown`."""
    begin, separate, end = (node("w:fldChar", fldCharType=kind) for kind in ("begin", "separate", "end"))
    return [
        make_run(part)
        for part in (begin, make_text("w:instrText", code), separate, make_text("w:t", shown), end)
    ]


def estimate_ems(text: str) -> float:
    """Estimate a text's width in ems. Only Word knows the true width, so this errs on the wide side."""
    return sum(
        1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.72 if letter.isupper() else 0.52
        for letter in text
    )


@dataclass
class Paragraph:
    """A paragraph that can still be changed before it becomes XML."""

    style: str
    content: list[Element] = field(default_factory=list)
    rtl: bool = False
    indent: int | None = None  # None leaves it to the style
    hanging: int = 0
    number: tuple[int, int] | None = None  # a list and a level in it
    align: str = ""
    keep: bool = False  # on the page of what follows
    height: float = 1  # a guess, in lines

    def to_xml(self) -> Element:
        """Return its `w:p` element."""
        number = self.number and node(
            "w:numPr", value("w:ilvl", self.number[1]), value("w:numId", self.number[0])
        )
        properties = node(
            "w:pPr",
            value("w:pStyle", self.style),
            flag("w:keepNext", self.keep),
            number,
            flag("w:bidi", self.rtl),
            None if self.indent is None else node("w:ind", left=self.indent, hanging=self.hanging),
            value("w:jc", self.align),
            node("w:rPr", node("w:rtl")) if self.rtl else None,
        )
        return node("w:p", properties, *self.content)


def make_plain_paragraph(style: str, text: str) -> Paragraph:
    """Make a paragraph of plain text, which is not read as Markdown."""
    rtl = reads_right_to_left(text)
    return Paragraph(style, make_runs(" ".join(text.split()), rtl=rtl), rtl)


@dataclass
class Table:
    """A table with columns of fixed width. Each cell is a list of blocks."""

    style: str
    widths: Sequence[int]
    rows: Sequence[Sequence[list["Block"]]]
    indent: int = 0
    has_header: bool = False
    rtl: bool = False

    @property
    def height(self) -> float:
        """An estimate of its height, in lines."""
        return sum(map(_estimate_row_height, self.rows))

    def to_xml(self) -> Element:
        """Return its `w:tbl` element."""
        properties = node(
            "w:tblPr",
            value("w:tblStyle", self.style),
            flag("w:bidiVisual", self.rtl),
            node("w:tblW", w=sum(self.widths), type="dxa"),
            node("w:tblInd", w=self.indent, type="dxa"),
            node("w:tblLayout", type="fixed"),
            node("w:tblLook", val="0620" if self.has_header else "0600"),
        )
        grid = node("w:tblGrid", *(node("w:gridCol", w=width) for width in self.widths))
        return node("w:tbl", properties, grid, *map(self._make_row, range(len(self.rows))))

    def _make_row(self, index: int) -> Element:
        cells = self.rows[index]
        # Word cuts off a row that may not split and is taller than the page.
        is_short = _estimate_row_height(cells) < 15
        heads = self.has_header and not index and is_short
        row = node("w:tr", node("w:trPr", flag("w:cantSplit", is_short), flag("w:tblHeader", heads)))
        for width, blocks in zip(self.widths, cells, strict=True):
            row.append(node("w:tc", node("w:tcPr", node("w:tcW", w=width, type="dxa")), *make_body(blocks)))
        return row


Block = Paragraph | Table


def _estimate_row_height(cells: Sequence[list[Block]]) -> float:
    return max(map(estimate_height, cells))


def estimate_height(blocks: Iterable[Block]) -> float:
    """Estimate the height of the blocks, in lines."""
    return sum(block.height for block in blocks)


def make_body(blocks: Sequence[Block]) -> Iterator[Element]:
    """Yield the XML of the blocks of a cell or a document.

    A spacer follows a table where Word needs one: before another table, and at the end.
    """
    for index, block in enumerate(blocks, 1):
        yield block.to_xml()
        if isinstance(block, Table) and (index == len(blocks) or isinstance(blocks[index], Table)):
            yield Paragraph("TableGap").to_xml()
    if not blocks:
        yield Paragraph("TableGap").to_xml()


def keep_with_next(blocks: Iterable[Block]) -> None:
    """Keep each block on the same page as whatever follows it."""
    for block in blocks:
        if isinstance(block, Paragraph):
            block.keep = True
        else:
            keep_with_next(inner for row in block.rows for cell in row for inner in cell)


def keep_together(blocks: Sequence[Block]) -> None:
    """Keep the blocks on one page, and allow a page break after them."""
    keep_with_next(blocks[:-1])
    if blocks and isinstance(blocks[-1], Table):
        keep_with_next(inner for row in blocks[-1].rows[:-1] for cell in row for inner in cell)
