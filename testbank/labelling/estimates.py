"""Estimates the labels that a question lacks, and keeps estimates apart from labels that someone gave."""

import re
from dataclasses import dataclass, replace
from typing import Any

from testbank.content import ESTIMABLE, Content, Labels
from testbank.labelling.features import FORMULA, READ_CHARACTERS
from testbank.question_types import QuestionType, for_every_type

_WORDS_A_MINUTE = 120
_FREE_WORDS = 60  # the time for each type allows for reading this many
_WRITTEN_WORDS_A_MINUTE = 20
_WORD = re.compile(r"[\u3040-\u30ff\u3400-\u9fff]{1,2}|[^\W_\u3040-\u30ff\u3400-\u9fff]+")
_LINK_ADDRESS = re.compile(r"\]\([^)]*\)")


@dataclass(frozen=True)
class _Pace:
    """The minutes that one type of question takes."""

    least: float
    most: float
    per_item: float = 0  # each pair, gap or thing to order
    per_step: float = 0  # each step after the first, where there is something to work out
    per_level: float = 0  # each Bloom level above Understand


_PACES = for_every_type(
    {
        QuestionType.TRUE_FALSE: _Pace(0.5, 2, per_step=0.25),
        QuestionType.MULTIPLE_CHOICE: _Pace(1, 4, per_step=0.5),
        QuestionType.MULTIPLE_ANSWER: _Pace(1.5, 5, per_step=0.5),
        QuestionType.MATCHING: _Pace(0.5, 8, per_item=0.4),
        QuestionType.ORDERING: _Pace(0.5, 6, per_item=0.25),
        QuestionType.CLOZE: _Pace(0.5, 10, per_item=0.5),
        QuestionType.NUMERICAL: _Pace(1.5, 10, per_step=0.75, per_level=0.5),
        QuestionType.SHORT_ANSWER: _Pace(1, 10, per_step=1, per_level=1.5),
        QuestionType.ESSAY: _Pace(5, 10, per_level=1),
    }
)


def estimate_minutes(content: Content, bloom: int, steps: int) -> float:
    """Return the minutes that a question takes, to a half, from its type, its length and its labels.

    Each part counts as a question with its share of the steps. A passage does not: a paper counts it once.
    """
    if content.parts:
        share = max(round(steps / len(content.parts)), 1)
        stems = (content.text, *[""] * (len(content.parts) - 1))  # what they share is read once
        return sum(
            estimate_minutes(Content(f"{stem} {part.text}", content.type, answer=part.answer), bloom, share)
            for stem, part in zip(stems, content.parts, strict=True)
        )
    pace = _PACES[content.type]
    items = len(content.gaps) or sum(bool(choice.text) for choice in content.choices)
    shown = " ".join((content.text, *(f"{choice.text} {choice.match}" for choice in content.choices)))
    minutes = pace.least + pace.per_item * items + max(_count_words(shown) - _FREE_WORDS, 0) / _WORDS_A_MINUTE
    if bloom > 2:
        minutes += pace.per_step * (steps - 1) + pace.per_level * (bloom - 2)
    if content.type is QuestionType.SHORT_ANSWER:
        # A few sentences are wanted where the key has them, or where there is something to explain.
        written = _count_words(content.answer) / _WRITTEN_WORDS_A_MINUTE
        minutes += min(written, 3) if content.answer else 2 * (bloom == 2)
    return round(2 * min(minutes, pace.most)) / 2


def add_estimates(content: Content, labels: Labels, bloom: int, steps: int, topic: str = "") -> Labels:
    """Return the labels with these guesses, and minutes, where there are none, marked as estimates."""
    minutes = estimate_minutes(content, labels.bloom or bloom, labels.steps or steps)
    guesses: dict[str, Any] = {"topics": (topic,) if topic else (), "bloom": bloom, "steps": steps}
    guesses["minutes"] = minutes
    added = {name: guess for name, guess in guesses.items() if guess and not _is_set(getattr(labels, name))}
    return _mark_estimates(replace(labels, **added), {*labels.estimated, *added})


def drop_estimates(labels: Labels) -> Labels:
    """Return only those of the labels that a file or a person gave."""
    return replace(labels, estimated=(), **{name: getattr(Labels, name) for name in labels.estimated})


def overlay_labels(old: Labels, new: Labels) -> Labels:
    """Return the old labels with a file's on top.

    A label that the file leaves out or repeats stays as it is, and an estimate never replaces a label that
    someone gave.
    """
    given = drop_estimates(old)
    changes = {
        name: value
        for name, value in vars(new).items()
        if name != "estimated" and _is_set(value) and value != getattr(old, name)
        if not (name in new.estimated and _is_set(getattr(given, name)))
    }
    marks = {*old.estimated} - changes.keys() | {*new.estimated} & changes.keys()
    return _mark_estimates(replace(old, **changes), marks) if changes else old


def keep_estimates(old: Labels, new: Labels) -> Labels:
    """Return a file's labels, with the course's estimates wherever the file has no other value."""
    kept = {
        name: getattr(old, name)
        for name in old.estimated
        if getattr(new, name) in (getattr(Labels, name), getattr(old, name))
    }
    return _mark_estimates(replace(new, **kept), {*new.estimated, *kept})


def _mark_estimates(labels: Labels, names: set[str]) -> Labels:
    return replace(labels, estimated=tuple(name for name in ESTIMABLE if name in names))


def _is_set(value: object) -> bool:
    return value not in (None, "", ())


def _count_words(text: str) -> int:
    """Count the words that a student reads. A formula counts as three."""
    return len(_WORD.findall(_LINK_ADDRESS.sub("", FORMULA.sub(" x x x ", text[: 5 * READ_CHARACTERS]))))
