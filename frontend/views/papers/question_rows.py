"""The questions of a paper as its page lists them, looking as they will in print."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.core.cache import cache

from frontend.forms.papers.adjusting import ItemForm, PointsForm, PositionForm
from testbank.actions.bank.versions import get_rendered
from testbank.actions.papers import exams, finalising
from testbank.actions.papers.passage_groups import list_groups, word_reference
from testbank.content import Content
from testbank.models import Paper, PaperItem, QuestionVersion
from testbank.printing import web
from testbank.printing.exam import Exam, Item

CACHE_SECONDS = 3600


def list_sections(
    paper: Paper, number: int, items: list[PaperItem], editable: bool, refused: ItemForm | None
) -> list[tuple]:
    """Return each section of a form with its questions' rows. A paper without sections has one, None."""
    assert paper.report is not None
    questions, instructions = _render_for_paper(paper, number)
    reasons = {one["id"]: one["reasons"] for one in paper.report["forms"][number - 1]["questions"]}
    names = {topic["id"]: topic["name"] for topic in paper.report["topics"]}
    newer = finalising.find_newer_versions(paper, number)
    groups = {group[0].pk: group for group in list_groups(items)}
    rows = []
    for item in items:
        version, id = item.version, item.version.question.slug
        rendered = questions.get(id) or get_rendered(version)
        own = refused if refused and refused.item == item else None
        rows.append(
            {
                "item": item,
                "number": item.position + 1,
                "rendered": rendered,
                "passage": _describe_passage(groups.get(item.pk), rendered, newer if editable else {}),
                "warnings": list(rendered.warnings),
                "topic": names.get(version.labels.topics[0], version.labels.topics[0]),
                "reasons": reasons.get(id, ()),
                "newer": editable
                and item.pk in newer
                and not _differ_only_in_passage(version, newer[item.pk]),
                "up": find_next_place(paper, items, item, -1),
                "down": find_next_place(paper, items, item, 1),
                "form": own,
                "points": (own if isinstance(own, PointsForm) else PointsForm(item))["points"],
                "place": (own if isinstance(own, PositionForm) else PositionForm(item))["position"],
            }
        )
    if not paper.sections:
        return [(None, rows)]
    return [
        (
            {"title": section.title, "instructions": html},
            [row for row in rows if row["item"].section == index],
        )
        for index, (section, html) in enumerate(
            zip(exams.list_printed_sections(paper), instructions, strict=True)
        )
    ]


def _differ_only_in_passage(old: QuestionVersion, new: QuestionVersion) -> bool:
    """Tell whether all that is new is an edit of the passage, which has a notice of its own."""
    was, now = old.content.passage, new.content.passage
    is_edited = bool(was and now and was.identity == now.identity and was != now)
    return is_edited and (replace(old.content, passage=now), old.labels) == new.state


def _describe_passage(
    group: list[PaperItem] | None, rendered: web.Rendered, newer: Mapping[int, QuestionVersion]
) -> dict[str, Any] | None:
    """Return the passage to show above a group's first question, if it has one."""
    if not group or not (passage := group[0].version.content.passage):
        return None
    latest = (newer[item.pk].content.passage for item in group if item.pk in newer)
    return {
        "html": rendered.passage,
        "reference": word_reference(group[0].position + 1, group[-1].position + 1),
        "minutes": passage.reading_minutes,
        "newer": any(one and one.identity == passage.identity and one != passage for one in latest),
    }


def _render_for_paper(paper: Paper, number: int) -> tuple[dict[str, web.Rendered], list[str]]:
    """Render the questions, by id, and the sections' instructions.

    Stored HTML will not do: a paper shuffles choices and scales parts, and the HTML may be stale.
    """
    exam = exams.build_exam(paper, number)
    notes = [Item(Content(section.instructions), 0) for section in exams.list_printed_sections(paper)]
    rendered = _render_with_cache(replace(exam, items=[*exam.items, *notes]))
    questions = {item.id: one for item, one in zip(exam.items, rendered, strict=False)}
    return questions, [one.question for one in rendered[len(exam.items) :]]


def _render_with_cache(exam: Exam) -> list[web.Rendered]:
    """Render an exam's questions through the cache.

    Every change redraws the page, but few change how a question looks, so most need no pandoc.
    """

    def key(item: Item) -> str:
        looks = (
            item.content,
            item.order,
            item.content.parts and item.points,
            item.shows_hint,
            exam.layout.language,
            exam.layout.words,
            sorted(item.content.image_names & set(exam.images)),
        )
        return f"typeset:{hashlib.sha256(repr(looks).encode()).hexdigest()}"

    keys = [key(item) for item in exam.items]
    known = cache.get_many(keys)
    if new := {key: item for key, item in zip(keys, exam.items, strict=True) if key not in known}:
        fresh = dict(zip(new, web.render_exam(replace(exam, items=list(new.values()))), strict=True))
        cache.set_many(fresh, CACHE_SECONDS)
        known |= fresh
    return [known[key] for key in keys]


def find_next_place(
    paper: Paper, items: list[PaperItem], item: PaperItem, by: int
) -> tuple[int, int | None] | None:
    """Return the position and section, from 1, one step up (-1) or down (1), or None at the paper's end.

    At a section's edge, the question keeps its number and changes section.
    """
    beside = item.position + by
    if 0 <= beside < len(items) and items[beside].section == item.section:
        return beside + 1, None
    if 0 <= item.section + by < len(paper.sections):
        return item.position + 1, item.section + by + 1
    return None
