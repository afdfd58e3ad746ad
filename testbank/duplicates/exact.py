"""Tells when two questions are the same but for the spelling of their Markdown."""

import hashlib
import re
import unicodedata
from functools import lru_cache

from testbank.content import Content, Passage
from testbank.formats.markup.maths_delimiters import MARKDOWN_TOKEN, FormulaFinder
from testbank.question_types import QuestionType

_ESCAPE = re.compile(r"\\([!-/:-@\[-`{-~])|\\(?=\n)")
_UNDERSCORES = re.compile(r"(?<![\w\\])(__?)([^_\s][^_\n]{0,500})(?<!\s)\1(?!\w)")
_BULLET = re.compile(r"^[*+] ", re.MULTILINE)
_TABLE_ROW = re.compile(r"^\|.*\|$", re.MULTILINE)
# Spaces that indent a line may be part of a program, so they stay.
_SPACES = re.compile(r"(?<=\S)[^\S\n]+")
_LINE_ENDS = re.compile(r" ?\n+(?=[^\s])")
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\u200b\ufeff]")
# What dividing a text takes out of it: fences, emphasis, and the letters, bullets and points of its items.
_FENCES_AND_EMPHASIS = re.compile(r"^```.*$|(?<![\w\\)])\*++(?=\S)|(?<=[^\s\\])\*++(?![\w(])", re.MULTILINE)
_LABELS_AND_POINTS = re.compile(
    r"^ *+(?:\\?\(?(?:\d{1,2}|[^\W\d]|[ivx]{2,4})\\?[.)]|-)[^\S\n]++(?=\S)"
    r"|\\?[(\[]\d{1,4}(?:\.\d+)? ?(?:points?|pts?|marks?)\.?\\?[)\]]",
    re.IGNORECASE | re.MULTILINE,
)
_KEPT = "\ufdd2"


def compute_signature(content: Content) -> bytes:
    """Return a hash that is equal only when type, words, case, numbers, maths, key and solution all are.

    So must the parts and the text of the passage be.
    """
    key = [content.answer, content.solution]
    # Canvas holds some short answers as essays; the two differ only in the room left to write.
    question_type = QuestionType.ESSAY if content.type is QuestionType.SHORT_ANSWER else content.type
    if question_type is QuestionType.ESSAY:  # GIFT has one place for both
        key = ["\n\n".join(key)]
    parts = (
        str(question_type),
        [*map(_normalise, (content.text, *key))],
        [
            (_normalise(c.text), c.correct, _normalise(c.match), _normalise(c.feedback))
            for c in content.choices
        ],
        [*map(_normalise, content.alternatives)],
        content.tolerance,
        [
            ([*map(_normalise, gap.answers)], [*map(_normalise, gap.options)], gap.tolerance)
            for gap in content.gaps
        ],
        [(_normalise(part.text), _normalise(part.answer)) for part in content.parts],
        compute_passage_signature(content.passage),
    )
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).digest()


def compute_flat_signature(content: Content) -> bytes:
    """Return a hash that stays the same when a question's text is divided into a passage, a stem and parts.

    Choices count as parts, which they may have been taken for. The right choices and the answers must agree.
    """
    sides = (side for choice in content.choices for side in (choice.text, choice.match))
    shown = (content.passage.text if content.passage else "", content.text, *(p.text for p in content.parts))
    key = (content.answer, *(part.answer for part in content.parts), content.solution)
    flat = (
        _flatten(*shown, *sides),
        _flatten(*key),
        [_flatten(choice.text) for choice in content.choices if choice.correct],
        [_flatten(*gap.answers) for gap in content.gaps],
        (_flatten(*content.alternatives), content.tolerance),
    )
    return hashlib.blake2b(repr(flat).encode(), digest_size=16).digest()


@lru_cache(maxsize=64)  # a passage's questions mostly come one after another
def compute_passage_signature(passage: Passage | None) -> bytes:
    """Return a hash of a passage's text, whatever its id and title. It is empty for no passage."""
    if passage is None:
        return b""
    return hashlib.blake2b(repr(_normalise(passage.text)).encode(), digest_size=16).digest()


def _flatten(*texts: str) -> tuple[str, ...]:
    """Return the texts as one, without spaces, emphasis, or the labels and points of items."""
    text = _LABELS_AND_POINTS.sub("", _FENCES_AND_EMPHASIS.sub("", "\n\n".join(texts)))
    prose, *kept = _normalise(text) or ("",)
    return "".join(prose.split()), *kept


def _normalise(text: str) -> tuple[str, ...]:
    """Return the prose in one spelling, then each formula and piece of code."""
    if not (text := unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()):
        return ()
    finder, place = FormulaFinder(text), 0
    prose: list[str] = []
    kept: list[str] = []
    while token := MARKDOWN_TOKEN.search(text, place):
        formula = finder.match(token.start(), token[0]) if token["opener"] else None
        if formula or token["ticks"]:
            prose += [text[place : token.start()], _KEPT]
            kept.append(f"${' '.join(formula.tex.split())}" if formula else token[0])
        else:
            prose.append(text[place : token.end()])
        place = formula.end if formula else token.end()
    return _normalise_prose("".join(prose) + text[place:]), *kept


def _normalise_prose(prose: str) -> str:
    prose = _UNDERSCORES.sub(lambda found: found[2].join(["*" * len(found[1])] * 2), prose)
    prose = _SPACES.sub(" ", _ESCAPE.sub(r"\1", _BULLET.sub("- ", prose)))
    return _LINE_ENDS.sub("\n", _TABLE_ROW.sub(_normalise_table_row, prose))


def _normalise_table_row(found: re.Match[str]) -> str:
    cells = [cell.strip() for cell in found[0].split("|")]
    is_rule = not "".join(cells).strip(":-")
    return "|".join("-" if is_rule else cell for cell in cells)
