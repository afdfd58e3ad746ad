"""Writes what the paper and the key share: the heading, sections, passages, numbered rows and page."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.markup import trees
from testbank.printing.parts import list_marks_boxes
from testbank.printing.passages import place_passages
from testbank.printing.question import PrintedQuestion
from testbank.printing.word.ooxml import (
    CM,
    Block,
    Paragraph,
    RunStyle,
    Table,
    estimate_ems,
    estimate_height,
    keep_together,
    keep_with_next,
    make_field,
    make_plain_paragraph,
    make_runs,
    make_tab,
    node,
)
from testbank.printing.word.package import pack_docx
from testbank.printing.word.styles import CELL_PADDING, PASSAGE_PADDING, QUESTIONS
from testbank.printing.word.text import TextArea, TextWriter

BOLD = RunStyle(bold=True)
LOGO_WIDTH, LOGO_HEIGHT = round(3.4 * CM), 2 * CM
_BOOKMARK = "_RefQuestion{}"  # Word hides a name that starts with _


class ExamDocument:
    """One Word file of an exam, while it is being written. Making one checks the exam's points."""

    def __init__(self, exam: Exam, title: str) -> None:
        exam.check_points()
        self.exam, self.title, self.word = exam, title, exam.layout.word
        self.label = exam.layout.label
        self.writer = TextWriter(exam)
        self.page = self.writer.page
        self.rtl = trees.reads_right_to_left(self.word("name"))
        self.passages = place_passages(exam)
        self._named = {number for one in self.passages.values() for number in (one.first, one.last)}

    def finish_file(self, blocks: Sequence[Block]) -> bytes:
        """Put the heading above the blocks, and return the bytes of the .docx file."""
        return pack_docx(
            self.writer,
            self.title,
            self.exam.layout.language,
            [*self._write_heading(), *blocks],
            self._write_header(),
            self._write_footer(),
            has_passages=bool(self.passages),
        )

    def make_text_area(self, question: PrintedQuestion) -> TextArea:
        """Return the area beside a question's number. With no letter, a question runs as the paper does."""
        rtl = trees.reads_right_to_left(question.prose + self.word("name"))
        return TextArea("QuestionText", self.page.number_width, self.page.text_width, rtl)

    def write_numbered(self, number: int, texts: Sequence[Element], area: TextArea) -> list[Block]:
        """Write texts under the next automatic number, which is `number` until the file is edited."""
        blocks = self.writer.write_labelled(texts, area, (QUESTIONS, 0), "Question")
        first = self.add_points(blocks, self.exam.items[number - 1].points)
        if number in self._named:
            start = node("w:bookmarkStart", id=number, name=_BOOKMARK.format(number))
            first.content[:0] = [start, node("w:bookmarkEnd", id=number)]
        return blocks

    def add_points(self, blocks: Sequence[Block], amount: float) -> Paragraph:
        """Put points before a labelled text, where they stay however it is edited. Return that paragraph."""
        first = blocks[0]
        assert isinstance(first, Paragraph)
        points = self.exam.layout.bracket_points(amount)
        rtl = trees.reads_right_to_left(points)
        if rtl != first.rtl:  # direction marks keep the number before its unit, and apart from the text
            points = f"\u200f{points}\u200f\u200e" if rtl else f"\u200e{points}\u200e\u200f"
        first.content[:0] = [*make_runs(points, RunStyle("Points"), rtl=rtl), *make_runs(" ", rtl=first.rtl)]
        return first

    def write_passage(self, index: int) -> list[Block]:
        """Write the passage above the question at `index`, if any. Its end stays with that question.

        The numbers in its opening line are cross-references, which follow the questions' own.
        """
        if not (passage := self.passages.get(index)):
            return []
        lead = Paragraph("PassageLead", rtl=self.rtl, height=2)
        for piece in passage.split_lead(self.exam.layout):
            if isinstance(piece, str):
                lead.content += make_runs(piece, rtl=self.rtl)
            else:
                lead.content += make_field(f"REF {_BOOKMARK.format(piece)} \\r \\h", str(piece))
        tree = self._parse_markdown(passage.text)
        rtl = trees.reads_right_to_left(trees.get_prose(tree), default=self.rtl)
        area = TextArea("Passage", 0, self.page.text_width - 2 * PASSAGE_PADDING, rtl)
        cells = [self.writer.write_blocks([block], area) for block in list(tree) or [tree]]
        for cell in cells:
            if cell and isinstance(cell[-1], Table):  # the one spacer that Word needs there takes no room
                cell += [Paragraph("TableGap"), Paragraph("TableGap")]
        most = 0.45 * self.page.lines
        for kept in (cells, cells[-1:]):
            if sum(map(estimate_height, kept)) <= most:
                keep_with_next(block for cell in kept for block in cell)
        rows = [[cell or [Paragraph("Passage")]] for cell in cells]
        return [lead, Table("PassageFrame", [self.page.text_width], rows, rtl=rtl)]

    def write_instructions(self, markdown: str) -> list[Block]:
        """Write the instructions of the paper or of a section."""
        if not markdown.strip():
            return []
        area = TextArea("Instructions", 0, self.page.text_width)
        return self.writer.write_blocks([self._parse_markdown(markdown)], area)

    def _parse_markdown(self, markdown: str) -> Element:
        fragment = trees.make_fragment(markdown)
        (parsed,) = trees.parse_fragments([[fragment]], self.exam.images, self.label("missing_image"))
        return parsed.trees[fragment]

    def write_name_lines(self) -> list[Block]:
        """Write the blanks for the student's name and ID."""
        name, student = (
            [*make_runs(self.label(word), rtl=self.rtl), make_tab()] for word in ("name", "student_id")
        )
        lines = [name, student] if self.page.is_large else [[*name, *make_runs("\u2003"), *student]]
        return [Paragraph("NameLine", content, self.rtl) for content in lines]

    def write_marks_table(self) -> list[Block]:
        """Write the marks table: a column for each question or part, in as many bands as the page needs."""
        points = [item.points for item in self.exam.items]
        labels, format_number = self.exam.layout.list_marks_rows(), self.exam.layout.format_number
        columns = [(name, amount, "") for name, amount in list_marks_boxes(self.exam)]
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
        content += [*make_runs(f"{self.word('page')} ", rtl=self.rtl), *make_field("PAGE")]
        content += [*make_runs(f" {self.word('of')} ", rtl=self.rtl), *make_field("NUMPAGES")]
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
