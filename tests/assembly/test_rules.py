from dataclasses import fields

from assembly.bank import QUESTION_TYPES, RATINGS
from assembly.blueprint import Rules
from assembly.rules import RULES
from testbank import content
from testbank.question_types import QuestionType


def test_every_field_of_the_rules_has_one_entry():
    settings = {rule.setting for rule in RULES.values() if rule.setting.startswith("rules.")}
    assert settings == {f"rules.{field.name}" for field in fields(Rules)}


def test_no_two_rules_are_blamed_alike():
    assert len({rule.blame for rule in RULES.values()}) == len(RULES)


def test_the_engine_knows_every_question_type_and_rating():
    assert content.RATINGS == RATINGS
    assert tuple(QuestionType) == QUESTION_TYPES
