from dataclasses import replace

import pytest

from assembly import Bank, Blueprint, InputError, explain, solve, survey
from tests.assembly.banks import blueprint
from tests.assembly.test_spread import course


def conflict_of(bank, length, table):
    (conflict,) = solve(bank, blueprint(length=length, rules={"table": table, "spread": True})).conflicts
    return conflict


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"units": ["A"]}, "Row 1 of the table: It needs a count or points."),
        ({"unit": ["A"], "count": [1, 1]}, 'Did you mean "units"?'),
        ({"count": [2, 1]}, "two whole numbers, the lowest then the highest"),
        ({"rating": ["tough"], "count": [1, 1]}, 'some of "easy", "medium" and "hard"'),
        ({"bloom": [True], "count": [1, 1]}, "The Bloom levels must be"),
        ({"units": ["Z"], "count": [1, 1]}, 'The course has no unit "Z".'),
        ({"topics": ["A9"], "count": [1, 1]}, 'The course has no topic "A9".'),
        ("A", "a list of at most 500 rows"),
    ],
)
def test_a_bad_row_is_refused_by_name(row, words):
    with pytest.raises(InputError) as refusal:
        solve(course([2]), blueprint(rules={"table": [row]}))
    assert words in refusal.value.errors["rules.table"]


def test_a_table_survives_the_round_trip():
    rules = {"table": [{"units": ["A"], "bloom": [1, 2], "count": [0, 3]}], "spread": True}
    asked = blueprint(rules=rules, total_points=100, points_by_type={"essay": 5})
    assert asked.to_dict()["rules"] == rules
    assert Blueprint.from_dict(asked.to_dict()) == asked


def test_a_cell_that_the_bank_cannot_fill_is_named_with_its_fix():
    bank = course([1, 1])
    bank = Bank(bank.graph, [replace(q, rating="hard" if q.id == "A0-0" else "") for q in bank.questions])
    conflict = conflict_of(bank, 4, [{"units": ["A"], "rating": ["hard"], "count": [2, 2]}])
    assert conflict.message == (
        "A paper of 4 questions cannot have 2 questions from A rated hard. "
        "The bank offers 1 question from A rated hard."
    )
    assert conflict.fix.label == "Allow 1 question from A rated hard"


def test_a_table_that_does_not_add_up_offers_its_own_length():
    conflict = conflict_of(course([1, 1]), 4, [{"units": [unit], "count": [3, 3]} for unit in "AB"])
    assert conflict.message.endswith("The table adds up to 6.")
    assert conflict.length_fix.changes == {"length": 6}


def test_explain_gives_each_limit_of_the_table():
    asked = blueprint(rules={"table": [{"units": ["B"], "count": [1, 2], "points": [2, 9]}]})
    assert explain(course([1, 1]), asked, ["A0-0", "A0-1", "B0-0"])["table"] == [
        {"subject": "from B", "counts": "questions", "asked": [1, 2], "got": 1},
        {"subject": "from B", "counts": "points", "asked": [2, 9], "got": 1},
    ]


def test_difficulty_is_not_informative_when_it_only_follows_the_type():
    varied = course([3])
    flat = [replace(q, topics=["A0"], bloom=1, steps=1, type="multiple_choice") for q in varied.questions]
    flat[0] = replace(flat[0], bloom=5, type="essay")
    assert survey(varied, blueprint())["difficulty_informative"]
    assert not survey(Bank(varied.graph, flat), blueprint())["difficulty_informative"]
