"""A passage's questions stay together, under one state of it, through every change."""

import random
from contextlib import suppress
from itertools import groupby

import pytest

from testbank.actions.papers import adjusting, drafts, managing, redoing, replacements, sections
from testbank.actions.papers.passage_groups import get_passage_id
from testbank.errors import Invalid
from tests.support.builders import make_paper, make_user, work
from tests.support.passage_course import edit_study, find_item, make_passage_course, pick_paper, revise


@pytest.fixture
def course(transactional_db):
    return make_passage_course()


@pytest.fixture
def user(course):
    return make_user("author", course)


def read(paper):
    """Return the ids in order, having checked that each passage has one run, one section and one state."""
    paper.refresh_from_db()
    items = list(paper.items.select_related("version__question"))
    runs = [(id, list(run)) for id, run in groupby(items, get_passage_id) if id]
    assert len(runs) == len(dict(runs))
    assert all(len({(one.section, one.version.content.passage) for one in run}) == 1 for _, run in runs)
    assert [item.section for item in items] == sorted(item.section for item in items)
    assert [item.version.question.slug for item in items] == paper.forms[0]["questions"]
    return " ".join(paper.forms[0]["questions"])


def test_moves_reorder_a_group_or_take_it_along(course, user):
    paper = pick_paper(user, course, "m1 s1 m2 s2 t1 s3 t2")
    assert read(paper) == "m1 s1 s2 s3 m2 t1 t2"
    for id, position, expected in [
        ("s3", 2, "m1 s3 s1 s2 m2 t1 t2"),
        ("m2", 4, "m1 m2 s3 s1 s2 t1 t2"),
        ("m2", 3, "m1 s3 s1 s2 m2 t1 t2"),
        ("s3", 1, "s3 s1 s2 m1 m2 t1 t2"),
        ("s3", 5, "m1 m2 t1 t2 s3 s1 s2"),
        ("t2", 5, "m1 m2 s3 s1 s2 t1 t2"),
    ]:
        adjusting.move_item(user, find_item(paper, id), position)
        assert read(paper) == expected


def test_a_newcomer_joins_its_group_and_a_stranger_stands_outside(course, user):
    paper = pick_paper(user, course, "m1 m2 s1 s2 m3")
    adjusting.swap_item(user, find_item(paper, "m1"), course.questions.get(slug="s3"))
    assert read(paper) == "m2 s3 s1 s2 m3"
    adjusting.add_item(user, paper, 1, course.questions.get(slug="s4"))
    adjusting.swap_item(user, find_item(paper, "s1"), course.questions.get(slug="t1"))
    assert read(paper) == "m2 s3 s2 s4 t1 m3"
    assert paper.report["forms"][0]["minutes"]["got"] == 6 + 3 + 2


def test_a_mixed_group_never_stands_under_instructions_for_one_type(course, user):
    paper = pick_paper(user, course, "e1 s1 s2 m1")
    sections.order_questions(user, paper, "type")
    assert read(paper) == "s1 s2 m1 e1"
    adjusting.add_item(user, paper, 1, course.questions.get(slug="s4"))
    assert read(paper) == "m1 e1 s1 s2 s4"
    assert paper.sections[find_item(paper, "s1").section] == {"title": "Mixed questions", "instructions": ""}


def test_planned_sections_and_a_redo_keep_groups_whole(course, user):
    rules = {"spread": True, "include": ["s1", "s4", "m1"]}
    paper = make_paper(user, course, length=8, key_topics=[], rules=rules)
    read(paper)
    assert [section["title"] for section in paper.sections][-1] == "Mixed questions"
    adjusting.pin_item(user, find_item(paper, "s1"), True)
    redoing.request_redo(user, paper)
    assert work(paper.job).state == "done"
    assert "s4" in read(paper)


def test_no_run_of_changes_parts_a_group(course, user):
    chance, paper = random.Random(1), pick_paper(user, course, "s1 s4 m1 t1 t2 e1 s2")
    questions, done = list(course.questions.all()), 0
    for _ in range(60):
        item, question = chance.choice(list(paper.items.all())), chance.choice(questions)
        action, *arguments = chance.choice(
            [
                (adjusting.move_item, item, chance.randint(1, 7), chance.choice([None, 1, 2])),
                (adjusting.swap_item, item, question),
                (adjusting.add_item, paper, 1, question),
                (adjusting.remove_item, item),
                (sections.order_questions, paper, chance.choice(sections.ORDERS)),
                (sections.set_sections, paper, [{"title": "One"}, {"title": "Two"}]),
                (drafts.undo_change, paper),
            ]
        )
        with suppress(Invalid):
            action(user, *arguments)
            done += 1
        read(paper)
    assert done > 40
    assert read(managing.copy_paper(user, paper)) == read(paper)


def test_a_newer_passage_brings_its_fellows_but_not_their_own_edits(course, user):
    paper = pick_paper(user, course, "s1 s2")
    edit_study(course, "Fifty seedlings grew.")
    revise(course, "s2", text="Reworded afterwards.")
    adjusting.add_item(user, paper, 1, course.questions.get(slug="s3"))
    assert read(paper) == "s1 s2 s3"
    content = find_item(paper, "s2").version.content
    assert (content.text, content.passage.text) == ("Which tree is s2?", "Fifty seedlings grew.")


def test_a_newer_passage_is_refused_if_it_would_change_a_fellow(course, user):
    paper = pick_paper(user, course, "s1 s2")
    revise(course, "s2", text="Reworded first.")
    edit_study(course, "Fifty seedlings grew.")
    with pytest.raises(Invalid, match="question 2 has changed too"):
        adjusting.update_version(user, find_item(paper, "s1"))
    assert "Forty" in find_item(paper, "s1").version.content.passage.text
    adjusting.update_version(user, find_item(paper, "s1"), whole_passage=True)
    assert read(paper) == "s1 s2"
    assert find_item(paper, "s2").version.content.text == "Reworded first."


def test_a_swap_says_that_it_brings_or_strands_a_passage(course, user):
    found = replacements.find_replacements(user, find_item(pick_paper(user, course, "s1 s2"), "s1"), 20)
    told = {one.question.slug: (one.brings_passage, one.strands_passage, one.reading_change) for one in found}
    assert (told["s3"], told["t1"], told["m1"]) == ((False, False, 0), (True, True, 2), (False, True, 0))


def test_a_mixed_group_leaves_the_other_sections_their_titles(course, user):
    ids = ["m1", "m2", "m3", "e1", "e2", "e3", "s1", "s4"]
    paper = make_paper(user, course, length=8, key_topics=[], rules={"spread": True, "include": ids})
    assert [section["title"] for section in paper.sections] == ["Multiple choice", "Essay", "Mixed questions"]
    adjusting.swap_item(user, find_item(paper, "s1"), course.questions.get(slug="m4"))
    assert find_item(paper, "m4").section == 0
