"""How a question fared, gathered from every marked paper that it was on."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db.models import Count, Max, QuerySet
from django.utils import timezone

from testbank.content import Content, Part, Passage
from testbank.models import ItemResult, Paper, Question, QuestionVersion

# Students and p-value, by a question's id and its `hash_wording_and_key`.
ObservedFigures = dict[tuple[str, str], tuple[int, float]]


@dataclass(frozen=True)
class PaperFigures:
    """How a question fared on one marked paper."""

    paper: Paper | None  # None unless the reader may see it
    marked: datetime.date
    version: int
    outdated: bool  # it was scored by another wording or key, or everyone was given the points
    students: int
    p_value: float
    discrimination: float | None
    suspect_key: bool


@dataclass(frozen=True)
class QuestionStatistics:
    """How a question fared overall, and on each paper. The overall figures leave out outdated papers."""

    students: int
    p_value: float | None
    discrimination: float | None
    suspect_key: bool
    sittings: list[PaperFigures]  # newest first


def gather_statistics(reader: User, question: Question) -> QuestionStatistics:
    """Gather a question's figures from every marked paper.

    A paper with marks has been sat, so its figures count for every reader, but only those who may see it
    learn which paper it is.
    """
    results = ItemResult.objects.filter(item__version__question=question, students__gt=0)
    results = results.select_related("marking", "item__version").order_by("-marking__created", "item__form")
    papers = Paper.objects.visible_to(reader).select_related("owner").defer("result", "report")
    seen = papers.in_bulk({result.marking.paper_id for result in results})
    today = hash_wording_and_key(question.version.content)
    sittings = [
        PaperFigures(
            paper=seen.get(result.marking.paper_id),
            marked=timezone.localdate(result.marking.created),
            version=result.item.version.number,
            outdated=(result.scored_as or hash_wording_and_key(result.item.version.content)) != today,
            students=result.students,
            p_value=result.p_value,
            discrimination=result.discrimination,
            suspect_key=result.suspect_key,
        )
        for result in results
    ]
    counted = [one for one in sittings if not one.outdated]
    students, p_value = _pool_figures([(one.students, one.p_value) for one in counted])
    defined = [(one.students, one.discrimination) for one in counted if one.discrimination is not None]
    overruled = any(
        result.scored_as not in ("", today, ItemResult.FULL_CREDIT)
        and hash_wording_and_key(result.item.version.content) == today
        for result in results
    )
    return QuestionStatistics(
        students=students,
        p_value=p_value if students else None,
        discrimination=_pool_figures(defined)[1] if defined else None,
        suspect_key=overruled or any(one.suspect_key for one in counted),
        sittings=sittings,
    )


def hash_wording_and_key(content: Content) -> str:
    """Return a hash that is equal for versions which ask and accept the same.

    Feedback, a worked solution, shuffling, the room to write and a passage's name change no mark, so they are
    left out. So are the parts' points, as the question's own are.
    """
    choices = tuple(replace(choice, feedback="", fixed=False) for choice in content.choices)
    parts = tuple(Part(part.text, answer=part.answer) for part in content.parts)
    passage = content.passage and Passage(content.passage.text)
    bare = replace(content, choices=choices, solution="", parts=parts, passage=passage, shuffle=None)
    return (bare if bare.has_answer else replace(bare, solution=content.solution)).fingerprint


def load_observed_figures(course_id: int) -> ObservedFigures:
    """Return the students and p-value of each question of a course, pooled over its marked papers."""
    results = _list_results(course_id)
    versions = QuestionVersion.objects.filter(pk__in=results.values("item__version"))
    names = {
        pk: (slug, hash_wording_and_key(Content.from_dict(content)))
        for pk, slug, content in versions.values_list("pk", "question__slug", "content_data")
    }
    figures = defaultdict(list)
    rows = results.values_list("item__version", "scored_as", "students", "p_value")
    for version, scored_as, students, p_value in rows:
        if version in names:  # or its marks came in between the two queries
            slug, printed = names[version]
            figures[slug, scored_as or printed].append((students, p_value))
    return {name: _pool_figures(sittings) for name, sittings in figures.items()}


def read_results_stamp(course_id: int) -> tuple[int, int | None]:
    """Return a cache key that changes with every upload or removal of marks.

    Results are replaced and never edited, so their count and newest id are enough.
    """
    found = _list_results(course_id).aggregate(count=Count("pk"), last=Max("pk"))
    return found["count"], found["last"]


def _list_results(course_id: int) -> QuerySet[ItemResult]:
    return ItemResult.objects.filter(marking__paper__course=course_id, students__gt=0).order_by("pk")


def _pool_figures(figures: Sequence[tuple[int, float]]) -> tuple[int, float]:
    """Return the total of students, and the mean of a figure over them."""
    total = sum(students for students, _ in figures)
    return total, sum(students * figure for students, figure in figures) / (total or 1)
