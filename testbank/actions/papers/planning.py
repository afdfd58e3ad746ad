"""Checking a blueprint against a course's bank before a paper is asked for. Nothing here writes."""

import itertools
from typing import Any

from django.contrib.auth.models import User

import assembly
from assembly.reports import Survey
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.validation import translate_engine_errors
from testbank.models import Course


def check_blueprint(course: Course, settings: Any) -> assembly.Blueprint:
    """Return the settings as a blueprint.

    Settings that are invalid, or do not fit the course, are refused.
    """
    with translate_engine_errors():
        blueprint = assembly.Blueprint.from_dict(settings)
        assembly.check(load_bank(course).bank, blueprint)
    return blueprint


def survey_bank(course: Course, settings: Any, reader: User | None = None) -> Survey:
    """Return what the bank offers a blueprint that is still being filled in."""
    loaded = load_bank(course, reader)
    with translate_engine_errors():
        survey = assembly.survey(loaded.bank, assembly.Blueprint.from_dict(settings))
    survey["difficulty_informative"] &= not loaded.mostly_estimated
    return survey


def is_possible(bank: assembly.Bank, settings: Any) -> bool:
    """Tell whether a paper may meet the settings. It is False only when it is certain that none does."""
    with translate_engine_errors():
        return assembly.possible(bank, assembly.Blueprint.from_dict(settings)) is not False


def pick_unused_seed(owner: User, course: Course, settings: Any) -> int:
    """Return the lowest seed that the owner's recent papers have not tried with these same settings."""
    wanted = check_blueprint(course, settings).to_dict()
    recent = course.papers.filter(owner=owner).values_list("seed", "blueprint__settings")[:100]
    tried = {seed for seed, earlier in recent if earlier == wanted}
    return next(seed for seed in itertools.count() if seed not in tried)
