from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.bank.questions import create_question, revise_question
from testbank.actions.papers import adjusting, sections
from testbank.actions.papers.arrangements import load_places, update_arrangements
from testbank.actions.printouts.print_settings import set_versions
from testbank.content import Labels
from testbank.errors import Invalid
from tests.support.builders import make_paper
from tests.support.print_builders import choice_question, paper_of


@pytest.fixture
def paper(course, curator):
    paper = paper_of(curator, course, [choice_question(number) for number in range(8)])
    set_versions(curator, paper, 3, True)
    return paper


def orders(paper, letters="ABC"):
    return [
        [(item.version.question_id, order.choices) for item, order in load_places(paper, 1, letter)]
        for letter in letters
    ]


def test_every_form_has_version_a_in_the_instructors_order(course, instructor):
    paper = make_paper(instructor, course, forms=2)
    assert list(paper.arrangements.values_list("form", "letter")) == [(0, "A"), (1, "A")]
    assert [item for item, _ in load_places(paper, 2)] == list(paper.items.filter(form=1))


def test_versions_come_and_go_without_moving_the_others(paper, curator):
    before = orders(paper)
    set_versions(curator, paper, 26, True)
    assert orders(paper) == before
    assert paper.arrangements.count() == 26
    set_versions(curator, paper, 2, True)
    assert orders(paper, "AB") == before[:2]
    assert paper.arrangements.count() == 2


def test_bad_requests_are_refused(paper, curator, instructor):
    for count in (0, 27):
        with pytest.raises(Invalid, match=f"from 1 to 26 versions, not {count}"):
            set_versions(curator, paper, count, True)
    with pytest.raises(PermissionDenied):
        set_versions(instructor, paper, 2, True)
    for letter in ("D", "AB", ""):
        with pytest.raises(Invalid, match="from A to C"):
            load_places(paper, 1, letter)


def test_choices_can_be_left_as_written_and_shuffled_again(paper, curator):
    before = orders(paper)
    set_versions(curator, paper, 3, False)
    assert orders(paper) == [[(question, (0, 1, 2, 3)) for question, _ in version] for version in before]
    set_versions(curator, paper, 3, True)
    assert orders(paper) == before


def test_rewording_or_swapping_one_question_moves_no_other(paper, course, curator):
    before, item = orders(paper), paper.items.all()[3]
    old, (content, labels) = item.version.question, item.version.state
    revise_question(curator, old, replace(content, text="Reworded."), labels)
    adjusting.update_version(curator, item)
    assert orders(paper) == before

    new = create_question(curator, course, choice_question(99), Labels(("chain-rule",), 2, 1))
    adjusting.swap_item(curator, item, new)
    for was, now in zip(before, orders(paper), strict=True):
        assert [(a[0], b[0]) for a, b in zip(was, now, strict=True) if a != b] == [(old.pk, new.pk)]


def test_an_order_that_no_longer_fits_its_question_is_replaced(paper, curator):
    item = paper.items.first()
    question, (content, labels) = item.version.question, item.version.state
    longer = (*content.choices, replace(content.choices[1], text="None of the above"))
    revise_question(curator, question, replace(content, choices=longer), labels)
    adjusting.update_version(curator, item)
    assert [dict(version)[question.pk][4:] for version in orders(paper)] == [(4,)] * 3


def test_versions_follow_the_sections(paper, curator):
    sections.set_sections(curator, paper, [{"title": title, "instructions": ""} for title in ("One", "Two")])
    paper.items.update(section=0)
    paper.items.filter(position__gte=3).update(section=1)
    update_arrangements(paper)
    for letter in "ABC":
        assert [item.section for item, _ in load_places(paper, 1, letter)] == [0] * 3 + [1] * 5


def test_an_order_for_other_questions_is_never_printed(paper):
    paper.items.last().delete()
    with pytest.raises(Invalid, match="was changed"):
        load_places(paper, 1)
