"""The Typst template of each document. The other files here are parts that these import."""

from pathlib import Path

_FOLDER = Path(__file__).parent

PAPER = _FOLDER / "paper.typ"
KEY = _FOLDER / "key.typ"
ANSWER_SHEET = _FOLDER / "answer_sheet.typ"
CLASS_SET = _FOLDER / "class_set.typ"
FEEDBACK = _FOLDER / "feedback.typ"
JOINED_PAGES = _FOLDER / "joined_pages.typ"
SPECIFICATION = _FOLDER / "specification.typ"
PRINT_CHECK = _FOLDER / "print_check.typ"
