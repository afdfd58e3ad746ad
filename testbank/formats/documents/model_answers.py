"""Finds the answers that a teacher's copy shows by their look or their place alone."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.question_blocks import QuestionBlocks

_TRAILING_TRUTH = re.compile(r"(?:(?<=[.?!])\s++|\t|\s\s)\(?(True|False|TRUE|FALSE|T|F)\)?$")
_ANSWER_MARKS = {"colour": "coloured", "highlight": "highlighted", "bold": "bold", "underline": "underlined"}
_NO_ANSWER = re.compile(r"\W*(?:note|hint|figure|table|important|remember)\b", re.IGNORECASE)


def mark_trailing_truths(questions: Sequence[QuestionBlocks]) -> bool:
    """Give the role of answer to the True or False that ends statements, if several do. Return whether so."""
    found = []
    for question in questions:
        text = question.lines[0].text
        ending = unicodedata.normalize("NFKC", text[-12:])
        truth = _TRAILING_TRUTH.search(ending) if len(question.lines) == 1 else None
        if (
            not truth
            and len(question.lines) == 1
            and re.search("true.{1,5}false", "".join(question.category), re.I)
        ):
            truth = re.search(r"\s+([TF])$", ending)
        if truth and not wording.ASKS_TRUTH[1].search(text[-40:]):
            found.append((question, len(text) - len(ending) + truth.start(), truth[1]))
    if len(found) < 3 or len({word[0] for _, _, word in found}) < 2:
        return False
    for question, end, word in found:
        line = question.lines[0]
        answer = Block("True" if word[0] == "T" else "False", line.place, role=Role.ANSWER)
        question.lines = [line.cut(0, end), answer]
    return True


def mark_model_answers(questions: Sequence[QuestionBlocks], is_solved: bool, is_styled: bool) -> None:
    """Give the role of answer to lines in a look that the document keeps for answers."""
    written = [question for question in questions if not any(line.role for line in question.lines[1:])]
    for mark, name in _ANSWER_MARKS.items():
        if not is_styled and mark != "colour":
            continue
        found = [(question, places) for question in written if (places := _find_marked(question.lines, mark))]
        is_common = mark in ("bold", "underline")  # these also stress words
        share = 0.7 if is_common else 0.3
        open_count = sum(not question.has_options for question in written)
        if not (is_solved and not is_common) and len(found) < max(2 + (is_common), share * open_count):
            continue
        for question, places in found:
            for place in places:
                question.lines[place] = replace(question.lines[place], role=Role.ANSWER)
            question.lines[places[0] :] = [
                line.without(frozenset({mark})) for line in question.lines[places[0] :]
            ]
            if not is_solved:
                question.warnings.append(f"The {name} text was taken as the answer. Check this.")
        if found:
            return


def _find_marked(lines: Sequence[Block], mark: str) -> list[int]:
    """Return where each run of marked lines starts, if every such run ends its question or part."""
    asked = next((line for line in lines if line.text and not markers.field_of(line)), None)
    if asked is None or mark in asked.throughout:
        return []
    starts: list[int] = []
    is_inside = has_items = False
    for place, line in enumerate(lines):
        field = markers.field_of(line)
        if field and field[0] in ("answer", "solution"):
            return []
        letter = markers.letter_of(line)
        restarts = letter and has_items and not markers.rank(letter)
        if markers.is_option(line) and not (mark in line.throughout and (is_inside or restarts)):
            if mark in line.throughout:
                return []
            is_inside, has_items = False, True
        elif field or not line.text.strip(OBJECT):
            continue
        elif mark in line.throughout and not (is_inside or _NO_ANSWER.match(line.text)):
            starts.append(place)
            is_inside = True
        elif (
            is_inside and not any(mark in look.marks for look in line.looks) and wording.sets_task(line.text)
        ):
            return []
    return starts
