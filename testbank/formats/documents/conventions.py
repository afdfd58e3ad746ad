"""Sorts each question's blocks in the light of how the whole document sets choices, parts and answers."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from testbank.errors import Invalid
from testbank.formats.documents import keys, markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Document, Role, joined
from testbank.formats.documents.lettering import SURE, weigh_items, weigh_lines
from testbank.formats.documents.model_answers import mark_model_answers, mark_trailing_truths
from testbank.formats.documents.question_blocks import QuestionBlocks
from testbank.formats.documents.question_parser import SAID_RIGHT, QuestionParts, find_emphasised

_LISTS = {
    "number": re.compile(
        r"(\*)?(?:- +(?=\d{1,2}: )|[(（]|\d{1,2}\.(?=\d))?(\d{1,2})(?:[.):]\s|[)）]|(?<=\.\d)\s)"
    ),
    "roman": re.compile(r"(\*)?\(?([ivx]{1,4})[.)]\s", re.IGNORECASE),
    "bullet": re.compile(r"(\*)?()(?:[•◦▪○-]|\( +\))\s"),
}
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")


def sort_questions(questions: Sequence[QuestionBlocks], document: Document) -> list[QuestionParts | Invalid]:
    """Return each question sorted into stem, items and answers, or the reason why it cannot be."""
    is_solved = _is_titled_solved(document, questions)
    mark_model_answers(questions, is_solved, document.is_styled)
    is_solved |= mark_trailing_truths(questions)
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
    written = [parts for parts in sound if parts.are_parts or not parts.items]
    unanswered = [parts for parts in written if not _is_answered(parts)]
    if is_solved or 5 * (len(written) - len(unanswered)) > len(written) > 4:
        for parts in unanswered:
            if parts.stem and parts.stem[0].text.startswith("Match"):
                continue
            last = parts.items[-1].lines if parts.items else parts.stem
            words = [line for line in last if line.text.strip(OBJECT) and not line.role]
            if (
                len(words) > 1
                and not wording.sets_task(words[-1].text)
                and (words[-1].spaced or not words[-1].wraps)
            ):
                parts.warnings.append(
                    "The document holds answers. Check that none is in this question's text."
                )
    return results


def _is_titled_solved(document: Document, questions: Sequence[QuestionBlocks]) -> bool:
    """Whether the file's name or its title says that it has the answers."""
    first = questions[0].place if questions else 0
    titles = [line.text for line in document.blocks[:4] if line.place < first and len(line.text) < 60]
    names = [
        document.place_name.replace("_", " "),
        *(text for text in titles if not text.endswith((".", "?"))),
    ]
    return any(map(wording.SOLVED.search, names))


def _is_answered(parts: QuestionParts) -> bool:
    return bool(
        any(parts.answers)
        or parts.solution
        or any(any(item.answers) or item.feedback for item in parts.items)
    )


def sort_question(question: QuestionBlocks, signs_feedback: bool = False) -> QuestionParts:
    """Return one question sorted. A numbered or bulleted list may stand in for its lettered items."""
    question = _lift_numbered_parts(question)
    parts = QuestionParts(question, signs_feedback)
    if not parts.items and "type" not in parts.fields and (relabelled := _relabel_list(parts, question)):
        lines = [relabelled.get(id(line), line) for line in question.lines]
        return QuestionParts(replace(question, lines=lines), signs_feedback)
    return parts


def _lift_numbered_parts(question: QuestionBlocks) -> QuestionBlocks:
    """Where letters lie within a list 1, 2, 3, the numbers are the parts and the letters their sub-parts."""
    lines = list(question.lines)
    found = [(place, number) for place, line in enumerate(lines) if (number := markers.number_of(line))]
    if len(found) < 2 or [number.value for _, number in found] != list(range(1, len(found) + 1)):
        return question
    first = next((place for place, line in enumerate(lines) if markers.is_option(line)), -1)
    is_task = wording.sets_task(lines[found[0][0]].text[found[0][1].end :])
    is_within = found[0][0] < first and (first < found[-1][0] or (is_task and weigh_lines(lines) < 0))
    if not is_within or question.keyed_choices or any(line.role in markers.ITEM_ROLES for line in lines):
        return question
    for place, number in found:
        lines[place] = replace(lines[place].cut(number.end), role=Role.PART)
    return replace(question, lines=lines)


def settle_items(questions: Sequence[QuestionParts]) -> None:
    """Decide for each question whether its items are parts. The clear cases decide the unclear ones."""
    weights = [(parts, _weigh(parts)) for parts in questions if parts.items]
    votes = Counter((_name_style(parts), weight > 0) for parts, weight in weights if abs(weight) >= SURE)
    for parts, weight in weights:
        choices, written = votes[_name_style(parts), True], votes[_name_style(parts), False]
        if abs(weight) < 2 * SURE - 1 and choices > 4 * written:
            weight += min(choices, 6 if len(parts.items) > 2 else 3)
        elif abs(weight) < 2 * SURE and written > 4 * choices:
            weight -= min(written, 3) + (abs(weight) < SURE)
        parts.are_parts = weight < 0 or (weight == 0 and written > choices)
        is_keyed = find_emphasised(parts.items)[0]
        is_matching = parts.stem and parts.stem[0].text.startswith("Match")
        if abs(weight) < 2 and not (is_matching or (is_keyed and not parts.are_parts)):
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
    """Return a list's lines with roles, by their ids, if they are clearly choices or parts."""
    for kind, pattern in _LISTS.items():
        found = [
            (place, label)
            for place, line in enumerate(question.lines)
            if (place or kind != "bullet")
            and not (line.code or line.role)
            and (label := pattern.match(line.text))
        ]
        # A list in another style lies within one of the items.
        found = [
            pair
            for pair in found
            if re.sub(r"[\w*\s]", "", pair[1][0]) == re.sub(r"[\w*\s]", "", found[0][1][0])
        ]
        counted = {"number": map(str, range(1, 27)), "roman": _ROMAN, "bullet": [""] * 26}[kind]
        count = len(
            list(
                takewhile(
                    bool, (label[2].lower() == due for (_, label), due in zip(found, counted, strict=False))
                )
            )
        )
        in_stem = set(map(id, parts.stem))
        if count < 2 or any(id(question.lines[place]) in in_stem for place, _ in found[count:]):
            continue
        found = found[:count]
        lines = [question.lines[place] for place, _ in found]
        if id(lines[0]) not in in_stem:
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
        is_picked = weight >= SURE or (weight >= 2 and (kind == "number" or lines[0].text[0] == "("))
        asking = sum(wording.sets_task(item.text) or bool(markers.POINTS.search(item.text)) for item in items)
        if (
            is_last
            and stem
            and (
                any(ticks)
                or is_named
                or (is_marked and weight >= 0)
                or (is_picked and len(said) <= said.isalpha())
            )
        ):
            roles = [Role.RIGHT_CHOICE if tick else Role.CHOICE for tick in ticks]
        elif (
            kind != "bullet"
            and not re.match(r"match\b", stem, re.I)
            and (2 * asking >= len(items) or weight <= -SURE)
        ):
            roles = [Role.PART] * len(items)
        else:
            if is_last and kind == "number" and weight > 0 and not said:
                parts.warnings.append("The numbered list stays in the text, but it may be choices or parts.")
            break
        return {
            id(line): replace(item, role=role) for line, item, role in zip(lines, items, roles, strict=True)
        }
    return {}
