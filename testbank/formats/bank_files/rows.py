"""Turns a question into a row of a bank file, and back, with nothing lost.

The ordinary cells are for people to read and edit. What they cannot say exactly (feedback, further answers, a
choice of several lines) is JSON in one more cell, which gives way to an ordinary cell that has been edited.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, assert_never

from testbank.content import Content, Entry, Part, Passage
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content, read_shuffle
from testbank.formats.bank_files.label_cells import mark_estimates, read_labels
from testbank.formats.bank_files.part_cells import read_parts, write_parts
from testbank.formats.bank_files.passage_cells import find_passage
from testbank.formats.files.cells import quote_text, write_number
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
_SHAPE = {
    **dict.fromkeys(("text", "solution", "source", "title", "passage"), str),
    "category": [str],
    "key": _KEY_SHAPE,
    "parts": [{"text": str, "points": (int, float), "answer": str, "lines": int}],
}
_SHUFFLE_WORDS = {None: "", False: "never", True: "always"}
_EDITED_KEY = (
    f"The choices or the answer were edited, so {DETAILS} was used only for choices and gaps that are "
    "unchanged. Check the feedback and the other accepted answers."
)


def write_row(entry: Entry) -> dict[str, str]:
    """Return the question's cells, by column. Its passage goes by its id, or else stands there whole."""
    content, labels, passage = entry.content, entry.labels, entry.content.passage
    texts = {"text": content.text, "solution": content.solution, "source": labels.source}
    numbers = {name: getattr(labels, name) for name in ("bloom", "steps", "points", "minutes")}
    cells = {
        "id": clean_cell(entry.id),
        "type": content.type.value,
        "topics": clean_cell(";".join(labels.topics)),
        "rating": labels.rating,
        "name": clean_cell(entry.title),
        "estimated": ";".join(labels.estimated),
        "passage": clean_cell(passage.id or passage.text) if passage else "",
        "parts": clean_cell(write_parts(content.parts)),
        "shuffle": _SHUFFLE_WORDS[content.shuffle],
        **_write_key_cells(content),
        **{name: clean_cell(text) for name, text in texts.items()},
        **{name: "" if number is None else write_number(number) for name, number in numbers.items()},
    }
    details: dict[str, Any] = {name: text for name, text in texts.items() if text != cells[name]}
    if not _reads_back_exactly(cells, content):
        details["key"] = {name: value for name, value in content.to_dict().items() if name in _KEY_SHAPE}
    if not _parts_read_back_exactly(cells["parts"], content.parts):
        details["parts"] = content.to_dict()["parts"]
    if passage and passage.text != clean_cell(passage.text):
        details["passage"] = passage.text
    if entry.title != cells["name"]:
        details["title"] = entry.title
    if entry.category:
        details["category"] = entry.category
    written = json.dumps(details, ensure_ascii=False) if details else ""
    return cells | {DETAILS: UNWRITABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", written)}


def read_row(cells: Mapping[str, str], where: str, passages: Mapping[str, Passage] | None = None) -> Entry:
    """Return the question in a row's cells, which are given by column. `passages` are the bank's, by id.

    `Invalid` is keyed by the columns at fault. The rating is left to `rate_entries`, which sees every row.
    """
    details = _read_details(cells.get(DETAILS, ""))
    optional = ("id", "source", "name", "estimated", "passage", "parts", "shuffle")
    cells = dict.fromkeys((*optional, *CONTENT_COLUMNS), "") | dict(cells)
    for name in ("text", "solution", "source"):
        if name in details and clean_cell(details[name]) == cells[name]:
            cells[name] = details[name]
    problems: dict[str, list[str]] = {}
    try:
        content, warnings = _read_whole_content(cells, details, passages or {})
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
        read = read_content(
            content.text, content.type, cells["choices"], cells["answer"], content.solution, content.parts
        )
    except Invalid:
        return False
    return read == (replace(content, passage=None, shuffle=None), ())


def _parts_read_back_exactly(cell: str, parts: tuple[Part, ...]) -> bool:
    try:
        return read_parts(cell) == parts
    except Invalid:
        return False


def _read_whole_content(
    cells: Mapping[str, str], details: Mapping[str, Any], passages: Mapping[str, Passage]
) -> tuple[Content, tuple[str, ...]]:
    shuffle, unread = read_shuffle(cells["shuffle"])
    parts = Content.from_dict({"parts": details.get("parts", ())}).parts
    if cells["parts"].isdecimal():  # an author's own column, which only counts them
        parts, unread = (), (*unread, f"Under “parts”, {quote_text(cells['parts'])} was not read.")
    elif clean_cell(write_parts(parts)) != cells["parts"]:
        parts = read_parts(cells["parts"])
    passage = find_passage(cells["passage"], passages)
    if passage and clean_cell(details.get("passage", "")) == passage.text:
        passage = replace(passage, text=details["passage"])
    content, warnings = _read_content(cells, details.get("key"), parts)
    content = replace(content, passage=passage, shuffle=shuffle)
    if passage and (problems := content.problems()):
        raise Invalid(problems)
    return content, (*warnings, *unread)


def _read_content(
    cells: Mapping[str, str], key: dict[str, Any] | None, parts: tuple[Part, ...]
) -> tuple[Content, tuple[str, ...]]:
    if key is None:
        text, type_name, choices, answer, solution = (cells[column] for column in CONTENT_COLUMNS)
        return read_content(text, type_name, choices, answer, solution, parts)
    exact = Content.from_dict(key | {name: cells[name] for name in ("text", "type", "solution")})
    exact = replace(exact, parts=parts)
    if not exact.problems() and _write_key_cells(exact).items() <= cells.items():
        return exact, ()
    edited, warnings = _read_content(cells, None, parts)
    old = {_to_one_line(choice.text): choice for choice in exact.choices}
    restored = (
        replace(choice, text=was.text, feedback=was.feedback, fixed=was.fixed)
        if (was := old.get(choice.text))
        else choice
        for choice in edited.choices
    )
    gaps = list(edited.gaps)
    for place, (gap, before) in enumerate(zip(edited.gaps, exact.gaps, strict=False)):
        if gap.answers == before.answers[:1]:
            gaps[place] = before
    edited = replace(edited, choices=tuple(restored), gaps=tuple(gaps))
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
