"""Creating, changing and deleting a course."""

from django.db import IntegrityError, transaction

from testbank.actions.core import audit
from testbank.actions.core.actors import Actor, get_account
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator
from testbank.actions.core.validation import validate_row
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Membership, PaperItem
from testbank.models.courses import DifficultySource


def create_course(actor: Actor, code: str, name: str, description: str = "") -> Course:
    """Create a course. Anyone with an account may, and becomes its curator."""
    account = get_account(actor)
    course = Course(code=code.strip(), name=name.strip(), description=description)
    validate_row(course)
    try:
        with transaction.atomic():
            course.save()
            if account is not None:
                course.memberships.create(user=account, role=Membership.Role.CURATOR)
                audit.record_entry(actor, course, AuditEntry.Kind.ROLE, f"Created {course}, as its curator.")
    except IntegrityError:
        raise Invalid({"code": "A course with this code already exists."}) from None
    return course


def change_course(actor: Actor, course: Course, name: str, description: str) -> None:
    """Set a course's name and description."""
    require_curator(actor, course)
    course.name, course.description = name.strip(), description
    validate_row(course)
    course.save(update_fields=["name", "description"])


@transaction.atomic
def set_difficulty_source(actor: Actor, course: Course, source: str) -> None:
    """Choose whether students' results adjust difficulty. Papers that exist keep their own setting."""
    require_curator(actor, course)
    if source not in DifficultySource.values:
        raise Invalid({"difficulty_source": f"Choose one of: {', '.join(DifficultySource.values)}."})
    course.difficulty_source = source
    if Course.objects.filter(pk=course.pk).exclude(difficulty_source=source).update(difficulty_source=source):
        verb = "Started" if source == DifficultySource.BLENDED else "Stopped"
        message = f"{verb} blending students’ results into difficulty in {course}."
        audit.record_entry(actor, course, AuditEntry.Kind.QUESTION, message)


def find_obstacle_to_deleting(course: Course) -> str:
    """Return why the course cannot be deleted, or nothing if it can."""
    used = PaperItem.objects.filter(version__question__course=course).exists()
    return "Some of this course's questions are on a paper. Delete those papers first." if used else ""


def delete_course(actor: Actor, course: Course) -> None:
    """Delete a course and all that is in it. It is refused while any of its questions is on a paper."""
    require_curator(actor, course)
    with change_bank(course):
        if obstacle := find_obstacle_to_deleting(course):
            raise Invalid(obstacle)
        course.delete()
        audit.record_entry(actor, None, AuditEntry.Kind.QUESTION, f"Deleted the course {course.code}.")
