"""Prints the answer sheet, which can be scanned, and reports where its circles are."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import groupby
from pathlib import Path
from typing import Any

import segno

from testbank.errors import Invalid
from testbank.printing.answer_formats import get_answer_format, get_key_kind
from testbank.printing.exam import Exam
from testbank.printing.layout import Layout
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import make_heading_data, prepare_line
from testbank.printing.pdf.sheet import typeset_sheet
from testbank.printing.sheet_rows import TRUE_OR_FALSE, RowPlan, compute_check, list_places, list_rows
from testbank.printing.typst.compiler import TypstFailed, query_metadata
from testbank.question_types import KeyKind
from testbank.sheet_layout import (
    ID_LENGTHS,
    MAX_PAGES,
    TOKEN_LENGTH,
    Circle,
    Row,
    RowKind,
    SheetCode,
    SheetLayout,
)

__all__ = ["RowPlan", "answer_sheet_pdf", "lay_out_sheet", "list_rows", "make_code"]


def answer_sheet_pdf(exam: Exam) -> bytes:
    """Print the answer sheet as a PDF. Raise `Invalid` if the exam has no questions, or far too many.

    It is for students, so nothing on it depends on the key.
    """
    layout, code = exam.layout, make_code(exam)
    pages = range(1, lay_out_sheet(exam).pages + 1)
    parts = map(prepare_line, (exam.title, layout.word("answer_sheet")))
    data = _make_rows_data(exam) | {
        "sheet_title": layout.word("colon").join(filter(None, parts)),
        "codes": [[_draw_code(replace(code, page=page, corner=n)) for n in range(4)] for page in pages],
        "directions": [prepare_line(line) for line in _list_directions(exam)],
        "signs": dict(zip(TRUE_OR_FALSE, _choose_truth_signs(layout), strict=True)),
    }
    return typeset_sheet(exam, templates.ANSWER_SHEET, data, "answer sheet")


def lay_out_sheet(exam: Exam) -> SheetLayout:
    """Return where `answer_sheet_pdf` puts every circle and code. It raises as that does.

    No word, font or logo moves a circle, so exams with the same rows share one layout, which is cached.
    """
    layout = exam.layout
    return _query_layout(json.dumps(_make_rows_data(exam)), layout.page_size, layout.large_print)


def make_code(exam: Exam) -> SheetCode:
    """Make the code of the first page's first corner."""
    layout = exam.layout
    return SheetCode(
        token=exam.token or "A" * TOKEN_LENGTH,
        form=exam.form or exam.alternative or 1,
        version=exam.version or "A",
        page=1,
        corner=0,
        check=compute_check(exam),
        id_length=layout.id_length,
        large_print=layout.large_print,
        page_size=layout.page_size,
    )


@lru_cache(maxsize=64)
def _query_layout(rows_data: str, page_size: str, large_print: bool) -> SheetLayout:
    bare = Exam("", "", [], layout=Layout(page_size, large_print))
    data = json.loads(rows_data) | {"sheet_title": "", "codes": [], "directions": [], "signs": {}}
    with tempfile.TemporaryDirectory(prefix="testbank-") as name:
        folder = Path(name)
        try:
            report = query_metadata(folder, templates.ANSWER_SHEET, make_heading_data(bare, folder) | data)
        except TypstFailed as error:
            raise Invalid(f"The answer sheet cannot be printed: {error}.") from error
    if report["pages"] > MAX_PAGES:
        raise Invalid(f"The answer sheet would have {report['pages']} pages; the limit is {MAX_PAGES}.")
    found: dict[tuple[str, str, int, int], list[Circle]] = {}
    for kind, row, place, page, *circle in report["circles"]:
        found.setdefault((kind, row, place, page), []).append(Circle(*circle))
    rows = (Row(row, RowKind(kind), page, tuple(circles)) for (kind, row, _, page), circles in found.items())
    corners = tuple((x, y) for x, y in report["corners"])
    return SheetLayout(
        report["width"], report["height"], report["pages"], corners, report["code"], tuple(rows)
    )


def _make_rows_data(exam: Exam) -> dict[str, Any]:
    """Make all the data that decides where the circles go, apart from the size of the page and the print."""
    if not exam.items:
        raise Invalid("This paper has no questions, so it has no answer sheet.")
    if exam.layout.id_length not in ID_LENGTHS:
        raise Invalid(f"A student's id can have from {ID_LENGTHS[0]} to {ID_LENGTHS[-1]} digits.")
    rows = list_rows(exam)
    return {
        "id_length": exam.layout.id_length,
        "questions": list(_describe_questions(exam, rows)),
        "points": [_describe_row(row) for row in rows if row.kind is RowKind.POINTS],
    }


def _describe_questions(exam: Exam, rows: Sequence[RowPlan]) -> Iterator[dict[str, Any]]:
    """Yield each question's remark and rows. A run of those that are answered on the paper shares a remark.

    Every number appears, so that no student loses their place.
    """
    for is_written, group in groupby(rows, key=lambda row: row.kind is RowKind.POINTS):
        run = list(group)
        if is_written:
            label = "–".join(map(str, sorted({run[0].number, run[-1].number})))
            yield {"label": label, "remark": "on_the_paper", "rows": []}
            continue
        for number, own in groupby(run, key=lambda row: row.number):
            is_ordered = get_answer_format(exam.items[number - 1].content.type).order_blanks
            remark = "order" if is_ordered else None
            yield {"label": str(number), "remark": remark, "rows": [_describe_row(row) for row in own]}


def _describe_row(row: RowPlan) -> dict[str, Any]:
    label, _, part = row.name.partition(".")
    return {
        "name": row.name,
        "kind": row.kind.value,
        "label": label + ("*" if row.kind is RowKind.SEVERAL else ""),
        "part": part,
        "maximum": None if row.maximum is None else f"{round(row.maximum, 2):g}",
        "places": [row.values] if row.maximum is None else list_places(row.maximum),
        "true_or_false": row.values == TRUE_OR_FALSE,
    }


def _list_directions(exam: Exam) -> Iterator[str]:
    """Yield how to fill in the sheet, and what its kinds of row mean."""
    word, rows = exam.layout.word, list_rows(exam)
    lettered = [row for row in rows if row.kind is not RowKind.POINTS]
    yield word("id_directions")
    yield f"{word('fill_in')} {word('how_to_fill')}" if lettered else word("how_to_fill")
    yield word("how_to_change")
    if any(row.kind is RowKind.SEVERAL for row in rows):
        yield f"* {word('choose_all')} {word('several_directions')}"  # two marks raise no doubt there
    if any(row.values == TRUE_OR_FALSE for row in rows):
        true, false = _choose_truth_signs(exam.layout)
        yield f"{true} = {word('true')}, {false} = {word('false')}"
    if any(get_key_kind(exam.items[row.number - 1].content.type) is KeyKind.GAPS for row in lettered):
        yield word("gap_directions")


def _choose_truth_signs(layout: Layout) -> tuple[str, str]:
    """Return what the circles for true and false show: the words' initials, if they are distinct capitals."""
    true, false = (prepare_line(layout.word(name))[:1].upper() for name in ("true", "false"))
    return (true, false) if true.isupper() and false.isupper() and true != false else ("√", "×")


def _draw_code(code: SheetCode) -> str:
    """Draw a QR code as SVG, without its quiet zone. It is one filled path, so no seam shows between rows."""
    matrix = segno.make_qr(code.encode(), version=1, error="M").matrix
    squares = (f"M{x} {y}h1v1h-1z" for y, row in enumerate(matrix) for x, dark in enumerate(row) if dark)
    box = f"0 0 {len(matrix)} {len(matrix)}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}"><path d="{"".join(squares)}"/></svg>'
