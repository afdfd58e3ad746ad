"""Writing, labelling and finding questions."""

import secrets
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet

from testbank.actions.banks import changing
from testbank.actions.checks import require_curator
from testbank.actions.versions import Revision, rendered_of, write_revisions
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Question
from testbank.models.base import validate_id
from testbank.printing import render_html


class EditedMeanwhile(Invalid):
    """Someone saved a newer version than the one that this edit began from."""


def check_question(course: Course, content: Content, labels: Labels, status: str | None = None) -> None:
    if problems := content.problems() | _label_problems(course, labels) | _status_problems(labels, status):
        raise Invalid(problems)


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
    """With no status, the question is ready if it is fully labelled."""
    require_curator(actor, course)
    check_question(course, content, labels, status)
    [rendered] = render_html([content])
    slug = slug or f"q-{secrets.token_hex(5)}"
    with changing(course):
        check_new_id(course, slug)
        check_question(course, content, labels, status)  # a topic may have gone while it was typeset
        write_revisions(actor, course, [Revision(slug, content, labels, rendered, status)])
    return course.questions.get(slug=slug)


def revise_question(
    actor: User | None,
    question: Question,
    content: Content,
    labels: Labels,
    status: str | None = None,
    based_on: int | None = None,
) -> None:
    """Add a version if anything differs. `based_on` is the number of the version that was edited."""
    course = question.course
    require_curator(actor, course)
    check_question(course, content, labels, status)
    unchanged_text = content == question.version.content
    rendered = rendered_of(question.version) if unchanged_text else render_html([content])[0]
    with changing(course):
        question.refresh_from_db()
        current = question.version
        check_question(course, content, labels, status)
        if (content, labels) != (current.content, current.labels):
            if based_on not in (None, current.number):
                who = current.author.get_username() if current.author else "Someone"
                raise EditedMeanwhile(f"{who} saved version {current.number} while you were editing.")
            kept = status or _status_after_edit(question)
            write_revisions(actor, course, [Revision(question.slug, content, labels, rendered, kept)])
        elif status:
            Question.objects.filter(pk=question.pk).update(status=status)
    question.refresh_from_db()


def label_questions(actor: User | None, course: Course, ids: Iterable[int], **changes: Any) -> int:
    """Give many questions the same value of some `Labels` fields. Returns how many changed."""
    require_curator(actor, course)
    with changing(course):
        if problems := _label_problems(course, Labels(**changes)):
            raise Invalid(problems)
        revisions = [
            Revision(
                question.slug, version.content, labels, rendered_of(version), _status_after_edit(question)
            )
            for question in course.questions.select_related("current").in_bulk(list(ids)).values()
            if (labels := replace((version := question.version).labels, **changes)) != version.labels
        ]
        write_revisions(actor, course, revisions)
    return len(revisions)


def search(questions: QuerySet[Question], words: str) -> QuerySet[Question]:
    """Those whose id, text, choices or key hold every word."""
    for word in words.replace("\0", " ").casefold().split()[:20]:
        questions = questions.filter(search_text__contains=word[:200])
    return questions


def _status_after_edit(question: Question) -> str | None:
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
    if status is not None and status not in Question.Status.values:
        return {"status": f"The status must be one of: {', '.join(Question.Status.values)}."}
    if status == Question.Status.READY and not (labels.complete or labels.problems()):
        return {"status": "A question needs a topic, a Bloom level and steps before it can be ready."}
    return {}
