"""Sorts each question's blocks in the light of how the whole document sets choices, parts and answers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from testbank.errors import Invalid
from testbank.formats.documents import keys, markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Document, Role, joined
from testbank.formats.documents.lettering import SURE, weigh_items
from testbank.formats.documents.question_blocks import QuestionBlocks
from testbank.formats.documents.question_parser import SAID_RIGHT, QuestionParts, find_emphasised

_LISTS = {
    "number": re.compile(
        r"(\*)?(?:- +(?=\d{1,2}: )|[(（]|\d{1,2}\.(?=\d))?(\d{1,2})(?:[.):]\s|[)）]|(?<=\.\d)\s)"
    ),
    "roman": re.compile(r"(\*)?\(?([ivx]{1,4})[.)]\s"),
    "bullet": re.compile(r"(\*)?()[•◦▪○-]\s"),
}
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_ANSWER_MARKS = {"colour": "coloured", "highlight": "highlighted", "bold": "bold"}
_NO_ANSWER = re.compile(r"\W*(?:note|hint|figure|table|important|remember)\b", re.IGNORECASE)


def sort_questions(questions: Sequence[QuestionBlocks], document: Document) -> list[QuestionParts | Invalid]:
    """Return each question sorted into stem, items and answers, or the reason why it cannot be."""
    opening = [document.place_name.replace("_", " "), *(line.text[:80] for line in document.blocks[:4])]
    is_solved = any(
        wording.SOLVED.search(text) and not wording.sets_task(text) for text in opening[:1]
    ) or any(
        wording.SOLVED.search(line.text) and len(line.text) < 60 and line.text[-1] not in ".?"
        for line in document.blocks[:4]
        if questions and line.place < questions[0].place
    )
    if document.is_styled:
        _mark_model_answers(questions, is_solved)
    signs_feedback = any(
        line.text.startswith("+ ") and not (line.code or line.indent) for line in document.blocks
    )
    results: list[QuestionParts | Invalid] = []
    for question in questions:
        try:
            results.append(sort_question(question, signs_feedback))
        except Invalid as error:
            results.append(error)
    sound = [parts for parts in results if isinstance(parts, QuestionParts)]
    settle_items(sound)
    for parts in sound if is_solved else ():
        texts = [parts.stem, *(item.lines for item in parts.items)]
        is_answered = (
            parts.answers or parts.solution or any(item.answers or item.feedback for item in parts.items)
        )
        if (
            not is_answered
            and (parts.are_parts or not parts.items)
            and any(len(lines) > 1 for lines in texts)
        ):
            parts.warnings.append(
                "The document seems to hold solutions. Check that none is in this question's text."
            )
    return results


def sort_question(question: QuestionBlocks, signs_feedback: bool = False) -> QuestionParts:
    """Return one question sorted. A numbered or bulleted list may stand in for its lettered items."""
    parts = QuestionParts(question, signs_feedback)
    if not parts.items and "type" not in parts.fields:
        if relabelled := _relabel_list(parts, question):
            lines = [relabelled.get(id(line), line) for line in question.lines]
            parts = QuestionParts(replace(question, lines=lines), signs_feedback)
    return parts


def settle_items(questions: Sequence[QuestionParts]) -> None:
    """Decide for each question whether its items are parts. The clear cases decide the unclear ones."""
    weights = [(parts, _weigh(parts)) for parts in questions if parts.items]
    votes = Counter((_name_style(parts), weight > 0) for parts, weight in weights if abs(weight) >= SURE)
    for parts, weight in weights:
        choices, written = votes[_name_style(parts), True], votes[_name_style(parts), False]
        if abs(weight) < 2 * SURE and choices > 4 * written:
            weight += min(choices, 6 if len(parts.items) > 2 else 3)
        elif abs(weight) < 2 * SURE and written > 4 * choices:
            weight -= min(written, 3) + (abs(weight) < SURE)
        parts.are_parts = weight < 0 or (weight == 0 and written > choices)
        is_keyed = find_emphasised(parts.items)[0]
        if abs(weight) < 2 and not (is_keyed and not parts.are_parts):
            taken, other = (
                ("parts to answer", "choices") if parts.are_parts else ("choices", "parts to answer")
            )
            parts.warnings.append(f"The lettered lines were taken as {taken}, but they may be {other}.")


def _name_style(parts: QuestionParts) -> tuple[str, bool]:
    return parts.items[0].label.text, len(parts.items) > 2


def _weigh(parts: QuestionParts) -> int:
    items, certain = parts.items, 4 * SURE
    if items[0].label.role:
        return -certain if items[0].label.role is Role.PART else certain
    if len(items) < 2 or not parts.stem:
        return -certain
    if any(item.ticked for item in items) or markers.BOX.match(f"{items[0].label.text} x"):
        return certain
    if sum(bool(item.answers) for item in items) > 1:
        return -certain
    for answer in filter(None, parts.answers):
        text = joined(answer).text
        if re.match(r"\(?a[.)]", text) and re.search(r"\s\(?b[.)]\s", text):
            return -certain
        try:
            if keys.chosen(answer[0], items):
                return certain
        except Invalid:
            return certain
    stem = " ".join(line.text for line in parts.stem if not line.code)
    weight = weigh_items(stem, [item.text for item in items], items[0].label.text.isupper())
    heading = " ".join(parts.category[-2:])
    evidence = (
        (4, len(find_emphasised(items)[0]) == 1 or (find_emphasised(items)[0] and weight > 0)),
        (4, re.search(r"multiple.choice|mcq|qcm|选择", heading, re.IGNORECASE)),
        (-2, re.search(r"short.answer|essay|free.response|problems", heading, re.IGNORECASE)),
        (-4, parts.ruled),
        (-3, "each" in parts.fields),
        (-2, sum(len(item.lines) > 1 and not item.lines[1].wraps for item in items) > 1),
    )
    return weight + sum(more for more, holds in evidence if holds)


def _relabel_list(parts: QuestionParts, question: QuestionBlocks) -> dict[int, Block]:
    """Return a list's lines with roles, by their ids, if they are clearly the question's choices or its parts."""
    for kind, pattern in _LISTS.items():
        found = [
            (place, label)
            for place, line in enumerate(question.lines)
            if (place or kind != "bullet")
            and not (line.code or line.role)
            and (label := pattern.match(line.text))
        ]
        counted = {"number": map(str, range(1, 27)), "roman": _ROMAN, "bullet": [""] * 26}[kind]
        if len(found) < 2 or [label[2] for _, label in found] != list(counted)[: len(found)]:
            continue
        lines = [question.lines[place] for place, _ in found]
        if not any(line is lines[0] for line in parts.stem):
            continue
        items = [line.cut(label.end()) for line, (_, label) in zip(lines, found, strict=True)]
        stem = " ".join(line.text for line in question.lines[: found[0][0]] if not line.code)
        weight = weigh_items(stem, [item.text for item in items], False)
        is_last = found[-1][0] - found[0][0] == len(found) - 1 and parts.stem[-1] is lines[-1]
        ticks = [
            bool(label[1] or SAID_RIGHT.search(line.text[-20:]))
            for line, (_, label) in zip(lines, found, strict=True)
        ]
        said = joined(parts.answers[0]).text.strip("(). ") if len(parts.answers) == 1 else ""
        is_named = said in [item.text for item in items] or (
            bool(said) and said in [label[2] for _, label in found]
        )
        is_marked = 0 < sum(bool(item.throughout - {"italic", "code"}) for item in items) < len(items)
        is_picked = weight >= SURE or (weight >= 2 and kind == "number")
        asking = sum(wording.sets_task(item.text) or bool(markers.POINTS.search(item.text)) for item in items)
        if (
            is_last
            and stem
            and (any(ticks) or is_named or (is_marked and weight >= 0) or (is_picked and not said))
        ):
            roles = [Role.RIGHT_CHOICE if tick else Role.CHOICE for tick in ticks]
        elif kind != "bullet" and (2 * asking >= len(items) or weight <= -SURE):
            roles = [Role.PART] * len(items)
        else:
            if is_last and kind == "number" and weight > 0 and not said:
                parts.warnings.append(
                    "The numbered list stays in the question's text, but it may be its choices."
                )
            break
        return {
            id(line): replace(item, role=role) for line, item, role in zip(lines, items, roles, strict=True)
        }
    return {}


def _mark_model_answers(questions: Sequence[QuestionBlocks], is_solved: bool) -> None:
    """Give the role of answer to lines in a look that the document keeps for answers."""
    written = [question for question in questions if not any(line.role for line in question.lines[1:])]
    for mark, name in _ANSWER_MARKS.items():
        found = [(question, places) for question in written if (places := _find_marked(question.lines, mark))]
        share = 0.7 if mark == "bold" else 0.3
        open_count = sum(not question.has_options for question in written)
        if not (is_solved and mark != "bold") and len(found) < max(2 + (mark == "bold"), share * open_count):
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
    is_inside = False
    for place, line in enumerate(lines):
        field = markers.field_of(line)
        if field and field[0] in ("answer", "solution"):
            return []
        if markers.is_option(line):
            if mark in line.throughout:
                return []
            is_inside = False
        elif field or not line.text.strip(OBJECT):
            continue
        elif mark in line.throughout and not (is_inside or _NO_ANSWER.match(line.text)):
            starts.append(place)
            is_inside = True
        elif is_inside and mark not in line.throughout and wording.sets_task(line.text):
            return []
    return starts
