"""Turns a question into a row of a bank file, and back, with nothing lost.

The ordinary cells are for people to read and edit. What they cannot say exactly (feedback, further answers, a
choice of several lines) is JSON in one more cell, which gives way to an ordinary cell that has been edited.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any, assert_never

from testbank.content import Content, Entry
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content
from testbank.formats.bank_files.label_cells import mark_estimates, read_labels
from testbank.question_types import QuestionType

DETAILS = "details_json"
CONTENT_COLUMNS = ("text", "type", "choices", "answer", "solution")
# XML cannot hold these, or reading a CSV file would drop them.
UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufeff\ufffe\uffff]")
_NOT_TEXT = re.compile("[\0\ud800-\udfff]")
_KEY_SHAPE = {
    "choices": [{"text": str, "correct": bool, "match": str, "feedback": str, "fixed": bool}],
    "answer": str,
    "alternatives": [str],
    "tolerance": str,
    "gaps": [{"answers": [str], "options": [str], "tolerance": str}],
}
_SHAPE = {"text": str, "solution": str, "source": str, "title": str, "category": [str], "key": _KEY_SHAPE}
_EDITED_KEY = (
    f"The choices or the answer were edited, so {DETAILS} was used only for choices and gaps that are "
    "unchanged. Check the feedback and the other accepted answers."
)


def write_row(entry: Entry) -> dict[str, str]:
    """Return the question's cells, by column."""
    content, labels = entry.content, entry.labels
    texts = {"text": content.text, "solution": content.solution, "source": labels.source}
    numbers = {name: getattr(labels, name) for name in ("bloom", "steps", "points", "minutes")}
    cells = {
        "id": clean_cell(entry.id),
        "type": content.type.value,
        "topics": clean_cell(";".join(labels.topics)),
        "rating": labels.rating,
        "name": clean_cell(entry.title),
        "estimated": ";".join(labels.estimated),
        **_write_key_cells(content),
        **{name: clean_cell(text) for name, text in texts.items()},
        **{name: "" if number is None else _format_number(number) for name, number in numbers.items()},
    }
    details: dict[str, Any] = {name: text for name, text in texts.items() if text != cells[name]}
    if not _reads_back_exactly(cells, content):
        details["key"] = {name: value for name, value in content.to_dict().items() if name in _KEY_SHAPE}
    if entry.title != cells["name"]:
        details["title"] = entry.title
    if entry.category:
        details["category"] = entry.category
    written = json.dumps(details, ensure_ascii=False) if details else ""
    return cells | {DETAILS: UNWRITABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", written)}


def read_row(cells: Mapping[str, str], where: str) -> Entry:
    """Return the question in a row's cells, which are given by column.

    `Invalid` is keyed by the columns at fault. The rating is left to `rate_entries`, which sees every row.
    """
    details = _read_details(cells.get(DETAILS, ""))
    cells = dict.fromkeys(("id", "source", "name", "estimated", *CONTENT_COLUMNS), "") | dict(cells)
    for name in ("text", "solution", "source"):
        if name in details and clean_cell(details[name]) == cells[name]:
            cells[name] = details[name]
    problems: dict[str, list[str]] = {}
    try:
        content, warnings = _read_content(cells, details.get("key"))
    except Invalid as error:
        problems |= error.errors
    try:
        labels = read_labels(cells)
    except Invalid as error:
        problems |= error.errors
    if problems:
        raise Invalid({column: " ".join(texts) for column, texts in problems.items()})
    labels, unread = mark_estimates(labels, cells["estimated"])
    title = details.get("title", "")
    if cells["name"] not in ("", clean_cell(title)):
        title = clean_cell(cells["name"])
    category = tuple(details.get("category", ()))
    return Entry(content, labels, cells["id"], where, (*warnings, *unread), title, category)


def clean_cell(text: str) -> str:
    """Return the text as a cell can hold it: trimmed, and without control characters."""
    return UNWRITABLE.sub("", text).replace("\r\n", "\n").replace("\r", "\n").strip()


def _format_number(number: float) -> str:
    return format(Decimal(repr(number)), "f").removesuffix(".0")


def _to_one_line(text: str) -> str:
    return re.sub(r"\n+", " ", clean_cell(text))


def _write_key_cells(content: Content) -> dict[str, str]:
    lines = [_to_one_line(choice.text) for choice in content.choices]
    answer = content.answer
    match content.type:
        case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER:
            answer = "\n".join(_to_one_line(choice.text) for choice in content.choices if choice.correct)
        case QuestionType.MATCHING:
            lines = [
                f"{_to_one_line(pair.text)} -> {_to_one_line(pair.match)}".strip() for pair in content.choices
            ]
        case QuestionType.ORDERING:
            answer = ""
        case QuestionType.CLOZE:
            answer = "\n".join(_to_one_line("".join(gap.answers[:1])) for gap in content.gaps)
        case QuestionType.NUMERICAL:
            answer = f"{answer} ± {content.tolerance}" if answer and content.tolerance else answer
        case QuestionType.TRUE_FALSE | QuestionType.SHORT_ANSWER | QuestionType.ESSAY:
            pass
        case _:
            assert_never(content.type)
    return {"choices": clean_cell("\n".join(lines)), "answer": clean_cell(answer)}


def _reads_back_exactly(cells: Mapping[str, str], content: Content) -> bool:
    try:
        read = read_content(content.text, content.type, cells["choices"], cells["answer"], content.solution)
    except Invalid:
        return False
    return read == (content, ())


def _read_content(cells: Mapping[str, str], key: dict[str, Any] | None) -> tuple[Content, tuple[str, ...]]:
    if key is None:
        return read_content(*(cells[column] for column in CONTENT_COLUMNS))
    exact = Content.from_dict(key | {name: cells[name] for name in ("text", "type", "solution")})
    if not exact.problems() and _write_key_cells(exact).items() <= cells.items():
        return exact, ()
    edited, warnings = _read_content(cells, None)
    old = {_to_one_line(choice.text): choice for choice in exact.choices}
    choices = (
        replace(choice, text=was.text, feedback=was.feedback, fixed=was.fixed)
        if (was := old.get(choice.text))
        else choice
        for choice in edited.choices
    )
    gaps = list(edited.gaps)
    for place, (gap, before) in enumerate(zip(edited.gaps, exact.gaps, strict=False)):
        if gap.answers == before.answers[:1]:
            gaps[place] = before
    edited = replace(edited, choices=tuple(choices), gaps=tuple(gaps))
    if problems := edited.problems():
        raise Invalid(problems)
    return edited, (*warnings, _EDITED_KEY)


def _read_details(cell: str) -> dict[str, Any]:
    try:
        details: dict[str, Any] = json.loads(cell) if cell else {}
        if _has_shape(details, _SHAPE):
            return details
    except (ValueError, RecursionError):
        pass
    raise Invalid({DETAILS: "This is not as the export wrote it. Undo the change, or empty the cell."})


def _has_shape(value: Any, shape: Any) -> bool:
    if isinstance(shape, dict):
        return isinstance(value, dict) and all(
            n in shape and _has_shape(v, shape[n]) for n, v in value.items()
        )
    if isinstance(shape, list):
        return isinstance(value, list) and all(_has_shape(item, shape[0]) for item in value)
    return isinstance(value, shape) and not (shape is str and _NOT_TEXT.search(value))
