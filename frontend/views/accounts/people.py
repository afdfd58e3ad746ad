"""A course's People page."""

from typing import Any

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from frontend.forms.accounts.people import CourseInvitationForm, MemberForm
from frontend.views.accounts import links, users
from frontend.views.core.access import Request, course_or_404, frame
from testbank.actions.accounts import invitations, link_lookup
from testbank.actions.accounts.members import add_member, change_role, remove_member
from testbank.actions.core.permissions import require_curator
from testbank.errors import Invalid
from testbank.models import Membership


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def people(request: Request, code: str) -> HttpResponse:
    course, asked = course_or_404(request, code), request.POST.get("do")
    if request.method == "POST":
        require_curator(request.user, course)
    adding = MemberForm(request.POST if asked == "add" else None)
    inviting = CourseInvitationForm(request.POST if asked == "invite" else None, auto_id="invite_%s")
    context: dict[str, Any] = frame(request, course, "people")
    if adding.is_valid():
        with adding.reporting():
            added = add_member(request.user, course, **adding.cleaned_data)
            messages.success(request, f"{added.user} was added as {added.role}.")
            return redirect("people", code)
    if inviting.is_valid():
        with inviting.reporting():
            made = invitations.create_invitation(request.user, course, **inviting.cleaned_data)
            context |= links.shown_once(request, *made)
            inviting = CourseInvitationForm(auto_id="invite_%s")
    members = course.memberships.select_related("user").order_by("role", Lower("user__username"))
    context |= {
        "members": members,
        "curated": any(
            member.role == Membership.Role.CURATOR and member.user.is_active for member in members
        ),
        "invitations": link_lookup.list_open_invitations(request.user).filter(course=course),
        "adding": adding,
        "inviting": inviting,
    }
    return render(request, "accounts/people.html", context)


@require_POST
def role(request: Request, code: str, pk: int) -> HttpResponse:
    course = course_or_404(request, code)
    user = get_object_or_404(course.memberships, pk=pk).user
    try:
        changed = change_role(request.user, course, user, request.POST.get("role", ""))
        messages.success(request, f"The role of {user} is now {changed.role}.")
    except Invalid as error:
        messages.error(request, str(error))
    return redirect("people", code)


@require_POST
def remove(request: Request, code: str, pk: int) -> HttpResponse:
    course = course_or_404(request, code)
    user = get_object_or_404(course.memberships, pk=pk).user
    try:
        remove_member(request.user, course, user)
    except Invalid as error:
        messages.error(request, str(error))
        return redirect("people", code)
    if user == request.user:
        messages.success(request, f"You have left {course.name}. Your papers are kept in case you return.")
        return redirect("home")
    messages.success(request, f"{user} was removed. Their papers are kept in case they return.")
    return redirect("people", code)


routes = [
    path("courses/<str:code>/people/", people, name="people"),
    path("courses/<str:code>/people/<int:pk>/role/", role, name="change-role"),
    path("courses/<str:code>/people/<int:pk>/remove/", remove, name="remove-member"),
    path("invitations/<int:pk>/revoke/", links.revoke, name="revoke-invitation"),
    path("join/<str:key>/", links.invitation, name="invitation"),
    path("reset/<str:key>/", links.reset, name="reset"),
    path("accounts/", users.listing, name="accounts"),
    path("accounts/<int:pk>/", users.detail, name="account"),
]
