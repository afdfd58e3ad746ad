"""What the admin's pages share: whose rows they show, and how they save and delete."""

from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.widgets import AutocompleteSelect
from django.contrib.auth.models import User
from django.db import models, transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.text import capfirst

from testbank.actions.bank.loading import changing
from testbank.errors import Invalid
from testbank.models import Course, Membership


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


class ActionForm(forms.ModelForm[Any]):
    """Validates by running the action, so no rule is written twice and none goes stale before saving.

    A valid form has therefore saved, inside the admin's transaction: do not combine it with inlines.
    """

    actor: User
    renamed = {"id": "slug"}  # an action's name for a field, and the form's

    def perform(self, data: dict[str, Any]) -> models.Model:
        raise NotImplementedError

    def _post_clean(self) -> None:
        if self.errors:
            return
        try:
            with transaction.atomic():
                self.instance = self.perform(self.cleaned_data)
        except Invalid as error:
            for name, texts in error.errors.items():
                field = self.renamed.get(name, name)
                for text in texts:
                    if field in self.fields:
                        self.add_error(field, text)
                    else:
                        self.add_error(None, f"{name}: {text}" if name else text)
            if self.instance.pk:
                self.instance.refresh_from_db()


class _Autocomplete(AutocompleteSelect):
    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        """Django's widget fails when it shows again a value that is not a key."""
        keys = [key for key in value if key.isascii() and key.isdigit() and len(key) < 19]
        return super().optgroups(name, keys, attrs)


class Rows(admin.ModelAdmin[Any]):
    """The rows that the user may see."""

    actions = None
    show_full_result_count = False
    through = ""  # for a model with no `visible_to`: the path to one that has it

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        model: Any = self.model
        for name in filter(None, self.through.split("__")):
            model = model._meta.get_field(name).related_model
        visible = model.objects.visible_to(user_of(request))
        return self.model.objects.filter(**{f"{self.through}__in": visible}) if self.through else visible


class ReadOnlyRows(Rows):
    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class EditableRows(Rows):
    """Rows with an `ActionForm`."""

    fixed: tuple[str, ...] = ()  # fields that are set once
    deleted_with = ""

    def course_of(self, row: Any) -> Course:
        return cast(Course, row.course)

    def may_edit(self, user: User, row: Any) -> bool:
        return self.course_of(row).role_of(user) == Membership.Role.CURATOR

    def obstacle(self, row: Any) -> str:
        """Why the row cannot be deleted, if there is a reason."""
        return ""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and (not obj or self.may_edit(user_of(request), obj))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and (not obj or self.may_edit(user_of(request), obj))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*self.readonly_fields, *self.fixed) if obj else ()

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        form.actor = user_of(request)  # the class is made anew for each request
        return form

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name in self.autocomplete_fields:
            kwargs["queryset"] = db_field.related_model.objects.visible_to(user_of(request))
            kwargs["widget"] = _Autocomplete(db_field, self.admin_site)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """The form's action has saved already."""

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """A summary: Django's own list would load a whole bank, and name other people's papers."""
        [row] = objs
        deleted = f"{capfirst(self.opts.verbose_name)}: {row}{self.deleted_with}"
        obstacle = self.obstacle(row)
        return [deleted], {self.opts.verbose_name_plural: 1}, set(), [obstacle] if obstacle else []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        with changing(self.course_of(obj)):
            if obstacle := self.obstacle(obj):
                raise Invalid(obstacle)
            obj.delete()

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        try:
            return super().delete_view(request, object_id, extra_context)
        except Invalid as error:
            self.message_user(request, str(error), messages.ERROR)
            return HttpResponseRedirect(request.path)
