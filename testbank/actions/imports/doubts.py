"""Finding the imported questions that a person should look at before they can go on a paper."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import assert_never

from django.db.models import QuerySet

from testbank.actions.bank.versions import BATCH
from testbank.content import Content
from testbank.formats.reading import Doubt
from testbank.models import Course, Question
from testbank.question_types import KeyKind, QuestionType

_QUOTED = re.compile(r"“[^”]*”|https?://\S+")
_ABOUT_THE_KEY = re.compile(r"\b(keys?|answers?|right|correct|choices?|pairs?|gaps?)\b", re.IGNORECASE)
_LOST_PART = re.compile(r"\[\w+ not available[\]:]")


def describe_doubts(content: Content, warnings: Iterable[str] = ()) -> str:
    """Return why a question needs checking, or "" if it does not."""
    return " ".join(list_doubts(content, warnings))


def list_doubts(content: Content, warnings: Iterable[str]) -> list[str]:
    """Return each reason to check a question: what it lacks, and the doubts among its warnings.

    A warning is a doubt if its reader marked it as one, or if it speaks of the key or the choices.
    """
    doubts = [
        warning for warning in warnings if isinstance(warning, Doubt) or is_about(warning, _ABOUT_THE_KEY)
    ]
    if not doubts and _lacks_key(content):
        doubts.append("It has no key.")
    shown = (content.text, *(side for choice in content.choices for side in (choice.text, choice.match)))
    around = (*(part.text for part in content.parts), content.passage.text if content.passage else "")
    if any(map(_LOST_PART.search, (*shown, *around))):
        doubts.append("A picture or a formula is missing from it.")
    return doubts


def is_about(warning: str, subject: re.Pattern[str]) -> bool:
    """Tell whether a warning's own words, apart from what it quotes, match the subject."""
    return bool(subject.search(_QUOTED.sub("", warning)))


def mark_doubts(warnings: Iterable[str], doubts: Collection[str]) -> tuple[str, ...]:
    """Return stored warnings with the marks that storing them took off."""
    return tuple(Doubt(warning) if warning in doubts else warning for warning in warnings)


def store_doubts(course: Course, doubts: Mapping[str, str]) -> None:
    """Note on each of these questions, by id, why it needs checking. Call it inside `change_bank`.

    The note goes when the question is made ready. An instructor's question keeps its curator's note.
    """
    by_note = defaultdict(list)
    for id, note in doubts.items():
        by_note[note].append(id)
    for note, ids in by_note.items():
        for start in range(0, len(ids), BATCH):
            questions = course.questions.filter(slug__in=ids[start : start + BATCH], drafted_by=None)
            (questions.filter(status=Question.Status.DRAFT) if note else questions).update(review_note=note)


def list_doubted(course: Course) -> QuerySet[Question]:
    """Return the questions that have every label, and are drafts only until someone checks them."""
    drafts = course.questions.filter(status=Question.Status.DRAFT, labelled=True, drafted_by=None)
    return drafts.exclude(review_note="")


def _lacks_key(content: Content) -> bool:
    """Tell whether a question that is marked by its key has none. One answered in words needs none."""
    match content.type.key_kind:
        case KeyKind.CORRECT_CHOICES:
            return not any(choice.correct for choice in content.choices)
        case KeyKind.GAPS:
            return not all(gap.answers for gap in content.gaps)
        case KeyKind.ANSWER:
            in_words = content.type in (QuestionType.ESSAY, QuestionType.SHORT_ANSWER)
            in_parts = bool(content.parts) and all(part.answer for part in content.parts)
            return not (in_words or content.answer or in_parts)
        case KeyKind.MATCHES | KeyKind.ORDER:
            return False
        case unknown:
            assert_never(unknown)
