"""The student's copy. It never looks at a question's answer, solution or labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from xml.etree.ElementTree import Element

from testbank.printing.exam import Exam, Item
from testbank.printing.markup.trees import BLOCKS
from testbank.printing.question import Question, arrange_exam, letter
from testbank.printing.word.ooxml import (
    Block,
    Look,
    Paragraph,
    Table,
    height,
    keep_together,
    keep_with_next,
    line,
    runs,
    tab,
)
from testbank.printing.word.sheet import Sheet, section_heading
from testbank.printing.word.styles import QUESTIONS
from testbank.printing.word.text import Place

ALPHABET = 26
MOST_BANDS_IN_FRONT = 3  # a longer marks table goes at the end


def paper_docx(exam: Exam) -> bytes:
    """The student's copy, to hand out as it is or to edit."""
    return _Paper(exam, exam.title).write()


class _Paper(Sheet):
    def write(self) -> bytes:
        exam = self.exam
        blocks = [*self.name_lines(), *self.instructions(exam.layout.instructions)]
        marks = self.marks_tables() if exam.layout.marks_table else []
        if sum(isinstance(block, Table) for block in marks) <= MOST_BANDS_IN_FRONT:
            blocks, marks = [*blocks, *marks], []
        blocks.append(Paragraph("Rule"))
        for number, (item, question) in enumerate(zip(exam.items, arrange_exam(exam), strict=True), 1):
            opening = section_heading(item)
            opening += self.instructions(item.opens.instructions) if item.opens else []
            place = self.place_of(question)
            asked = [*opening, *self._asked(item, question, place)]
            after = self._room(item, place)
            if number == len(exam.items):
                after.append(line("EndOfPaper", self.word("end")))
            self._keep(asked, after, len(opening))
            blocks += [*asked, *after]
        return self.docx([*blocks, *marks])

    def _keep(self, asked: list[Block], after: list[Block], opening: int) -> None:
        """On one page, as much as is likely to fit: a longer chain would leave a page empty before it."""
        room = 0.85 * self.page.lines
        if height([*asked, *after]) <= room:
            keep_together([*asked, *after])
        elif height(asked) <= room:
            keep_together([*asked, *after[:2]])
        else:
            keep_with_next(asked[:opening])

    def _asked(self, item: Item, question: Question, place: Place) -> Iterator[Block]:
        yield from self.numbered(item, [question.stem, *question.gap_options], place)
        if question.type == "true_false":
            options = "".join(f"\u2003\u2003{self.word(word)}" for word in ("true", "false"))
            lead = runs(f"{self.word('circle_one')}:", Look(italic=True), rtl=place.rtl)
            yield Paragraph("QuestionText", [*lead, *runs(options, rtl=place.rtl)], place.rtl)
        elif question.hint:
            yield Paragraph("Hint", runs(question.hint, rtl=place.rtl), place.rtl, keep=True)
        if question.prompts:
            yield self._matching(question, place)
        elif question.choices:
            count = 1 if question.type == "ordering" else self._columns(question.choices, place.width)
            yield from self._choices(question.choices, count, place)
        if question.type == "ordering":
            yield self._blank("order", ", ".join(["_____"] * len(question.choices)), place)

    def _columns(self, choices: Sequence[Element], room: int) -> int:
        """As many as the widest choice allows, with no row left nearly empty."""
        inner = (element for choice in choices for element in choice.iter())
        if any(part.tag in BLOCKS or part.get("display") == "block" for part in inner):
            return 1
        widest = max(map(self.writer.width, choices)) + self.page.label_width + self.page.em
        counts = {2: (4, 2), 3: (4, 3), 4: (4, 2), 5: (5, 3, 2)}.get(len(choices), (3, 2))
        return next((count for count in counts if widest * count <= room), 1)

    def _lettered(self, choices: Sequence[Element], place: Place) -> Iterator[list[Block]]:
        """`place` is that of the letters."""
        label, number = self.page.label_width, (QUESTIONS, 1)
        inner = replace(place, indent=place.indent + label)
        for index, choice in enumerate(choices):
            if index and not index % ALPHABET:  # Word would count AA, BB where the key has AA, AB
                number = self.writer.numbering.add(
                    "upperLetter", f"{letter(index)[:-1]}%1.", inner.indent, label
                )
            blocks = self.writer.labelled([choice], inner, number, "Choice")
            if not place.indent and isinstance(first := blocks[0], Paragraph):
                first.indent = first.hanging = label
            yield blocks

    def _choices(self, choices: Sequence[Element], count: int, place: Place) -> list[Block]:
        if count == 1:
            return [block for blocks in self._lettered(choices, place) for block in blocks]
        width, count = place.width // count, min(count, len(choices))
        cells = list(self._lettered(choices, replace(place, indent=0, edge=width)))
        cells += [[] for _ in range(-len(cells) % count)]
        rows = [cells[start : start + count] for start in range(0, len(cells), count)]
        return [Table("ChoiceColumns", [width] * count, rows, place.indent, rtl=place.rtl)]

    def _matching(self, question: Question, place: Place) -> Table:
        half, gutter = place.width // 2, self.page.em
        hanging = round(4.2 * self.page.em)
        number = self.writer.numbering.add("decimal", "____ %1.", hanging, hanging)
        left = replace(place, indent=hanging, edge=half - gutter)
        prompts = [self.writer.labelled([prompt], left, number, "MatchItem") for prompt in question.prompts]
        matches = self._lettered(question.choices, replace(place, indent=0, edge=half))
        rows = [[prompt or [], match or []] for prompt, match in zip_longest(prompts, matches)]
        return Table("Columns", (half, half), rows, place.indent, rtl=place.rtl)

    def _blank(self, word: str, blank: str, place: Place) -> Paragraph:
        content = runs(f"{self.word(word)}: {blank}", rtl=place.rtl)
        return Paragraph("AnswerBlank", content, place.rtl, height=self.page.handwriting / self.page.line)

    def _room(self, item: Item, place: Place) -> list[Block]:
        kind, tall = item.content.type, self.page.handwriting / self.page.line
        lines = range(self.exam.layout.lines_to_answer(kind, item.points))
        if kind == "essay":
            return [Paragraph("AnswerLine", [tab()], place.rtl, height=tall) for _ in lines]
        room: list[Block] = [Paragraph("AnswerRoom", rtl=place.rtl, height=tall) for _ in lines]
        if kind == "numerical" and room:
            room.append(replace(self._blank("answer", "_" * 22, place), align="right"))
        return room
