"""How a view reaches a row: whatever the user may not see is a 404."""

from typing import Any

from django.contrib.auth.models import User
from django.http import Http404, HttpRequest
from django.shortcuts import get_object_or_404
from django_htmx.middleware import HtmxDetails

from testbank.models import Course, Membership


class Request(HttpRequest):
    """A request that has passed the login and htmx middleware."""

    user: User
    htmx: HtmxDetails


def course_or_404(request: Request, code: str) -> Course:
    if "\0" in code:  # PostgreSQL cannot even compare it
        raise Http404
    return get_object_or_404(Course.objects.visible_to(request.user), code=code)


def frame(request: Request, course: Course, tab: str) -> dict[str, Any]:
    """What the header of a course's page needs."""
    return {"course": course, "tab": tab, "curator": course.get_role(request.user) == Membership.Role.CURATOR}
