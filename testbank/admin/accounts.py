"""Accounts, links and tokens. Nothing here may let one person log in as another."""

from importlib import import_module
from typing import Any

from django.apps import apps
from django.contrib import admin
from django.contrib.auth import admin as stock
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from testbank.actions.core import audit
from testbank.admin.base import ReadOnlyRows, user_of
from testbank.models import ApiToken, AuditEntry, Invitation, WorkerBeat

admin.site.unregister(User)
for _label in ("account", "authtoken", "socialaccount"):  # these show tokens, or attach a login to anyone
    _app = apps.get_app_config(_label)
    import_module(f"{_app.name}.admin")
    admin.site.unregister([model for model in _app.get_models() if admin.site.is_registered(model)])


@admin.register(User)
class UserAdmin(stock.UserAdmin[User]):
    """Passwords, site admins and deactivating belong to the Accounts page, which has their rules."""

    fieldsets = (
        (None, {"fields": ("username", "first_name", "last_name", "email")}),
        ("This administration", {"fields": ("is_staff", "groups", "user_permissions")}),
        ("On the Accounts page", {"fields": ("is_active", "is_superuser", "last_login")}),
    )
    readonly_fields = ("is_active", "is_superuser", "last_login")

    def has_delete_permission(self, request: HttpRequest, obj: User | None = None) -> bool:
        return False

    def user_change_password(self, request: HttpRequest, id: str, form_url: str = "") -> HttpResponse:
        raise PermissionDenied("Make a password link on the Accounts page.")

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        message = f"{'Edited' if change else 'Created'} the account {obj.get_username()}."
        audit.record(user_of(request), None, AuditEntry.Kind.ACCOUNT, message)


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyRows):
    fields = list_display = ("maker", "course", "role", "note", "account", "expires")


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnlyRows):
    fields = list_display = ("name", "created", "last_used")


@admin.register(WorkerBeat)
class WorkerBeatAdmin(ReadOnlyRows):
    list_display = ("name", "queues", "seen")

    def get_queryset(self, request: HttpRequest) -> QuerySet[WorkerBeat]:
        return WorkerBeat.objects.all() if user_of(request).is_superuser else WorkerBeat.objects.none()
