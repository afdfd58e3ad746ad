import pytest
from django.core.exceptions import PermissionDenied

from testbank.actions.accounts.members import set_member
from testbank.actions.core.actors import OPERATOR
from testbank.actions.papers.exams import build_exam, estimate_minutes
from testbank.actions.papers.layouts import get_local_page_size, inherit_layout
from testbank.actions.printouts.print_settings import change_print_settings, set_layout
from testbank.errors import Invalid
from tests.support.builders import make_course, make_paper
from tests.support.print_builders import logo


@pytest.mark.parametrize(
    ("zone", "size"),
    [
        ("America/Indiana/Knox", "letter"),
        ("Pacific/Honolulu", "letter"),
        ("America/Toronto", "letter"),
        ("US/Eastern", "letter"),
        ("America/Sao_Paulo", "a4"),
        ("UTC", "a4"),
    ],
)
def test_the_first_page_size_follows_the_time_zone(settings, zone, size):
    settings.TIME_ZONE = zone
    assert get_local_page_size() == size


@pytest.mark.parametrize(
    ("needed", "limits", "allowed"),
    [
        (46.5, None, 50),
        (50.0000000001, None, 50),
        (61, None, 75),
        (83, [0, 120], 90),
        (121, None, 150),
        (97, [0, 100], 100),
        (103, [0, 100], 105),
    ],
)
def test_the_estimate_is_rounded_up_within_the_limit(needed, limits, allowed):
    reports = [{"minutes": {"got": got, "asked": limits}} for got in (1, needed)]
    assert estimate_minutes(reports, 1, parallel=True) == allowed
    assert estimate_minutes(reports, 1, parallel=False) == 5


def test_a_new_paper_inherits_its_authors_letterhead(course, instructor, curator):
    first, _untouched = make_paper(instructor, course), make_paper(instructor, course)
    shared = {"institution": "Lycée", "page_size": "letter", "words": {"name": "Nom"}}
    change_print_settings(
        instructor, first, shared | {"instructions": "No notes.", "large_print": True}, logo()
    )
    other = make_course("OTHER")
    set_member(OPERATOR, other, instructor, "instructor")

    exam = build_exam(make_paper(instructor, other), 1)
    assert {name: getattr(exam.layout, name) for name in shared} == shared
    assert exam.images[exam.layout.logo] == logo().read()
    assert (exam.layout.instructions, exam.layout.large_print) == ("", False)
    assert inherit_layout(curator, course) == {"page_size": "a4"}


def test_every_mistake_is_named_and_nothing_is_saved(course, instructor, curator):
    paper = make_paper(instructor, course)
    before = paper.layout
    wrong = {
        "colour": "red",
        "page_size": ["a4"],
        "answer_room": "lots",
        "large_print": "yes",
        "minutes": True,
        "institution": "Two\nlines",
        "instructions": "x" * 5001,
        "date_text": 4,
        "logo": "absent.png",
    }
    with pytest.raises(Invalid) as refused:
        set_layout(instructor, paper, wrong | {"marks_table": True, "words": {"nom": "x", "name": "\0"}})
    assert set(refused.value.errors) == {*wrong, "words.nom", "words.name"}
    with pytest.raises(Invalid, match="versions"):
        change_print_settings(instructor, paper, {"institution": "Lycée", "versions": 27}, logo())
    with pytest.raises(PermissionDenied):
        set_layout(curator, paper, {"institution": "Lycée"})
    paper.refresh_from_db()
    assert (paper.layout, course.images.count()) == (before, 0)
