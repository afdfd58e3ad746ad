"""Comparing two states of a question, and joining two edits that began from the same one."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from difflib import SequenceMatcher
from string import ascii_lowercase
from typing import Any

from testbank.content import BLOOM_LEVELS, ESTIMABLE, Choice, Content, Labels, Part, Passage

QuestionState = tuple[Content, Labels]

# The fields of a key only make sense together, so they are joined as one part.
KEY_FIELDS = ("type", "choices", "answer", "alternatives", "tolerance", "gaps", "parts")
# A mark of an estimate is no part of its own: it goes with its label.
LABEL_NAMES = {each.name: each.name for each in fields(Labels) if each.name != "estimated"} | {
    "bloom": "Bloom level"
}
PARTS = {
    "text": ("text",),
    "key": KEY_FIELDS,
    "solution": ("solution",),
    "passage": ("passage",),
    "shuffling": ("shuffle",),
    **{words: (name,) for name, words in LABEL_NAMES.items()},
}
SHUFFLE_NAMES = {None: "Automatic", False: "Never", True: "Always"}
_WORD = re.compile(r"\w+|\s+|.")
_MOST_PAIRS = 4_000_000  # comparing is quadratic; past this, the changed stretch is shown whole


@dataclass(frozen=True)
class Difference:
    """One part of a question, as runs of text that are "same", "removed" or "added"."""

    part: str
    runs: list[tuple[str, str]]


def list_differences(
    old: QuestionState, new: QuestionState, topic_names: Mapping[str, str]
) -> list[Difference]:
    """Return the parts that differ between two states, each compared word by word."""
    return _compare_parts(_describe_parts(*old, topic_names), _describe_parts(*new, topic_names))


def list_passage_differences(old: Passage, new: Passage) -> list[Difference]:
    """Return what differs between two versions of a passage, compared word by word."""
    before, after = (
        {"Title": each.title, "Text": each.text, "Minutes": _format_number(each.minutes)}
        for each in (old, new)
    )
    return _compare_parts(before, after)


def _compare_parts(before: Mapping[str, str], after: Mapping[str, str]) -> list[Difference]:
    return [
        Difference(part, [run for run in _compare_words(before[part], after[part]) if run[1]])
        for part in before
        if before[part] != after[part]
    ]


def merge_edits(
    base: QuestionState, mine: QuestionState, theirs: QuestionState
) -> tuple[QuestionState, list[str]]:
    """Merge two edits that began from `base`, taking each part from whoever changed it.

    Also returns the names of the parts that both changed; for those, `mine` wins.
    """
    was, joined, other = (_list_field_values(state) for state in (base, mine, theirs))
    clashes = []
    for part, names in PARTS.items():
        old, my, their = ([_identify(values[name]) for name in names] for values in (was, joined, other))
        if my == old:
            joined.update({name: other[name] for name in names})
        elif their not in (old, my):
            clashes.append(part)
    joined["estimated"] = tuple(_merge_estimate_marks(base[1], (mine[1], theirs[1]), joined))
    content = Content(**{each.name: joined[each.name] for each in fields(Content)})
    return (content, Labels(**{each.name: joined[each.name] for each in fields(Labels)})), clashes


def _identify(value: Any) -> Any:
    """Return what a merge compares. An edit of a question can only change which passage it is under."""
    return value.identity if isinstance(value, Passage) else value


def _merge_estimate_marks(base: Labels, edits: Sequence[Labels], joined: Mapping[str, Any]) -> Iterator[str]:
    """Yield the labels that are still estimates: those whose merged value neither edit set or confirmed."""
    for name in dict.fromkeys(name for edit in edits for name in edit.estimated):
        marks = {name in edit.estimated for edit in edits if getattr(edit, name) == joined[name]}
        newly_marked = name not in base.estimated and getattr(base, name) == joined[name]
        if any(marks) if newly_marked else all(marks):
            yield name


def _list_field_values(state: QuestionState) -> dict[str, Any]:
    return {each.name: getattr(half, each.name) for half in state for each in fields(half)}


def _compare_words(before: str, after: str) -> Iterator[tuple[str, str]]:
    old, new = _WORD.findall(before), _WORD.findall(after)
    head = _count_common_start(old, new)
    tail = _count_common_start(old[head:][::-1], new[head:][::-1])
    yield "same", "".join(old[:head])
    ending = "".join(old[len(old) - tail :])
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    small = len(old) * len(new) <= _MOST_PAIRS
    removed = added = ""
    whole = [("replace", 0, len(old), 0, len(new))]
    for kind, a, b, c, d in SequenceMatcher(None, old, new).get_opcodes() if small else whole:
        was, now = "".join(old[a:b]), "".join(new[c:d])
        if kind == "equal" and was != " ":  # a lone space would chop a rewritten phrase into pieces
            yield from (("removed", removed), ("added", added), ("same", was))
            removed = added = ""
        else:
            removed, added = removed + was, added + now
    yield from (("removed", removed), ("added", added), ("same", ending))


def _count_common_start(old: list[str], new: list[str]) -> int:
    unlike = (place for place, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
    return next(unlike, min(len(old), len(new)))


def _describe_parts(content: Content, labels: Labels, topic_names: Mapping[str, str]) -> dict[str, str]:
    gaps = (
        f"[[{number}]] {' or '.join(gap.answers)}"
        + (f" ± {gap.tolerance}" if gap.tolerance else "")
        + (f" (options: {' / '.join(gap.options)})" if gap.options else "")
        for number, gap in enumerate(content.gaps, 1)
    )
    passage = content.passage or Passage("")
    return {
        "Type": content.type.label,
        "Passage": passage.text,
        "Passage’s title": passage.title,
        "Reading time": _format_number(passage.minutes),
        "Question": content.text,
        "Parts": "\n".join(map(_describe_question_part, ascii_lowercase, content.parts)),
        "Choices": "\n".join(map(_describe_choice, content.choices)),
        "Shuffle": SHUFFLE_NAMES[content.shuffle],
        "Gaps": "\n".join(gaps),
        "Answer": content.answer,
        "Tolerance": content.tolerance,
        "Also accept": "\n".join(content.alternatives),
        "Solution": content.solution,
        "Topics": "; ".join(topic_names.get(topic, topic) for topic in labels.topics),
        "Bloom level": BLOOM_LEVELS.get(labels.bloom or 0, ""),
        "Steps": str(labels.steps or ""),
        "Points": _format_number(labels.points),
        "Minutes": _format_number(labels.minutes),
        "Rating": labels.rating.title(),
        "Source": labels.source,
        "Estimated": ", ".join(LABEL_NAMES[name] for name in ESTIMABLE if name in labels.estimated),
    }


def _format_number(number: float | None) -> str:
    return "" if number is None else f"{number:g}"


def _describe_question_part(letter: str, part: Part) -> str:
    details = {
        "points": _format_number(part.points),
        "lines": _format_number(part.lines),
        "answer": part.answer,
    }
    return " ".join(
        [f"({letter})", part.text, *(f"({name}: {text})" for name, text in details.items() if text)]
    )


def _describe_choice(choice: Choice) -> str:
    parts = (
        choice.text or "(spare)",
        choice.match and f"→ {choice.match}",
        "✓ right" if choice.correct else "",
        "(kept in place)" if choice.fixed else "",
        choice.feedback and f"(feedback: {choice.feedback})",
    )
    return " ".join(filter(None, parts))
