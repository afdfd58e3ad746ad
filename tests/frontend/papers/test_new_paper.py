"""The instructor's questions on the New paper form: what it covers, the table, the time and the total."""

import json
from collections import Counter

import pytest

import assembly
from assembly.points import assign_points
from frontend.forms.papers.outline import build_outline
from frontend.forms.papers.table_fields import parse_limits
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.layouts import get_layout
from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.models import Blueprint, Paper
from tests.support.builders import make_course_from

NEW = "/courses/UNITS/papers/new/"
UNITS = {"Week 1": "ab", "Week 2": "cd", "Week 3": "ef", "Week 4": "gh"}
PER_TOPIC = 10


def cell(unit, column="count"):
    return f"cell-{column}-unit-Week%20{unit}"


def by_week(column, *amounts):
    return {cell(week, column): amount for week, amount in enumerate(amounts, 1)}


@pytest.fixture
def course(db):
    """Eight topics in a chain. Each has nine one-point questions and an essay, which has no answer."""
    topics = [
        TopicEntry(id, f"Topic {id.upper()}", (chr(ord(id) - 1),) if id > "a" else (), unit=unit)
        for unit, ids in UNITS.items()
        for id in ids
    ]
    questions = [
        Entry(
            Content(f"Question {topic.id}{n}", answer="Yes") if n else Content(f"Essay {topic.id}", "essay"),
            Labels((topic.id,), n % 2 + 1, 1, 1 if n else 5, 1, rating="hard" if n > 7 else "easy"),
            id=f"{topic.id}{n}",
        )
        for topic in topics
        for n in range(PER_TOPIC)
    ]
    return make_course_from("UNITS", topics, questions)


def ask(web, **fields):
    answer = web.post(NEW, {"preset": "balanced", "only_ticked": "on", **fields})
    assert answer.status_code == 302, answer.context["form"].errors
    return Paper.objects.first()


def survey(web, **fields):
    return web.post(f"{NEW}survey/", {"preset": "balanced", "only_ticked": "on", **fields}).context


def pick(paper):
    """Return the questions that the engine picks for a paper, each with its printed points."""
    bank, blueprint = load_bank(paper.course).bank, assembly.Blueprint.from_dict(paper.blueprint.settings)
    result = assembly.solve(bank, blueprint)
    assert result.forms, result.conflicts
    questions = [bank.questions[bank.position[id]] for id in result.forms[0].questions]
    points = assign_points(blueprint, [(question.type, question.points) for question in questions])
    return list(zip(questions, points, strict=True))


def add_by_week(paper, in_points=False):
    totals = Counter()
    for question, points in pick(paper):
        totals[question.topics[0]] += points if in_points else 1
    return [sum(totals[id] for id in ids) for ids in UNITS.values()]


def post_again(web, **query):
    form = web.get(NEW, query).context["form"]
    values = {field.name: field.value() for field in form}
    posted = {name: value for name, value in values.items() if value is not None}
    return ask(web, **{"only_ticked": ""} | posted), values


def test_ticked_units_leave_out_the_earlier_ones_that_they_build_on(web):
    assert add_by_week(ask(web, scope=list("efgh"))) == [0, 0, 5, 5]
    assert {question.topics[0] for question, _ in pick(ask(web, scope=list("de")))} == {"d", "e"}
    shown = survey(web, scope=list("de"))
    assert (shown["eligible"], shown["covered"]) == (20, 2)
    assert "unit-Week%201" in shown["live"]["grid"]["hidden"]
    assert "unit-Week%202" not in shown["live"]["grid"]["hidden"]


def test_a_scope_posted_as_the_release_did_keeps_its_prerequisites(web):
    paper = ask(web, scope="f", only_ticked="", length=6)
    assert add_by_week(paper) == [2, 2, 2, 0]
    assert post_again(web, **{"from": paper.pk})[0].blueprint.settings == paper.blueprint.settings


@pytest.mark.parametrize(
    ("typed", "counts"),
    [
        (by_week("count", 5, 8, 12), [5, 8, 12, 0]),
        (by_week("count", 5, 8) | {"length": 19}, [5, 8, 3, 3]),
        (by_week("count", 0) | {"length": 6}, [0, 2, 2, 2]),
        ({"cell-count-topic-c": 3, cell(4): 2}, [0, 3, 0, 2]),
        ({cell(1, "ratingeasy"): 2, cell(1, "ratinghard"): 1, cell(3, "bloom2"): 4}, [3, 0, 4, 0]),
        ({"cell-bloom1-all": 5, "cell-bloom2-all": 7}, [3, 3, 3, 3]),
        ({"cell-ratinghard-all": 3, "preset": "quiz"}, [2, 2, 2, 2]),
        (by_week("points", 3, 4), [3, 4, 0, 0]),
        ({cell(4): 3, "preset": "focused", "key_topics": "b", "length": 6, cell(1): 3}, [3, 0, 0, 3]),
    ],
)
def test_the_paper_follows_the_table(web, typed, counts):
    assert add_by_week(ask(web, **typed)) == counts


def test_breakdowns_are_met_as_totals_and_within_units(web):
    typed = {
        "cell-typesessay-all": 2,
        "cell-ratinghard-all": "3+",
        cell(2, "bloom2"): 4,
        cell(2): 4,
        "length": 12,
    }
    questions = [question for question, _ in pick(ask(web, **typed))]
    assert sum(question.type == "essay" for question in questions) == 2
    assert sum(question.rating == "hard" for question in questions) >= 3
    assert [question.bloom for question in questions if question.topics[0] in "cd"] == [2] * 4


@pytest.mark.parametrize("more", [{}, {"preset": "final"}, {"length": 20}, {"length": 16}])
def test_points_that_add_up_to_the_total_are_shares_of_it(web, more):
    typed = by_week("points", 20, 30, 50) | {"total_points": 100} | more
    assert add_by_week(ask(web, **typed), in_points=True) == [20, 30, 50, 0]
    assert survey(web, **typed)["problems"] == []


def test_shares_that_whole_questions_cannot_meet_come_near_and_say_so(web):
    typed = by_week("points", 20, 30, 50) | by_week("count", 5, 8, 12) | {"total_points": 100}
    assert add_by_week(ask(web, **typed), in_points=True) == [20, 32, 48, 0]
    assert "near its share" in survey(web, **typed)["live"]["grid"]["total"]
    typed = by_week("points", 90, 10) | by_week("count", 1, 18) | {"total_points": 100}
    assert add_by_week(ask(web, **typed)) == [1, 18, 0, 0]
    assert "passed over" in survey(web, **typed)["problems"][0]


def test_suggestions_follow_the_spread_and_what_is_typed(web):
    def suggest(**fields):
        cells = survey(web, **fields)["live"]["grid"]["cells"]
        return [cells[cell(week)]["suggestion"] for week in (1, 2, 3, 4)]

    assert suggest(length=8) == [2, 2, 2, 2]
    assert suggest(length=8, **{cell(1): 5}) == [5, 1, 1, 1]
    assert suggest(**{cell(1): 5}) == [5, 0, 0, 0]
    assert suggest(spread="no") == [""] * 4
    cells = survey(web)["live"]["grid"]["cells"]
    names = (cell(1), cell(1, "points"), cell(1, "typesessay"), "cell-ratinghard-all", "cell-count-topic-a")
    assert [cells[name]["held"] for name in names] == ["of 20", "of 28", "of 2", "of 16", "of 10"]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ({cell(2, "ratinghard"): 5}, "Week 2, hard: you ask for 5, but the bank has only 4."),
        ({cell(2): 11, "form_count": 2}, "11 for each of 2 forms, but the bank has only 20"),
        ({cell(1): 2, "scope": "c"}, "it is not ticked"),
        ({cell(1): 9, "length": 5}, "The table adds up to 9, but the paper has 5 questions."),
        ({cell(1): 9, "minutes_high": 5}, "No paper can meet all of this"),
    ],
)
def test_what_cannot_be_met_is_said_before_assembling(web, typed, words):
    assert words in survey(web, **typed)["problems"][0]


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({cell(1): "2.5"}, cell(1), "a whole number"),
        ({cell(1): "300"}, "table", "at most 200"),
        ({"cell-count-unit-Gone": "3"}, "table", "changed or gone"),
        ({"table": "{"}, "table", "could not be read"),
        ({"table": '{"bloom": [9], "count": [1, 1]}'}, "table", "Bloom levels"),
        ({"table": '{"units": ["Gone"], "count": [1, 1]}'}, "table", "no unit"),
        ({"scope": "c", "only_ticked": "on", "key_topics": "a"}, "key_topics", "does not cover Topic A"),
        ({"total_points": 0}, "total_points", "above 0"),
        (by_week("points", 5, 5) | {"total_points": 10, "length": 999}, "length", "1 to 200"),
        ({"worth_essay": 99999}, "worth_essay", "from 0 to"),
        ({"versions": 99}, "versions", "from 1 to"),
        ({"language": "xx"}, "language", "valid choice"),
    ],
)
def test_mistakes_name_their_field_and_keep_the_table(web, typed, field, words):
    answer = web.post(NEW, {"preset": "quiz", cell(3): "1", **typed})
    assert words in answer.context["form"].errors[field][0]
    assert f'id="id_{field}"' in answer.text
    assert f'name="{cell(3)}" value="1"' in answer.text
    assert web.post(f"{NEW}survey/", {"preset": "quiz", **typed}).status_code == 200


def test_cells_take_numbers_and_ranges():
    texts = ("5", " 2 - 4 ", "2 to 4", "2+", "4-2", "-1", "1.5", "many")
    assert [parse_limits(text, False) for text in texts] == [(5, 5), (2, 4), (2, 4), (2, 200), *[None] * 4]
    assert [parse_limits(text, True) for text in ("1.5", "1,5", "1,000")] == [(1.5, 1.5), (1.5, 1.5), None]


def test_time_total_versions_and_language_reach_the_paper(web):
    paper = ask(
        web, minutes_high=50, total_points=100, worth_essay=10, versions=2, language="fr", spread="units"
    )
    settings = paper.blueprint.settings
    assert (settings["rules"]["minutes"], settings["rules"]["spread"]) == ([0, 50], "units")
    assert (settings["total_points"], settings["points_by_type"]) == (100, {"essay": 10})
    again = post_again(web, **{"from": paper.pk})[0]
    assert (again.versions, get_layout(again).language, again.blueprint.settings) == (2, "fr", settings)
    assert web.get(NEW).context["form"]["language"].value() == "fr"


def test_answers_are_required_allowed_or_left_to_the_suggestion(web):
    choices = [ask(web, require_answer=choice).blueprint.settings["rules"] for choice in ("on", "no", "")]
    assert [rules.get("require_answer", False) for rules in choices] == [True, False, False]


@pytest.mark.parametrize(
    "typed",
    [
        by_week("count", "5", "8", "12"),
        {"scope": list("def"), cell(3): "2-4", "cell-ratinghard-all": "1+", "length": 7},
        by_week("points", "20", "30", "50") | {"total_points": 100},
        by_week("points", "3", "4"),
    ],
)
def test_change_settings_shows_what_was_typed(web, typed):
    first = ask(web, **typed)
    second, shown = post_again(web, **{"from": first.pk})
    assert {name: shown[name] for name in typed} == typed
    assert (shown["table"], shown["only_ticked"]) == ([], True)
    assert second.blueprint.settings == first.blueprint.settings


def test_a_table_that_the_grid_cannot_show_survives(web, course, curator):
    table = [
        {"units": ["Week 1", "Week 2"], "bloom": [1, 2], "count": [2, 3]},
        {"units": ["Week 3"], "count": [1, 4], "points": [1.5, 9]},
        {"units": ["Week 3"], "count": [2, 5]},
        {"topics": ["g"], "rating": ["hard"], "types": ["short_answer"], "points": [0, 2]},
        {"units": ["Week 4"], "points": [1e-9, 1e12]},
        {"count": [6, 6]},
    ]
    first = request_paper(
        curator, course, "By API", {"length": 6, "difficulty": 0.5, "rules": {"table": table}}
    )
    second, shown = post_again(web, **{"from": first.pk})
    assert (shown[cell(3)], shown[cell(3, "points")], len(shown["table"])) == ("1-4", "1.5-9", 5)
    rules = second.blueprint.settings["rules"]
    assert rules.keys() == {"table"}
    assert sorted(map(json.dumps, rules["table"])) == sorted(map(json.dumps, table))
    assert "Questions from Week 1 or Week 2 at the" in web.get(NEW, {"from": first.pk}).text


def test_saved_settings_lose_only_the_rows_whose_units_have_gone(web, course, curator):
    table = [{"units": ["Week 9"], "count": [2, 2]}, {"units": ["Week 1"], "count": [3, 3]}]
    settings = assembly.Blueprint.from_dict({"length": 5, "difficulty": 0.5, "rules": {"table": table}})
    saved = Blueprint.objects.create(course=course, owner=curator, name="Old", settings=settings.to_dict())
    assert "Units no longer in the course: “Week 9”" in web.get(NEW, {"blueprint": saved.pk}).text
    assert post_again(web, blueprint=saved.pk)[0].blueprint.settings["rules"]["table"] == table[1:]


def test_questions_picked_by_hand_are_included(web):
    text = web.get(NEW, {"include": ["h3", "a2", "gone"]}).text
    assert "The 2 questions that you picked" in text
    assert "not ready for a paper: 1 question" in text
    assert post_again(web, include=["h3", "a2"])[0].blueprint.settings["rules"]["include"] == ["h3", "a2"]


def test_forms_are_called_equally_hard_only_where_the_formula_tells_questions_apart(web):
    promise, doubt = 'data-informative="true">The forms', 'data-informative="false">The formula cannot'
    assert [words in web.get(NEW).text for words in (promise, doubt)] == [True, False]
    assert not survey(web, scope="a")["live"]["informative"]
    text = web.post(NEW, {"preset": "quiz", "scope": "a", "length": 4, "seed": 2**40}).text
    assert [words in text for words in (promise, doubt)] == [False, True]


@pytest.mark.parametrize(("size", "rows"), [(12, 12), (60, 60), (61, 4), (400, 20), (2000, 20)])
def test_many_topics_with_no_units_are_listed_in_stretches(size, rows):
    graph = assembly.TopicGraph({f"t{n}": () for n in range(size)})
    outline = build_outline(graph)
    assert len(outline) == rows
    assert tuple(id for part in outline for id in part.topics) == graph.topics
