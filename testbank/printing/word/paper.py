"""Writes the student's copy as a Word file. It never looks at a question's answer, solution or labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from xml.etree.ElementTree import Element

from testbank.printing.columns import list_column_counts
from testbank.printing.exam import Exam
from testbank.printing.markup.trees import BLOCKS
from testbank.printing.question import PrintedQuestion, arrange_exam, format_letter
from testbank.printing.word.document import ExamDocument, write_section_heading
from testbank.printing.word.ooxml import (
    Block,
    Paragraph,
    RunStyle,
    Table,
    estimate_height,
    keep_together,
    keep_with_next,
    make_plain_paragraph,
    make_runs,
    make_tab,
)
from testbank.printing.word.styles import QUESTIONS
from testbank.printing.word.text import TextArea

ALPHABET = 26
MOST_BANDS_IN_FRONT = 3  # a longer marks table goes at the end


def paper_docx(exam: Exam) -> bytes:
    """Write the student's copy as a Word file, to hand out as it is or to edit.

    Args:
        exam: The exam to write.

    Returns:
        The bytes of the .docx file.

    Raises:
        Invalid: A question's points are negative or not finite.
    """
    return _Paper(exam, exam.title).write()


class _Paper(ExamDocument):
    def write(self) -> bytes:
        exam = self.exam
        blocks = [*self.write_name_lines(), *self.write_instructions(exam.layout.instructions)]
        marks = self.write_marks_table() if exam.layout.marks_table else []
        if sum(isinstance(block, Table) for block in marks) <= MOST_BANDS_IN_FRONT:
            blocks, marks = [*blocks, *marks], []
        blocks.append(Paragraph("Rule"))
        for number, (item, question) in enumerate(zip(exam.items, arrange_exam(exam), strict=True), 1):
            opening = write_section_heading(item)
            opening += self.write_instructions(item.opens.instructions) if item.opens else []
            area = self.make_text_area(question)
            if passage := self.write_passage(number - 1):
                keep_with_next(opening)
                blocks, opening = [*blocks, *opening, *passage], []
            pieces = self._write_parts(question, area) or [
                ([], self._write_answer_room(question, question.lines, area))
            ]
            pieces[0][0][:0] = [*opening, *self._write_question(number, question, area)]
            if number == len(exam.items):
                pieces[-1][1].append(make_plain_paragraph("EndOfPaper", self.word("end")))
            for place, (asked, after) in enumerate(pieces):
                self._keep_on_one_page(asked, after, 0 if place else len(opening))
            whole = [block for asked, after in pieces for block in (*asked, *after)]
            if question.parts and estimate_height(whole) <= self.page.lines / 2:
                keep_together(whole)
            blocks += whole
        return self.finish_file([*blocks, *marks])

    def _write_parts(
        self, question: PrintedQuestion, area: TextArea
    ) -> list[tuple[list[Block], list[Block]]]:
        """Write what each part asks, under an automatic letter, and its room to answer."""
        if not question.parts:
            return []
        inner = area.add_indent(self.page.label_width)
        letters = self.writer.numbering.add_list("lowerLetter", "(%1)", inner.indent, self.page.label_width)
        pieces = []
        for part in question.parts:
            asked = self.writer.write_labelled([part.text], inner, letters, "ListParagraph")
            self.add_points(asked, part.points or 0)
            pieces.append((asked, self._write_answer_room(question, part.lines, area)))
        return pieces

    def _keep_on_one_page(self, asked: list[Block], after: list[Block], opening: int) -> None:
        """Keep together as much of a question as is likely to fit on a page.

        Keeping more together would leave an empty page before it.
        """
        room = 0.85 * self.page.lines
        if estimate_height([*asked, *after]) <= room:
            keep_together([*asked, *after])
        elif estimate_height(asked) <= room:
            keep_together([*asked, *after[:2]])
        else:
            keep_with_next(asked[:opening])

    def _write_question(self, number: int, question: PrintedQuestion, area: TextArea) -> Iterator[Block]:
        answer_format = question.answer_format
        yield from self.write_numbered(number, [question.stem, *question.gap_options], area)
        if answer_format.true_or_false:
            options = "".join(f"\u2003\u2003{self.word(word)}" for word in ("true", "false"))
            lead = make_runs(self.label("circle_one").rstrip(), RunStyle(italic=True), rtl=area.rtl)
            yield Paragraph("QuestionText", [*lead, *make_runs(options, rtl=area.rtl)], area.rtl)
        elif question.hint:
            yield Paragraph("Hint", make_runs(question.hint, rtl=area.rtl), area.rtl, keep=True)
        if question.prompts:
            yield self._write_matching(question, area)
        elif question.choices:
            count = 1 if answer_format.order_blanks else self._count_columns(question.choices, area.width)
            yield from self._write_choices(question.choices, count, area)
        if answer_format.order_blanks:
            yield self._write_blank("order", ", ".join(["_____"] * len(question.choices)), area)

    def _count_columns(self, choices: Sequence[Element], room: int) -> int:
        """Return as many columns as the widest choice allows."""
        inner = (element for choice in choices for element in choice.iter())
        if any(part.tag in BLOCKS or part.get("display") == "block" for part in inner):
            return 1
        widest = max(map(self.writer.estimate_width, choices)) + self.page.label_width + self.page.em
        counts = list_column_counts(len(choices))
        return next((count for count in counts if widest * count <= room), 1)

    def _letter_choices(self, choices: Sequence[Element], area: TextArea) -> Iterator[list[Block]]:
        """Yield each choice's blocks with its automatic letter. The letters stand at the start of `area`."""
        label, number = self.page.label_width, (QUESTIONS, 1)
        inner = replace(area, indent=area.indent + label)
        for index, choice in enumerate(choices):
            if index and not index % ALPHABET:  # Word would count AA, BB where the key has AA, AB
                number = self.writer.numbering.add_list(
                    "upperLetter", f"{format_letter(index)[:-1]}%1.", inner.indent, label
                )
            blocks = self.writer.write_labelled([choice], inner, number, "Choice")
            if not area.indent and isinstance(first := blocks[0], Paragraph):
                first.indent = first.hanging = label
            yield blocks

    def _write_choices(self, choices: Sequence[Element], count: int, area: TextArea) -> list[Block]:
        if count == 1:
            return [block for blocks in self._letter_choices(choices, area) for block in blocks]
        width, count = area.width // count, min(count, len(choices))
        cells = list(self._letter_choices(choices, replace(area, indent=0, edge=width)))
        cells += [[] for _ in range(-len(cells) % count)]
        rows = [cells[start : start + count] for start in range(0, len(cells), count)]
        return [Table("ChoiceColumns", [width] * count, rows, area.indent, rtl=area.rtl)]

    def _write_matching(self, question: PrintedQuestion, area: TextArea) -> Table:
        half, gutter = area.width // 2, self.page.em
        hanging = round(4.2 * self.page.em)
        number = self.writer.numbering.add_list("decimal", "____ %1.", hanging, hanging)
        left = replace(area, indent=hanging, edge=half - gutter)
        prompts = [
            self.writer.write_labelled([prompt], left, number, "MatchItem") for prompt in question.prompts
        ]
        matches = self._letter_choices(question.choices, replace(area, indent=0, edge=half))
        rows = [[prompt or [], match or []] for prompt, match in zip_longest(prompts, matches)]
        return Table("Columns", (half, half), rows, area.indent, rtl=area.rtl)

    def _write_blank(self, word: str, blank: str, area: TextArea) -> Paragraph:
        content = make_runs(self.label(word) + blank, rtl=area.rtl)
        return Paragraph("AnswerBlank", content, area.rtl, height=self.page.handwriting / self.page.line)

    def _write_answer_room(self, question: PrintedQuestion, count: int, area: TextArea) -> list[Block]:
        tall = self.page.handwriting / self.page.line
        lines = range(count)
        if question.answer_format.ruled:
            return [Paragraph("AnswerLine", [make_tab()], area.rtl, height=tall) for _ in lines]
        room: list[Block] = [Paragraph("AnswerRoom", rtl=area.rtl, height=tall) for _ in lines]
        if question.answer_format.answer_blank and room:
            room.append(replace(self._write_blank("answer", "_" * 22, area), align="right"))
        return room
