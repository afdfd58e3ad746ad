"""The paper and its key as PDF files."""

from dataclasses import replace

from testbank.content import Choice, Content, Gap
from testbank.printing.exam import Exam, Item
from testbank.printing.layout import in_figures
from testbank.printing.pdf.compiler import compile_pages, compile_pdf
from testbank.printing.pdf.heading import one_line
from testbank.printing.pdf.text import TextSetter, ems, longest_word, most_lines
from testbank.printing.pdf.typesetting import Data, Template, typesetter
from testbank.printing.question import Question, letter, to_circle


def paper_pdf(exam: Exam) -> bytes:
    """The student's copy. No answer, solution or note reaches the typesetter."""
    with typesetter(_without_key(exam)) as setter:
        return setter.set(PAPER, compile_pdf)


def paper_pages(exam: Exam) -> list[bytes]:
    """The student's copy as one PNG image a page, about 910 pixels wide."""
    with typesetter(_without_key(exam)) as setter:
        return setter.set(PAPER, compile_pages)


def key_pdf(exam: Exam) -> bytes:
    """The answers and solutions, numbered and lettered as on the paper."""
    with typesetter(exam) as setter:
        return setter.set(KEY, compile_pdf)


def _without_key(exam: Exam) -> Exam:
    """Which also spares pandoc the solutions, often most of the text."""
    items = []
    for item in exam.items:
        choices = tuple(
            Choice(each.text, match=each.match, fixed=each.fixed) for each in item.content.choices
        )
        gaps = tuple(Gap(options=gap.options) for gap in item.content.gaps)
        content = Content(item.content.text, item.content.type, choices, gaps=gaps)
        items.append(Item(content, item.points, order=item.order, opens=item.opens))
    return replace(exam, items=items)


def _front(exam: Exam) -> Data:
    points = [item.points for item in exam.items]
    return {
        "points_ems": max((ems(f"[{_points(exam, amount)}]") for amount in set(points)), default=0),
        "marks": [in_figures(amount) for amount in points] if exam.layout.marks_table else [],
        "total": in_figures(sum(points)),
        "spacious": exam.layout.answer_room != "none",
    }


def _for_student(exam: Exam, item: Item, question: Question, text: TextSetter) -> Data:
    is_plain = not question.prompts and question.type != "ordering"
    return {
        "most_lines": most_lines([question.stem, *question.gap_options, *question.choices])
        if is_plain
        else None,
        "type": question.type,
        "points": _points(exam, item.points),
        "stem": text.blocks([question.stem, *question.gap_options]),
        "hint": one_line(question.hint),
        "prompts": [text.blocks([prompt]) for prompt in question.prompts],
        "choices": [[letter(index), text.blocks([choice])] for index, choice in enumerate(question.choices)],
        "longest_word": longest_word([*question.prompts, *question.choices]) if question.prompts else 0,
        "lines": exam.layout.lines_to_answer(question.type, item.points),
    }


def _for_marker(exam: Exam, item: Item, question: Question, text: TextSetter) -> Data:
    letters = one_line(to_circle(item, exam.layout))
    answer = text.blocks(question.answer) if question.answer else None
    return {
        "points": _points(exam, item.points),
        "most_lines": most_lines([*question.answer, *question.solution]),
        "letters": letters,
        "answer": ["strong", letters] if letters and question.type == "true_false" else answer,
        "solution": text.blocks(question.solution) if question.solution else None,
        "note": one_line(item.note),
    }


def _points(exam: Exam, amount: float) -> str:
    return one_line(exam.layout.count(amount, "point"))


PAPER = Template("paper.typ", _front, _for_student, shows_instructions=True)
KEY = Template("key.typ", _front, _for_marker, shows_instructions=False)
