"""Checking a layout that a user sent."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.contrib.auth.models import User

from testbank.actions.bank.image_lookup import is_private_logo
from testbank.actions.papers.layouts import LAYOUT_FIELDS
from testbank.actions.papers.time_allowed import MAX_MINUTES
from testbank.content import IMAGE_LINK
from testbank.models import Course
from testbank.printing.languages import LANGUAGES
from testbank.printing.layout import ANSWER_ROOM, PAGE_SIZES, WORDS
from testbank.sheet_layout import ID_LENGTHS

MAX_WORD = 120
LONGEST_TEXTS = {"institution": 200, "logo": 80, "date_text": 80, "instructions": 5000}


def find_layout_problems(
    course: Course, wanted: Mapping[str, Any], actor: User, uploaded: str
) -> Iterator[tuple[str, str]]:
    """Yield each field of a wanted layout that cannot be stored, with the reason.

    A colleague's private logo counts as absent, unless the actor has just `uploaded` the same picture.
    """

    def is_hidden(image: str) -> bool:
        return image != uploaded and is_private_logo(actor, course, image)

    for name in wanted.keys() - {*LAYOUT_FIELDS, "minutes"}:
        yield name, "There is no such setting."
    for name, allowed in (("page_size", PAGE_SIZES), ("answer_room", ANSWER_ROOM), ("language", LANGUAGES)):
        if wanted[name] not in list(allowed):
            yield name, f"This must be one of: {', '.join(allowed)}."
    for name in ("large_print", "marks_table"):
        if not isinstance(wanted[name], bool):
            yield name, "This must be true or false."
    if problem := find_id_length_problem(wanted["id_length"]):
        yield "id_length", problem
    minutes = wanted["minutes"]
    if minutes is not None and not (type(minutes) is int and 0 <= minutes <= MAX_MINUTES):
        yield "minutes", f"The time allowed must be a whole number of minutes, at most {MAX_MINUTES:,}."
    for name, longest in LONGEST_TEXTS.items():
        if problem := _find_text_problem(wanted[name], longest, lines=name == "instructions"):
            yield name, problem
        elif name == "logo" and (logo := wanted[name]):
            if not course.images.filter(name=logo).exists() or is_hidden(logo):
                yield name, f"This course has no image “{logo}”. Upload the logo first."
        elif name == "instructions":
            for image in filter(is_hidden, set(IMAGE_LINK.findall(wanted[name]))):
                yield name, f"This course has no image “{image}”."
    if not isinstance(wanted["words"], Mapping):
        yield "words", "This must give each fixed word's name and its new text."
        return
    for name, text in wanted["words"].items():
        if name not in WORDS:
            yield f"words.{name}", f"There is no such fixed word. Use one of: {', '.join(WORDS)}."
        elif problem := _find_text_problem(text, MAX_WORD):
            yield f"words.{name}", problem


def find_id_length_problem(length: Any) -> str:
    """Return why the answer sheet cannot have a grid for this many digits, or "" if it can."""
    if type(length) is int and length in ID_LENGTHS:
        return ""
    return f"A student's id can have from {ID_LENGTHS[0]} to {ID_LENGTHS[-1]} digits."


def _find_text_problem(text: Any, longest: int, lines: bool = False) -> str:
    if not isinstance(text, str):
        return "This must be text."
    if len(text) > longest:
        return f"This has {len(text):,} characters; the limit is {longest:,}."
    if any((c < " " or c == "\x7f") and not (lines and c in "\r\n\t") for c in text):
        return "This holds a control character, which is not text." if lines else "This must be one line."
    return ""
