"""Finding the best questions to swap one for."""

from dataclasses import dataclass, replace
from typing import Any

from django.contrib.auth.models import User

import assembly
from assembly.rules.spread import BY_UNIT
from testbank.actions.core.permissions import require_owner
from testbank.actions.core.validation import translate_engine_errors
from testbank.actions.papers.drafts import Draft
from testbank.actions.papers.item_points import compute_points, find_model_form, list_scaled
from testbank.actions.papers.passage_groups import list_fellows
from testbank.actions.papers.rescore import Form, ScoringContext, list_ids, load_forms
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question

MAX_REPLACEMENTS = 20


@dataclass(frozen=True)
class Replacement:
    """A question that could take another's place, and what the swap would change."""

    question: Question
    fitness_change: float
    difficulty_change: float  # of the whole paper
    topics_gained: list[str]  # names
    topics_lost: list[str]
    bloom: int
    points: float  # as it would be printed
    minutes: float
    rating: str = ""
    brings_passage: bool = False  # one that the form does not print yet
    strands_passage: bool = False  # the leaving question's, which would have one question left
    reading_change: float = 0  # in the form's minutes of reading
    bends_spread: bool = False  # it is from other topics, since the leaving question's have no other


def find_replacements(actor: User, item: PaperItem, count: int = 5) -> list[Replacement]:
    """Return the best replacements for one question.

    None makes a rule worse, unless the spread alone leaves none. They then come from its unit, or else any.
    """
    require_owner(actor, item.paper.owner, item.paper.course)
    if not 1 <= count <= MAX_REPLACEMENTS:
        raise Invalid({"count": f"The count must be from 1 to {MAX_REPLACEMENTS}, not {count}."})
    paper = Paper.objects.select_related("course", "blueprint").filter(pk=item.paper_id).first()
    if paper is None:
        raise Invalid("This paper has been deleted.")
    if paper.finalised:
        raise Invalid("This paper is finalised, so it cannot be changed.")
    forms = load_forms(paper)
    form, item = Draft(paper, forms).find_item(item)
    context = ScoringContext(paper, forms)
    bank, blueprint, leaving = (
        context.build_bank(form),
        context.build_blueprint(item.form),
        item.version.question.slug,
    )
    others = [list_ids(other) for other in forms if other is not form and paper.has_parallel_forms]
    with translate_engine_errors():
        found = assembly.swaps(bank, blueprint, list_ids(form), leaving, count, others)
        bends_spread = bool(blueprint.rules.spread and not found)
        for spread in (BY_UNIT, False) if bends_spread else ():
            looser = replace(blueprint, rules=replace(blueprint.rules, spread=spread))
            found = found or assembly.swaps(bank, looser, list_ids(form), leaving, count, others)
    rows = paper.course.questions.filter(slug__in=[one.id for one in found]).select_related("current")
    questions = {question.slug: question for question in rows}
    return [
        Replacement(
            questions[one.id],
            one.fitness_change,
            one.difficulty_change,
            [bank.graph.name(id) for id in one.topics_gained],
            [bank.graph.name(id) for id in one.topics_lost],
            bloom=int(bank.bloom[bank.position[one.id]]),
            points=_predict_points(paper, forms, item, questions[one.id]),
            minutes=float(bank.minutes[bank.position[one.id]]),
            rating=bank.questions[bank.position[one.id]].rating,
            bends_spread=bends_spread,
            **_compare_passages(form, item, questions[one.id]),
        )
        for one in found
        if one.id in questions
    ]


def _compare_passages(form: Form, leaving: PaperItem, question: Question) -> dict[str, Any]:
    new = PaperItem(version=question.version)
    swapped = [new if item is leaving else item for item in form]
    return {
        "brings_passage": bool(new.version.content.passage) and not list_fellows(new, form),
        "strands_passage": len(list_fellows(leaving, form)) == len(list_fellows(leaving, swapped)) == 1,
        "reading_change": _count_reading(swapped) - _count_reading(form),
    }


def _count_reading(form: Form) -> float:
    passages = (item.version.content.passage for item in form)
    return sum({passage.identity: passage.reading_minutes for passage in passages if passage}.values())


def _predict_points(paper: Paper, forms: list[Form], leaving: PaperItem, question: Question) -> float:
    form = forms[leaving.form]
    swapped = [PaperItem(version=question.version) if item is leaving else item for item in form]
    beside = find_model_form(paper, forms, leaving.form)
    return compute_points(paper, swapped, list_scaled(form), beside)[leaving.position]
