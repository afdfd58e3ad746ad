"""Blueprints and papers."""

import json
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from testbank.actions.papers.blueprints import (
    create_blueprint,
    delete_blueprint,
    rename_blueprint,
    set_blueprint_settings,
)
from testbank.actions.papers.managing import change_paper, delete_paper
from testbank.admin.base import ActionAdmin, ActionForm, get_user
from testbank.models import Blueprint, Paper


class OwnedRowsAdmin(ActionAdmin):
    """An admin page for rows that only their owner may change."""

    def may_edit(self, user: User, row: Any) -> bool:
        return bool(row.owner_id == user.pk)


class BlueprintForm(ActionForm):
    """Creates or changes a blueprint, whose settings are typed as JSON."""

    settings = forms.CharField(widget=forms.Textarea, help_text="JSON, as in a blueprint file.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            settings = json.dumps(self.instance.settings, indent=2, ensure_ascii=False)
            self.initial = {**self.initial, "settings": settings}

    def clean_settings(self) -> Any:
        """Return the settings as data. JSON that the database could not store is refused."""
        try:
            settings = json.loads(self.cleaned_data["settings"])
            json.dumps(settings, ensure_ascii=False, allow_nan=False).encode()
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(f"This is not valid JSON: {error}") from None
        return settings

    def run_action(self, data: dict[str, Any]) -> Blueprint:
        if not self.instance.pk:
            return create_blueprint(self.actor, **data)
        if "settings" in data:
            set_blueprint_settings(self.actor, self.instance, data["settings"])
        rename_blueprint(self.actor, self.instance, data["name"])
        return self.instance


@admin.register(Blueprint)
class BlueprintAdmin(OwnedRowsAdmin):
    """Blueprints. The settings of one that a paper was made from are read-only."""

    form = BlueprintForm
    fields = ("course", "name", "settings")
    fixed = autocomplete_fields = ("course",)
    list_display = ("__str__", "course", "created")
    search_fields = ("name", "course__code")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        fixed = super().get_readonly_fields(request, obj)
        return (*fixed, "settings") if obj and obj.papers.exists() else fixed

    def find_obstacle(self, row: Blueprint) -> str:
        return "A paper was made from this blueprint. Delete the paper first." if row.papers.exists() else ""

    def delete_model(self, request: HttpRequest, obj: Blueprint) -> None:
        delete_blueprint(get_user(request), obj)


class PaperForm(ActionForm):
    """Changes a draft's title and date."""

    def run_action(self, data: dict[str, Any]) -> Paper:
        change_paper(self.actor, self.instance, **data)
        return self.instance


@admin.register(Paper)
class PaperAdmin(OwnedRowsAdmin):
    """Papers. A draft can be retitled or deleted here, and none can be made."""

    form = PaperForm
    readonly_fields = (
        "course",
        "owner",
        "blueprint",
        "method",
        "seed",
        "job",
        "result",
        "picked",
        "adjusted",
        "finalised",
    )
    fields = ("title", "date", *readonly_fields)
    list_display = ("title", "course", "job__state", "created", "finalised")
    list_select_related = ("course", "job")
    search_fields = ("title", "course__code")

    def may_edit(self, user: User, row: Paper) -> bool:
        return super().may_edit(user, row) and not row.finalised

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def delete_model(self, request: HttpRequest, obj: Paper) -> None:
        delete_paper(get_user(request), obj)
