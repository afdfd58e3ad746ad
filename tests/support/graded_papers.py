"""Finalised papers with stored sheets, and what their printed keys say."""

from testbank.actions.grading.guards import change_sheets
from testbank.actions.papers import arrangements
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.printouts import print_settings
from testbank.content import Choice, Content, Entry, Labels
from testbank.models import Roster, Sheet
from tests.support.builders import TOPICS, make_course_from, make_paper, make_user


def choose_from(text, right="a", kind="multiple_choice"):
    """Return a question whose choices read "pick a" to "pick d"."""
    return Content(text, kind, tuple(Choice(f"pick {own}", own in right) for own in "abcd"))


def make_quiz(contents, versions=1, role="instructor", **blueprint):
    """Return a new course's finalised paper. Its questions are q1, q2 and so on, at 2 points each."""
    labels = Labels(("chain-rule",), 2, 1, points=2, minutes=1)
    entries = [Entry(content, labels, id=f"q{n}") for n, content in enumerate(contents, 1)]
    course = make_course_from("QUIZ", TOPICS, entries)
    paper = make_paper(make_user("author", course, role), course, **{"length": len(entries)} | blueprint)
    print_settings.set_versions(paper.owner, paper, versions, shuffle_choices=True)
    finalise_paper(paper.owner, paper)
    return paper


def find_printed(paper, id, picks="", version="A"):
    """Return a question's number on one version, and the letters there of picks such as "ac"."""
    for number, (item, order) in enumerate(arrangements.load_places(paper, 1, version), 1):
        if item.version.question.slug == id:
            return str(number), "".join(sorted("ABCD"[order.choices.index("abcd".index(p))] for p in picks))
    raise LookupError(id)


def build_sheet(paper, student, version="A", marks=(), source="typed", **picks):
    """Return an unsaved sheet. `picks` and `marks` go by the question's id: q1="a", marks={"q3": 2}."""
    answers = dict(find_printed(paper, id, own, version) for id, own in picks.items())
    given = {find_printed(paper, id, version=version)[0]: points for id, points in dict(marks).items()}
    return Sheet(paper=paper, source=source, student=student, version=version, answers=answers, marks=given)


def store_sheets(paper, *sheets):
    with change_sheets(paper.owner, paper):
        return Sheet.objects.bulk_create(sheets)


def store_roster(paper, names, file_name="class.csv"):
    """Store a class list of these names, by id."""
    students = [{"row": n, "name": name, "ids": [id]} for n, (id, name) in enumerate(names.items(), 2)]
    data = "".join(f"{name},{id}\n" for id, name in {"ID": "Name", **names}.items()).encode()
    with change_sheets(paper.owner, paper):
        Roster.objects.create(paper=paper, name=file_name, data=data, students=students)
