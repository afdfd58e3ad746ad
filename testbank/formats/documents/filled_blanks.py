"""Empties the blanks that a teacher's copy has filled in, and makes their words the answer."""

import re
from dataclasses import replace

from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.question_blocks import QuestionBlocks

_FILLED_BLANK = re.compile(r"(?<![\w.])(_{2,}+) {0,3}([^\W_][^_\ufffc]{0,40}?) {0,3}(_{2,}+)(?![\w(])")
_BLANK = "_____"


def empty_blanks(question: QuestionBlocks) -> None:
    """Take the words that are typed on a blank, or that are marked where the question asks for blanks."""
    end = next((place for place, line in enumerate(question.lines) if _is_answer(line)), len(question.lines))
    lines, answer = question.lines[:end], question.lines[end:]
    if question.has_options or question.key or (answer and not answer[0].role):
        return
    spans = [_find_typed_on_blanks(line) for line in lines]
    asked = " ".join([*question.category[-1:], *(line.text for line in lines[:2])])
    if not any(spans) and wording.FILL_IN.search(asked):
        if any(markers.BLANK.search(line.text) for line in lines):
            return
        for mark in ("underline", "colour", "highlight"):
            spans = [_find_marked_words(line, mark) for line in lines]
            if any(spans):
                break
    words = [
        line.text[start:end].strip("_ ") for line, own in zip(lines, spans, strict=True) for start, end in own
    ]
    for place, own in enumerate(spans):
        for start, end in reversed(own):
            lines[place] = lines[place].splice(start, end, _BLANK).without(frozenset({"underline"}))
    if words:
        key = Block("; ".join(words), question.place, role=Role.ANSWER)
        question.lines = [
            *lines,
            key,
            *(replace(line, role=Role.SOLUTION) for line in answer[:1]),
            *answer[1:],
        ]
    if len(words) > 3:
        question.warnings.append("Marked words were taken as the answers, and made blanks. Check this.")


def _is_answer(line: Block) -> bool:
    return line.role in (Role.ANSWER, Role.SOLUTION) or (markers.field_of(line) or ("",))[0] == "answer"


def _find_typed_on_blanks(line: Block) -> list[tuple[int, int]]:
    """Two empty blanks with words between have spaces round those words, and `__init__` has short lines."""
    return [
        found.span()
        for found in _FILLED_BLANK.finditer("" if line.code or line.role else line.text)
        if " " not in (found.string[found.end(1)], found.string[found.start(3) - 1])
        and len(found[1] + found[3]) > 4
        and not re.search("[\u2e80-\u9fff]", found[2])
    ][:26]


def _find_marked_words(line: Block, mark: str) -> list[tuple[int, int]]:
    if mark in line.throughout:
        return []
    spans = [(start, end) for start, end in line.find_runs(mark) if line.text[start:end].strip()][:26]
    return [
        (start + len(words) - len(words.lstrip()), start + len(words.rstrip()))
        for start, end in spans
        if OBJECT not in (words := line.text[start:end])
    ]
