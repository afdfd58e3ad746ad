"""Laying a new result out as it will be handed out: in sections, and with its printed points."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import assembly
from testbank.actions.papers.scaling import Scaled, Worth, find_least_points, scale_form
from testbank.actions.papers.sections import plan_sections
from testbank.content import Content


@dataclass(frozen=True)
class Handout:
    """The engine's result in its printed order, with the sections that all its forms share."""

    result: assembly.Result
    sections: list[dict[str, str]]
    section_numbers: dict[str, int]  # by question id, from 0
    points: list[list[float]]  # as printed, for each form


def build_handout(
    bank: assembly.Bank,
    blueprint: assembly.Blueprint,
    result: assembly.Result,
    contents: Mapping[str, Content],
) -> Handout:
    """Put quick questions before written ones if the paper is planned by unit, and scale its points.

    `contents` holds the chosen questions, by id.
    """

    def weigh(id: str) -> Worth:
        own = round(float(bank.points[bank.position[id]]), 6)
        return Worth(contents[id].type, own, least=find_least_points(contents[id].parts, own))

    types = [{id: contents[id].type for id in form.questions} for form in result.forms]
    passages = {id: bank.questions[bank.position[id]].passage for form in types for id in form}
    sections, numbers = plan_sections(blueprint, types, passages)
    forms, points, models = [], [], list[Scaled]()
    for form in result.forms:
        ids = sorted(form.questions, key=numbers.__getitem__)
        questions = [weigh(id) for id in ids]
        points.append(scale_form(blueprint, questions, models))
        if blueprint.forms > 1 and not models:
            models.append(list(zip(questions, points[0], strict=True)))
        forms.append(replace(form, questions=ids, points=None if form.points is None else points[-1]))
    return Handout(replace(result, forms=forms), sections, numbers, points)
