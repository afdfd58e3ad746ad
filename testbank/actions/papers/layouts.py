"""How a paper looks in print, and the time that it allows."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, fields
from functools import cache
from importlib import resources
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.bank.images import store_images
from testbank.actions.papers import assembling
from testbank.errors import Invalid
from testbank.models import Course, Image, Paper
from testbank.printing.layout import ANSWER_ROOM, PAGE_SIZES, WORDS, Layout

MAX_MINUTES = 24 * 60
MAX_WORD = 120
LONGEST = {"institution": 200, "logo": 80, "date_text": 80, "instructions": 5000}
NAMES = tuple(field.name for field in fields(Layout))
INHERITED = ("institution", "logo", "page_size")


def layout_of(paper: Paper) -> Layout:
    return Layout(**paper.layout)


def changed_words(words: Mapping[str, str]) -> dict[str, str]:
    """A finalised paper stores even the usual ones."""
    return {name: text.strip() for name, text in words.items() if text.strip() not in ("", WORDS[name])}


def local_page_size() -> str:
    return "letter" if _uses_letter(settings.TIME_ZONE) else "a4"


def default_layout(actor: User, course: Course) -> dict[str, Any]:
    """A new paper's layout. A logo from another of the author's courses is copied into this one."""
    # Saving or finalising stores every field, so this passes over drafts that merely inherited theirs.
    last = (
        Paper.objects.visible_to(actor)
        .filter(owner=actor, layout__has_keys=NAMES)
        .only("layout", "course")
        .first()
    )
    if last is None:
        return {"page_size": local_page_size()}
    layout = {name: last.layout[name] for name in INHERITED} | {"words": changed_words(last.layout["words"])}
    if layout["logo"] and last.course_id != course.pk:
        logos = Image.objects.filter(course=last.course_id, name=layout["logo"])
        store_images(course, {logo.name: bytes(logo.data) for logo in logos})
    return layout


@transaction.atomic
def set_layout(actor: User, paper: Paper, changes: Mapping[str, Any]) -> None:
    """`changes` holds any fields of a Layout, and `minutes`: None for the estimate, 0 to print no time."""
    assembling.hold(actor, paper, "changed")
    wanted = asdict(layout_of(paper)) | {"minutes": paper.minutes} | dict(changes)
    if problems := dict(_problems(paper.course, wanted)):
        raise Invalid(problems)
    wanted["words"] = changed_words(wanted["words"])
    wanted |= {name: wanted[name].strip() for name in LONGEST}
    paper.minutes = wanted.pop("minutes")
    paper.layout = wanted
    paper.save(update_fields=["layout", "minutes"])


def _problems(course: Course, wanted: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name in wanted.keys() - {*NAMES, "minutes"}:
        yield name, "There is no such setting."
    for name, allowed in (("page_size", PAGE_SIZES), ("answer_room", ANSWER_ROOM)):
        if wanted[name] not in list(allowed):
            yield name, f"This must be one of: {', '.join(allowed)}."
    for name in ("large_print", "marks_table"):
        if not isinstance(wanted[name], bool):
            yield name, "This must be true or false."
    minutes = wanted["minutes"]
    if minutes is not None and not (type(minutes) is int and 0 <= minutes <= MAX_MINUTES):
        yield "minutes", f"The time allowed must be a whole number of minutes, at most {MAX_MINUTES:,}."
    for name, longest in LONGEST.items():
        if problem := _text_problem(wanted[name], longest, lines=name == "instructions"):
            yield name, problem
        elif name == "logo" and wanted[name] and not course.images.filter(name=wanted[name]).exists():
            yield name, f"This course has no image “{wanted[name]}”. Upload the logo first."
    if not isinstance(wanted["words"], Mapping):
        yield "words", "This must give each fixed word's name and its new text."
        return
    for name, text in wanted["words"].items():
        if name not in WORDS:
            yield f"words.{name}", f"There is no such fixed word. Use one of: {', '.join(WORDS)}."
        elif problem := _text_problem(text, MAX_WORD):
            yield f"words.{name}", problem


def _text_problem(text: Any, longest: int, lines: bool = False) -> str:
    if not isinstance(text, str):
        return "This must be text."
    if len(text) > longest:
        return f"This has {len(text):,} characters; the limit is {longest:,}."
    if any((c < " " or c == "\x7f") and not (lines and c in "\r\n\t") for c in text):
        return "This holds a control character, which is not text." if lines else "This must be one line."
    return ""


@cache
def _uses_letter(zone: str) -> bool:
    table = resources.files("tzdata").joinpath("zoneinfo/zone.tab").read_text(encoding="utf-8")
    zones = {line.split("\t")[2] for line in table.splitlines() if line.startswith(("US\t", "CA\t"))}
    return zone in zones or zone.startswith(("US/", "Canada/"))
