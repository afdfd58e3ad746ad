"""Collates the papers and answer sheets of a whole class in one PDF."""

import re
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.pdf import templates
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf
from testbank.printing.pdf.heading import make_heading_data, prepare_line
from testbank.printing.pdf.paper import paper_pdf
from testbank.printing.typst.compiler import TypstFailed, compile_pdf

MAX_PAGES = 15_000
_EXAMS_AT_ONCE = 2
_PAGE_TREE = re.compile(rb"/Type\s*/Pages\s*/Count (\d+)")


@dataclass(frozen=True)
class Student:
    """Whose name is printed on a copy. `digits` are filled in on the grid, and must fit it or be empty."""

    name: str
    id: str = ""
    digits: str = ""


def class_set_pdf(exams: Sequence[Exam], students: Sequence[Student | None], double_sided: bool) -> bytes:
    """Print a paper and its sheet for each student, taking the exams in turn. None gets a copy with no name.

    With `double_sided`, blank pages start every paper on a front and leave the back of every sheet empty.
    Each exam is typeset once, and stored once in the file. Raise `Invalid` if there are too many pages.
    """
    exams = exams[: len(students)]
    with tempfile.TemporaryDirectory(prefix="testbank-") as name, ThreadPoolExecutor(_EXAMS_AT_ONCE) as pool:
        folder = Path(name)
        editions = list(pool.map(lambda n: _write_edition(exams[n], folder, n), range(len(exams))))
        copies = [(n % len(exams), _describe_student(student)) for n, student in enumerate(students)]
        pages = sum(_count_copy_pages(editions[edition], double_sided) for edition, _ in copies)
        if pages > MAX_PAGES:
            raise Invalid(
                f"These copies would have {pages:,} pages; the limit for one file is {MAX_PAGES:,}."
            )
        data = {
            "id_length": exams[0].layout.id_length,
            "editions": editions,
            "copies": copies,
            "double_sided": double_sided,
        }
        try:
            return compile_pdf(folder, templates.CLASS_SET, make_heading_data(exams[0], folder) | data)
        except TypstFailed as error:
            raise Invalid(f"The copies cannot be printed: {error}.") from error


def _write_edition(exam: Exam, folder: Path, number: int) -> dict[str, Any]:
    """Write an exam's paper and sheet into the folder, and return each one's file and number of pages."""
    edition = {}
    for kind, pdf in (("paper", paper_pdf(exam)), ("sheet", answer_sheet_pdf(exam))):
        file = f"{kind}-{number}.pdf"
        (folder / file).write_bytes(pdf)
        # Typst writes the page tree first. PDFium could count too, but is not safe in the server's threads.
        tree = _PAGE_TREE.search(pdf)
        assert tree
        edition[kind] = {"file": file, "pages": int(tree[1])}
    return edition


def _count_copy_pages(edition: dict[str, Any], double_sided: bool) -> int:
    paper, sheet = int(edition["paper"]["pages"]), int(edition["sheet"]["pages"])
    return paper + paper % 2 + 2 * sheet if double_sided else paper + sheet


def _describe_student(student: Student | None) -> dict[str, str] | None:
    if student is None:
        return None
    return {"name": prepare_line(student.name), "id": prepare_line(student.id), "digits": student.digits}
