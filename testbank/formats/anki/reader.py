"""Reads Anki's plain text export. A card's front is the question, and its back the answer."""

import re
from collections.abc import Callable

from testbank.content import Content, Entry, Gap
from testbank.errors import Invalid
from testbank.formats.common.rating_words import find_difficulty_tags
from testbank.formats.common.rich_text import Converter
from testbank.formats.files.cells import quote_text
from testbank.formats.files.delimited import DELIMITERS, split_rows
from testbank.formats.files.limits import list_within_limit
from testbank.formats.files.source import Source
from testbank.formats.reading import Reading
from testbank.question_types import QuestionType

_ABOUT = ("guid column", "notetype column", "deck column", "tags column")
_TOP = re.compile(r"(?:#.*\n)*+")
_SETTING = re.compile(
    rf"^#(separator|html|columns|deck|notetype|tags|{'|'.join(_ABOUT)}):(.*)", re.IGNORECASE | re.MULTILINE
)
_SEPARATORS = {"tab": "\t", "comma": ",", "semicolon": ";", "pipe": "|", "colon": ":", "space": " "}
_DELETION = re.compile(r"\{\{c\d{1,3}::(.{1,1000}?)(?:::[^{}]{0,200})?\}\}(?!\})", re.DOTALL)


def recognise(source: Source) -> float:
    """Return how surely the file is an Anki export, judged by the settings at its top."""
    if not source.is_plain_text:
        return 0
    settings, _ = _read_settings(source.text)
    return 0.99 if settings.keys() & {"separator", "html", *_ABOUT} else 0


def read(source: Source) -> Reading:
    """Return a question for each card, with its deck as the category."""
    reading = Reading("anki")
    settings, end = _read_settings(source.text)
    body, above = source.text[end:], source.text.count("\n", 0, end)
    places = {
        name: int(settings[name]) for name in _ABOUT if re.fullmatch("[0-9]{1,4}", settings.get(name, ""))
    }
    rows = split_rows(body, _find_separator(settings, body, source.name))
    for row in list_within_limit(rows, source.name, lambda row: row.cells):
        where = f"{source.name}, row {above + row.number}"
        if row.problem:
            reading.skip(where, row.problem)
            continue
        cells = dict(enumerate(row.cells, 1))
        about = {name: cells.pop(place, "") for name, place in places.items()}
        converter = Converter(reading, source.find_image)
        known = {"true": converter.from_html, "false": converter.from_plain}
        content = _read_card(
            list(cells.values()), known.get(settings.get("html", "").lower(), converter.from_html_or_plain)
        )
        deck = about.get("deck column") or settings.get("deck", "")
        category = tuple(filter(None, deck.split("::")))
        difficulty = ", ".join(find_difficulty_tags(about.get("tags column", "").split()).values())
        reading.add(Entry(content, where=where, category=category), converter.warnings, difficulty)
    return reading


def _read_settings(text: str) -> tuple[dict[str, str], int]:
    end = top.end() if (top := _TOP.match(text)) else 0
    return {name.lower(): value.strip(" ") for name, value in _SETTING.findall(text, 0, end)}, end


def _find_separator(settings: dict[str, str], body: str, name: str) -> str:
    if not (stated := settings.get("separator", "")):
        return max(reversed(DELIMITERS), key=body.partition("\n")[0].__contains__)
    separator = _SEPARATORS.get(stated.lower(), stated)
    if separator not in _SEPARATORS.values() or separator == " ":
        raise Invalid(
            f"{name}: The separator {quote_text(stated)} cannot be read. Export the notes with tabs."
        )
    return separator


def _read_card(fields: list[str], convert: Callable[[str], str]) -> Content:
    gaps: list[Gap] = []

    def mark(deletion: re.Match[str]) -> str:
        gaps.append(Gap((convert(deletion[1]),)))
        return f"[[{len(gaps)}]]"

    front, *others = fields or [""]
    text = convert(_DELETION.sub(mark, front))
    rest = [convert(field) for field in others if field]
    if gaps:
        return Content(text, QuestionType.CLOZE, gaps=tuple(gaps), solution="\n\n".join(rest))
    return Content(text, QuestionType.SHORT_ANSWER, answer="".join(rest[:1]), solution="\n\n".join(rest[1:]))
