"""Copying a course, or some of its questions into another."""

from dataclasses import asdict

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.imports import copying
from testbank.api.bank.courses import CourseSerializer
from testbank.api.bank.lookups import find_question_pks
from testbank.api.bank.review import MAX_AT_ONCE
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView, CuratorView
from testbank.errors import Invalid
from testbank.models import Course
from testbank.models.courses import tidy_code


class CourseCopySerializer(StrictSerializer):
    """The code and name of a course's copy."""

    code = serializers.CharField(help_text="The new course's code. A space becomes a hyphen.")
    name = serializers.CharField(required=False, help_text="By default, the original's.")


class QuestionCopiesSerializer(StrictSerializer):
    """Some questions, and the course to copy them into."""

    questions = serializers.ListField(
        child=serializers.CharField(), min_length=1, max_length=MAX_AT_ONCE, help_text="Their ids."
    )
    into = serializers.CharField(help_text="The code of another of your courses.")


class CopyOutcomeSerializer(StrictSerializer):
    """What came of copying questions."""

    copied = serializers.DictField(
        child=serializers.CharField(), help_text="Each copy's id, by its original's id."
    )
    duplicates = serializers.ListField(
        child=serializers.CharField(), help_text="The ids of those that the course already had."
    )
    proposed = serializers.BooleanField(help_text="Whether the copies wait for a curator.")
    new_topics = serializers.ListField(
        child=serializers.CharField(), help_text="The names of the topics that were added."
    )
    missing_topics = serializers.ListField(
        child=serializers.CharField(), help_text="The names of the topics that an instructor's copies lost."
    )


class CourseCopies(CuratorView):
    """The copies of a course."""

    tag = Tag.COURSES
    serializer_class = CourseCopySerializer

    @extend_schema(responses={201: CourseSerializer})
    def copy_course(self, request: Request, code: str) -> Response:
        """Copy a course.

        For the course's curators. The copy has its topics, passages, questions, images and settings, and you
        as its only member. Papers, results, students' data and instructors' unapproved questions stay behind.
        """
        sent = self.read_body()
        copy = copying.copy_course(self.user, self.course, sent["code"], sent.get("name", self.course.name))
        return Response(CourseSerializer(copy).data, 201)


class QuestionCopies(ApiView):
    """The copies of a course's questions."""

    tag = Tag.BULK
    serializer_class = QuestionCopiesSerializer

    @extend_schema(responses=CopyOutcomeSerializer)
    def copy_questions(self, request: Request, code: str) -> Response:
        """Copy questions into another course.

        For members of both courses. Name up to 1,000 questions. Their passages and images go with them, and
        their topics are matched by name or else by id. An exact duplicate is left out. If you curate the
        other course, missing topics are added; if not, the copies are proposed, without those topics.
        """
        course, sent = self.course, self.read_body()
        ids = find_question_pks(course, sent["questions"], "questions")
        into = Course.objects.visible_to(self.user).filter(code=tidy_code(sent["into"])).first()
        if into is None:
            raise Invalid({"into": f"You have no course “{sent['into'][:50]}”."})
        return Response(asdict(copying.copy_questions(self.user, course, list(ids), into)))
