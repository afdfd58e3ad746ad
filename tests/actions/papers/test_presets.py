from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from assembly import Bank, Blueprint, solve
from assembly.blueprint import OBJECTIVES
from testbank.actions.bank.loading import build_bank
from testbank.actions.papers.presets import PRESETS, fit_preset
from testbank.formats.bank_files.reader import read_folder
from tests.assembly.test_spread import course

read_once = cache(read_folder)


def fit(bank, name="final", **typed):
    weights = dict(zip(OBJECTIVES, PRESETS[name].weights, strict=True))
    return fit_preset(
        bank, PRESETS[name], {"key_topics": [], "forms": 1, "rules": {}, "weights": weights} | typed
    )[0]


@pytest.mark.parametrize("with_units", [True, False])
@pytest.mark.parametrize("name", ["calculus", "elementary-algebra"])
def test_a_final_gives_every_unit_its_share(shared, name, with_units):
    topics, entries = read_once(shared / "banks" / name)
    bank = build_bank(topics if with_units else [replace(topic, unit="") for topic in topics], entries)
    unit_of = {topic.id: topic.unit for topic in topics}
    sizes = Counter(unit_of[topic] for topic in {entry.labels.topics[0] for entry in entries})
    for length in (20, 25, 40):
        result = solve(bank, Blueprint.from_dict(fit(bank, length=length)))
        mains = [bank.questions[bank.position[id]].topics[0] for id in result.forms[0].questions]
        got = Counter(unit_of[topic] for topic in mains)
        assert (result.status, len(set(mains))) == ("optimal", length)
        for unit, size in sizes.items():
            assert abs(got[unit] - length * size / sizes.total()) <= (1 if with_units else 2), (length, unit)
            assert got[unit] or not with_units


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_spreads(name):
    assert fit(course([2, 3]), name)["rules"]["spread"] is True


def test_the_length_follows_the_table_and_the_time_allowed():
    bank = course([2, 3])  # four minutes a question, on average
    table = [{"units": ["A"], "count": [11, 11]}, {"units": ["B"], "count": [12, 12]}]
    assert fit(bank, rules={"table": table})["length"] == 23
    assert fit(bank, rules={"minutes": [0, 30]})["length"] == 6
    assert fit(course([9, 9]), "quiz", rules={"minutes": [0, 90]})["length"] == 20


def test_the_spread_gives_way_to_what_was_typed_one_step_at_a_time():
    bank = course([2, 2])
    for slow, spread in (("A0", "units"), ("A", False)):
        timed = [replace(q, minutes=9 if q.id.startswith(slow) else 1) for q in bank.questions]
        rules = fit(Bank(bank.graph, timed), length=4, rules={"minutes": [0, 5]})["rules"]
        assert (rules["spread"], rules["minutes"]) == (spread, [0, 5])


def test_answers_are_required_unless_a_topic_would_go():
    bank = course([2])
    for unanswered, required in (("A0-0", True), ("A0", None)):
        questions = [replace(q, has_answer=not q.id.startswith(unanswered)) for q in bank.questions]
        assert fit(Bank(bank.graph, questions), length=4)["rules"].get("require_answer") is required


def test_a_focused_quiz_takes_nothing_from_later_topics():
    bank = course([3, 3])
    settings = fit(bank, "focused", key_topics=["A2"])
    ids = solve(bank, Blueprint.from_dict(settings)).forms[0].questions
    assert Counter(id[:2] for id in ids) == {"A0": 1, "A1": 1, "A2": 4}
