"""Writing, labelling and finding questions."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from testbank.actions.bank.images import NEEDS_ALT_TEXT, image_names, undescribed
from testbank.actions.bank.loading import changing
from testbank.actions.bank.versions import Revision, rendered_of, write_revisions
from testbank.actions.core import audit
from testbank.actions.core.checks import require_curator, require_member
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Membership, Question, QuestionVersion
from testbank.models.base import validate_id
from testbank.models.search import holding
from testbank.printing import Rendered, render_html

Status = Question.Status
UNAPPROVED = (Status.DRAFT, Status.PROPOSED)


class EditedMeanwhile(Invalid):
    """Someone changed the question after this edit, or this decision, began."""


def may_edit(actor: User | None, question: Question) -> bool:
    """Curators edit anything; an instructor, their own question until it is approved."""
    role = Membership.Role.CURATOR if actor is None else question.course.role_of(actor)
    own = actor is not None and question.drafted_by_id == actor.pk and question.status in UNAPPROVED
    return role == Membership.Role.CURATOR or (role is not None and own)


def require_editor(actor: User | None, question: Question) -> None:
    if not may_edit(actor, question):
        raise PermissionDenied("Only a curator of this course can do this. You can propose a change.")


def require_current(question: Question, version: int | None, status: str | None = None) -> None:
    """Refuse whoever last saw another version or status."""
    current = question.version
    if version not in (None, current.number):
        who = current.author.get_username() if current.author else "Someone"
        raise EditedMeanwhile(f"{who} saved version {current.number} in the meantime.")
    if status not in (None, question.status):
        raise EditedMeanwhile(f"Someone changed its status to {question.status} in the meantime.")


def check_question(
    course: Course, content: Content, labels: Labels, status: str | None = None, before: Content | None = None
) -> None:
    """An image with no alt text is let through only if the question had it `before`."""
    problems = content.problems() | _label_problems(course, labels) | _status_problems(labels, status)
    if undescribed(content) - (undescribed(before) if before else set()):
        problems.setdefault("text", NEEDS_ALT_TEXT)
    if problems:
        raise Invalid(problems)


def check_status(actor: User | None, course: Course, labels: Labels, status: str | None) -> None:
    if status in (Status.READY, Status.RETIRED):
        require_curator(actor, course)
    if problems := _status_problems(labels, status):
        raise Invalid(problems)


def render_question(course: Course, content: Content) -> Rendered:
    return render_html([content], images=image_names(course))[0]


def check_new_id(course: Course, slug: str) -> None:
    if len(slug) > 200:
        raise Invalid({"id": "An id can have at most 200 characters."})
    if not validate_id.regex.match(slug):  # type: ignore[union-attr]
        raise Invalid({"id": str(validate_id.message)})
    if course.questions.filter(slug=slug).exists():
        raise Invalid({"id": f"The course already has a question with the id “{slug}”."})


def create_question(
    actor: User | None,
    course: Course,
    content: Content,
    labels: Labels,
    slug: str = "",
    status: str | None = None,
) -> Question:
    """With no status, a curator's question is ready if it is fully labelled, and an instructor's a draft."""
    require_member(actor, course)
    instructor = actor if actor and course.role_of(actor) != Membership.Role.CURATOR else None
    status = status or (Status.DRAFT if instructor else None)
    check_question(course, content, labels, status)
    check_status(actor, course, labels, status)
    rendered = render_question(course, content)
    slug = slug or f"q-{secrets.token_hex(5)}"
    with changing(course):
        check_new_id(course, slug)
        check_question(course, content, labels, status)  # a topic may have gone while it was typeset
        write_revisions(actor, course, [Revision(slug, content, labels, rendered, status)], "Created")
        course.questions.filter(slug=slug).update(drafted_by=instructor)
    return course.questions.get(slug=slug)


def revise_question(
    actor: User | None,
    question: Question,
    content: Content,
    labels: Labels,
    status: str | None = None,
    based_on: int | None = None,
    from_status: str | None = None,
) -> None:
    """Add a version if anything differs. `based_on` and `from_status` are what the actor last saw."""
    course, before = question.course, question.version.content
    require_editor(actor, question)
    check_question(course, content, labels, status, before)
    check_status(actor, course, labels, status)
    rendered = rendered_of(question.version) if content == before else render_question(course, content)
    with changing(course):
        question.refresh_from_db()
        edited = (content, labels) != question.version.state
        if edited or status not in (None, question.status):
            require_current(question, based_on, from_status)
        require_editor(actor, question)
        check_question(course, content, labels, status, before)
        if edited:
            kept = status or status_after_edit(question)
            write_revisions(
                actor, course, [Revision(question.slug, content, labels, rendered, kept)], "Edited"
            )
        if status not in (None, question.status):
            store_status(question, str(status))
            audit.record_questions(actor, course, "Set", [question.slug], f" to {status}")
    question.refresh_from_db()


def restore_version(actor: User | None, version: QuestionVersion, based_on: int | None = None) -> None:
    """Save an old version as the newest, less any topic that the course no longer has."""
    question = version.question
    require_editor(actor, question)
    course = question.course
    with changing(course):
        question.refresh_from_db()
        require_current(question, based_on)
        require_editor(actor, question)
        known = set(course.topics.values_list("slug", flat=True))
        labels = replace(version.labels, topics=tuple(t for t in version.labels.topics if t in known))
        if (version.content, labels) == question.version.state:
            raise Invalid(f"The question already stands as it did in version {version.number}.")
        kept = status_after_edit(question)
        revision = Revision(question.slug, version.content, labels, rendered_of(version), kept)
        write_revisions(actor, course, [revision], f"Restored version {version.number} of")
    question.refresh_from_db()


def store_status(question: Question, status: str, note: str = "") -> None:
    """Call it inside `changing`. A curator's note lasts until the next change of status."""
    Question.objects.filter(pk=question.pk).update(status=status, review_note=note)


def label_questions(actor: User | None, course: Course, ids: Iterable[int], **changes: Any) -> int:
    """Give many questions the same value of some `Labels` fields. Returns how many changed."""
    require_curator(actor, course)
    with changing(course):
        if problems := _label_problems(course, Labels(**changes)):
            raise Invalid(problems)
        revisions = [
            Revision(
                question.slug, version.content, labels, rendered_of(version), status_after_edit(question)
            )
            for question in course.questions.select_related("current").in_bulk(list(ids)).values()
            if (labels := replace((version := question.version).labels, **changes)) != version.labels
        ]
        write_revisions(actor, course, revisions, "Labelled")
    return len(revisions)


def search(questions: QuerySet[Question], words: str) -> QuerySet[Question]:
    """Those whose id, text, choices or key hold every word."""
    return questions.filter(
        holding([word[:200] for word in words.replace("\0", " ").casefold().split()[:20]])
    )


def status_after_edit(question: Question) -> str | None:
    """A draft that only lacked labels becomes ready with them; one held back on purpose stays."""
    return question.status if question.labelled else None


def _label_problems(course: Course, labels: Labels) -> dict[str, str]:
    problems = labels.problems()
    known = set(course.topics.values_list("slug", flat=True))
    if unknown := [topic for topic in labels.topics if topic not in known]:
        problems["topics"] = f"There is no topic “{unknown[0]}” in this course."
    elif len(set(labels.topics)) < len(labels.topics):
        problems["topics"] = "A topic is listed twice."
    return problems


def _status_problems(labels: Labels, status: str | None) -> dict[str, str]:
    if status is not None and status not in Status.values:
        return {"status": f"The status must be one of: {', '.join(Status.values)}."}
    if status == Status.READY and not (labels.complete or labels.problems()):
        return {"status": "A question needs a topic, a Bloom level and steps before it can be ready."}
    return {}
