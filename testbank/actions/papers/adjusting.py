"""Changing a draft by hand. Forms, positions and sections count from 1 here, and from 0 in the tables."""

from dataclasses import dataclass

from django.contrib.auth.models import User

import assembly
from assembly.blueprint import MAX_LENGTH
from testbank.actions.core.checks import engine_errors, require_owner
from testbank.actions.papers.drafts import STALE, Draft, editing, last_change, undo
from testbank.actions.papers.redoing import redo_unpinned
from testbank.actions.papers.rescore import Form, Judge, forms_of, ids_of
from testbank.actions.papers.reusing import copy_paper, delete_blueprint, save_blueprint
from testbank.actions.papers.sections import ORDERS, order_by, section_for, set_sections
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question, QuestionVersion

__all__ = [
    "ORDERS",
    "STALE",
    "Replacement",
    "add",
    "copy_paper",
    "delete_blueprint",
    "last_change",
    "move",
    "order_by",
    "pin",
    "redo_unpinned",
    "remove",
    "replacements",
    "save_blueprint",
    "set_points",
    "set_sections",
    "swap",
    "undo",
    "update_version",
]

MAX_POINTS = 10_000
MAX_REPLACEMENTS = 20


@dataclass(frozen=True)
class Replacement:
    question: Question
    fitness_change: float
    difficulty_change: float  # of the whole paper
    topics_gained: list[str]  # names
    topics_lost: list[str]
    bloom: int  # this and the next two are the question's own
    points: float
    minutes: float


def pin(actor: User, item: PaperItem, pinned: bool) -> None:
    with editing(actor, item.paper) as draft:
        _, item = draft.find(item)
        draft.description = f"{'Pinned' if pinned else 'Unpinned'} {draft.name(item)}"
        item.pinned = pinned


def remove(actor: User, item: PaperItem) -> None:
    with editing(actor, item.paper) as draft:
        form, item = draft.find(item)
        if len(form) == 1:
            raise Invalid("The last question cannot be removed. Swap it, or add another first.")
        draft.description = f"Removed {draft.name(item)}"
        form.remove(item)


def add(actor: User, paper: Paper, form: int, question: Question) -> PaperItem:
    """It goes last, or last in the section for its type."""
    with editing(actor, paper) as draft:
        items = draft.form(form)
        if len(items) >= MAX_LENGTH:
            raise Invalid(f"A paper holds at most {MAX_LENGTH} questions. Remove one first.")
        item = _newcomer(draft, items, question)
        item.section = section_for(draft, item)
        draft.description = f"Added a question{draft.of_form(form, 'to')}"
        items.append(item)
    return item


def move(actor: User, item: PaperItem, position: int, section: int | None = None) -> None:
    """Without a section, it joins that of the question whose place it takes. With one, it stays inside it."""
    with editing(actor, item.paper) as draft:
        form, item = draft.find(item)
        if not 1 <= position <= len(form):
            raise Invalid({"position": f"The position must be from 1 to {len(form)}, not {position}."})
        if section is not None and not 1 <= section <= len(draft.paper.sections):
            raise Invalid({"section": f"This paper has no section {section}."})
        draft.description = f"Moved {draft.name(item)}"
        item.section = form[position - 1].section if section is None else section - 1
        form.remove(item)
        form.insert(position - 1, item)


def set_points(actor: User, item: PaperItem, points: float) -> None:
    """On this paper only."""
    if not 0 <= points <= MAX_POINTS:
        raise Invalid({"points": f"Points must be a number from 0 to {MAX_POINTS:,}."})
    with editing(actor, item.paper) as draft:
        _, item = draft.find(item)
        draft.description = f"Changed the points of {draft.name(item)}"
        item.points = round(float(points), 6)


def swap(actor: User, item: PaperItem, question: Question) -> PaperItem:
    """The newcomer is a new item with its own points, so a second tab cannot mistake it for the old one."""
    with editing(actor, item.paper) as draft:
        form, item = draft.find(item)
        new = _newcomer(draft, form, question)
        new.section, new.pinned = section_for(draft, new, item.section), item.pinned
        draft.description = f"Swapped {draft.name(item)}"
        form[item.position] = new
    return new


def update_version(actor: User, item: PaperItem) -> None:
    """Takes the question as it now stands in the bank. Points that were set by hand stay."""
    with editing(actor, item.paper) as draft:
        _, item = draft.find(item)
        old, new = item.version, item.version.question.version
        if new == old:
            raise Invalid("The paper already has the newest version of this question.")
        if not new.labels.complete:
            raise Invalid("The newer version lacks a topic, a Bloom level or steps. Label it first.")
        draft.description = f"Took the newer version of {draft.name(item)}"
        item.version = new
        if item.points == _points(old):
            item.points = _points(new)
        if new.content.type != old.content.type:
            item.section = section_for(draft, item, item.section)


def replacements(actor: User, item: PaperItem, count: int = 5) -> list[Replacement]:
    """The best questions to swap it for. None breaks a rule, or breaks one further."""
    require_owner(actor, item.paper.owner, item.paper.course)
    if not 1 <= count <= MAX_REPLACEMENTS:
        raise Invalid({"count": f"The count must be from 1 to {MAX_REPLACEMENTS}, not {count}."})
    paper = Paper.objects.select_related("course", "blueprint").filter(pk=item.paper_id).first()
    if paper is None:
        raise Invalid("This paper has been deleted.")
    if paper.finalised:
        raise Invalid("This paper is finalised, so it cannot be changed.")
    forms = forms_of(paper)
    form, item = Draft(paper, forms).find(item)
    judge = Judge(paper, forms)
    bank, blueprint, leaving = judge.bank(form), judge.blueprint(item.form), item.version.question.slug
    others = [ids_of(other) for other in forms if other is not form and paper.has_parallel_forms]
    with engine_errors():
        found = assembly.swaps(bank, blueprint, ids_of(form), leaving, count, others)
    rows = paper.course.questions.filter(slug__in=[one.id for one in found]).select_related("current")
    questions = {question.slug: question for question in rows}
    return [
        Replacement(
            questions[one.id],
            one.fitness_change,
            one.difficulty_change,
            [bank.graph.name(id) for id in one.topics_gained],
            [bank.graph.name(id) for id in one.topics_lost],
            bloom=int(bank.bloom[bank.position[one.id]]),
            points=float(bank.points[bank.position[one.id]]),
            minutes=float(bank.minutes[bank.position[one.id]]),
        )
        for one in found
        if one.id in questions
    ]


def _newcomer(draft: Draft, form: Form, question: Question) -> PaperItem:
    stored = draft.paper.course.questions.filter(pk=question.pk).first()
    if stored is None:
        raise Invalid({"question": "This course has no such question."})
    if stored.status != Question.Status.READY or not stored.labelled:
        fault = "not fully labelled" if stored.status == Question.Status.READY else stored.status
        raise Invalid({"question": f"Only a ready question can go on a paper, and “{stored}” is {fault}."})
    if stored.slug in (ids := ids_of(form)):
        raise Invalid({"question": f"“{stored}” is already question {ids.index(stored.slug) + 1}."})
    return PaperItem(version=stored.version, points=_points(stored.version))


def _points(version: QuestionVersion) -> float:
    return 1 if version.labels.points is None else version.labels.points
