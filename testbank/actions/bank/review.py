"""From draft to ready to retired: instructors propose, and curators approve or send back."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from testbank.actions.bank.differences import combine
from testbank.actions.bank.loading import changing
from testbank.actions.bank.questions import (
    check_question,
    check_status,
    render_question,
    require_current,
    require_editor,
    status_after_edit,
    store_status,
)
from testbank.actions.bank.versions import Revision, write_revisions
from testbank.actions.core import audit
from testbank.actions.core.checks import require_curator, require_member
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Membership, Proposal, Question

Status = Question.Status
MAX_NOTE = 2000


@dataclass(frozen=True)
class Seen:
    """A question as it stood when someone decided about it."""

    pk: int
    version: int
    status: str


@dataclass
class Outcome:
    """One refusal does not hold up the rest of a selection."""

    done: int = 0
    refused: list[str] = field(default_factory=list)


def proposed_questions(course: Course) -> QuerySet[Question]:
    return course.questions.filter(status=Status.PROPOSED)


def proposed_changes(course: Course) -> QuerySet[Proposal]:
    return Proposal.objects.filter(question__course=course, sent_back=False)


def propose_change(
    actor: User, question: Question, content: Content, labels: Labels, based_on: int | None = None
) -> Proposal:
    """The question stays as it is. This replaces the actor's earlier proposal for it."""
    course = question.course
    require_member(actor, course)
    check_question(course, content, labels, before=question.version.content)
    rendered = render_question(course, content)
    with changing(course):
        question.refresh_from_db()
        require_current(question, based_on)
        if question.status == Status.RETIRED:
            raise Invalid("This question is retired. Copy it to propose a new one.")
        if (content, labels) == question.version.state:
            raise Invalid("Nothing differs from the question as it stands, so there is nothing to propose.")
        if question.status == Status.READY and not labels.complete:
            raise Invalid("A ready question must keep a topic, a Bloom level and steps.")
        question.proposals.filter(author=actor).delete()
        audit.record_questions(actor, course, "Proposed a change to", [question.slug])
        return question.proposals.create(
            base=question.version,
            author=actor,
            content_data=content.to_dict(),
            labels_data=labels.to_dict(),
            html=rendered.question,
            key_html=rendered.key,
            warnings=list(rendered.warnings),
        )


def withdraw(actor: User, proposal: Proposal) -> None:
    course = proposal.question.course
    require_member(actor, course)
    if actor != proposal.author and course.role_of(actor) != Membership.Role.CURATOR:
        raise PermissionDenied("Only the person who proposed this, or a curator, can withdraw it.")
    with changing(course):
        audit.record_questions(actor, course, "Withdrew a change to", [proposal.question.slug])
        proposal.delete()


def set_status(actor: User, course: Course, seen: Iterable[Seen], status: str, note: str = "") -> Outcome:
    """A question that has changed since it was seen is left alone."""
    require_member(actor, course)
    outcome, changed = Outcome(), []
    with changing(course):
        for question, then in _still_there(course, seen, outcome):
            require_editor(actor, question)
            try:
                check_status(actor, course, question.version.labels, status)
                require_current(question, then.version, then.status)
            except Invalid as refusal:
                outcome.refused.append(_about(question, refusal))
            else:
                store_status(question, status, note)
                outcome.done += 1
                if status != question.status:
                    changed.append(question.slug)
        audit.record_questions(actor, course, "Set", changed, f" to {status}")
    return outcome


def approve(actor: User, course: Course, questions: Iterable[Seen], changes: Iterable[int]) -> Outcome:
    require_curator(actor, course)
    with changing(course):
        outcome = set_status(actor, course, questions, Status.READY)
        for proposal in _still_open(course, changes, outcome):
            try:
                _apply(actor, course, proposal)
                outcome.done += 1
            except Invalid as refusal:
                outcome.refused.append(_about(proposal.question, refusal))
    return outcome


def send_back(
    actor: User, course: Course, questions: Iterable[Seen], changes: Iterable[int], note: str
) -> Outcome:
    require_curator(actor, course)
    if not (note := note.strip()):
        raise Invalid({"note": "Say what should change before you send it back."})
    if len(note) > MAX_NOTE or "\0" in note:
        raise Invalid({"note": f"A note must be text of at most {MAX_NOTE:,} characters."})
    with changing(course):
        outcome = set_status(actor, course, questions, Status.DRAFT, note)
        for proposal in _still_open(course, changes, outcome):
            proposal.sent_back, proposal.review_note = True, note
            proposal.save(update_fields=["sent_back", "review_note"])
            audit.record_questions(actor, course, "Sent back a change to", [proposal.question.slug])
            outcome.done += 1
    return outcome


def _apply(actor: User, course: Course, proposal: Proposal) -> None:
    question = proposal.question
    (content, labels), clashes = combine(proposal.base.state, proposal.state, question.version.state)
    if clashes:
        raise Invalid(
            f"Its {' and '.join(clashes)} changed after this was proposed. "
            "Send the change back, or edit the question yourself."
        )
    status, verb = status_after_edit(question), f"Approved the change by {proposal.author} to"
    check_question(course, content, labels, status, before=proposal.content)
    if (content, labels) != question.version.state:
        revision = Revision(question.slug, content, labels, render_question(course, content), status)
        write_revisions(actor, course, [revision], verb, proposal.author)
    else:
        audit.record_questions(actor, course, verb, [question.slug])
    proposal.delete()


def _still_there(course: Course, seen: Iterable[Seen], outcome: Outcome) -> Iterator[tuple[Question, Seen]]:
    wanted = {then.pk: then for then in seen}
    found = course.questions.select_related("current").in_bulk(list(wanted))
    for pk, then in wanted.items():
        if pk in found:
            yield found[pk], then
        else:
            outcome.refused.append("A question was deleted meanwhile.")


def _still_open(course: Course, ids: Iterable[int], outcome: Outcome) -> Iterator[Proposal]:
    """One at a time, because approving one may change the question of the next."""
    for pk in dict.fromkeys(ids):
        found = proposed_changes(course).select_related("question__current", "base").filter(pk=pk).first()
        if found:
            yield found
        else:
            outcome.refused.append("A proposed change was edited, withdrawn or reviewed meanwhile.")


def _about(question: Question, refusal: Invalid) -> str:
    return f"{question.slug}: {' '.join(text for texts in refusal.errors.values() for text in texts)}"
