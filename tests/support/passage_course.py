"""A course with two passages, questions with parts, and multiple-choice questions whose answer is A."""

from dataclasses import replace

from testbank.actions.bank.passage_versions import write_passage
from testbank.actions.bank.questions import revise_question
from testbank.actions.core.actors import OPERATOR
from testbank.actions.core.locks import change_bank
from testbank.actions.papers.hand_picking import make_paper_of
from testbank.content import Choice, Content, Entry, Labels, Part, Passage
from tests.support.builders import TOPICS, make_course_from

STUDY = Passage("Forty seedlings grew in the dark.", "study", minutes=3)
TABLE = Passage("The tide turned at noon.", "table", minutes=2)
PARTS = (Part("State it.", 1, "So."), Part("Prove it.", 2, "Thus."), Part("Use it.", 1, "Hence."))


def pick_one(name, passage=None):
    choices = tuple(Choice(text, text == "oak") for text in ("oak", "willow", "birch", "maple"))
    return Content(f"Which tree is {name}?", "multiple_choice", choices, passage=passage)


def make_passage_course():
    """Its questions are s1 to s4 on STUDY (s4 an essay), t1 and t2 on TABLE, m1 to m8, e1 to e3 and parts."""
    contents = {f"s{n}": pick_one(f"s{n}", STUDY) for n in (1, 2, 3)}
    contents["s4"] = Content("Discuss the seedlings.", "essay", passage=STUDY)
    contents |= {f"t{n}": pick_one(f"t{n}", TABLE) for n in (1, 2)}
    contents |= {f"m{n}": pick_one(f"m{n}") for n in range(1, 9)}
    contents |= {f"e{n}": Content(f"Discuss theory {n}.", "essay") for n in (1, 2, 3)}
    contents["parts"] = Content("Rolle's theorem.", "essay", parts=PARTS)
    entries = [
        Entry(content, Labels((TOPICS[n % 3].id,), n % 6 + 1, n % 4 + 1, None if content.parts else 4, 1), id)
        for n, (id, content) in enumerate(contents.items())
    ]
    return make_course_from("TREES", TOPICS, entries)


def pick_paper(user, course, ids):
    return make_paper_of(user, course, "Quiz", ids.split())


def find_item(paper, id):
    return paper.items.get(version__question__slug=id)


def revise(course, id, **changes):
    question = course.questions.get(slug=id)
    revise_question(OPERATOR, question, replace(question.version.content, **changes), question.version.labels)


def edit_study(course, text):
    """Give STUDY another text, and each of its questions a new version."""
    with change_bank(course):
        row = write_passage(None, course, replace(STUDY, text=text), f"<p>{text}</p>")
    for question in row.questions.all():
        revise(course, question.slug, passage=replace(STUDY, text=text))
