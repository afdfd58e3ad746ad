"""Courses."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.courses import (
    change_course,
    create_course,
    delete_confirmed_course,
    set_archived,
    set_difficulty_source,
)
from testbank.api.core.serializers import OptionalText, StrictSerializer, require_unchanged
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.models import Course
from testbank.models.courses import DifficultySource, tidy_code


class CourseSerializer(StrictSerializer):
    """A course: a bank of topics and questions, with the people who may use it."""

    code = serializers.CharField(
        help_text="Letters, digits, dots and hyphens, such as MATH-101. A space becomes a hyphen. It is "
        "unique, and never changes."
    )
    name = serializers.CharField()
    description = OptionalText(max_length=2000)
    difficulty_source = serializers.ChoiceField(
        DifficultySource.values,
        required=False,
        help_text="`formula`, the default, takes a question's difficulty from its labels. `blended` also "
        "counts how students did on it.",
    )
    archived = serializers.BooleanField(
        required=False, help_text="Whether the home page keeps it out of the main list. It works as before."
    )

    def validate_code(self, code: str) -> str:
        """Return the code as it is stored."""
        return tidy_code(code)


class CourseDeletionSerializer(StrictSerializer):
    """The confirmation that a course is to be deleted."""

    confirm = serializers.CharField(help_text="The course's code, once more.")


class Courses(ApiView):
    """The courses that the user may see."""

    tag = Tag.COURSES
    queryset = Course.objects.none()
    serializer_class = CourseSerializer
    lookup_field = "code"

    def get_queryset(self) -> QuerySet[Course]:
        """Return the courses that the user may see."""
        return Course.objects.visible_to(self.user)

    def get_object(self) -> Course:
        """Return the course in the address."""
        return self.course

    def list(self, request: Request) -> Response:
        """List your courses.

        For anyone with an account. These are the courses of which you are a member; a site admin gets all.
        Archived courses are among them.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request) -> Response:
        """Create a course.

        For anyone with an account. You become its curator.
        """
        sent = self.read_body()
        source = sent.pop("difficulty_source", DifficultySource.FORMULA)
        archived = sent.pop("archived", False)
        course = create_course(self.user, **sent)
        set_archived(self.user, course, archived)
        set_difficulty_source(self.user, course, source)
        return self.show_object(course, 201)

    def retrieve(self, request: Request, code: str) -> Response:
        """Get one course.

        For the course's members.
        """
        return self.show_object(self.get_object())

    def update(self, request: Request, code: str) -> Response:
        """Replace a course's name and description.

        For the course's curators. A `description` that is left out is cleared, but `difficulty_source` and
        `archived` stay as they are. The `code` cannot change.
        """
        return self._change_course(partial=False)

    def partial_update(self, request: Request, code: str) -> Response:
        """Change a course's name, description or source of difficulty, or archive it.

        For the course's curators. What is left out stays as it is. The `code` cannot change.
        """
        return self._change_course(partial=True)

    @extend_schema(request=CourseDeletionSerializer, responses={204: None})
    def delete_course(self, request: Request, code: str) -> Response:
        """Delete a course, with all that is in it.

        For the course's curators. It cannot be undone. It is refused while any of the course's questions is
        on anyone's paper, so a course with a finalised paper can only be archived.
        """
        delete_confirmed_course(self.user, self.course, self.read_body(CourseDeletionSerializer)["confirm"])
        return Response(status=204)

    def _change_course(self, partial: bool) -> Response:
        course, sent = self.get_object(), self.read_body()
        require_unchanged(sent, "code", course.code)
        description = sent.get("description", course.description if partial else "")
        change_course(self.user, course, sent.get("name", course.name), description)
        if "difficulty_source" in sent:
            set_difficulty_source(self.user, course, sent["difficulty_source"])
        if "archived" in sent:
            set_archived(self.user, course, sent["archived"])
        return self.show_object(course)
