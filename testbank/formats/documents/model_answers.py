"""Finds the model answers that a teacher's copy shows by their look or their place alone."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.lettering import weigh_lines
from testbank.formats.documents.programs import find_code
from testbank.formats.documents.question_blocks import QuestionBlocks

HOLDS_ANSWERS = "The document holds answers. Check that none is in this question's text."
_MAY_BE_ANSWER = "The text below the question may be its answer, which would be printed. Check this."
_MAY_NEED_TEXT = "An earlier question ends in text that may be meant for this one. Check this."
_PLACE = "place"  # in place of a mark: the answer is told only by following the task
_NAMES = {
    "colour": "coloured text",
    "highlight": "highlighted text",
    "bold": "bold text",
    "underline": "underlined text",
    "italic": "text in italics",
    _PLACE: "text after the question",
}
_LISTED = re.compile(r"\*?(?:[-*•◦▪○☐]\s|\(?\d{1,2}[.)]\s|\(?[ivx]{1,4}[.)]\s)")
_OPEN_TASK = re.compile(r"(?:define|explain|describe|discuss|compare|name|list|state) \w", re.IGNORECASE)
_CODES = re.compile(r"(?:[A-Z]{1,3}-?\d[\s,]*+)++")  # of learning outcomes: "CO1 L2"
_RARE_MARKS = ("colour", "highlight")  # the others also stress words, or set examples


def mark_model_answers(questions: Sequence[QuestionBlocks], is_solved: bool, is_styled: bool) -> None:
    """Give the role of answer to text in a look or place that the document or a section keeps for that."""
    sections = [list(run) for _, run in groupby(questions, lambda question: question.section)]
    for group in (questions, *(sections if len(sections) > 1 else ())):
        for mark in _NAMES if is_styled else ("colour", _PLACE):
            _mark_group([question for question in group if _is_unanswered(question)], mark, is_solved)
    for index, question in enumerate(questions):
        if _is_unanswered(question) and not question.warnings and _ends_in_statement(question.lines):
            question.warnings.append(_MAY_BE_ANSWER)
            is_scene = question.passage and any(len(line.text) > 150 for line in question.lines[1:])
            for later in questions[index + 1 : index + 9] if is_scene else ():
                later.warnings += [_MAY_NEED_TEXT] * (later.passage is question.passage)
    _flag_unlabelled([one for one in questions if _is_unanswered(one) and not one.has_options], is_solved)


def _flag_unlabelled(written: Sequence[QuestionBlocks], is_solved: bool) -> None:
    """Warn where answers seem to be typed just like the questions, so that none could be taken out."""
    is_habit = sum(_trails_task(question.lines) for question in written) >= max(3, len(written) / 4)
    for question in (question for question in written if not question.warnings):
        if is_habit and len([line for line in question.lines if line.text]) > 1:
            question.warnings.append(_MAY_BE_ANSWER)
        elif is_solved and not any(wording.sets_task(line.text) for line in question.lines):
            is_long = sum(len(line.text) for line in question.lines) > 200
            question.warnings += [HOLDS_ANSWERS] * is_long


def _trails_task(lines: Sequence[Block]) -> bool:
    """Whether a question shows its material, asks about it, and then has a few more words."""
    asked = max((place for place, line in enumerate(lines) if line.text.endswith(("?", "？"))), default=0)
    rest = lines[asked + 1 :]
    return (
        asked > 1
        and 0 < len(rest) < 3
        and not any(
            OBJECT in line.text
            or markers.BLANK.search(line.text)
            or markers.field_of(line)
            or wording.REMARK.match(line.text)
            or wording.sets_task(line.text)
            for line in rest
        )
    )


def _ends_in_statement(lines: Sequence[Block]) -> bool:
    """Whether a direct question is followed, on a line of its own, by words that ask nothing more."""
    split = _split_by_place(lines) if len(lines) > 1 else []
    start = next((place for place, line in enumerate(split) if line.role is Role.ANSWER), 0)
    if not start or not split[start - 1].text.endswith(("?", "？")):
        return False
    return not any(OBJECT in line.text or line.code or wording.sets_task(line.text) for line in split[start:])


def _is_unanswered(question: QuestionBlocks) -> bool:
    return not question.key and not any(
        line.role not in (None, Role.QUESTION)
        or (markers.field_of(line) or ("",))[0] in ("answer", "solution")
        for line in question.lines
    )


def _mark_group(questions: Sequence[QuestionBlocks], mark: str, is_solved: bool) -> None:
    found = [
        (question, lines)
        for question in questions
        if (
            lines := _split_by_place(question.lines)
            if mark == _PLACE
            else _split_by_look(question.lines, mark)
        )
    ]
    written = max(len(found), sum(not question.has_options for question in questions))
    if mark in _RARE_MARKS:
        needed, sure = (1 if is_solved else max(2, 0.3 * written)), max(3, 0.7 * written)
    else:
        needed, sure = max(2, written / 2) if is_solved else max(3, 0.7 * written), max(5, 0.85 * written)
    answers = {line.text for _, lines in found for line in lines if line.role is Role.ANSWER}
    if len(found) < needed or 2 * len(answers) <= len(found):  # what is said again and again is a direction
        return
    if mark == _PLACE and 2 * sum(len(one.lines) > 1 for one, _ in found) <= len(found):
        sure = len(found) + 1  # on the question's own line, it may as well be its data
    taken = {id(question) for question, _ in found}
    for question in questions if mark == _PLACE else ():
        if id(question) not in taken and len(question.lines) > 1 and not question.has_options:
            question.warnings.append(HOLDS_ANSWERS)
    for question, lines in found:
        # Bullets below "for each of these" may hold the items as well as their answers.
        start = next(place for place, line in enumerate(lines) if line.role is Role.ANSWER)
        is_mixed = lines[start].text[:1] in "•-" and any(
            wording.EACH.search(line.text) for line in lines[:start]
        )
        # Several short lines below a question may as well be its choices.
        is_mixed |= (
            mark == _PLACE and len(lines) - start > 1 and all(len(one.text) < 40 for one in lines[start:])
        )
        question.lines = lines
        if is_mixed or (not is_solved and len(found) < sure):
            question.warnings.append(f"The {_NAMES[mark]} was taken as the answer. Check this.")


def _split_by_look(lines: Sequence[Block], mark: str) -> list[Block]:
    """Return the lines with each part's marked text last and as its answer. Empty if there is none."""
    asked = next((line for line in lines if line.text and not markers.field_of(line)), None)
    if asked is None or mark in asked.throughout or not any(line.looks for line in lines):
        return []
    if _marks_choice(lines, mark) or (mark not in _RARE_MARKS and weigh_lines(lines) > 0):
        return []
    kept: list[Block] = []
    answer: list[Block] = []
    has_items = has_resumed = False
    for line in (piece for whole in lines for piece in _split_off_tail(whole, mark)):
        is_marked = mark in line.throughout and line.text.strip(OBJECT) and not markers.field_of(line)
        letter = markers.letter_of(line)
        restarts = letter and has_items and not markers.rank(letter)
        if markers.is_option(line) and not (is_marked and (answer or restarts)):
            if is_marked or (answer and not has_items):  # above the first item, it is the question's material
                return []
            kept += [*_as_answer(answer, mark), line]
            answer, has_items, has_resumed = [], True, False
        elif is_marked and (answer or _may_answer(line, kept, mark)):
            answer.append(line)
            has_resumed = False
        elif answer and (has_resumed or _resumes_question(line, kept[-1], mark)):
            if mark not in _RARE_MARKS:
                return []
            kept.append(line)
            has_resumed = True
        else:
            (answer or kept).append(line)
    kept += _as_answer(answer, mark)
    return kept if any(line.role is Role.ANSWER for line in kept) else []


def _marks_choice(lines: Sequence[Block], mark: str) -> bool:
    """Whether the lines end in one list, of which only some items have the mark."""
    items = [line for line in lines[1:] if _LISTED.match(line.text)]
    marked = {bool(line.find_runs(mark)) for line in items}
    is_one_list = sum(line.text.startswith(("1.", "1)", "(1)")) for line in items) < 2
    return len(marked) == 2 and is_one_list and lines[-len(items) :] == items


def _split_off_tail(line: Block, mark: str) -> list[Block]:
    """An answer may follow its question on the same line."""
    runs = [] if line.code else line.find_runs(mark)
    if not runs or line.text[runs[-1][1] :].strip(" ."):
        return [line]
    before, tail = line.cut(0, runs[-1][0]), line.cut(runs[-1][0])
    label = markers.letter_of(before)
    is_after_task = before.text[label.end() if label else 0 :].endswith(tuple(".?:=_。？："))
    if is_after_task and mark not in before.throughout and _may_answer(tail, [before], mark):
        return [before, replace(tail, role=None, points=None, heading=0)] * bool(tail.text) or [line]
    return [line]


def _may_answer(line: Block, above: Sequence[Block], mark: str) -> bool:
    if not above or wording.REMARK.match(line.text) or markers.POINTS.fullmatch(line.text):
        return False
    if mark in _RARE_MARKS:
        return True
    is_pointed_to = not _is_complete(above[-1].text)
    is_direction = wording.sets_task(line.text) or wording.RULE.search(line.text[:80])
    is_label = line.text.endswith((":", "：")) or markers.BLANK.search(line.text) or line.text[:1] in "(["
    is_options = any(pattern.search(line.text) for pattern in wording.ASKS_TRUTH)
    return not (is_pointed_to or is_direction or is_label or is_options or line.code or line.role)


def _is_complete(task: str) -> bool:
    """Whether a task needs nothing below it to work on, as "Simplify." or "What is printed?" does."""
    if wording.POINTS_ON.search(task[-200:]) or wording.NEEDS_MATERIAL.search(task[-200:]):
        return False
    return task.endswith(("?", "？")) or task.count(" ") > 5 or bool(_OPEN_TASK.match(task))


def _resumes_question(line: Block, asked: Block, mark: str) -> bool:
    """Whether a line below an answer is more of the question: a task, or a label like the last one."""
    is_alike = bool(line.throughout & asked.throughout & {"bold"})
    return not line.find_runs(mark) and (is_alike or wording.sets_task(line.text))


def _split_by_place(lines: Sequence[Block]) -> list[Block]:
    """Return the lines with the statements after the task as its answer. Empty if there are none."""
    lines = [line for line in lines if line.text or line.code]
    if not lines or any(map(markers.is_option, lines)):
        return []
    if len(lines) == 1:
        end = max(lines[0].text.rfind("? "), lines[0].text.rfind("？")) + 1
        lines = [lines[0].cut(0, end), replace(lines[0].cut(end), role=None, points=None, wraps=False)]
    end = next((place + 1 for place, line in enumerate(lines) if wording.sets_task(line.text)), len(lines))
    answer = lines[end:]
    if not (answer and answer[0].text.strip(f"{OBJECT} ") and _may_answer(answer[0], lines[:end], _PLACE)):
        return []
    is_wrapped = answer[0].wraps and not answer[0].spaced and not lines[end - 1].text.endswith(("?", "？"))
    if (
        is_wrapped
        or _LISTED.match(answer[0].text)
        or answer[0].text.startswith(("|", "![", "$$"))
        or "code" in answer[0].throughout
    ):
        return []
    is_given = "=" in answer[0].text or find_code([lines[0], *answer])[1] or _CODES.fullmatch(answer[0].text)
    if is_given or any(line.text.endswith("?") or markers.BLANK.search(line.text) for line in answer):
        return []
    if any(markers.field_of(line) or wording.TASK.match(line.text.lstrip("0123456789")) for line in answer):
        return []
    answer = [line.cut(1) if line.text.startswith("> ") and not line.code else line for line in answer]
    return [*lines[:end], *_as_answer(answer, _PLACE)]


def _as_answer(lines: Sequence[Block], mark: str) -> list[Block]:
    plain = [line.without(frozenset({mark})) for line in lines]
    return [replace(plain[0], role=Role.ANSWER), *plain[1:]] if plain else []
