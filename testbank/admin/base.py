"""What the admin's pages share: whose rows they show, and how they save and delete."""

from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.widgets import AutocompleteSelect
from django.contrib.auth.models import User
from django.db import models
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.utils.text import capfirst

from testbank.actions.core.permissions import is_curator
from testbank.errors import Invalid
from testbank.models import Course


def get_user(request: HttpRequest) -> User:
    """Return the request's user. The admin lets in nobody who is not logged in."""
    return cast(User, request.user)


class ActionForm(forms.ModelForm[Any]):
    """A form that is saved by an action. Validating it checks only that each field can be read.

    The rules are the action's, so that none is written twice and none goes stale before saving. If the action
    refuses, `ActionAdmin` shows the form again with that `refusal` as its errors.
    """

    actor: User
    refusal: Invalid | None = None
    renamed = {"id": "slug"}  # an action's name for a field, and the form's

    def run_action(self, data: dict[str, Any]) -> models.Model:
        """Save the cleaned data through an action, and return the row."""
        raise NotImplementedError

    def clean(self) -> None:
        for name, texts in self.refusal.errors.items() if self.refusal else ():
            field = self.renamed.get(name, name)
            for text in texts:
                if field in self.fields:
                    self.add_error(field, text)
                else:
                    self.add_error(None, f"{name}: {text}" if name else text)

    def _post_clean(self) -> None:
        """Leave the instance as it is stored, which is what an action expects to be given.

        Django would copy the fields into it and validate it here. It has no public way to turn that off, so
        pyproject.toml bounds its version.
        """


class _Autocomplete(AutocompleteSelect):
    def optgroups(self, name: str, value: Any, attrs: Any = None) -> Any:
        """Drop any value that is not a primary key, on which Django's widget fails when it is shown again."""
        keys = [key for key in value if key.isascii() and key.isdigit() and len(key) < 19]
        return super().optgroups(name, keys, attrs)


class VisibleRowsAdmin(admin.ModelAdmin[Any]):
    """An admin page that lists only the rows that the user may see."""

    actions = None
    show_full_result_count = False
    through = ""  # for a model with no `visible_to`: the path to one that has it

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        model: Any = self.model
        for name in filter(None, self.through.split("__")):
            model = model._meta.get_field(name).related_model
        visible = model.objects.visible_to(get_user(request))
        return self.model.objects.filter(**{f"{self.through}__in": visible}) if self.through else visible


class ReadOnlyAdmin(VisibleRowsAdmin):
    """An admin page on which nothing can be added, changed or deleted."""

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class ActionAdmin(VisibleRowsAdmin):
    """An admin page whose every change goes through an action. Its form must be an `ActionForm`."""

    fixed: tuple[str, ...] = ()  # fields that are set once
    deleted_with = ""

    def get_course(self, row: Any) -> Course:
        """Return the course that a row belongs to."""
        return cast(Course, row.course)

    def may_edit(self, user: User, row: Any) -> bool:
        """Tell whether the user may change or delete this row. By default, its course's curators may."""
        return is_curator(user, self.get_course(row))

    def find_obstacle(self, row: Any) -> str:
        """Return why the row cannot be deleted, or nothing if it can."""
        return ""

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_change_permission(request) and (not obj or self.may_edit(get_user(request), obj))

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return super().has_delete_permission(request) and (not obj or self.may_edit(get_user(request), obj))

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> tuple[str, ...]:
        return (*self.readonly_fields, *self.fixed) if obj else ()

    def get_form(self, request: HttpRequest, obj: Any = None, change: bool = False, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, obj, change, **kwargs)
        # The class is made anew for each request.
        form.actor, form.refusal = get_user(request), getattr(request, "refusal", None)
        return form

    def formfield_for_foreignkey(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        if db_field.name in self.autocomplete_fields:
            kwargs["queryset"] = db_field.related_model.objects.visible_to(get_user(request))
            kwargs["widget"] = _Autocomplete(db_field, self.admin_site)
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def changeform_view(
        self,
        request: HttpRequest,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> HttpResponse:
        """Handle the form, and show it again with the reasons if its action refuses."""
        try:
            return super().changeform_view(request, object_id, form_url, extra_context)
        except Invalid as refusal:  # the view's transaction has been rolled back
            cast(Any, request).refusal = refusal
            return super().changeform_view(request, object_id, form_url, extra_context)

    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Any:
        """Run the form's action. It is done here, not in `save_model`, because the action makes the row."""
        form.instance = form.run_action(form.cleaned_data)
        return super().save_form(request, form, change)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """Do nothing: the action has saved the row."""

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """Summarise what deleting the row would delete.

        Django's own list would load a whole bank, and name other people's papers.
        """
        [row] = objs
        deleted = f"{capfirst(self.opts.verbose_name)}: {row}{self.deleted_with}"
        obstacle = self.find_obstacle(row)
        return [deleted], {self.opts.verbose_name_plural: 1}, set(), [obstacle] if obstacle else []

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        """Delete the row through an action. Every subclass must say which."""
        raise NotImplementedError

    def delete_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        """Handle the deletion, and show the reason if its action refuses."""
        try:
            return super().delete_view(request, object_id, extra_context)
        except Invalid as error:
            self.message_user(request, str(error), messages.ERROR)
            return HttpResponseRedirect(request.path)
