"""Passages, and their versions."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from testbank import content
from testbank.actions.bank import passages
from testbank.admin.base import ActionAdmin, ActionForm, ReadOnlyAdmin, get_user
from testbank.admin.questions import LinesField
from testbank.models import Passage, PassageVersion


class PassageForm(ActionForm):
    """A passage's current version."""

    title = forms.CharField(required=False, help_text="For finding it. It is not printed.")
    text = LinesField(12, required=True, help_text="A change gives each of its questions a new version.")
    minutes = forms.FloatField(required=False, help_text="The time to read it, if not estimated.")
    based_on = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk:
            version = self.instance.version
            shown = {name: getattr(version, name) for name in ("title", "text", "minutes")}
            self.initial = {**self.initial, **shown, "based_on": version.number}

    def run_action(self, data: dict[str, Any]) -> Passage:
        stored = self.initial.get("text", "")
        text = stored if data["text"] == stored.strip() else data["text"]
        passage = content.Passage(text, data.get("slug", ""), data["title"], data["minutes"])
        if not self.instance.pk:
            return passages.create_passage(self.actor, data["course"], passage)
        passages.revise_passage(self.actor, self.instance, passage, data["based_on"])
        return self.instance


@admin.register(Passage)
class PassageAdmin(ActionAdmin):
    """Passages, which curators edit."""

    form = PassageForm
    fixed = ("course", "slug")
    autocomplete_fields = ("course",)
    list_display = ("slug", "current__title", "course")
    list_filter = (("course", admin.RelatedOnlyFieldListFilter),)
    list_select_related = ("course", "current")
    search_fields = ("slug", "current__title", "current__text")
    deleted_with = ", with all its versions"

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj and not self.has_change_permission(request, obj):
            return ("course", "slug", "current")
        return ("course", "slug", *PassageForm.declared_fields)

    def may_edit(self, user: User, row: Passage) -> bool:
        return passages.may_edit_passage(user, row)

    def find_obstacle(self, row: Passage) -> str:
        return passages.find_obstacle_to_deleting(row)

    def delete_model(self, request: HttpRequest, obj: Passage) -> None:
        passages.delete_passage(get_user(request), obj)


@admin.register(PassageVersion)
class PassageVersionAdmin(ReadOnlyAdmin):
    through = "passage"
    list_display = ("passage", "number", "title", "author", "created")
    list_select_related = ("passage", "author")
    search_fields = ("passage__slug", "title")
    ordering = ("-pk",)
