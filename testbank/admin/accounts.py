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

from testbank.actions.accounts.users import save_account_details
from testbank.admin.base import ReadOnlyAdmin, get_user
from testbank.models import ApiToken, Invitation, WorkerBeat

admin.site.unregister(User)
for _label in ("account", "authtoken", "socialaccount"):  # these show tokens, or attach a login to anyone
    _app = apps.get_app_config(_label)
    import_module(f"{_app.name}.admin")
    admin.site.unregister([model for model in _app.get_models() if admin.site.is_registered(model)])


@admin.register(User)
class UserAdmin(stock.UserAdmin[User]):
    """Accounts, without passwords, site admins and deactivating.

    The Accounts page has those, with their rules.
    """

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
        rights = (form.cleaned_data.get(name, ()) for name in ("groups", "user_permissions"))
        save_account_details(get_user(request), obj, *rights)

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """Do nothing: the action has saved the groups and permissions."""


@admin.register(Invitation)
class InvitationAdmin(ReadOnlyAdmin):
    """One-time links, without their keys."""

    fields = list_display = ("maker", "course", "role", "note", "account", "expires")


@admin.register(ApiToken)
class ApiTokenAdmin(ReadOnlyAdmin):
    """The user's own API tokens, without their keys."""

    fields = list_display = ("name", "created", "last_used")


@admin.register(WorkerBeat)
class WorkerBeatAdmin(ReadOnlyAdmin):
    """The workers, which only site admins see."""

    list_display = ("name", "queues", "seen")

    def get_queryset(self, request: HttpRequest) -> QuerySet[WorkerBeat]:
        return WorkerBeat.objects.all() if get_user(request).is_superuser else WorkerBeat.objects.none()
