"""The questions of the Paper page: as they will print, and those on offer in their place."""

import hashlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.core.cache import cache

from frontend.forms.papers.adjusting import ItemForm, PlaceForm, PointsForm
from frontend.templatetags.pages import counted
from testbank.actions.bank.listing import search_questions
from testbank.actions.papers import exams, finalising
from testbank.actions.papers.replacements import Replacement
from testbank.content import BLOOM_LEVELS, Content
from testbank.models import Paper, PaperItem, Question, QuestionTopic
from testbank.printing import web
from testbank.printing.exam import Exam, Item

FOUND_AT_ONCE = 8
REMEMBERED_SECONDS = 3600
NOTICEABLE = 0.005  # less rounds to nothing in a difficulty
SAME_FIT = 0.0005


def sections(
    paper: Paper, number: int, items: list[PaperItem], editable: bool, refused: ItemForm | None
) -> list[tuple]:
    """Each section with its rows. A paper without sections has one, which is None."""
    assert paper.report is not None
    questions, instructions = _typeset(paper, number)
    reasons = {one["id"]: one["reasons"] for one in paper.report["forms"][number - 1]["questions"]}
    names = {topic["id"]: topic["name"] for topic in paper.report["topics"]}
    newer = finalising.find_newer_versions(paper, number)
    rows = []
    for item in items:
        version, id = item.version, item.version.question.slug
        rendered = questions.get(id) or web.Rendered(version.html, version.key_html)
        own = refused if refused and refused.item == item else None
        rows.append(
            {
                "item": item,
                "number": item.position + 1,
                "rendered": rendered,
                "warnings": list(dict.fromkeys([*version.warnings, *rendered.warnings])),
                "topic": names.get(version.labels.topics[0], version.labels.topics[0]),
                "reasons": reasons.get(id, ()),
                "newer": editable and item.pk in newer,
                "up": step(paper, items, item, -1),
                "down": step(paper, items, item, 1),
                "form": own,
                "points": (own if isinstance(own, PointsForm) else PointsForm(item))["points"],
                "place": (own if isinstance(own, PlaceForm) else PlaceForm(item))["position"],
            }
        )
    if not paper.sections:
        return [(None, rows)]
    return [
        (section | {"instructions": html}, [row for row in rows if row["item"].section == index])
        for index, (section, html) in enumerate(zip(paper.sections, instructions, strict=True))
    ]


def _typeset(paper: Paper, number: int) -> tuple[dict[str, web.Rendered], list[str]]:
    """The questions that may look different from their stored HTML, by id, and the sections' instructions."""
    exam = exams.build_exam(paper, number)
    exam = replace(exam, items=[item for item in exam.items if _may_differ(item.content)])
    notes = [Item(Content(section["instructions"]), 0) for section in paper.sections]
    rendered = _remembered(replace(exam, items=[*exam.items, *notes]))
    questions = {item.id: one for item, one in zip(exam.items, rendered, strict=False)}
    return questions, [one.question for one in rendered[len(exam.items) :]]


def _may_differ(content: Content) -> bool:
    """A paper shuffles options and can reword hints, and an image may have arrived since."""
    return bool(content.choices or content.gaps or content.type == "true_false" or content.image_names)


def _remembered(exam: Exam) -> list[web.Rendered]:
    """Every change redraws the page, but few change how a question looks, so most need no pandoc."""

    def key(item: Item) -> str:
        looks = (
            item.content,
            item.order,
            exam.layout.words,
            sorted(item.content.image_names & set(exam.images)),
        )
        return f"typeset:{hashlib.sha256(repr(looks).encode()).hexdigest()}"

    keys = [key(item) for item in exam.items]
    known = cache.get_many(keys)
    if new := {key: item for key, item in zip(keys, exam.items, strict=True) if key not in known}:
        fresh = dict(zip(new, web.render_exam(replace(exam, items=list(new.values()))), strict=True))
        cache.set_many(fresh, REMEMBERED_SECONDS)
        known |= fresh
    return [known[key] for key in keys]


def step(paper: Paper, items: list[PaperItem], item: PaperItem, by: int) -> tuple[int, int | None] | None:
    """The position and section, from 1, one step away. At a section's edge, the step is over its heading."""
    beside = item.position + by
    if 0 <= beside < len(items) and items[beside].section == item.section:
        return beside + 1, None
    if 0 <= item.section + by < len(paper.sections):
        return item.position + 1, item.section + by + 1
    return None


def offers(item: PaperItem, replacements: list[Replacement]) -> list[dict[str, Any]]:
    rows = _offered([one.question for one in replacements])
    return [row | {"effects": list(effects(item, one))} for row, one in zip(rows, replacements, strict=True)]


def effects(item: PaperItem, new: Replacement) -> Iterator[tuple[str, str]]:
    """What a swap would change: "gain", "loss" or "" with its words."""
    if abs(new.fitness_change) < SAME_FIT:
        yield "", "Fits your settings just as well."
    elif new.fitness_change > 0:
        yield "gain", "Fits your settings better"
    else:
        yield "loss", f"Fits your settings {'a little ' if new.fitness_change > -0.02 else ''}less well"
    if new.topics_gained:
        yield "gain", f"Also covers {_few(new.topics_gained)}"
    if new.topics_lost:
        yield "loss", f"No longer covers {_few(new.topics_lost)}"
    if abs(change := new.difficulty_change) >= NOTICEABLE:
        yield "", f"The paper gets {'harder' if change > 0 else 'easier'} by {abs(change):.2f}."
    old = item.version.labels
    if old.bloom and new.bloom != old.bloom:
        yield "", f"{BLOOM_LEVELS[new.bloom]} instead of {BLOOM_LEVELS[old.bloom]}."
    for noun, was, becomes in (("point", item.points, new.points), ("minute", old.minutes, new.minutes)):
        if was is not None and (change := round(becomes - was, 2)):
            yield "", f"{counted(abs(change), noun)} {'more' if change > 0 else 'less'}."


def found(paper: Paper, items: list[PaperItem], words: str) -> dict[str, Any]:
    """Ready questions with those words that this form does not have."""
    ready = paper.course.questions.filter(status=Question.Status.READY)
    others = ready.exclude(pk__in=[item.version.question_id for item in items]).select_related("current")
    exact = list(others.filter(slug=words.replace("\0", "")))  # "q1" is also a part of "q10" to "q199"
    matching = list(dict.fromkeys([*exact, *search_questions(others, words)[: FOUND_AT_ONCE + 1]]))
    return {"found": _offered(matching[:FOUND_AT_ONCE]), "more": len(matching) > FOUND_AT_ONCE}


def _offered(questions: list[Question]) -> list[dict[str, Any]]:
    main = QuestionTopic.objects.filter(question__in=questions, position=0)
    topics = dict(main.values_list("question", "topic__name"))
    return [{"question": question, "topic": topics.get(question.pk, "")} for question in questions]


def _few(names: list[str]) -> str:
    return ", ".join(names[:3]) + (f" and {len(names) - 3} more" if names[3:] else "")
