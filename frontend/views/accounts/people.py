"""A course's People page."""

from typing import Any

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from frontend.forms.accounts.people import CourseInvitationForm, MemberForm
from frontend.views.accounts.links import describe_new_link
from frontend.views.core.access import Request, get_course_or_404
from frontend.views.core.header import build_header
from frontend.views.core.refusals import report_refusal
from testbank.actions.accounts import invitations, link_lookup, members
from testbank.actions.core.permissions import require_curator
from testbank.errors import Invalid
from testbank.models import Membership


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def list_members(request: Request, code: str) -> HttpResponse:
    """List a course's members and open invitations. A curator's POST adds or invites someone."""
    course, asked = get_course_or_404(request, code), request.POST.get("do")
    if request.method == "POST":
        require_curator(request.user, course)
    adding = MemberForm(request.POST if asked == "add" else None)
    inviting = CourseInvitationForm(request.POST if asked == "invite" else None, auto_id="invite_%s")
    context: dict[str, Any] = build_header(request, course, "people")
    if adding.is_valid():
        with adding.report_refusal():
            added = members.add_member(request.user, course, **adding.cleaned_data)
            messages.success(request, f"{added.user} was added as {added.role}.")
            return redirect("people", code)
    if inviting.is_valid():
        with inviting.report_refusal():
            made = invitations.create_invitation(request.user, course, **inviting.cleaned_data)
            context |= describe_new_link(request, *made)
            inviting = CourseInvitationForm(auto_id="invite_%s")
    memberships = course.memberships.select_related("user").order_by("role", Lower("user__username"))
    context |= {
        "members": memberships,
        "curated": any(
            member.role == Membership.Role.CURATOR and member.user.is_active for member in memberships
        ),
        "invitations": link_lookup.list_open_invitations(request.user).filter(course=course),
        "adding": adding,
        "inviting": inviting,
    }
    return render(request, "accounts/people.html", context)


@require_POST
def change_role(request: Request, code: str, pk: int) -> HttpResponse:
    """Change a member's role."""
    course = get_course_or_404(request, code)
    user = get_object_or_404(course.memberships, pk=pk).user
    with report_refusal(request):
        changed = members.change_role(request.user, course, user, request.POST.get("role", ""))
        messages.success(request, f"The role of {user} is now {changed.role}.")
    return redirect("people", code)


@require_POST
def remove_member(request: Request, code: str, pk: int) -> HttpResponse:
    """Remove a member from a course, or let the user leave it."""
    course = get_course_or_404(request, code)
    user = get_object_or_404(course.memberships, pk=pk).user
    try:
        members.remove_member(request.user, course, user)
    except Invalid as error:
        messages.error(request, str(error))
        return redirect("people", code)
    if user == request.user:
        messages.success(request, f"You have left {course.name}. Your papers are kept in case you return.")
        return redirect("home")
    messages.success(request, f"{user} was removed. Their papers are kept in case they return.")
    return redirect("people", code)
