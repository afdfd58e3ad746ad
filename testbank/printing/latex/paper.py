"""Writes the paper and its key as LaTeX source, for an instructor to edit."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from xml.etree.ElementTree import Element

from testbank.printing.answer_formats import AnswerFormat
from testbank.printing.columns import list_column_counts
from testbank.printing.exam import Exam, Item
from testbank.printing.latex.characters import escape_text
from testbank.printing.latex.formulas import estimate_width, read_formulas
from testbank.printing.latex.heading import (
    marks_table_fits_first,
    write_heading,
    write_marks_table,
    write_name_line,
    write_page_style,
)
from testbank.printing.latex.images import ImageFiles
from testbank.printing.latex.preamble import KEY, PAPER, write_preamble
from testbank.printing.latex.text import TextWriter, write_environment
from testbank.printing.markup.trees import BLOCKS
from testbank.printing.passages import PlacedPassage, place_passages
from testbank.printing.question import (
    PrintedQuestion,
    append_shared_texts,
    arrange_exam,
    format_circled_answer,
    format_letter,
    list_shared_texts,
)
from testbank.zips import pack

LINE, LARGE_LINE = 91, 55  # letters between the margins of A4, the narrower page
MARGIN_LETTERS = 17  # what a question's number and points take from its line
LABEL_LETTERS = 7


def paper_latex(exam: Exam) -> bytes:
    """Write the paper and its key as LaTeX source.

    Args:
        exam: The exam to write.

    Returns:
        A zip of paper.tex, key.tex and their images. It holds the key, so it is not for students.
    """
    images = ImageFiles(exam.images)
    source = _ExamWriter(exam, images)
    key = (
        _ExamWriter(exam.deduct_dropped(), images) if any(item.correction for item in exam.items) else source
    )
    files = {
        "paper.tex": source.write_paper().encode(),
        "key.tex": key.write_key().encode(),
        **images.files,
    }
    return pack(files)


class _ExamWriter:
    """Writes both documents of one exam, which share their parsed text and their images."""

    def __init__(self, exam: Exam, images: ImageFiles) -> None:
        self.exam, self.layout = exam, exam.layout
        self.images = images
        self.logo = self.images.add_image(exam.layout.logo)
        whole = append_shared_texts(exam)
        self.questions = arrange_exam(whole)
        room = (LARGE_LINE if exam.layout.large_print else LINE) - MARGIN_LETTERS
        formulas = read_formulas([item.content for item in whole.items], self.questions)
        self.writers = [TextWriter(known, self.images, room) for known in formulas]
        self.shared = {
            text: self.writers[index].write_blocks([self.questions[index].stem])
            for index, text in enumerate(list_shared_texts(exam), len(exam.items))
        }
        self.instructions = {text: f"\\instructions{{{self.shared[text]}}}" for text in exam.instructions}

    def write_word(self, name: str) -> str:
        return escape_text(self.layout.word(name))

    def write_paper(self) -> str:
        exam = self.exam
        marks = write_marks_table(exam) if self.layout.marks_table else ""
        first, last = (marks, "") if marks_table_fits_first(exam) else ("", marks)
        front = [write_name_line(exam), self.instructions.get(self.layout.instructions, ""), first]
        questions = self._write_questions(for_student=True)
        return self._write_document(
            exam.title, PAPER, [*front, *questions, f"\\closingline{{{self.write_word('end')}}}", last]
        )

    def write_key(self) -> str:
        return self._write_document(self.exam.key_title, KEY, list(self._write_questions(for_student=False)))

    def _write_document(self, title: str, commands: str, parts: list[str]) -> str:
        parts = [write_heading(self.exam, title, self.logo), *parts]
        body = "\n\n".join(
            [
                write_page_style(self.exam, title),
                r"\begin{document}",
                *filter(None, parts),
                "\\end{document}\n",
            ]
        )
        return f"{write_preamble(self.layout, commands, body)}\n{body}"

    def _write_questions(self, *, for_student: bool) -> Iterator[str]:
        items, passages = self.exam.items, place_passages(self.exam)
        if not (items and items[0].opens):
            yield r"\divider"
        for index, item in enumerate(items):
            if item.opens:
                end = next((n for n in range(index + 1, len(items)) if items[n].opens), len(items))
                points = self._write_points(sum(member.points for member in items[index:end]))
                yield f"\\heading{{{escape_text(item.opens.title)}}}{{{points}}}"
                yield self.instructions.get(item.opens.instructions, "") if for_student else ""
            if index in passages:
                yield self._write_passage(passages[index])
            write = self._write_question if for_student else self._write_answer
            body = "\n\n".join(filter(None, write(item, self.questions[index], self.writers[index])))
            yield f"% {index + 1}\n" + write_environment(
                "question", body, f"{{{self._write_points(item.points)}}}"
            )

    def _write_passage(self, passage: PlacedPassage) -> str:
        lead = "".join(
            escape_text(piece) if isinstance(piece, str) else f"\\ahead{{{piece - passage.first + 1}}}"
            for piece in passage.split_lead(self.layout)
        )
        return write_environment("passage", self.shared[passage.text], f"{{{lead}}}")

    def _write_points(self, amount: float) -> str:
        return escape_text(self.layout.count(amount, "point"))

    def _write_question(self, item: Item, question: PrintedQuestion, text: TextWriter) -> Iterator[str]:
        answer_format = question.answer_format
        yield text.write_blocks([question.stem, *question.gap_options])
        if answer_format.true_or_false:
            circle = escape_text(self.layout.label("circle_one").rstrip())
            true, false = map(self.write_word, ("true", "false"))
            yield f"\\emph{{{circle}}} \\quad {true} \\qquad {false}"
        elif question.hint:
            yield f"\\emph{{{escape_text(question.hint)}}}"
        if question.prompts:
            yield "\n".join(_write_pairs(question, text))
        elif question.choices:
            yield _write_choices(question, text)
        if answer_format.order_blanks:
            yield f"\\medskip {escape_text(self.layout.label('order'))}" + ", ".join(
                [r"\orderblank"] * len(question.choices)
            )
        for part in question.parts:
            arguments = f"{{{part.label}}}{{{self._write_points(part.points or 0)}}}"
            yield write_environment(
                "questionpart", text.narrow_to(text.room - 4).write_blocks([part.text]), arguments
            )
            yield from self._write_answer_room(answer_format, part.lines)
        yield from self._write_answer_room(answer_format, question.lines)

    def _write_answer_room(self, answer_format: AnswerFormat, lines: int) -> Iterator[str]:
        if lines:
            yield f"\\{'answerlines' if answer_format.ruled else 'answerspace'}{{{lines}}}"
            if answer_format.answer_blank:
                yield f"\\answerblank{{{self.write_word('answer')}}}"

    def _write_answer(self, item: Item, question: PrintedQuestion, text: TextWriter) -> Iterator[str]:
        is_truth = question.answer_format.true_or_false and not item.correction
        if is_truth and (truth := format_circled_answer(item, self.layout)):
            yield f"\\textbf{{{escape_text(truth)}}}"
        else:
            written = text.write_blocks(question.answer or question.solution)
            yield written or f"\\emph{{{self.write_word('no_answer')}}}"
        if question.answer and question.solution:
            yield write_environment("solution", text.write_blocks(question.solution))
        if note := item.format_note(self.layout):
            yield f"\\note{{{escape_text(note)}}}"


def _write_choices(question: PrintedQuestion, text: TextWriter) -> str:
    count = 1 if question.answer_format.order_blanks else _count_columns(question.choices, text.room)
    text = text.narrow_to(text.room / count - 4)
    lines = (
        f"\\choice{{{format_letter(n)}}}{{{text.write_blocks([tree])}}}"
        for n, tree in enumerate(question.choices)
    )
    body = "\n".join(lines)
    return (
        write_environment("choices", body, f"{{{count}}}")
        if count > 1
        else write_environment("choicelist", body)
    )


def _count_columns(choices: Sequence[Element], room: float) -> int:
    """Return as many columns as the widest choice allows."""
    if any(part.tag in BLOCKS for choice in choices for part in choice.iter()):
        return 1
    widest = max(map(estimate_width, choices)) + LABEL_LETTERS
    counts = list_column_counts(len(choices))
    return next((count for count in counts if widest <= room / count), 1)


def _write_pairs(question: PrintedQuestion, text: TextWriter) -> Iterator[str]:
    text = text.narrow_to(text.room / 2 - LABEL_LETTERS)
    for index, (prompt, choice) in enumerate(zip_longest(question.prompts, question.choices)):
        left = "{}{}" if prompt is None else f"{{{index + 1}}}{{{text.write_blocks([prompt])}}}"
        right = "{}{}" if choice is None else f"{{{format_letter(index)}}}{{{text.write_blocks([choice])}}}"
        yield f"\\pair{left}{right}"
