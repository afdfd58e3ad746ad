"""Writes an empty table of marks to fill in."""

from collections.abc import Iterator, Sequence
from io import BytesIO
from string import ascii_lowercase

from openpyxl import Workbook
from openpyxl.styles import Font

from testbank.formats.marks.printed import PrintedVersion

_PARTS_HELP = (
    "Q3a is part (a) of that student's question 3. Leave empty the columns that their paper does not have.",
    "To give a question with parts one mark, put it in a column headed Q3 and leave its parts empty.",
)


def write_template(sittings: Sequence[PrintedVersion], kind: str) -> bytes:
    """Return a "csv" or "xlsx" file with the headings that `read_marks` expects.

    The workbook adds a sheet of help.
    """
    forms = sorted({sitting.form for sitting in sittings})
    versions = sorted({sitting.version for sitting in sittings})
    varying = {name: list(map(str, own)) for name, own in (("Form", forms), ("Version", versions)) if own[1:]}
    headings = ["Student (not kept)", *varying, *_list_question_headings(sittings)]
    has_parts = any(question.parts for sitting in sittings for question in sitting.questions)
    if kind == "csv":
        return (",".join(headings) + "\r\n").encode("utf-8-sig")
    if kind != "xlsx":
        raise ValueError(f"There is no {kind} template.")
    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Marks", "B2"
    for column, heading in enumerate(headings, 1):
        cell = sheet.cell(1, column, heading)
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = max(7, len(heading) + 2)
    help_sheet = book.create_sheet("How to fill it in")
    help_sheet.column_dimensions["A"].width = 110
    for line in (
        "Give each student a row. Names and ids are not kept, unless you ask for grades.",
        *(
            f"Under {name}, put the one that the student sat: {', '.join(own)}."
            for name, own in varying.items()
        ),
        "Q1 is the first question as printed on that student's own paper.",
        *(_PARTS_HELP if has_parts else ()),
        "In each cell put the points earned, or the letter chosen: B, or AC for several, or True or False.",
        "Letters also show which wrong choices drew students. Leave the cell empty for no answer.",
    ):
        help_sheet.append([line])
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def list_question_names(sittings: Sequence[PrintedVersion]) -> list[str]:
    """Return the number of each question, followed by those of the parts that any version has there."""
    names = {
        (number, letter)
        for sitting in sittings
        for number, question in enumerate(sitting.questions, 1)
        for letter in ("", *ascii_lowercase[: len(question.parts)])
    }
    return [f"{number}{letter}" for number, letter in sorted(names)]


def _list_question_headings(sittings: Sequence[PrintedVersion]) -> Iterator[str]:
    """Yield a heading for each question or part that any version has, with its points if all agree."""
    worth: dict[tuple[int, str], set[float]] = {}
    for sitting in sittings:
        for number, question in enumerate(sitting.questions, 1):
            parts = dict(zip(ascii_lowercase, question.parts, strict=False))
            for letter, points in (parts or {"": question.points}).items():
                worth.setdefault((number, letter), set()).add(points)
    for (number, letter), own in sorted(worth.items()):
        yield f"Q{number}{letter}" + (f" (out of {own.pop():g})" if len(own) == 1 else "")
