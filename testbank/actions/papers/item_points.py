"""An item's two kinds of points: its own, which the rules count, and the printed ones."""

from collections.abc import Sequence
from typing import Any

import assembly
from testbank.actions.papers.scaling import Scaled, Worth, find_least_points, scale_form
from testbank.models import Paper, PaperItem, QuestionVersion

SCALE_FIELDS = ("total_points", "points_by_type")


def get_scale(paper: Paper) -> dict[str, Any]:
    """Return the paper's total and its points by type, whichever it has."""
    return {name: value for name in SCALE_FIELDS if (value := paper.blueprint.settings.get(name))}


def get_default_points(version: QuestionVersion) -> float:
    """Return what a question is worth in the bank."""
    return 1 if version.labels.points is None else round(version.labels.points, 6)


def get_own_points(item: PaperItem) -> float:
    """Return an item's points before scaling: those set by hand, or else its question's."""
    return item.points if item.points_by_hand else get_default_points(item.version)


def weigh_item(item: PaperItem) -> Worth:
    """Return what an item's printed points depend on."""
    content, own = item.version.content, get_own_points(item)
    return Worth(content.type, own, item.points_by_hand, find_least_points(content.parts, own))


def list_scaled(form: Sequence[PaperItem]) -> Scaled:
    """Return a form's points as they stand, to be a model for `compute_points` after it has changed."""
    return [(weigh_item(item), item.points) for item in form]


def compute_points(
    paper: Paper, form: Sequence[PaperItem], before: Scaled = (), beside: Sequence[PaperItem] = ()
) -> list[float]:
    """Return the points to print for a form, close to what it had `before` and to the form `beside` it."""
    return scale_form(
        assembly.Blueprint.from_dict(paper.blueprint.settings),
        [weigh_item(item) for item in form],
        [model for model in (before, list_scaled(beside)) if model],
        [item.points if item.pk and before else None for item in form],
    )


def find_model_form(paper: Paper, forms: Sequence[Sequence[PaperItem]], number: int) -> Sequence[PaperItem]:
    """Return the parallel form whose points a form, counted from 0, should match; empty if there is none."""
    return forms[0 if number else 1] if paper.has_parallel_forms else ()


def update_points(paper: Paper, forms: Sequence[Sequence[PaperItem]], before: Sequence[Scaled]) -> bool:
    """Give every item its printed points. Returns whether some set by hand had to give way to the total.

    `before` has each form as it stood, or is empty if the scale itself has changed.
    """
    gave_way = False
    for number, form in enumerate(forms):
        # A model must be scaled already, which the second form is only if it has not changed.
        settled = number or (len(before) > 1 and list_scaled(forms[1]) == before[1])
        beside = find_model_form(paper, forms, number) if settled else ()
        printed = compute_points(paper, form, before[number] if before else (), beside)
        for item, points in zip(form, printed, strict=True):
            if item.points_by_hand and points != item.points:
                item.points_by_hand, gave_way = False, True
            item.points = points
    return gave_way
