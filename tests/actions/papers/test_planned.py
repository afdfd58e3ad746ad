"""Papers planned by unit: their sections, printed points and time, through every kind of change."""

from collections import Counter
from uuid import uuid4

import pytest

import assembly
from testbank.actions.bank.questions import label_questions
from testbank.actions.bank.topic_removal import merge_topics
from testbank.actions.bank.units import dissolve_unit, rename_unit
from testbank.actions.papers import adjusting, drafts, redoing
from testbank.actions.papers.assembling import request_another
from testbank.actions.papers.exams import build_exam
from testbank.actions.papers.hand_picking import make_paper_of
from testbank.actions.papers.managing import copy_paper
from testbank.actions.papers.replacements import find_replacements
from testbank.actions.papers.sections import plan_sections
from testbank.actions.printouts.print_settings import change_print_settings
from testbank.errors import Invalid
from testbank.models import Course, Question
from testbank.question_types import QuestionType
from tests.support.builders import make_user, work
from tests.support.planned_course import UNITS, make_planned_course, make_planned_paper

TABLE = [{"units": [unit], "count": [n, n]} for n, unit in enumerate(UNITS, 1)]


@pytest.fixture
def course(transactional_db):
    return make_planned_course()


@pytest.fixture
def user(course):
    return make_user("curator", course, "curator")


def at(paper, number):
    return paper.items.get(form=0, position=number - 1)


def points(paper, form=1):
    """Also checks that the items, the result and the printed exam agree."""
    paper.refresh_from_db()
    printed = [item.points for item in build_exam(paper, form).items]
    assert printed == [item.points for item in paper.items.filter(form=form - 1)]
    assert printed == paper.forms[form - 1].get("points", printed)
    return printed


def count_by_unit(paper):
    paper.refresh_from_db()
    counts = Counter(int(id[1]) // 2 for id in paper.forms[0]["questions"])
    return [counts[unit] for unit in range(3)]


def redo(user, paper):
    redoing.request_redo(user, paper)
    assert work(paper.job).error == ""


def test_the_total_lasts_through_every_change_and_its_undoing(course, user):
    paper = make_planned_paper(user, course, {"points": [0, 14]}, total_points=70)
    first = points(paper)
    assert first == [5, 5, 5, 5, 25, 25]
    offer = find_replacements(user, at(paper, 2))[0]
    adjusting.swap_item(user, at(paper, 2), offer.question)
    assert (offer.points, points(paper), paper.result["status"]) == (5, first, "feasible")
    spare = course.questions.exclude(versions__items__paper=paper).first()
    label_questions(user, course, [at(paper, 1).version.question_id], points=2)
    changes = [
        lambda: adjusting.update_version(user, at(paper, 1)),
        lambda: adjusting.add_item(user, paper, 1, spare),
        lambda: redo(user, paper),
        lambda: adjusting.remove_item(user, at(paper, 3)),
        lambda: adjusting.set_points(user, at(paper, 1), 12),
        lambda: adjusting.set_scale(user, paper, 70, {"essay": 20}),
    ]
    history = []
    for change in changes:
        history.append(points(paper))
        change()
        assert sum(points(paper)) == 70
    assert points(paper) == points(copy_paper(user, paper)) == [12, 9, 9, 20, 20]
    for earlier in reversed(history):
        drafts.undo_change(user, paper)
        assert points(paper) == earlier
    assert "points_by_type" not in paper.blueprint.settings


def test_points_set_by_hand_stay_unless_the_total_leaves_no_room(course, user):
    paper = make_planned_paper(user, course, total_points=70)
    with pytest.raises(Invalid, match=r"out of 70.*come to 70"):
        adjusting.set_points(user, at(paper, 6), 70)
    adjusting.set_points(user, at(paper, 6), 34)
    assert points(paper) == [5, 5, 5, 5, 16, 34]
    assert paper.report["forms"][0]["points"]["got"] == 43
    adjusting.set_scale(user, paper)
    assert points(paper) == [1, 1, 1, 1, 5, 34]
    adjusting.set_scale(user, paper, 28)
    assert (sum(points(paper)), at(paper, 6).points_by_hand) == (28, False)
    assert "scaled points that were set by hand" in drafts.describe_last_change(paper)


def test_points_set_by_hand_under_the_first_release_are_known_by_their_value(course, user):
    paper = make_planned_paper(user, course)
    adjusting.set_points(user, at(paper, 6), 34)
    adjusting.remove_item(user, at(paper, 6))
    change = paper.changes.first()
    del change.before["scale"]
    for item in change.before["items"]:
        del item["points_by_hand"]
    change.save()
    drafts.undo_change(user, paper)
    adjusting.set_scale(user, paper, 70)
    assert points(paper) == [4, 4, 4, 4, 20, 34]


def test_every_form_has_the_total_and_the_same_sections(course, user):
    paper = make_planned_paper(user, course, forms=2, total_points=100)
    assert points(paper, 1) == points(paper, 2)
    adjusting.set_scale(user, paper, 28)
    redo(user, paper)
    assert points(paper, 1) == points(paper, 2) == [2, 2, 2, 2, 10, 10]
    change_print_settings(user, paper, {"versions": 2, "language": "fr"})
    items = build_exam(paper, 2, "B").items
    assert [item.content.type for item in items] == ["multiple_choice"] * 4 + ["essay"] * 2
    assert [n for n, item in enumerate(items) if item.opens] == [0, 4]
    ids = paper.forms[1]["questions"]
    assert ids == sorted(ids[:4]) + sorted(ids[4:])
    assert count_by_unit(paper) == [2, 2, 2]


@pytest.mark.parametrize(
    ("counts", "titles"),
    [
        ({"true_false": 1, "short_answer": 20}, []),
        ({"multiple_choice": 9, "true_false": 9}, []),
        ({"numerical": 9, "essay": 3}, []),
        ({"multiple_choice": 23, "true_false": 2, "essay": 1}, ["Multiple choice", "Essay"]),
        ({"multiple_choice": 5, "numerical": 4, "short_answer": 4}, ["Multiple choice", "Short answer"]),
        ({"essay": 3, "multiple_choice": 5, "true_false": 3}, ["True or false", "Multiple choice", "Essay"]),
        (
            {"matching": 1, "multiple_choice": 5, "numerical": 2, "essay": 1},
            ["Quick questions", "Written answers"],
        ),
    ],
)
def test_which_sections_a_mix_of_types_gets(counts, titles):
    form = {f"{type}{n}": QuestionType(type) for type, count in counts.items() for n in range(count)}
    plain = assembly.Blueprint.from_dict({"length": 1, "difficulty": 0.5})
    spread = plain.changed({"rules.spread": True})
    assert [section["title"] for section in plan_sections(spread, [form])[0]] == titles
    assert plan_sections(plain, [form])[0] == []
    assert plan_sections(spread.changed({"rules.together": [list(form)]}), [form])[0] == []


def test_the_time_allowed_and_the_limit_are_one_setting(course, user):
    paper = make_planned_paper(user, course, {"minutes": [0, 50]})

    def allow(minutes):
        change_print_settings(user, paper, {"minutes": minutes})
        paper.refresh_from_db()
        limits = paper.report["forms"][0]["minutes"]["asked"]
        assert limits == paper.blueprint.settings["rules"].get("minutes")
        return build_exam(paper, 1).minutes, limits, paper.result["status"]

    assert allow(50) == (50, [0, 50], "optimal")
    assert allow(40) == (40, [0, 40], "optimal")
    adjusting.pin_item(user, at(paper, 1), True)
    assert allow(20) == (20, [0, 20], "breaks_rules")
    drafts.undo_change(user, paper)
    assert allow(0) == (None, [0, 20], "breaks_rules")
    assert allow(None) == (30, None, "feasible")


@pytest.mark.parametrize(
    "change",
    [
        lambda user, course: rename_unit(user, course, "Genes", "Heredity"),
        lambda user, course: dissolve_unit(user, course, "Genes"),
        lambda user, course: (
            rename_unit(user, course, "Genes", "Heredity")
            and merge_topics(user, course.topics.get(slug="t2"), course.topics.get(slug="t3"))
        ),
    ],
    ids=["renamed", "dissolved", "renamed-and-merged"],
)
def test_the_table_outlives_a_unit(course, user, change):
    paper = make_planned_paper(user, course, {"table": TABLE})
    change(user, course)
    another = request_another(user, paper)
    assert work(another.job).error == ""
    leaving = paper.items.filter(version__question__slug__regex="^t[23]").first()
    adjusting.swap_item(user, leaving, find_replacements(user, leaving)[0].question)
    paper.refresh_from_db()
    assert "table" not in [breach["rule"] for breach in paper.report["forms"][0]["broken"]]
    redo(user, paper)
    assert count_by_unit(paper) == count_by_unit(another) == [1, 2, 3]


def test_a_hand_picked_paper_keeps_its_length_in_a_redo_and_in_another(course, user):
    paper = make_paper_of(user, course, "Mine", ["t0-0", "t3-1", "t5-4"])
    assert request_another(user, paper).blueprint.settings["length"] == 3
    redo(user, paper)
    assert len(points(paper)) == 3


def test_a_row_on_a_topic_that_has_gone_is_dropped_from_a_redo(course, user):
    paper = make_planned_paper(user, course, {"table": [{"topics": ["t0"], "count": [2, 2]}, TABLE[2]]})
    merge_topics(user, course.topics.get(slug="t0"), course.topics.get(slug="t1"))
    redo(user, paper)
    assert count_by_unit(paper)[2] == 3
    assert request_another(user, paper).blueprint.settings["rules"]["table"] == [TABLE[2]]


def test_scaling_leaves_the_room_to_write_as_it_was(course):
    author = make_user("author", course)
    exam = build_exam(make_planned_paper(author, course, total_points=1000), 1)
    own = dict(course.questions.values_list("slug", "points"))
    assert sum(item.points for item in exam.items) == 1000
    assert [item.room_points for item in exam.items] == [own[item.id] or 1 for item in exam.items]


def test_a_swap_bends_the_spread_only_when_its_stretch_has_nothing_else(course):
    author = make_user("author", course)
    item = make_planned_paper(author, course).items.first()
    near = find_replacements(author, item, 20)
    assert near
    assert not any(one.bends_spread for one in near)
    Question.objects.filter(pk__in=[one.question.pk for one in near]).update(status="retired")
    Course.objects.update(revision=uuid4())
    far = find_replacements(author, item)
    assert far
    assert all(one.bends_spread for one in far)
