"""The files that a paper can be downloaded as, and their names."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from testbank.actions.printouts import quizzes
from testbank.printing import Exam, word
from testbank.printing.latex.paper import paper_latex
from testbank.printing.pdf import answer_sheet, specification
from testbank.printing.pdf.paper import key_pdf, paper_pdf

PDF, ZIP = "application/pdf", "application/zip"
DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
EVERYTHING = "all.zip"
LONGEST_TITLE = 150  # in bytes, since most disks allow 255 for a whole name


@dataclass(frozen=True)
class FileKind:
    """One kind of file, and the function that writes it."""

    media_type: str
    write: Callable[[Exam], bytes]
    for_students: bool = False
    each_version: bool = True  # otherwise the zip holds it once for a form


KINDS = {
    "paper.pdf": FileKind(PDF, paper_pdf, for_students=True),
    "key.pdf": FileKind(PDF, key_pdf),
    "paper.docx": FileKind(DOCX, word.paper_docx, for_students=True),
    "key.docx": FileKind(DOCX, word.key_docx),
    "latex.zip": FileKind(ZIP, paper_latex),
    "answer-sheet.pdf": FileKind(PDF, answer_sheet.answer_sheet_pdf, for_students=True),
    "specification.pdf": FileKind(PDF, specification.specification_pdf, each_version=False),
    "moodle.xml": FileKind(
        "application/xml", partial(quizzes.write_quiz, kind="moodle.xml"), each_version=False
    ),
    "canvas-qti.zip": FileKind(ZIP, partial(quizzes.write_quiz, kind="canvas-qti.zip"), each_version=False),
}
MEDIA_TYPES = {name: kind.media_type for name, kind in KINDS.items()} | {EVERYTHING: ZIP}


def make_file_stem(title: str) -> str:
    """Return a paper's title in a form that is safe in a file's name."""
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-_." else " " for c in title)
    return " ".join(kept.split()).encode()[:LONGEST_TITLE].decode(errors="ignore").strip(". ") or "Paper"


def name_file(stem: str, exam: Exam, kind: str) -> str:
    """Return a file's name, such as "Midterm - version B - key.pdf"."""
    what, _, ending = kind.partition(".")
    parts = [
        stem,
        exam.form and f"form {exam.form}",
        exam.version and f"version {exam.version}",
        exam.layout.large_print and kind not in quizzes.FORMATS and "large print",
        what != "paper" and what,
    ]
    return f"{' - '.join(str(part) for part in parts if part)}.{ending}"
