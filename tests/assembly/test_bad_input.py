import pickle
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from assembly import Bank, Blueprint, CycleError, InputError, Question, TopicGraph, check, explain, solve
from assembly.blueprint import Rules
from tests.assembly.banks import blueprint, little_bank


def errors_of(function, *args, **kwargs):
    with pytest.raises(InputError) as caught:
        function(*args, **kwargs)
    return caught.value.errors


def test_a_cycle_is_spelled_out():
    with pytest.raises(CycleError, match="Algebra → b → c → Algebra") as caught:
        TopicGraph({"z": [], "a": ["c", "z"], "b": ["a"], "c": ["b"]}, {"a": "Algebra"})
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.cycle, str(copy)) == (["a", "b", "c", "a"], str(caught.value))


@pytest.mark.parametrize(
    ("prerequisites", "words"),
    [({"a": ["a"]}, "a → a"), ({"a": ["x"]}, 'a needs "x"'), ({str(n): [] for n in range(2001)}, "2,000")],
)
def test_a_bad_graph(prerequisites, words):
    with pytest.raises(InputError, match=words):
        TopicGraph(prerequisites)


def test_every_bad_label_is_named_with_its_question():
    questions = [Question("a", ["x"], 9, 0, -1, float("nan")), Question("a", [], "high", 1.5)]
    errors = errors_of(Bank, TopicGraph({"t": []}), questions)
    assert set(errors) == {"id", "topics", "bloom", "steps", "points", "minutes"}
    assert errors["bloom"].endswith('from 1 to 6, but a has 9 and a has "high".')


def test_a_bank_past_the_limit():
    questions = [Question("a", ["t"], 1, 1)] * 100_001
    assert "100,000" in errors_of(Bank, TopicGraph({"t": []}), questions)["questions"]


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("lenght", 3, 'Did you mean "length"?'),
        ("length", None, "required"),
        ("length", 0, "not 0"),
        ("length", 201, "1 to 200, not 201"),
        ("length", True, "not true"),
        ("length", 2.5, "not 2.5"),
        ("length", "10", 'not "10"'),
        ("difficulty", 1.5, "not 1.5"),
        ("difficulty", 0, "above 0"),
        ("difficulty", float("nan"), "not NaN"),
        ("length_mode", "roughly", '"roughly"'),
        ("key_topics", "chain", "a list"),
        ("scope", [1], "not [1]"),
        ("bloom_mix", [1, 2], "6 numbers"),
        ("bloom_mix", [0] * 6, "not all zero"),
        ("weights", {"emphasis": 0, "coverage": 0, "bloom": 0, "difficulty": 0}, "not all zero"),
        ("weights", {"bloom": -1, "coverage": 2}, "none negative"),
        ("weights", {"beauty": 1}, "beauty"),
        ("weights", {"emphasis": 1}, "no key topic"),
        ("load_weights", [1, 1, float("inf")], "Infinity"),
        ("decay", 2, "not 2"),
        ("time_limit", 301, "at most 300"),
        ("forms", 11, "1 to 10"),
        ("max_overlap", -1, "not -1"),
        ("rules", [], "an object"),
        ("rules.shortest", 1, "no setting"),
        ("rules.minutes", [60, 30], "not [60, 30]"),
        ("rules.points", 100, "two numbers"),
        ("rules.max_per_topic", 0, "not 0"),
        ("rules.min_per_key_topic", -1, "not -1"),
        ("rules.types", {"oral": [0, 1]}, "oral"),
        ("rules.types", {"essay": [0.5, 1]}, "whole numbers"),
        ("rules.include", "q1", "a list"),
        ("rules.enemies", ["q1", "q2"], "groups"),
        ("rules.together", [["q1", "q1"]], "two or more"),
        ("rules.require_answer", 1, "true or false"),
        ("rules.avoid_similar", "yes", "true or false"),
        ("rules.not_in_last", 101, "0 to 100"),
        ("rules.unlike", "q1", "a list"),
    ],
)
def test_a_bad_setting(field, value, words):
    rule = field.partition(".")[2]
    errors = errors_of(blueprint, **({"rules": {rule: value}} if rule else {field: value}))
    assert list(errors) == [field]
    assert words in errors[field]


def test_all_bad_settings_come_at_once():
    errors = errors_of(Blueprint.from_dict, {"difficulty": 2, "rules": {"minutes": 1}})
    assert set(errors) == {"length", "difficulty", "rules.minutes"}
    assert set(errors_of(Blueprint.from_dict, [])) == {"blueprint"}


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.sampled_from(["", "chain", "set", 10**400]),
    lambda inner: st.lists(inner, max_size=6) | st.dictionaries(st.sampled_from(["bloom", "essay"]), inner),
    max_leaves=6,
)


@settings(max_examples=300)
@given(st.sampled_from([*vars(blueprint()), *vars(Rules())]), JSON)
def test_any_json_is_refused_in_words_or_solved(field, value):
    with suppress(InputError):
        asked = blueprint(**({"rules": {field: value}} if field in vars(Rules()) else {field: value}))
        result = solve(little_bank(), asked)
        assert bool(result.forms) != bool(result.conflicts)


@pytest.mark.parametrize("function", [check, solve])
@pytest.mark.parametrize(
    ("asked", "field", "words"),
    [
        ({"key_topics": ["waves"]}, "key_topics", '"waves"'),
        ({"scope": ["waves"]}, "scope", '"waves"'),
        ({"key_topics": ["areas"], "scope": ["chain"]}, "key_topics", "leaves out Areas"),
        ({"rules": {"include": ["q9"]}}, "rules.include", '"q9"'),
        ({"rules": {"exclude": ["q9"]}}, "rules.exclude", '"q9"'),
        ({"rules": {"enemies": [["set", "q9"]]}}, "rules.enemies", '"q9"'),
        ({"rules": {"together": [["set", "q9"]]}}, "rules.together", '"q9"'),
    ],
)
def test_a_blueprint_that_does_not_fit_the_bank(function, asked, field, words):
    errors = errors_of(function, little_bank(), blueprint(**asked))
    assert list(errors) == [field]
    assert words in errors[field]


@pytest.mark.parametrize("function", [check, solve])
def test_an_empty_bank(function):
    assert list(errors_of(function, Bank(TopicGraph({"a": []}), []), blueprint())) == ["bank"]


def test_more_questions_than_are_eligible():
    errors = errors_of(check, little_bank(), blueprint(length=6, rules={"require_answer": True}))
    assert errors == {"length": "You asked for 6 questions, but the scope and rules leave 5 of the bank's 6."}
    check(little_bank(), blueprint(length=9, length_mode="at_most"))


def test_an_unknown_method_and_a_bad_seed():
    assert set(errors_of(solve, little_bank(), blueprint(), method="guess", seed=-1)) == {"method", "seed"}


@pytest.mark.parametrize(("ids", "words"), [([], "no questions"), (["q9"], '"q9"'), (["set"] * 2, "repeats")])
def test_explaining_what_is_not_a_paper(ids, words):
    assert words in errors_of(explain, little_bank(), blueprint(), ids)["questions"]
