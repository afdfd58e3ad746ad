"""Writes an empty table of marks to fill in."""

from collections.abc import Sequence
from io import BytesIO

from openpyxl import Workbook
from openpyxl.styles import Font

from testbank.formats.marks.printed import PrintedVersion


def write_template(sittings: Sequence[PrintedVersion], kind: str) -> bytes:
    """Return a "csv" or "xlsx" file with the headings that `read_marks` expects.

    The workbook adds a sheet of help.
    """
    forms = sorted({sitting.form for sitting in sittings})
    versions = sorted({sitting.version for sitting in sittings})
    varying = {name: list(map(str, own)) for name, own in (("Form", forms), ("Version", versions)) if own[1:]}
    longest = max((sitting.questions for sitting in sittings), key=len)
    headings = ["Student (not kept)", *varying]
    for place in range(len(longest)):
        worth = {each.questions[place].points for each in sittings if place < len(each.questions)}
        headings.append(f"Q{place + 1}" + (f" (out of {worth.pop():g})" if len(worth) == 1 else ""))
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
        "Give each student a row. Names are for your own use: they are dropped when the file is read.",
        *(
            f"Under {name}, put the one that the student sat: {', '.join(own)}."
            for name, own in varying.items()
        ),
        "Q1 is the first question as printed on that student's own paper.",
        "In each cell put the points earned, or the letter chosen: B, or AC for several, or True or False.",
        "Letters also show which wrong choices drew students. Leave the cell empty for no answer.",
    ):
        help_sheet.append([line])
    file = BytesIO()
    book.save(file)
    return file.getvalue()
