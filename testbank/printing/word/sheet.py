"""What the paper and the key share: the heading, the sections, the numbered rows and the page's furniture."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.layout import in_figures
from testbank.printing.markup import trees
from testbank.printing.question import Question
from testbank.printing.word.ooxml import (
    CM,
    Block,
    Look,
    Paragraph,
    Table,
    ems,
    keep_together,
    line,
    page_field,
    runs,
    tab,
)
from testbank.printing.word.package import docx
from testbank.printing.word.styles import CELL_PADDING, QUESTIONS
from testbank.printing.word.text import Place, Writer

BOLD = Look(bold=True)
LOGO_WIDTH, LOGO_HEIGHT = round(3.4 * CM), 2 * CM


class Sheet:
    def __init__(self, exam: Exam, title: str) -> None:
        exam.check_points()
        self.exam, self.title, self.word = exam, title, exam.layout.word
        self.writer = Writer(exam)
        self.page = self.writer.page
        self.rtl = trees.reads_right_to_left(self.word("name"))

    def docx(self, blocks: Sequence[Block]) -> bytes:
        return docx(self.writer, self.title, [*self._heading(), *blocks], self._header(), self._footer())

    def place_of(self, question: Question) -> Place:
        """Under its number. A question of only maths runs as the paper does."""
        rtl = trees.reads_right_to_left(trees.prose(question.stem) + self.word("name"))
        return Place("QuestionText", self.page.number_width, self.page.text_width, rtl)

    def numbered(self, item: Item, texts: Sequence[Element], place: Place) -> list[Block]:
        """Points lead the text, where they stay in place however the question is edited."""
        first, *rest = self.writer.labelled(texts, place, (QUESTIONS, 0), "Question")
        assert isinstance(first, Paragraph)
        points = f"[{self.exam.layout.count(item.points, 'point')}]"
        rtl = trees.reads_right_to_left(points)
        if rtl != first.rtl:  # the marks keep the number before its unit, and both apart from the text
            points = f"\u200f{points}\u200f\u200e" if rtl else f"\u200e{points}\u200e\u200f"
        first.content[:0] = [*runs(points, Look("Points"), rtl=rtl), *runs(" ", rtl=first.rtl)]
        return [first, *rest]

    def instructions(self, markdown: str) -> list[Block]:
        if not markdown.strip():
            return []
        (parsed,) = trees.parse([[trees.fragment(markdown)]], self.exam.images)
        return self.writer.blocks(parsed.trees.values(), Place("Instructions", 0, self.page.text_width))

    def name_lines(self) -> list[Block]:
        name, student = (
            [*runs(f"{self.word(word)}: ", rtl=self.rtl), tab()] for word in ("name", "student_id")
        )
        lines = [name, student] if self.page.is_large else [[*name, *runs("\u2003"), *student]]
        return [Paragraph("NameLine", content, self.rtl) for content in lines]

    def marks_tables(self) -> list[Block]:
        """A column for each question, in as many bands as the page's width needs."""
        points = [item.points for item in self.exam.items]
        unit = self.word("points")
        labels = (self.word("question"), unit[:1].upper() + unit[1:], self.word("score"))
        columns = [(str(number), in_figures(amount), "") for number, amount in enumerate(points, 1)]
        total = (self.word("total"), in_figures(sum(points)), "")
        label_width, total_width = (
            min(self.cell_width(texts), self.page.text_width // 3) for texts in (labels, total)
        )
        width = self.cell_width(["00", *(text for column in columns for text in column)])
        most = max((self.page.text_width - label_width - total_width) // width, 1)
        count = math.ceil(len(columns) / math.ceil(len(columns) / most)) if columns else 1
        width = min((self.page.text_width - label_width - total_width) // count, 4 * self.page.em)
        blocks: list[Block] = []
        for start in range(0, len(columns), count):
            band, is_last = columns[start : start + count], start + count >= len(columns)
            widths = [label_width, *[width] * len(band), *[total_width] * is_last]
            rows: list[list[list[Block]]] = [
                [[replace(line("TableText", text), align="center")] for text in row]
                for row in zip(labels, *band, *[total] * is_last, strict=True)
            ]
            table = Table("TableGrid", widths, rows, has_header=True, rtl=self.rtl)
            keep_together([table])
            blocks += [Paragraph("TableGap"), table]
        return blocks

    def cell_width(self, texts: Sequence[str]) -> int:
        return math.ceil(max(map(ems, texts)) * 1.15 * self.page.em) + 2 * CELL_PADDING

    def _heading(self) -> Iterator[Block]:
        exam, layout = self.exam, self.exam.layout
        texts = {"Institution": layout.institution, "Subtitle": exam.course, "Title": self.title}
        texts["Edition"] = exam.edition
        lines: list[Block] = [line(style, text) for style, text in texts.items() if text.strip()]
        if logo := self.writer.pictures.get(layout.logo):
            size = replace(logo, width=logo.width * 100, height=logo.height * 100).within(
                LOGO_WIDTH, LOGO_HEIGHT
            )
            picture = Paragraph("Normal", [self.writer.pictures.drawing(logo, size, layout.institution)])
            side = size[0] + CELL_PADDING
            widths = (side, self.page.text_width - 2 * side, side)
            yield Table("Columns", widths, [[[picture], lines, []]], rtl=self.rtl)
        else:
            yield from lines
        content: list[Element] = []
        for name, fact in layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items)):
            content += runs("\u2003 " * bool(content) + _unbroken(f"{name}: "), rtl=self.rtl)
            content += runs(_unbroken(fact), BOLD, rtl=self.rtl)
        yield Paragraph("Facts", content, self.rtl)

    def _header(self) -> Paragraph:
        room = self.page.text_width / self.page.em / (1 if self.page.is_large else 0.85)
        course = _abridged(self.exam.course, room * 0.45)
        title = _abridged(self.title, room * 0.92 - ems(course))
        return Paragraph("Header", [*runs(course, rtl=self.rtl), tab(), *runs(title, rtl=self.rtl)], self.rtl)

    def _footer(self) -> Paragraph:
        content = runs(f"{self.exam.edition}\u2003\u2003", BOLD, rtl=self.rtl) if self.exam.edition else []
        content += [*runs(f"{self.word('page')} ", rtl=self.rtl), *page_field("PAGE")]
        content += [*runs(f" {self.word('of')} ", rtl=self.rtl), *page_field("NUMPAGES")]
        return Paragraph("Footer", content, self.rtl)


def section_heading(item: Item) -> list[Block]:
    return [line("Heading1", item.opens.title)] if item.opens and item.opens.title.strip() else []


def _unbroken(text: str) -> str:
    return text.replace(" ", "\u00a0")


def _abridged(text: str, room: float) -> str:
    text = " ".join(text.split())
    return text if ems(text) <= room else f"{text[: int(len(text) * room / ems(text)) - 1]}…"
