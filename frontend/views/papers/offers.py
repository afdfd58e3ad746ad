"""Questions that the Paper page offers, to add or to swap in."""

from collections.abc import Iterator
from typing import Any

from frontend.templatetags.pages import counted
from frontend.views.papers.summaries import is_difficulty_informative
from testbank.actions.bank.listing import search_questions
from testbank.actions.papers.item_points import get_scale
from testbank.actions.papers.replacements import Replacement
from testbank.content import BLOOM_LEVELS
from testbank.models import Paper, PaperItem, Question, QuestionTopic

FOUND_AT_ONCE = 8
NOTICEABLE = 0.005  # a smaller change in difficulty would be shown as 0.00
SAME_FIT = 0.0005


def describe_replacements(item: PaperItem, replacements: list[Replacement]) -> list[dict[str, Any]]:
    """Return a row for each replacement, with what swapping it in would change."""
    rows = _build_rows([one.question for one in replacements])
    informative = is_difficulty_informative(item.paper)
    return [
        row | {"points": one.points, "effects": list(describe_effects(item, one, informative))}
        for row, one in zip(rows, replacements, strict=True)
    ]


def describe_effects(
    item: PaperItem, new: Replacement, informative: bool = True
) -> Iterator[tuple[str, str]]:
    """Yield what a swap would change, each as its kind ("gain", "loss" or "") and its words."""
    if abs(new.fitness_change) < SAME_FIT:
        yield "", "Fits your settings just as well."
    elif new.fitness_change > 0:
        yield "gain", "Fits your settings better"
    else:
        yield "loss", f"Fits your settings {'a little ' if new.fitness_change > -0.02 else ''}less well"
    if new.bends_spread:
        yield "loss", "Spreads the paper less evenly, as no other question on these topics fits"
    if new.topics_gained:
        yield "gain", f"Also covers {_join_names(new.topics_gained)}"
    if new.topics_lost:
        yield "loss", f"No longer covers {_join_names(new.topics_lost)}"
    if informative and abs(change := new.difficulty_change) >= NOTICEABLE:
        yield "", f"The paper gets {'harder' if change > 0 else 'easier'} by {abs(change):.2f}."
    if new.brings_passage:
        yield "", "Brings a passage onto the paper."
    if new.strands_passage:
        yield "loss", "Leaves this passage with only one question"
    if reading := new.reading_change:
        yield (
            "",
            f"{counted(abs(reading), 'minute')} {'more' if reading > 0 else 'less'} to read.",
        )
    old = item.version.labels
    if old.bloom and new.bloom != old.bloom:
        yield "", f"{BLOOM_LEVELS[new.bloom]} instead of {BLOOM_LEVELS[old.bloom]}."
    if new.rating and new.rating != old.rating:
        yield "", f"Rated {new.rating}{f' instead of {old.rating}' if old.rating else ''}."
    for noun, was, becomes in (("point", item.points, new.points), ("minute", old.minutes, new.minutes)):
        if was is not None and (change := round(becomes - was, 2)):
            yield "", f"{counted(abs(change), noun)} {'more' if change > 0 else 'less'}."


def find_additions(paper: Paper, items: list[PaperItem], words: str) -> dict[str, Any]:
    """Find the ready questions with those words that this form does not have."""
    ready = paper.course.questions.filter(status=Question.Status.READY)
    others = ready.exclude(pk__in=[item.version.question_id for item in items]).select_related("current")
    exact = list(others.filter(slug=words.replace("\0", "")))  # "q1" is also a part of "q10" to "q199"
    matching = list(dict.fromkeys([*exact, *search_questions(others, words)[: FOUND_AT_ONCE + 1]]))
    scaled = get_scale(paper)  # and then a question's own points are not those that it would be printed with
    rows = [
        row | {"points": None if scaled else row["question"].points}
        for row in _build_rows(matching[:FOUND_AT_ONCE])
    ]
    return {"found": rows, "more": len(matching) > FOUND_AT_ONCE}


def _build_rows(questions: list[Question]) -> list[dict[str, Any]]:
    main = QuestionTopic.objects.filter(question__in=questions, position=0)
    topics = dict(main.values_list("question", "topic__name"))
    return [{"question": question, "topic": topics.get(question.pk, "")} for question in questions]


def _join_names(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
