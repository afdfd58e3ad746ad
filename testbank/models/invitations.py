"""One-time links: invitations and password resets."""

from typing import Self

from django.contrib.auth.models import User
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from testbank.models.base import validate_line
from testbank.models.courses import Course, Membership


class Invitations(models.QuerySet["Invitation"]):
    """One-time links, which those who could make them see."""

    def visible_to(self, user: User) -> Self:
        """Keep all links for a site admin, and for others those of the courses that they curate."""
        if user.is_superuser:
            return self.all()
        return self.filter(course__memberships__user=user, course__memberships__role=Membership.Role.CURATOR)

    def usable(self) -> Self:
        """Keep the links that have not expired, and were made by someone who could still make them."""
        curating = Membership.objects.filter(
            course=OuterRef("course"), user=OuterRef("maker"), role=Membership.Role.CURATOR
        )
        return self.filter(
            Q(maker__is_superuser=True) | Exists(curating),
            Q(account=None) | Q(account__is_active=True),
            maker__is_active=True,
            expires__gt=timezone.now(),
        )


class Invitation(models.Model):
    """A one-time link: to join a course or the site or, with `account`, to set that account's password.

    The link's key is not kept, and using the link deletes the row.
    """

    digest = models.CharField(max_length=64, unique=True, editable=False)
    maker = models.ForeignKey(User, models.CASCADE, related_name="+")
    course = models.ForeignKey(Course, models.CASCADE, null=True, blank=True, related_name="invitations")
    role = models.CharField(max_length=20, choices=Membership.Role, blank=True)
    note = models.CharField(
        max_length=100, blank=True, validators=[validate_line], help_text="Who it is for."
    )
    account = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+")
    # Of the password's hash, so that a reset link dies with the password that it was to replace.
    password_digest = models.CharField(max_length=64, blank=True, editable=False)
    created = models.DateTimeField(auto_now_add=True)
    expires = models.DateTimeField()

    objects = Invitations.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        if self.account:
            return f"password link for {self.account.get_username()}"
        whom = f" for “{self.note}”" if self.note else ""
        place = f" to {self.course} as {self.role}" if self.course else ""
        return f"invitation {self.pk}{whom}{place}"
