"""Turning a class's marks into a paper's stored results, which say nothing of any one student."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User

from testbank.actions.core.locks import change_bank
from testbank.actions.papers import arrangements
from testbank.actions.results.corrected_keys import TRUTHS, load_corrections, name_scoring
from testbank.analysis import Analysis, QuestionAnalysis, analyse_marks
from testbank.formats.marks import FormMarks
from testbank.models import ItemResult, Marking, Paper, PaperItem
from testbank.printing.exam import Order
from testbank.printing.question import format_letter
from testbank.question_types import QuestionType


def store_results(
    paper: Paper, forms: Mapping[int, FormMarks], uploader: User | None = None, **fields: Any
) -> bool:
    """Analyse each form's marks and store the results. Returns whether they replaced earlier ones.

    The marks must have been scored with today's corrections. `fields` are further fields of the `Marking`.
    """
    analyses = {
        form: analyse_marks(one.scores, one.points, one.chosen, one.keys) for form, one in forms.items()
    }
    summaries = [_summarise_form(*each) for each in analyses.items()]
    marking = Marking(paper=paper, uploaded_by=uploader, forms=summaries, **fields)
    rows = [
        _build_item_result(marking, item, order, analysis.students, figures)
        for form, analysis in analyses.items()
        for item, order in arrangements.load_places(paper, form)
        if (figures := analysis.items[item.position]).p_value is not None
    ]
    corrections = load_corrections(paper)
    for row in rows:
        row.scored_as = name_scoring(row.item.version.content, corrections.get(row.item.version.question_id))
        if row.scored_as == ItemResult.FULL_CREDIT:
            row.flags = []  # it only seems too easy
    with change_bank(paper.course):  # results feed the bank's difficulties
        replaced, _ = Marking.objects.filter(paper=paper).delete()
        marking.save()
        ItemResult.objects.bulk_create(rows)
    return bool(replaced)


def _summarise_form(form: int, analysis: Analysis) -> dict[str, Any]:
    return {"form": form} | {name: value for name, value in analysis.to_dict().items() if name != "items"}


def _build_item_result(
    marking: Marking, item: PaperItem, order: Order, students: int, figures: QuestionAnalysis
) -> ItemResult:
    """Build one question's result. `order` is that of version A, whose letters the choices take."""
    letters: dict[int | None, str]
    if item.version.content.type is QuestionType.TRUE_FALSE:
        letters = dict(enumerate(TRUTHS))
    else:
        shown = order.choices or range(len(figures.choices))
        letters = {choice: format_letter(place) for place, choice in enumerate(shown)}
    by_choice = {draw.choice: draw for draw in figures.choices}
    draws = [*(by_choice[choice] for choice in letters), figures.blank] if figures.blank else []
    return ItemResult(
        marking=marking,
        item=item,
        students=students,
        p_value=figures.p_value or 0,
        discrimination=figures.discrimination,
        suspect_key=any(flag.kind == "suspect_key" for flag in figures.flags),
        alpha_if_deleted=figures.alpha_if_deleted,
        choices=[asdict(draw) | {"letter": letters.get(draw.choice, "")} for draw in draws],
        flags=[asdict(flag) | {"letter": letters.get(flag.choice, "")} for flag in figures.flags],
    )
