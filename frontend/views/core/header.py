"""The header of a course's pages."""

from typing import Any

from frontend.views.core.access import Request
from testbank.models import Course, Membership


def build_header(request: Request, course: Course, tab: str) -> dict[str, Any]:
    """Build the context of a course page's header: the course, the open tab and whether the user curates."""
    return {"course": course, "tab": tab, "curator": course.get_role(request.user) == Membership.Role.CURATOR}
