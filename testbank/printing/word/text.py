"""Turns parsed text into Word's paragraphs and tables."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam
from testbank.printing.markup.trees import BLOCKS, code_text, image_name, missing_image_note
from testbank.printing.word import equations
from testbank.printing.word.numbering import Numbering
from testbank.printing.word.ooxml import CM, PLAIN, Block, Look, Paragraph, Table, ems, node, run, runs, tab
from testbank.printing.word.pictures import Pictures
from testbank.printing.word.styles import CELL_PADDING, Page

TALLEST_PICTURE = 10 * CM
NARROW_COLUMN = 3 * CM
SMALL_TABLE = 0.8
_COUNTS = {"a": "lowerLetter", "A": "upperLetter", "i": "lowerRoman", "I": "upperRoman"}
_LABELS = {"OneParen": "%1)", "TwoParens": "(%1)"}
_SPACE = re.compile(r"[ \t\n]+")


@dataclass(frozen=True)
class Place:
    """Where text goes: from `indent` to `edge`, on the page or in a cell."""

    style: str
    indent: int
    edge: int
    rtl: bool = False
    align: str = ""

    @property
    def width(self) -> int:
        return self.edge - self.indent

    def indented(self, by: int) -> "Place":
        return replace(self, indent=self.indent + by) if self.width > 3 * by else self


class Writer:
    """Holds what one document's texts share."""

    def __init__(self, exam: Exam) -> None:
        self.page = Page.of(exam.layout)
        self.numbering = Numbering(self.page)
        self.pictures = Pictures(exam.images)

    def blocks(self, elements: Iterable[Element], place: Place) -> list[Block]:
        blocks: list[Block] = []
        for element in elements:
            flow = _Flow(self, place)
            flow.add(element, PLAIN)
            blocks += flow.finish()
        return blocks

    def labelled(
        self, elements: Iterable[Element], place: Place, number: tuple[int, int], style: str
    ) -> list[Block]:
        """A text with a number, letter or bullet. Before a table or a list, that has a line to itself."""
        blocks = self.blocks(elements, place)
        first = blocks[0] if blocks else None
        if not (isinstance(first, Paragraph) and first.style == place.style and not first.number):
            first = Paragraph(style, rtl=place.rtl, keep=bool(blocks))
            blocks.insert(0, first)
        first.style, first.number, first.indent = style, number, None
        return blocks

    def width(self, element: Element) -> float:
        """Roughly how much room it takes on one line."""
        if element.tag == "math":
            return equations.width(element) * self.page.em
        if element.tag == "img":
            picture = self.pictures.get(image_name(element))
            return picture.width if picture else ems(missing_image_note(element)) * self.page.em
        text = (element.text or "") + "".join(child.tail or "" for child in element)
        blank = equations.BLANK if element.get("class") == "gap" else ""
        return ems(text + blank) * self.page.em + sum(map(self.width, element))

    def paragraph(self, place: Place, style: str = "") -> Paragraph:
        style = style or place.style
        is_inset = style in ("QuestionText", "Solution", "Equation", "CodeBlock")
        indent = None if place.indent == (self.page.number_width if is_inset else 0) else place.indent
        return Paragraph(style, rtl=place.rtl, indent=indent, align=place.align)

    def list_items(self, items: Element, place: Place, delimiter: str) -> Iterator[Block]:
        hanging = self.page.label_width
        inner = place.indented(hanging)
        kind, label = _COUNTS.get(items.get("type", ""), "decimal"), _LABELS.get(delimiter, "%1.")
        if items.tag == "ul":
            kind, label = "bullet", "•"
        start = min(abs(int(items.get("start", "1"))), 32767)
        number = self.numbering.add(kind, label, inner.indent, min(hanging, inner.indent), start)
        for item in items:
            yield from self.labelled([item], inner, number, "ListParagraph")

    def tables(self, table: Element, place: Place) -> Iterator[Block]:
        """Wide columns wrap. A table that is still too wide goes on below, with its first column again."""
        rows = [list(row) for row in table.iter("tr")]
        if not rows:
            return
        texts = [max(*map(self.width, column), self.page.em) for column in zip(*rows, strict=True)]
        padding = 2 * CELL_PADDING + 40
        is_tight = sum(min(text + padding, NARROW_COLUMN) for text in texts) > place.width
        style, scale = (
            ("TableSmall", SMALL_TABLE) if is_tight and not self.page.is_large else ("TableText", 1.0)
        )
        natural = [text * scale + padding for text in texts]
        least = [min(width, NARROW_COLUMN * scale * self.page.em / 220) for width in natural]
        for band in _bands(least, place.width):
            widths = _share([least[index] for index in band], [natural[index] for index in band], place.width)
            cells = [
                [self._cell(row[index], style, width) for index, width in zip(band, widths, strict=True)]
                for row in rows
            ]
            yield Paragraph("TableGap", keep=True, height=0.4)
            yield Table("TableGrid", widths, cells, place.indent, table.find("thead") is not None, place.rtl)

    def _cell(self, cell: Element, style: str, width: int) -> list[Block]:
        place = Place(style, 0, max(width - 2 * CELL_PADDING, 1), align=cell.get("align", "center"))
        return self.blocks([cell], place) or [Paragraph(style)]


def _bands(least: Sequence[float], room: int) -> list[list[int]]:
    bands = [[0]]
    for column in range(1, len(least)):
        if len(bands[-1]) > 1 and sum(least[index] for index in (*bands[-1], column)) > room:
            bands.append([0])
        bands[-1].append(column)
    return bands


def _share(least: Sequence[float], natural: Sequence[float], room: int) -> list[int]:
    wanted, spare = sum(natural) - sum(least), room - sum(least)
    part = max(0, min(spare / wanted, 1)) if wanted else 0
    scale = min(1, room / sum(least))
    return [int((low + (high - low) * part) * scale) for low, high in zip(least, natural, strict=True)]


class _Flow:
    """Gathers words into paragraphs, and ends one wherever a block comes between them."""

    def __init__(self, writer: Writer, place: Place) -> None:
        self.writer, self.place, self.page = writer, place, writer.page
        self.blocks: list[Block] = []
        self.content: list[Element] = []
        self.length = self.tall = 0.0  # of the open paragraph: its words end to end, and its extra lines

    def finish(self) -> list[Block]:
        if self.content:
            if all(part.tag == "m:oMath" for part in self.content):
                self.content += runs(" ")  # Word would centre an equation that is alone in its paragraph
            paragraph = self.writer.paragraph(self.place)
            paragraph.content = self.content
            paragraph.height = math.ceil(self.length / self.place.width) + self.tall + 0.3
            self.blocks.append(paragraph)
        self.content, self.length, self.tall = [], 0, 0
        return self.blocks

    def add(self, element: Element, look: Look) -> None:
        tag = element.tag
        if tag in BLOCKS:
            self._block(element, look)
        elif tag == "math" and (script := equations.lone_script(element)):
            self._words(script[0], replace(look, position=script[1]))
        elif tag == "math":
            self._formula(element)
        elif tag == "img":
            self._picture(element, look)
        elif tag == "br":
            self.content.append(run(node("w:br")))
            self.tall += 1
        elif element.get("class") == "gap":
            self._words(f"{element.text}{equations.BLANK}", look)
        elif tag == "code":
            self._children(element, replace(look, style="Code"))
        else:
            bold, italic = look.bold or tag == "strong", look.italic or tag == "em"
            self._children(element, Look(look.style, bold, italic, look.struck or tag == "del"))
            address = element.get("href", "")
            if address.startswith(("http://", "https://")) and address != "".join(element.itertext()):
                self._words(f" ({address})", look)  # paper cannot be clicked

    def _children(self, parent: Element, look: Look) -> None:
        self._words(parent.text or "", look)
        for child in parent:
            self.add(child, look)
            self._words((child.tail or "").lstrip("\n" if child.tag == "br" else ""), look)

    def _words(self, text: str, look: Look) -> None:
        text = _SPACE.sub(" ", text)
        self.content += runs(text if self.content else text.lstrip(" "), look, rtl=self.place.rtl)
        self.length += ems(text) * self.page.em

    def _block(self, element: Element, look: Look) -> None:
        tag, outer = element.tag, self.place
        if tag not in ("p", "div") or not self._holds_only_a_label():
            self.finish()
        if tag == "table":
            self.blocks += self.writer.tables(element, outer)
        elif tag in ("ul", "ol"):
            self.blocks += self.writer.list_items(element, outer, "")
        elif delimiter := element.get("data-delimiter"):
            self.finish()
            self.blocks += self.writer.list_items(element[0], outer, delimiter)
        elif tag == "hr":
            self.blocks.append(self.writer.paragraph(outer, "Rule"))
        elif tag == "pre":
            self._code(element)
        else:
            self.place = outer.indented(self.page.label_width) if tag == "blockquote" else outer
            self.place = replace(self.place, rtl=outer.rtl or element.get("dir") == "rtl")
            self._children(element, look)
            self.finish()
            self.place = outer

    def _holds_only_a_label(self) -> bool:
        """Such as the key's "B." before a choice of several paragraphs."""
        return not self.blocks and self.length < 4 * self.page.em

    def _code(self, element: Element) -> None:
        paragraph = self.writer.paragraph(replace(self.place, rtl=False), "CodeBlock")
        lines = code_text(element, equations.BLANK).split("\n")
        for text in lines:
            first, *rest = text.split("\t")
            paragraph.content += [run(node("w:br")), *runs(first)]
            paragraph.content += [part for piece in rest for part in (tab(), *runs(piece))]
        paragraph.content, paragraph.height = paragraph.content[1:], len(lines)
        self.blocks.append(paragraph)

    def _formula(self, formula: Element) -> None:
        # In a table's narrow column the estimate is the column's own width, and must not count as too wide.
        room = self.place.width / self.page.em + 0.1
        pieces = equations.equations(formula, room, self.page.em // 10)
        tall = len(formula.findall(".//mtr")) + 0.5 * (formula.find(".//mfrac") is not None)
        if formula.get("display") != "block":
            self.content += [part for piece in pieces for part in (*runs(" "), piece)][1:]
            self.length += self.writer.width(formula)
            self.tall = max(self.tall, tall)
            return
        self.finish()
        for piece in pieces:
            paragraph = self.writer.paragraph(replace(self.place, rtl=False), "Equation")
            paragraph.content, paragraph.height = [node("m:oMathPara", piece)], 1.5 + tall
            self.blocks.append(paragraph)

    def _picture(self, image: Element, look: Look) -> None:
        if picture := self.writer.pictures.get(image_name(image)):
            size = picture.within(self.place.width, TALLEST_PICTURE)
            self.content.append(self.writer.pictures.drawing(picture, size, image.get("alt", "")))
            self.length += size[0]
            self.tall += size[1] / self.page.line
        else:
            self._words(missing_image_note(image), replace(look, italic=True))
