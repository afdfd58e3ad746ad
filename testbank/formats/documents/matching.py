"""Reads a matching question, typed as pairs or as a numbered list and a lettered one."""

import re
from dataclasses import replace

from testbank.content import Choice, Content
from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import Block, joined
from testbank.formats.documents.draft import QuestionDraft
from testbank.formats.documents.question_parser import QuestionParts
from testbank.question_types import QuestionType

_PAIR = re.compile(r"\s(?:=|->|→|=>)\s")
_ROMAN = re.compile(r"\(?[ivx]{1,5}[.)]\s")
_PAIRED = re.compile(r"(\d{1,2})[\s.):=–→>-]{0,5}+\(?([A-Za-z])\b\)?")


def read_matching(draft: QuestionDraft) -> Content | None:
    """Return the question if it asks to match. With no key to pair them, its two lists stay in its text."""
    if prompts := find_prompts(draft.parts):
        return _read_lists(draft, prompts)
    asks_to_match = re.search(r"\bmatch\b", draft.words, re.I) and not wording.PICKS.search(draft.words)
    pairs = _read_pairs(draft) if draft.kind is QuestionType.MATCHING or asks_to_match else ()
    return Content("", QuestionType.MATCHING, pairs) if pairs else None


def find_prompts(parts: QuestionParts) -> list[Block]:
    """Return the numbered lines that end a stem, if they are to be matched with its lettered items."""
    numbers = [markers.number_of(line) for line in parts.stem]
    count = numbers[-1].value if numbers and numbers[-1] else 0
    is_list = 1 < count < len(numbers) and all(numbers[-count:])
    is_coded = any(
        item.ticked or len(_PAIRED.findall(item.text)) > 1 for item in parts.items
    )  # "a) 1-B, 2-A"
    is_asked = is_list and any(wording.MATCH.search(line.text) for line in parts.stem[:-count])
    is_picked = len(parts.answers) == 1 and len(joined(parts.answers[0]).text) == 1
    return parts.stem[-count:] if is_asked and not (is_coded or is_picked) else []


def _read_lists(draft: QuestionDraft, prompts: list[Block]) -> Content:
    said = " ".join(line.text for answer in draft.answers for line in answer)
    key = [(int(number), ord(letter.lower()) - ord("a")) for number, letter in _PAIRED.findall(said)]
    rights = {item.rank: draft.converter.text(item.lines) for item in draft.items}
    is_whole = [number for number, _ in key] == list(range(1, len(prompts) + 1))
    if is_whole and all(rights.get(rank) for _, rank in key) and not _PAIRED.sub("", said).strip(" ,;.\t"):
        del draft.stem[-len(prompts) :]
        lefts = [line.cut(number.end) for line in prompts if (number := markers.number_of(line))]
        pairs = [(draft.converter.text([left]), rank) for left, (_, rank) in zip(lefts, key, strict=True)]
        pairs += [("", rank) for rank in sorted(rights.keys() - {rank for _, rank in key})]
        return Content(
            "", QuestionType.MATCHING, tuple(Choice(left, match=rights[rank]) for left, rank in pairs)
        )
    lists = [
        draft.converter.stem(draft.stem),
        *(
            draft.converter.text(
                [replace(item.lines[0].splice(0, 0, f"{item.label.text} "), role=None), *item.lines[1:]]
            )
            for item in draft.items
        ),
    ]
    return Content("\n\n".join(lists), answer="\n\n".join(map(draft.converter.text, draft.answers)))


def _read_pairs(draft: QuestionDraft) -> tuple[Choice, ...]:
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
