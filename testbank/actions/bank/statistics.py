"""How a question fared, gathered from every marked paper that it was on."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db.models import Count, Max, QuerySet
from django.utils import timezone

from testbank.content import Content
from testbank.models import ItemResult, Paper, Question, QuestionVersion

# Students and p-value, by a question's id and its `wording_and_key`.
Observed = dict[tuple[str, str], tuple[int, float]]


@dataclass(frozen=True)
class Sitting:
    paper: Paper | None  # None unless the reader may see it
    marked: datetime.date
    version: int
    outdated: bool  # the wording or the key has changed since
    students: int
    p_value: float
    discrimination: float | None
    suspect_key: bool


@dataclass(frozen=True)
class Statistics:
    """The overall figures leave out the outdated sittings."""

    students: int
    p_value: float | None
    discrimination: float | None
    suspect_key: bool
    sittings: list[Sitting]  # newest first


def statistics_of(reader: User, question: Question) -> Statistics:
    """A paper with marks has been sat, so its figures count for every reader. Its name does not."""
    results = ItemResult.objects.filter(item__version__question=question, students__gt=0)
    results = results.select_related("marking", "item__version").order_by("-marking__created", "item__form")
    papers = Paper.objects.visible_to(reader).select_related("owner").defer("result", "report")
    seen = papers.in_bulk({result.marking.paper_id for result in results})
    today = wording_and_key(question.version.content)
    sittings = [
        Sitting(
            paper=seen.get(result.marking.paper_id),
            marked=timezone.localdate(result.marking.created),
            version=result.item.version.number,
            outdated=wording_and_key(result.item.version.content) != today,
            students=result.students,
            p_value=result.p_value,
            discrimination=result.discrimination,
            suspect_key=result.suspect_key,
        )
        for result in results
    ]
    counted = [one for one in sittings if not one.outdated]
    students, p_value = _pooled([(one.students, one.p_value) for one in counted])
    defined = [(one.students, one.discrimination) for one in counted if one.discrimination is not None]
    return Statistics(
        students=students,
        p_value=p_value if students else None,
        discrimination=_pooled(defined)[1] if defined else None,
        suspect_key=any(one.suspect_key for one in counted),
        sittings=sittings,
    )


def wording_and_key(content: Content) -> str:
    """Equal for versions that ask and accept the same. Feedback and a worked solution change no mark."""
    choices = tuple(replace(choice, feedback="", fixed=False) for choice in content.choices)
    bare = replace(content, choices=choices, solution="")
    return (bare if bare.has_answer else replace(bare, solution=content.solution)).fingerprint


def observed_in(course_id: int) -> Observed:
    results = _results(course_id)
    versions = QuestionVersion.objects.filter(pk__in=results.values("item__version"))
    names = {
        pk: (slug, wording_and_key(Content.from_dict(content)))
        for pk, slug, content in versions.values_list("pk", "question__slug", "content_data")
    }
    figures = defaultdict(list)
    for version, students, p_value in results.values_list("item__version", "students", "p_value"):
        if version in names:  # or its marks came in between the two queries
            figures[names[version]].append((students, p_value))
    return {name: _pooled(sittings) for name, sittings in figures.items()}


def results_stamp(course_id: int) -> tuple[int, int | None]:
    """Changes with every upload or removal of marks, since results are replaced and never edited."""
    found = _results(course_id).aggregate(count=Count("pk"), last=Max("pk"))
    return found["count"], found["last"]


def _results(course_id: int) -> QuerySet[ItemResult]:
    return ItemResult.objects.filter(marking__paper__course=course_id, students__gt=0).order_by("pk")


def _pooled(figures: Sequence[tuple[int, float]]) -> tuple[int, float]:
    """All the students, and the mean of a figure over them."""
    total = sum(students for students, _ in figures)
    return total, sum(students * figure for students, figure in figures) / (total or 1)
