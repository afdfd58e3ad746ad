"""Who may edit a question, and what makes an edit valid. Nothing here writes."""

import re
from dataclasses import replace

from django.core.exceptions import PermissionDenied

from testbank.actions.core.actors import Actor, get_account
from testbank.actions.core.permissions import is_curator, is_member, require_curator
from testbank.actions.core.validation import LONGEST_NAME, tidy_name
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Question
from testbank.models.base import validate_id

Status = Question.Status
NEEDS_ALT_TEXT = "An image needs alt text: say what it shows between the square brackets of ![](…)."
_IMAGE_WITHOUT_ALT_TEXT = re.compile(r"!\[\s*\]\(images/([\w.-]+)\)")
UNAPPROVED = (Status.DRAFT, Status.PROPOSED)


class EditedMeanwhile(Invalid):
    """Someone changed the question after this edit, or this decision, began."""


def may_edit(actor: Actor, question: Question) -> bool:
    """Tell whether the actor may edit the question.

    Curators edit any; an instructor, their own until it is approved.
    """
    account = get_account(actor)
    own = account is not None and question.drafted_by_id == account.pk and question.status in UNAPPROVED
    return is_member(actor, question.course) if own else is_curator(actor, question.course)


def require_editor(actor: Actor, question: Question) -> None:
    """Refuse anyone who may not edit the question."""
    if not may_edit(actor, question):
        raise PermissionDenied("Only a curator of this course can do this. You can propose a change.")


def require_current(question: Question, version: int | None, status: str | None = None) -> None:
    """Refuse a change made from an outdated version or status. None skips that part of the check."""
    current = question.version
    if version not in (None, current.number):
        who = current.author.get_username() if current.author else "Someone"
        raise EditedMeanwhile(f"{who} saved version {current.number} in the meantime.")
    if status not in (None, question.status):
        raise EditedMeanwhile(f"Someone changed its status to {question.status} in the meantime.")


def check_question(
    course: Course, content: Content, labels: Labels, status: str | None = None, before: Content | None = None
) -> None:
    """Refuse a question that cannot be stored.

    An image with no alt text passes only if the question had it `before`. A passage has its own check.
    """
    problems = (
        content.problems() | find_label_problems(course, labels) | _find_status_problems(labels, status)
    )
    bare = find_images_without_alt_text(replace(content, passage=None))
    if bare - (find_images_without_alt_text(before) if before else set()):
        problems.setdefault("text", NEEDS_ALT_TEXT)
    if problems:
        raise Invalid(problems)


def check_status(actor: Actor, course: Course, labels: Labels, status: str | None) -> None:
    """Refuse a status that the actor may not set, or that these labels do not allow."""
    if status in (Status.READY, Status.RETIRED):
        require_curator(actor, course)
    if problems := _find_status_problems(labels, status):
        raise Invalid(problems)


def check_new_id(course: Course, slug: str) -> None:
    """Refuse an id that is malformed or taken."""
    if len(slug) > 200:
        raise Invalid({"id": "An id can have at most 200 characters."})
    if not validate_id.regex.match(slug):  # type: ignore[union-attr]
        raise Invalid({"id": str(validate_id.message)})
    if course.questions.filter(slug=slug).exists():
        raise Invalid({"id": f"The course already has a question with the id “{slug}”."})


def check_name(name: str) -> str:
    """Return a typed name as one line. One that is too long is refused."""
    if len(name.strip()) > LONGEST_NAME:
        raise Invalid({"name": f"A name can have at most {LONGEST_NAME} characters."})
    return tidy_name(name)


def find_label_problems(course: Course, labels: Labels) -> dict[str, str]:
    """Return what is wrong with these labels in this course, by field."""
    problems = labels.problems()
    known = set(course.topics.values_list("slug", flat=True))
    if unknown := [topic for topic in labels.topics if topic not in known]:
        problems["topics"] = f"There is no topic “{unknown[0]}” in this course."
    elif len(set(labels.topics)) < len(labels.topics):
        problems["topics"] = "A topic is listed twice."
    return problems


def find_images_without_alt_text(content: Content) -> set[str]:
    return {name for text in content.texts() for name in _IMAGE_WITHOUT_ALT_TEXT.findall(text)}


def _find_status_problems(labels: Labels, status: str | None) -> dict[str, str]:
    if status is not None and status not in Status.values:
        return {"status": f"The status must be one of: {', '.join(Status.values)}."}
    if status == Status.READY and not (labels.complete or labels.problems()):
        return {"status": "A question needs a topic, a Bloom level and steps before it can be ready."}
    return {}
