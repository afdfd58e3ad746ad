"""The paper and its key as LaTeX source, for an instructor to edit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from xml.etree.ElementTree import Element

from testbank.content import Content
from testbank.printing.exam import Exam, Item
from testbank.printing.latex.characters import escape
from testbank.printing.latex.formulas import breadth, read_formulas
from testbank.printing.latex.heading import heading, marks_come_first, marks_table, name_line, page_style
from testbank.printing.latex.images import Pictures
from testbank.printing.latex.preamble import KEY, PAPER, preamble
from testbank.printing.latex.text import TextWriter, environment
from testbank.printing.markup.trees import BLOCKS
from testbank.printing.question import Question, arrange_exam, letter, to_circle
from testbank.zips import pack

LINE, LARGE_LINE = 91, 55  # letters between the margins of A4, the narrower page
MARGIN_LETTERS = 17  # what a question's number and points take from its line
LABEL_LETTERS = 7


def paper_latex(exam: Exam) -> bytes:
    """A zip of paper.tex, key.tex and their images. paper.tex holds no answer, but the zip is for markers."""
    source = _Source(exam)
    files = {"paper.tex": source.paper().encode(), "key.tex": source.key().encode(), **source.pictures.files}
    return pack(files)


class _Source:
    def __init__(self, exam: Exam) -> None:
        self.exam, self.layout = exam, exam.layout
        self.pictures = Pictures(exam.images)
        self.logo = self.pictures.path(exam.layout.logo)
        # Instructions are read as further questions are.
        notes = exam.instructions
        items = [*exam.items, *(Item(Content(text), 0) for text in notes)]
        self.questions = arrange_exam(replace(exam, items=items))
        room = (LARGE_LINE if exam.layout.large_print else LINE) - MARGIN_LETTERS
        formulas = read_formulas([item.content for item in items], self.questions)
        self.writers = [TextWriter(known, self.pictures, room) for known in formulas]
        self.instructions = {
            text: f"\\instructions{{{self.writers[index].blocks([self.questions[index].stem])}}}"
            for index, text in enumerate(notes, len(exam.items))
        }

    def word(self, name: str) -> str:
        return escape(self.layout.word(name))

    def paper(self) -> str:
        exam = self.exam
        marks = marks_table(exam) if self.layout.marks_table else ""
        first, last = (marks, "") if marks_come_first(exam) else ("", marks)
        front = [name_line(exam), self.instructions.get(self.layout.instructions, ""), first]
        questions = self._questions(for_student=True)
        return self._document(
            exam.title, PAPER, [*front, *questions, f"\\closingline{{{self.word('end')}}}", last]
        )

    def key(self) -> str:
        return self._document(self.exam.key_title, KEY, list(self._questions(for_student=False)))

    def _document(self, title: str, commands: str, parts: list[str]) -> str:
        parts = [heading(self.exam, title, self.logo), *parts]
        body = "\n\n".join(
            [page_style(self.exam, title), r"\begin{document}", *filter(None, parts), "\\end{document}\n"]
        )
        return f"{preamble(self.layout, commands, body)}\n{body}"

    def _questions(self, *, for_student: bool) -> Iterator[str]:
        items = self.exam.items
        if not (items and items[0].opens):
            yield r"\divider"
        for index, item in enumerate(items):
            if item.opens:
                end = next((n for n in range(index + 1, len(items)) if items[n].opens), len(items))
                points = self._points(sum(member.points for member in items[index:end]))
                yield f"\\heading{{{escape(item.opens.title)}}}{{{points}}}"
                yield self.instructions.get(item.opens.instructions, "") if for_student else ""
            write = self._asked if for_student else self._answered
            body = "\n\n".join(filter(None, write(item, self.questions[index], self.writers[index])))
            yield f"% {index + 1}\n" + environment("question", body, f"{{{self._points(item.points)}}}")

    def _points(self, amount: float) -> str:
        return escape(self.layout.count(amount, "point"))

    def _asked(self, item: Item, question: Question, text: TextWriter) -> Iterator[str]:
        yield text.blocks([question.stem, *question.gap_options])
        if question.type == "true_false":
            circle, true, false = map(self.word, ("circle_one", "true", "false"))
            yield f"\\emph{{{circle}:}} \\quad {true} \\qquad {false}"
        elif question.hint:
            yield f"\\emph{{{escape(question.hint)}}}"
        if question.prompts:
            yield "\n".join(_pairs(question, text))
        elif question.choices:
            yield _choices(question, text)
        if question.type == "ordering":
            yield f"\\medskip {self.word('order')}: " + ", ".join([r"\orderblank"] * len(question.choices))
        if lines := self.layout.lines_to_answer(question.type, item.points):
            yield f"\\{'answerlines' if question.type == 'essay' else 'answerspace'}{{{lines}}}"
            if question.type == "numerical":
                yield f"\\answerblank{{{self.word('answer')}}}"

    def _answered(self, item: Item, question: Question, text: TextWriter) -> Iterator[str]:
        if question.type == "true_false" and (truth := to_circle(item, self.layout)):
            yield f"\\textbf{{{escape(truth)}}}"
        else:
            yield text.blocks(question.answer or question.solution) or r"\emph{No answer in the bank}"
        if question.answer and question.solution:
            yield environment("solution", text.blocks(question.solution))
        if item.note:
            yield f"\\note{{{escape(item.note)}}}"


def _choices(question: Question, text: TextWriter) -> str:
    count = 1 if question.type == "ordering" else _columns(question.choices, text.room)
    text = text.within(text.room / count - 4)
    lines = (f"\\choice{{{letter(n)}}}{{{text.blocks([tree])}}}" for n, tree in enumerate(question.choices))
    body = "\n".join(lines)
    return environment("choices", body, f"{{{count}}}") if count > 1 else environment("choicelist", body)


def _columns(choices: Sequence[Element], room: float) -> int:
    """As many as the widest choice allows, with no row left nearly empty."""
    if any(part.tag in BLOCKS for choice in choices for part in choice.iter()):
        return 1
    widest = max(map(breadth, choices)) + LABEL_LETTERS
    counts = {2: (4, 2), 3: (4, 3), 4: (4, 2), 5: (5, 3, 2)}.get(len(choices), (3, 2))
    return next((count for count in counts if widest <= room / count), 1)


def _pairs(question: Question, text: TextWriter) -> Iterator[str]:
    text = text.within(text.room / 2 - LABEL_LETTERS)
    for index, (prompt, choice) in enumerate(zip_longest(question.prompts, question.choices)):
        left = "{}{}" if prompt is None else f"{{{index + 1}}}{{{text.blocks([prompt])}}}"
        right = "{}{}" if choice is None else f"{{{letter(index)}}}{{{text.blocks([choice])}}}"
        yield f"\\pair{left}{right}"
