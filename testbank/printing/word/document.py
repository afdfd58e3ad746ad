"""Writes what the paper and the key share: the heading, sections, numbered rows, header and footer."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.markup import trees
from testbank.printing.question import PrintedQuestion
from testbank.printing.word.ooxml import (
    CM,
    Block,
    Paragraph,
    RunStyle,
    Table,
    estimate_ems,
    keep_together,
    make_page_field,
    make_plain_paragraph,
    make_runs,
    make_tab,
)
from testbank.printing.word.package import pack_docx
from testbank.printing.word.styles import CELL_PADDING, QUESTIONS
from testbank.printing.word.text import TextArea, TextWriter

BOLD = RunStyle(bold=True)
LOGO_WIDTH, LOGO_HEIGHT = round(3.4 * CM), 2 * CM


class ExamDocument:
    """One Word file of an exam, while it is being written. Making one checks the exam's points."""

    def __init__(self, exam: Exam, title: str) -> None:
        exam.check_points()
        self.exam, self.title, self.word = exam, title, exam.layout.word
        self.label = exam.layout.label
        self.writer = TextWriter(exam)
        self.page = self.writer.page
        self.rtl = trees.reads_right_to_left(self.word("name"))

    def finish_file(self, blocks: Sequence[Block]) -> bytes:
        """Put the heading above the blocks, and return the bytes of the .docx file."""
        return pack_docx(
            self.writer,
            self.title,
            self.exam.layout.language,
            [*self._write_heading(), *blocks],
            self._write_header(),
            self._write_footer(),
        )

    def make_text_area(self, question: PrintedQuestion) -> TextArea:
        """Return the area beside a question's number. With no letter, a question runs as the paper does."""
        rtl = trees.reads_right_to_left(trees.get_prose(question.stem) + self.word("name"))
        return TextArea("QuestionText", self.page.number_width, self.page.text_width, rtl)

    def write_numbered(self, item: Item, texts: Sequence[Element], area: TextArea) -> list[Block]:
        """Write texts under the next question number.

        The points come before the text, where they stay however the question is edited.
        """
        first, *rest = self.writer.write_labelled(texts, area, (QUESTIONS, 0), "Question")
        assert isinstance(first, Paragraph)
        points = self.exam.layout.bracket_points(item.points)
        rtl = trees.reads_right_to_left(points)
        if rtl != first.rtl:  # direction marks keep the number before its unit, and apart from the text
            points = f"\u200f{points}\u200f\u200e" if rtl else f"\u200e{points}\u200e\u200f"
        first.content[:0] = [*make_runs(points, RunStyle("Points"), rtl=rtl), *make_runs(" ", rtl=first.rtl)]
        return [first, *rest]

    def write_instructions(self, markdown: str) -> list[Block]:
        """Write the instructions of the paper or of a section."""
        if not markdown.strip():
            return []
        fragments = [[trees.make_fragment(markdown)]]
        (parsed,) = trees.parse_fragments(fragments, self.exam.images, self.label("missing_image"))
        return self.writer.write_blocks(
            parsed.trees.values(), TextArea("Instructions", 0, self.page.text_width)
        )

    def write_name_lines(self) -> list[Block]:
        """Write the blanks for the student's name and ID."""
        name, student = (
            [*make_runs(self.label(word), rtl=self.rtl), make_tab()] for word in ("name", "student_id")
        )
        lines = [name, student] if self.page.is_large else [[*name, *make_runs("\u2003"), *student]]
        return [Paragraph("NameLine", content, self.rtl) for content in lines]

    def write_marks_table(self) -> list[Block]:
        """Write the marks table: a column for each question, in as many bands as the page's width needs."""
        points = [item.points for item in self.exam.items]
        labels, format_number = self.exam.layout.list_marks_rows(), self.exam.layout.format_number
        columns = [(str(number), format_number(amount), "") for number, amount in enumerate(points, 1)]
        total = (self.word("total"), format_number(sum(points)), "")
        label_width, total_width = (
            min(self.estimate_cell_width(texts), self.page.text_width // 3) for texts in (labels, total)
        )
        width = self.estimate_cell_width(["00", *(text for column in columns for text in column)])
        most = max((self.page.text_width - label_width - total_width) // width, 1)
        count = math.ceil(len(columns) / math.ceil(len(columns) / most)) if columns else 1
        width = min((self.page.text_width - label_width - total_width) // count, 4 * self.page.em)
        blocks: list[Block] = []
        for start in range(0, len(columns), count):
            band, is_last = columns[start : start + count], start + count >= len(columns)
            widths = [label_width, *[width] * len(band), *[total_width] * is_last]
            rows: list[list[list[Block]]] = [
                [[replace(make_plain_paragraph("TableText", text), align="center")] for text in row]
                for row in zip(labels, *band, *[total] * is_last, strict=True)
            ]
            table = Table("TableGrid", widths, rows, has_header=True, rtl=self.rtl)
            keep_together([table])
            blocks += [Paragraph("TableGap"), table]
        return blocks

    def estimate_cell_width(self, texts: Sequence[str]) -> int:
        """Estimate the width of a table cell that can hold any one of the texts on a line."""
        return math.ceil(max(map(estimate_ems, texts)) * 1.15 * self.page.em) + 2 * CELL_PADDING

    def _write_heading(self) -> Iterator[Block]:
        exam, layout = self.exam, self.exam.layout
        texts = {"Institution": layout.institution, "Subtitle": exam.course, "Title": self.title}
        texts["Edition"] = exam.edition
        lines: list[Block] = [
            make_plain_paragraph(style, text) for style, text in texts.items() if text.strip()
        ]
        if logo := self.writer.images.load_image(layout.logo):
            size = replace(logo, width=logo.width * 100, height=logo.height * 100).fit_within(
                LOGO_WIDTH, LOGO_HEIGHT
            )
            picture = Paragraph("Normal", [self.writer.images.make_drawing(logo, size, layout.institution)])
            side = size[0] + CELL_PADDING
            widths = (side, self.page.text_width - 2 * side, side)
            yield Table("Columns", widths, [[[picture], lines, []]], rtl=self.rtl)
        else:
            yield from lines
        content: list[Element] = []
        for name, fact in layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items)):
            label = _forbid_breaks(name + self.word("colon"))
            content += make_runs("\u2003 " * bool(content) + label, rtl=self.rtl)
            content += make_runs(_forbid_breaks(fact), BOLD, rtl=self.rtl)
        yield Paragraph("Facts", content, self.rtl)

    def _write_header(self) -> Paragraph:
        room = self.page.text_width / self.page.em / (1 if self.page.is_large else 0.85)
        course = _shorten_text(self.exam.course, room * 0.45)
        title = _shorten_text(self.title, room * 0.92 - estimate_ems(course))
        return Paragraph(
            "Header",
            [*make_runs(course, rtl=self.rtl), make_tab(), *make_runs(title, rtl=self.rtl)],
            self.rtl,
        )

    def _write_footer(self) -> Paragraph:
        content = (
            make_runs(f"{self.exam.edition}\u2003\u2003", BOLD, rtl=self.rtl) if self.exam.edition else []
        )
        content += [*make_runs(f"{self.word('page')} ", rtl=self.rtl), *make_page_field("PAGE")]
        content += [*make_runs(f" {self.word('of')} ", rtl=self.rtl), *make_page_field("NUMPAGES")]
        if ending := self.word("after_page_count"):
            content += make_runs(f" {ending}", rtl=self.rtl)
        return Paragraph("Footer", content, self.rtl)


def write_section_heading(item: Item) -> list[Block]:
    """Write the title of the section that begins with this item, if there is one."""
    title = item.opens.title if item.opens else ""
    return [make_plain_paragraph("Heading1", title)] if title.strip() else []


def _forbid_breaks(text: str) -> str:
    return text.replace(" ", "\u00a0")


def _shorten_text(text: str, room: float) -> str:
    text = " ".join(text.split())
    width = estimate_ems(text)
    return text if width <= room else f"{text[: int(len(text) * room / width) - 1]}…"
