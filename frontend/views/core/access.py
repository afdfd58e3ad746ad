"""Finding the course that a request is about. One that the user may not see is a 404."""

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django_htmx.middleware import HtmxDetails

from testbank.actions.core.permissions import require_curator
from testbank.models import Course
from testbank.models.courses import tidy_code


class Request(HttpRequest):
    """A request that has passed the login and htmx middleware."""

    user: User
    htmx: HtmxDetails


def get_course_or_404(request: Request, code: str) -> Course:
    """Return the course with this code, if the user may see it."""
    if "\0" in code:  # PostgreSQL cannot even compare it
        raise Http404
    return get_object_or_404(Course.objects.visible_to(request.user), code=tidy_code(code))


def get_curated_course(request: Request, code: str) -> Course:
    """Return the course with this code, for one of its curators. Other members get a 403."""
    course = get_course_or_404(request, code)
    require_curator(request.user, course)
    return course
