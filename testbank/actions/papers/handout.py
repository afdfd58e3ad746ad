"""Laying a new result out as it will be handed out: in sections, and with its printed points."""

from dataclasses import dataclass, replace

import assembly
from testbank.actions.papers.scaling import Scaled, Worth, scale_form
from testbank.actions.papers.sections import plan_sections
from testbank.question_types import QuestionType


@dataclass(frozen=True)
class Handout:
    """The engine's result in its printed order, with the sections that all its forms share."""

    result: assembly.Result
    sections: list[dict[str, str]]
    section_numbers: dict[str, int]  # by question id, from 0
    points: list[list[float]]  # as printed, for each form


def build_handout(bank: assembly.Bank, blueprint: assembly.Blueprint, result: assembly.Result) -> Handout:
    """Put quick questions before written ones if the paper is planned by unit, and scale its points."""

    def weigh(id: str) -> Worth:
        position = bank.position[id]
        return Worth(bank.questions[position].type, round(float(bank.points[position]), 6))

    types = [{id: QuestionType(weigh(id).type) for id in form.questions} for form in result.forms]
    sections, numbers = plan_sections(blueprint, types)
    forms, points, models = [], [], list[Scaled]()
    for form in result.forms:
        ids = sorted(form.questions, key=numbers.__getitem__)
        questions = [weigh(id) for id in ids]
        points.append(scale_form(blueprint, questions, models))
        if blueprint.forms > 1 and not models:
            models.append(list(zip(questions, points[0], strict=True)))
        forms.append(replace(form, questions=ids, points=None if form.points is None else points[-1]))
    return Handout(replace(result, forms=forms), sections, numbers, points)
