"""A paper's stored results as plain data, for the page and the API alike."""

from dataclasses import asdict
from typing import Any

from testbank.actions.results import mastery
from testbank.content import BLOOM_LEVELS
from testbank.models import ItemResult, Marking, Paper


def list_item_results(paper: Paper) -> list[ItemResult]:
    """Return the result of each of a paper's questions, in the order of the paper."""
    results = ItemResult.objects.filter(marking__paper=paper).order_by("item__form", "item__position")
    return list(results.select_related("item__version__question__current"))


def summarise_results(paper: Paper) -> dict[str, Any] | None:
    """Return a paper's results, or None until marks are uploaded.

    Numbers and letters are those of version A.
    """
    marking = Marking.objects.filter(paper=paper).first()
    if marking is None or paper.report is None:
        return None
    results = list_item_results(paper)
    names = {topic["id"]: topic["name"] for topic in paper.report["topics"]}
    units = {topic["id"]: topic.get("unit", "") for topic in paper.report["topics"]}
    predicted = [
        {one["id"]: one["difficulty"] for one in form["questions"]} for form in paper.report["forms"]
    ]
    questions = [
        (result.item.form, _summarise_question(result, predicted[result.item.form])) for result in results
    ]
    return {
        "uploaded": marking.created,
        "from_sheets": marking.from_sheets,
        "left_out": marking.left_out,
        "students": sum(form["students"] for form in marking.forms),
        "forms": [
            form | {"questions": [question for index, question in questions if index + 1 == form["form"]]}
            for form in marking.forms
        ],
        "units": [asdict(one) | {"name": one.id} for one in mastery.measure_by_unit(results, units)],
        "topics": [
            asdict(one) | {"name": names.get(one.id, one.id)} for one in mastery.measure_by_topic(results)
        ],
        "bloom": [
            asdict(one) | {"name": BLOOM_LEVELS[one.id]} for one in mastery.measure_by_bloom_level(results)
        ],
    }


def _summarise_question(result: ItemResult, predicted: dict[str, float]) -> dict[str, Any]:
    item, id = result.item, result.item.version.question.slug
    return {
        "item": item.pk,
        "number": item.position + 1,
        "question": id,
        "points": item.points,
        "p_value": result.p_value,
        "discrimination": result.discrimination,
        "alpha_if_deleted": result.alpha_if_deleted,
        "predicted_difficulty": predicted[id],
        "observed_difficulty": 1 - result.p_value,
        "suspect_key": result.suspect_key,
        "flags": result.flags,
        "choices": result.choices,
    }
