"""Turns parsed text into Word's paragraphs and tables."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from testbank.printing.columns import split_into_bands
from testbank.printing.exam import Exam
from testbank.printing.markup.trees import (
    BLOCKS,
    describe_missing_image,
    get_code_text,
    get_image_name,
    get_printed_address,
)
from testbank.printing.word import equations
from testbank.printing.word.images import EmbeddedImages
from testbank.printing.word.numbering import Numbering
from testbank.printing.word.ooxml import (
    CM,
    PLAIN,
    Block,
    Paragraph,
    RunStyle,
    Table,
    estimate_ems,
    make_run,
    make_runs,
    make_tab,
    node,
)
from testbank.printing.word.styles import CELL_PADDING, Page

TALLEST_IMAGE = 10 * CM
NARROW_COLUMN = 3 * CM
SMALL_TABLE = 0.8
_COUNTS = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_LABELS = {"OneParen": "%1)", "TwoParens": "(%1)"}
_SPACE = re.compile(r"[ \t\n]+")


@dataclass(frozen=True)
class TextArea:
    """Where text goes and in which style: from `indent` to `edge`, on the page or in a cell."""

    style: str
    indent: int
    edge: int
    rtl: bool = False
    align: str = ""

    @property
    def width(self) -> int:
        """The room between the indent and the edge."""
        return self.edge - self.indent

    def add_indent(self, by: int) -> "TextArea":
        """Return the area indented further, unless that would leave it too narrow."""
        return replace(self, indent=self.indent + by) if self.width > 3 * by else self


class TextWriter:
    """Writes trees as blocks, and holds what a document's texts share: its page, lists and images."""

    def __init__(self, exam: Exam) -> None:
        self.page = Page.from_layout(exam.layout)
        self.numbering = Numbering(self.page)
        self.images = EmbeddedImages(exam.images)

    def write_blocks(self, elements: Iterable[Element], area: TextArea) -> list[Block]:
        """Write the elements as paragraphs and tables."""
        blocks: list[Block] = []
        for element in elements:
            flow = _ParagraphBuilder(self, area)
            flow.add(element, PLAIN)
            blocks += flow.finish()
        return blocks

    def write_labelled(
        self, elements: Iterable[Element], area: TextArea, number: tuple[int, int], style: str
    ) -> list[Block]:
        """Write a text with a number, letter or bullet. Before a table or a list, that has its own line."""
        blocks = self.write_blocks(elements, area)
        first = blocks[0] if blocks else None
        if not (isinstance(first, Paragraph) and first.style == area.style and not first.number):
            first = Paragraph(style, rtl=area.rtl, keep=bool(blocks))
            blocks.insert(0, first)
        first.style, first.number, first.indent = style, number, None
        return blocks

    def estimate_width(self, element: Element) -> float:
        """Estimate how much room an element takes on one line."""
        if element.tag == "math":
            return equations.estimate_maths_ems(element) * self.page.em
        if element.tag == "img":
            image = self.images.load_image(get_image_name(element))
            return image.width if image else estimate_ems(describe_missing_image(element)) * self.page.em
        text = (element.text or "") + "".join(child.tail or "" for child in element)
        blank = equations.BLANK if element.get("class") == "gap" else ""
        return estimate_ems(text + blank) * self.page.em + sum(map(self.estimate_width, element))

    def make_paragraph(self, area: TextArea, style: str = "") -> Paragraph:
        """Make an empty paragraph in an area. It has its own indent only if its style's would be wrong."""
        style = style or area.style
        is_inset = style in ("QuestionText", "Solution", "Equation", "CodeBlock")
        indent = None if area.indent == (self.page.number_width if is_inset else 0) else area.indent
        return Paragraph(style, rtl=area.rtl, indent=indent, align=area.align)

    def write_list(self, items: Element, area: TextArea, delimiter: str) -> Iterator[Block]:
        """Write a `ul` or an `ol`. `delimiter` is pandoc's name for the brackets around a number."""
        hanging = self.page.label_width
        inner = area.add_indent(hanging)
        kind, label = _COUNTS.get(items.get("type", ""), "decimal"), _LABELS.get(delimiter, "%1.")
        if items.tag == "ul":
            kind, label = "bullet", "•"
        start = min(abs(int(items.get("start", "1"))), 32767)
        number = self.numbering.add_list(kind, label, inner.indent, min(hanging, inner.indent), start)
        for item in items:
            yield from self.write_labelled([item], inner, number, "ListParagraph")

    def write_table(self, table: Element, area: TextArea) -> Iterator[Block]:
        """Write a table. Wide columns wrap, and a table that is still too wide is split into bands."""
        rows = [list(row) for row in table.iter("tr")]
        if not rows:
            return
        texts = [max(*map(self.estimate_width, column), self.page.em) for column in zip(*rows, strict=True)]
        padding = 2 * CELL_PADDING + 40
        is_tight = sum(min(text + padding, NARROW_COLUMN) for text in texts) > area.width
        style, scale = (
            ("TableSmall", SMALL_TABLE) if is_tight and not self.page.is_large else ("TableText", 1.0)
        )
        natural = [text * scale + padding for text in texts]
        least = [min(width, NARROW_COLUMN * scale * self.page.em / 220) for width in natural]
        for band in split_into_bands(least, area.width):
            widths = _share_room(
                [least[index] for index in band], [natural[index] for index in band], area.width
            )
            cells = [
                [
                    self._write_cell(row[index], style, width)
                    for index, width in zip(band, widths, strict=True)
                ]
                for row in rows
            ]
            yield Paragraph("TableGap", keep=True, height=0.4)
            yield Table("TableGrid", widths, cells, area.indent, table.find("thead") is not None, area.rtl)

    def _write_cell(self, cell: Element, style: str, width: int) -> list[Block]:
        area = TextArea(style, 0, max(width - 2 * CELL_PADDING, 1), align=cell.get("align", "center"))
        return self.write_blocks([cell], area) or [Paragraph(style)]


def _share_room(least: Sequence[float], natural: Sequence[float], room: int) -> list[int]:
    """Give each column its least width, and share the rest of the room among those that want more."""
    wanted, spare = sum(natural) - sum(least), room - sum(least)
    part = max(0, min(spare / wanted, 1)) if wanted else 0
    scale = min(1, room / sum(least))
    return [int((low + (high - low) * part) * scale) for low, high in zip(least, natural, strict=True)]


class _ParagraphBuilder:
    """Gathers words into paragraphs, and ends one wherever a block comes between them."""

    def __init__(self, writer: TextWriter, area: TextArea) -> None:
        self.writer, self.area, self.page = writer, area, writer.page
        self.blocks: list[Block] = []
        self.content: list[Element] = []
        self.length = self.tall = 0.0  # of the open paragraph: its words end to end, and its extra lines

    def finish(self) -> list[Block]:
        if self.content:
            if all(part.tag == "m:oMath" for part in self.content):
                self.content += make_runs(" ")  # Word would centre an equation that is alone in its paragraph
            paragraph = self.writer.make_paragraph(self.area)
            paragraph.content = self.content
            paragraph.height = math.ceil(self.length / self.area.width) + self.tall + 0.3
            self.blocks.append(paragraph)
        self.content, self.length, self.tall = [], 0, 0
        return self.blocks

    def add(self, element: Element, look: RunStyle) -> None:
        tag = element.tag
        if tag in BLOCKS:
            self._add_block(element, look)
        elif tag == "math" and (script := equations.find_lone_script(element)):
            self._add_words(script[0], replace(look, position=script[1]))
        elif tag == "math":
            self._add_formula(element)
        elif tag == "img":
            self._add_image(element, look)
        elif tag == "br":
            self.content.append(make_run(node("w:br")))
            self.tall += 1
        elif element.get("class") == "gap":
            self._add_words(f"{element.text}{equations.BLANK}", look)
        elif tag == "code":
            self._add_children(element, replace(look, style="Code"))
        else:
            bold, italic = look.bold or tag == "strong", look.italic or tag == "em"
            self._add_children(element, RunStyle(look.style, bold, italic, look.struck or tag == "del"))
            if address := get_printed_address(element):
                self._add_words(f" ({address})", look)

    def _add_children(self, parent: Element, look: RunStyle) -> None:
        self._add_words(parent.text or "", look)
        for child in parent:
            self.add(child, look)
            self._add_words((child.tail or "").lstrip("\n" if child.tag == "br" else ""), look)

    def _add_words(self, text: str, look: RunStyle) -> None:
        text = _SPACE.sub(" ", text)
        self.content += make_runs(text if self.content else text.lstrip(" "), look, rtl=self.area.rtl)
        self.length += estimate_ems(text) * self.page.em

    def _add_block(self, element: Element, look: RunStyle) -> None:
        tag, outer = element.tag, self.area
        if tag not in ("p", "div") or not self._holds_only_a_label():
            self.finish()
        if tag == "table":
            self.blocks += self.writer.write_table(element, outer)
        elif tag in ("ul", "ol"):
            self.blocks += self.writer.write_list(element, outer, "")
        elif delimiter := element.get("data-delimiter"):
            self.finish()
            self.blocks += self.writer.write_list(element[0], outer, delimiter)
        elif tag == "hr":
            self.blocks.append(self.writer.make_paragraph(outer, "Rule"))
        elif tag == "pre":
            self._add_code_block(element)
        else:
            self.area = outer.add_indent(self.page.label_width) if tag == "blockquote" else outer
            self.area = replace(self.area, rtl=outer.rtl or element.get("dir") == "rtl")
            self._add_children(element, look)
            self.finish()
            self.area = outer

    def _holds_only_a_label(self) -> bool:
        """Tell whether there is only a short label so far, such as the key's "B." before a long choice."""
        return not self.blocks and self.length < 4 * self.page.em

    def _add_code_block(self, element: Element) -> None:
        paragraph = self.writer.make_paragraph(replace(self.area, rtl=False), "CodeBlock")
        lines = get_code_text(element, equations.BLANK).split("\n")
        for text in lines:
            first, *rest = text.split("\t")
            paragraph.content += [make_run(node("w:br")), *make_runs(first)]
            paragraph.content += [part for piece in rest for part in (make_tab(), *make_runs(piece))]
        paragraph.content, paragraph.height = paragraph.content[1:], len(lines)
        self.blocks.append(paragraph)

    def _add_formula(self, formula: Element) -> None:
        # In a table's narrow column the estimate is the column's own width, and must not count as too wide.
        room = self.area.width / self.page.em + 0.1
        pieces = equations.convert_formula(formula, room, self.page.em // 10)
        tall = len(formula.findall(".//mtr")) + 0.5 * (formula.find(".//mfrac") is not None)
        if formula.get("display") != "block":
            self.content += [part for piece in pieces for part in (*make_runs(" "), piece)][1:]
            self.length += self.writer.estimate_width(formula)
            self.tall = max(self.tall, tall)
            return
        self.finish()
        for piece in pieces:
            paragraph = self.writer.make_paragraph(replace(self.area, rtl=False), "Equation")
            paragraph.content, paragraph.height = [node("m:oMathPara", piece)], 1.5 + tall
            self.blocks.append(paragraph)

    def _add_image(self, element: Element, look: RunStyle) -> None:
        if image := self.writer.images.load_image(get_image_name(element)):
            size = image.fit_within(self.area.width, TALLEST_IMAGE)
            self.content.append(self.writer.images.make_drawing(image, size, element.get("alt", "")))
            self.length += size[0]
            self.tall += size[1] / self.page.line
        else:
            self._add_words(describe_missing_image(element), replace(look, italic=True))
