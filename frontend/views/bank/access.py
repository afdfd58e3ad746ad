"""Finding the question or topic that a request is about. One that the user may not see is a 404."""

from django.shortcuts import get_object_or_404

from frontend.views.core.access import Request, get_course_or_404
from testbank.models import Course, Question, Topic


def get_question_or_404(request: Request, course: Course, pk: int) -> Question:
    """Return one of the course's questions, if the user may see it."""
    return get_object_or_404(Question.objects.visible_to(request.user), course=course, pk=pk)


def get_course_and_topic(request: Request, code: str, pk: int) -> tuple[Course, Topic]:
    """Return a course and one of its topics, if the user may see them."""
    course = get_course_or_404(request, code)
    return course, get_object_or_404(course.topics, pk=pk)
