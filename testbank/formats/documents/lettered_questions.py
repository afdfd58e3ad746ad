"""The type and the key of a question with lettered items, which may be choices, pairs or parts."""

import re
from dataclasses import replace

from testbank.content import Choice, Content, Part
from testbank.errors import Invalid
from testbank.formats.documents import keys, markers, wording
from testbank.formats.documents.blocks import Role, joined
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.open_questions import read_open_question
from testbank.formats.documents.question_parser import KEY_MARKS, find_emphasised
from testbank.formats.reading import TRUTHS
from testbank.question_types import QuestionType

_PAIR = re.compile(r"\s(?:=|->|→|=>)\s")
_FILLED = re.compile(r"[(（]\s{0,9}([A-H]{1,8})\s{0,9}[)）]")
_ROMAN = re.compile(r"\(?[ivx]{1,5}[.)]\s")


def read_lettered_question(draft: QuestionDraft) -> Content:
    """Return the type and key of a question that has lettered items."""
    items, kind = draft.items, draft.kind
    texts = [item.lines for item in items]
    if kind and kind.is_written and not draft.answers:
        draft.answers = texts
        return read_open_question(draft)
    if kind is QuestionType.ORDERING:
        return Content("", kind, tuple(Choice(draft.converter.text(lines)) for lines in texts))
    asks_to_match = re.search(r"\bmatch\b", draft.words, re.I) and not wording.PICKS.search(draft.words)
    if (kind is QuestionType.MATCHING or asks_to_match) and (pairs := _pairs(draft)):
        return Content("", QuestionType.MATCHING, pairs)
    if kind is QuestionType.MATCHING:
        raise Invalid("Type each pair of a matching question on one line, as “a. left = right”.")
    if not kind and not any(item.ticked for item in items) and _are_parts(draft):
        return _with_parts(draft)
    right, has_blank = _right(draft), markers.BLANK.search(draft.words)
    if not (right or kind or draft.answers) and draft.keyed_by_looks and len(items) == 2 and has_blank:
        draft.warnings.append("Neither item is marked, so both were taken as accepted answers. Check this.")
        draft.answers = texts
        return read_open_question(draft)
    names = [item.text.rstrip(".").lower() for item in items]
    if sorted(names) in (["false", "true"], ["f", "t"]) and len(right) < 2:
        draft.solution += [line for item in items for line in item.feedback]
        return Content("", QuestionType.TRUE_FALSE, answer=TRUTHS[names[min(right)]] if right else "")
    several = (
        kind is QuestionType.MULTIPLE_ANSWER or draft.parts.boxed or bool(wording.SEVERAL.search(draft.words))
    )
    if len(right) > 1 and not several:
        draft.warnings.append("Several choices are marked right, so this is a multiple-answer question.")
    if empty := next((item for item in items if not item.text), None):
        raise Invalid(f"Choice “{empty.label.text}” has no text.")
    looks = (
        find_emphasised(items)[1]
        | frozenset.intersection(*(item.lines[0].throughout for item in items)) & KEY_MARKS
    )
    choices = tuple(
        Choice(
            draft.converter.text([line.without(looks) for line in item.lines]),
            place in right,
            feedback=draft.converter.text(item.feedback),
        )
        for place, item in enumerate(items)
    )
    return Content(
        "",
        QuestionType.MULTIPLE_ANSWER if several or len(right) > 1 else QuestionType.MULTIPLE_CHOICE,
        choices,
    )


def _right(draft: QuestionDraft) -> set[int]:
    items = draft.items
    claims = [{place for place, item in enumerate(items) if item.ticked}]
    for answer, *more in draft.answers:
        if not (found := keys.chosen(answer, items)):
            raise Invalid(f"The answer “{answer.text[:60]}” is none of the choices. Give its letter.")
        claims.append(found[0])
        draft.solution += [replace(found[1], spaced=True), *more] if found[1] else more
    claims, by_looks = [claim for claim in claims if claim], find_emphasised(items)[0]
    if any(claim != claims[0] for claim in claims):
        raise Invalid("The marked choice and the stated answer disagree. Correct one of them.")
    if claims and by_looks and by_looks != claims[0]:
        draft.warnings.append(
            "Another choice than the stated answer is in bold or highlighted. Check the key."
        )
    if claims or by_looks:
        return claims[0] if claims else by_looks
    if filled := _key_in_brackets(draft):
        return filled
    starred = [place for place, item in enumerate(items) if "*" in item.text]
    if len(starred) == 1 and re.fullmatch(r"[^*]{2,}+\*", (lines := items[starred[0]].lines)[-1].text):
        lines[-1] = lines[-1].cut(0, -1)
        draft.warnings.append("The * that ends one choice was taken to mark it right. Check this.")
        return set(starred)
    return set()


def _key_in_brackets(draft: QuestionDraft) -> set[int]:
    """Chinese papers write the key into the stem's blank, where students must not see it."""
    found = [(place, key) for place, line in enumerate(draft.stem) for key in _FILLED.finditer(line.text)]
    if len(found) != 1 or not re.search("[\u4e00-\u9fff]", draft.words):
        return set()
    [(place, key)] = found
    right = {ord(letter) - ord("A") for letter in key[1]}
    if max(right) >= len(draft.items) or list(key[1]) != sorted(set(key[1])):
        return set()
    line = draft.stem[place]
    draft.stem[place] = joined([line.cut(0, key.start(1)), line.cut(key.end(1))])
    draft.warnings.append(f"The “{key[1]}” in brackets was taken as the key. Check this.")
    return right


def _are_parts(draft: QuestionDraft) -> bool:
    items = draft.items
    if items[0].label.role:
        return items[0].label.role is Role.PART
    if len(items) < 2 or not draft.stem:
        return True
    if draft.answers:
        answer = joined(draft.answers[0]).text
        if re.match(r"\(?a[.)]", answer) and re.search(r"\s\(?b[.)]\s", answer):
            return True
        if keys.chosen(draft.answers[0][0], items):
            return False
    if sum(bool(markers.POINTS.search(item.text)) for item in items) > 1:
        return True
    if find_emphasised(items)[0]:
        return False
    if draft.parts.ruled or re.search(r"(?:^|\. )match\b", draft.words, re.IGNORECASE):
        return True
    if wording.PICKS.search(draft.words) or draft.words.endswith("?"):
        return False
    tasks = sum(bool(wording.TASK.match(item.text)) or item.text.endswith("?") for item in items)
    if 2 * tasks >= len(items):
        return True
    if by_stem := bool(wording.EACH.search(draft.words) or wording.ESSAY.search(draft.words)):
        draft.warnings.append("The lettered lines were taken as parts of the question, not as choices.")
    return by_stem


def _with_parts(draft: QuestionDraft) -> Content:
    if (
        len(draft.items) == 1
        and not draft.items[0].label.role
        and draft.keyed_by_looks
        and draft.stem
        and not draft.answers
    ):
        draft.warnings.append("The one item below the question was taken as its answer. Check this.")
        draft.answers = [draft.items[0].lines]
        return read_open_question(draft)
    parts = tuple(
        Part(
            draft.converter.text(item.lines),
            item.label.points,
            draft.converter.text([line for lines in (*item.answers, item.feedback) for line in lines]),
        )
        for item in draft.items
    )
    answer = "\n\n".join(map(draft.converter.text, draft.answers))
    return Content("", QuestionType.ESSAY, answer=answer, parts=parts)


def _pairs(draft: QuestionDraft) -> tuple[Choice, ...]:
    lefts = [joined(item.lines) for item in draft.items]
    splits = [
        _PAIR.search(line.text) or (re.search("=", line.text) if draft.kind else None) for line in lefts
    ]
    sides = [
        (line.cut(0, split.start()), line.cut(split.end()))
        for line, split in zip(lefts, splits, strict=True)
        if split
    ]
    if len(sides) < len(lefts) or (not draft.kind and (draft.answers or any(i.ticked for i in draft.items))):
        last, *below = draft.items[-1].lines
        rights = [line.cut(found.end()) for line in below if (found := _ROMAN.match(line.text))]
        if not (draft.keyed_by_looks and len(rights) == len(below) == len(lefts)):
            return ()
        draft.warnings.append("The two lists were paired in the order typed. Check the pairs.")
        sides = list(zip([*lefts[:-1], last], rights, strict=True))
    return tuple(
        Choice(draft.converter.text([left]), match=draft.converter.text([right])) for left, right in sides
    )
