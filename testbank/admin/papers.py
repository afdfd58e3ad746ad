"""Blueprints and papers."""

import json
from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from testbank.actions.core.checks import validate
from testbank.actions.papers.assembling import change_paper, check_blueprint, delete_paper
from testbank.admin.base import ActionForm, EditableRows, user_of
from testbank.errors import Invalid
from testbank.models import Blueprint, Paper


class OwnedRows(EditableRows):
    def may_edit(self, user: User, row: Any) -> bool:
        return bool(row.owner_id == user.pk)


class BlueprintForm(ActionForm):
    settings = forms.CharField(widget=forms.Textarea, help_text="JSON, as in a blueprint file.")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            settings = json.dumps(self.instance.settings, indent=2, ensure_ascii=False)
            self.initial = {**self.initial, "settings": settings}

    def clean_settings(self) -> Any:
        try:
            settings = json.loads(self.cleaned_data["settings"])
            json.dumps(settings, ensure_ascii=False, allow_nan=False).encode()
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError(f"This is not valid JSON: {error}") from None
        return settings

    def perform(self, data: dict[str, Any]) -> Blueprint:
        blueprint = self.instance if self.instance.pk else Blueprint(course=data["course"], owner=self.actor)
        blueprint.name = data["name"]
        if "settings" in data:
            try:
                blueprint.settings = check_blueprint(blueprint.course, data["settings"]).to_dict()
            except Invalid as error:
                raise Invalid({"settings": " ".join(error.lines)}) from None
        validate(blueprint)
        blueprint.save()
        return blueprint


@admin.register(Blueprint)
class BlueprintAdmin(OwnedRows):
    form = BlueprintForm
    fields = ("course", "name", "settings")
    fixed = autocomplete_fields = ("course",)
    list_display = ("__str__", "course", "created")
    search_fields = ("name", "course__code")

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        fixed = super().get_readonly_fields(request, obj)
        return (*fixed, "settings") if obj and obj.papers.exists() else fixed

    def obstacle(self, row: Blueprint) -> str:
        return "A paper was made from this blueprint. Delete the paper first." if row.papers.exists() else ""


class PaperForm(ActionForm):
    def perform(self, data: dict[str, Any]) -> Paper:
        change_paper(self.actor, self.instance, **data)
        return self.instance


@admin.register(Paper)
class PaperAdmin(OwnedRows):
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
        delete_paper(user_of(request), obj)
