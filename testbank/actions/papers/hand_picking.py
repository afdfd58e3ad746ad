"""Making a paper of exactly the questions that someone chose, in their order, with no search."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

import assembly
from assembly.parsing import MAX_LENGTH
from assembly.result import Form
from testbank.actions.bank.loading import load_bank
from testbank.actions.core.locks import lock_course
from testbank.actions.core.permissions import require_member
from testbank.actions.core.validation import validate_row
from testbank.actions.papers import arrangements, layouts
from testbank.actions.papers.item_points import get_default_points
from testbank.actions.papers.passage_groups import gather_groups
from testbank.actions.papers.rescore import rescore_paper
from testbank.content import BLOOM_LEVELS
from testbank.errors import Invalid
from testbank.models import Course, Job, Paper, PaperItem, Question
from testbank.models.papers import BY_HAND

Status = Question.Status
_HELD_BACK = {
    Status.DRAFT: "is a draft",
    Status.PROPOSED: "awaits a curator’s review",
    Status.RETIRED: "is retired",
}


@dataclass(frozen=True)
class ChosenQuestion:
    """A question that someone chose for a paper. `question` is None if the course has none with that id."""

    id: str
    question: Question | None

    @property
    def lacks_labels(self) -> bool:
        """Whether it needs labels. A retired question would not be helped by them."""
        return bool(self.question and not self.question.labelled and self.question.status != Status.RETIRED)

    @property
    def obstacle(self) -> str:
        """Why it cannot go on a paper, such as "is retired". It is empty if it can."""
        if self.question is None:
            return "is not in the bank"
        if self.lacks_labels:
            labels = self.question.version.labels
            needed = {"a topic": labels.topics, "a Bloom level": labels.bloom, "steps": labels.steps}
            *others, last = (name for name, value in needed.items() if not value)
            return f"lacks {', '.join(others)} and {last}" if others else f"lacks {last}"
        return _HELD_BACK.get(Status(self.question.status), "")


def load_chosen(course: Course, ids: Sequence[str]) -> list[ChosenQuestion]:
    """Return the questions with these ids, in this order."""
    found = {each.slug: each for each in course.questions.filter(slug__in=ids).select_related("current")}
    return [ChosenQuestion(id, found.get(id)) for id in ids]


def require_usable(course: Course, ids: Sequence[str]) -> list[Question]:
    """Return the questions with these ids, in order. If any cannot go on a paper, each such one is named."""
    if not 1 <= len(ids) <= MAX_LENGTH:
        raise Invalid({"questions": f"A paper holds from 1 to {MAX_LENGTH} questions, not {len(ids)}."})
    chosen = load_chosen(course, list(dict.fromkeys(ids)))
    faults = [f"“{each.id[:200]}” {each.obstacle}." for each in chosen if each.obstacle]
    faults += [f"“{id[:200]}” is listed more than once." for id, count in Counter(ids).items() if count > 1]
    if faults:
        raise Invalid({"questions": " ".join(faults)})
    return [each.question for each in chosen if each.question]


def make_paper_of(
    actor: User, course: Course, title: str, ids: Sequence[str], date: datetime.date | None = None
) -> Paper:
    """Create a draft of exactly these questions, in this order. It needs no worker.

    A passage's questions all stand where its first one does.
    """
    require_member(actor, course)
    paper = Paper(course=course, owner=actor, title=title.strip(), date=date)
    validate_row(paper, "blueprint", "job")
    paper.difficulty_source = course.difficulty_source
    paper.layout = layouts.inherit_layout(actor, course)
    load_bank(course)  # can take seconds, so it is cached before anything is locked
    with transaction.atomic():
        lock_course(course.pk)  # changing or deleting a question takes this lock too
        questions = require_usable(course, ids)
        bank = load_bank(course).bank
        paper.blueprint = course.blueprints.create(owner=actor, settings=_describe_choice(bank, questions))
        done = {"state": Job.State.DONE, "progress": 1, "message": "Done", "finished": timezone.now()}
        paper.job = course.jobs.create(owner=actor, kind=Job.Kind.ASSEMBLE, **done)
        unscored = [Form(list(ids), {})]
        paper.result = assembly.Result("feasible", BY_HAND, 0, None, 0, [], unscored).to_dict()
        paper.report = {"topics": [], "forms": []}
        paper.save()
        items = [
            PaperItem(paper=paper, version=question.version, points=get_default_points(question.version))
            for question in questions
        ]
        gather_groups(items)
        for position, item in enumerate(items):
            item.position = position
        rescore_paper(paper, [items])
        paper.save()
        PaperItem.objects.bulk_create(items)
        arrangements.update_arrangements(paper)
    return paper


def _describe_choice(bank: assembly.Bank, questions: Sequence[Question]) -> dict[str, Any]:
    """Return a blueprint with no rule to break, which aims at the difficulty and Bloom mix of the questions.

    Swaps then offer replacements that keep the paper as hard as it was.
    """
    levels = Counter(question.bloom for question in questions)
    blueprint = assembly.Blueprint.from_dict(
        {
            "length": MAX_LENGTH,
            "length_mode": "at_most",
            "difficulty": 0.5,
            "bloom_mix": [levels[level] for level in BLOOM_LEVELS],
        }
    )
    report = assembly.explain(bank, blueprint, [question.slug for question in questions])
    return blueprint.changed({"difficulty": max(0.01, round(report["difficulty"]["got"], 2))}).to_dict()
