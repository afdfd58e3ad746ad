"""Courses, their members and their topic graphs."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from testbank.actions.accounts.members import remove_member, set_member
from testbank.actions.bank.courses import (
    change_course,
    create_course,
    delete_course,
    find_obstacle_to_deleting,
)
from testbank.actions.bank.removal_preview import preview_removal
from testbank.actions.bank.topic_removal import delete_topic
from testbank.actions.bank.topics import (
    change_topic,
    create_topic,
    remove_prerequisite,
    save_prerequisite,
)
from testbank.admin.base import ActionAdmin, ActionForm, get_user
from testbank.models import Course, Membership, Prerequisite, Topic


class CourseForm(ActionForm):
    """Creates a course, or changes its name and description."""

    def run_action(self, data: dict[str, Any]) -> Course:
        if not self.instance.pk:
            return create_course(self.actor, **data)
        change_course(self.actor, self.instance, **data)
        return self.instance


@admin.register(Course)
class CourseAdmin(ActionAdmin):
    """Courses, which their curators edit."""

    form = CourseForm
    fields = ("code", "name", "description")
    fixed = ("code",)
    list_display = ("code", "name", "created", "archived")
    search_fields = ("code", "name")
    deleted_with = ", with all its topics, questions, members, blueprints, jobs and imports"

    def get_course(self, row: Course) -> Course:
        return row

    def find_obstacle(self, row: Course) -> str:
        return find_obstacle_to_deleting(row)

    def delete_model(self, request: HttpRequest, obj: Course) -> None:
        delete_course(get_user(request), obj)


class MembershipForm(ActionForm):
    """Adds someone to a course by username, or changes their role."""

    user = forms.ModelChoiceField(
        User.objects.all(),
        to_field_name="username",
        widget=forms.TextInput,
        label="Username",
        error_messages={"invalid_choice": "Nobody has this username."},
    )

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if (
            not (self.errors or self.instance.pk)
            and data["course"].memberships.filter(user=data["user"]).exists()
        ):
            self.add_error("user", "This person is already a member of the course.")

    def run_action(self, data: dict[str, Any]) -> Membership:
        if self.instance.pk:
            return set_member(self.actor, self.instance.course, self.instance.user, data["role"])
        return set_member(self.actor, **data)


@admin.register(Membership)
class MembershipAdmin(ActionAdmin):
    """Members of courses, which curators edit."""

    form = MembershipForm
    fields = list_display = ("user", "course", "role")
    fixed = ("course", "user")
    autocomplete_fields = ("course",)
    search_fields = ("user__username", "course__code")

    def delete_model(self, request: HttpRequest, obj: Membership) -> None:
        remove_member(get_user(request), obj.course, obj.user)


class TopicForm(ActionForm):
    """Creates a topic, or changes its name or unit."""

    def run_action(self, data: dict[str, Any]) -> Topic:
        if not self.instance.pk:
            return create_topic(self.actor, **data)
        change_topic(self.actor, self.instance, data["name"], unit=data["unit"])
        return self.instance


@admin.register(Topic)
class TopicAdmin(ActionAdmin):
    """Topics, which curators edit."""

    form = TopicForm
    fields = ("course", "slug", "name", "unit")
    fixed = ("course", "slug")
    autocomplete_fields = ("course",)
    list_display = ("name", "slug", "unit", "course")
    ordering = ("course", "position", "pk")
    list_filter = (("course", admin.RelatedOnlyFieldListFilter),)
    search_fields = ("name", "slug", "unit", "course__code")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        [topic] = objs
        effect = preview_removal(get_user(request), topic)
        changes = [
            f"Questions that lose this topic: {effect.questions:,}",
            f"Of those, no longer ready: {effect.no_longer_ready:,}",
            f"Links removed: {len(effect.links_removed):,}",
            f"Links added, to keep the paths through it: {len(effect.links_added):,}",
            f"Saved blueprints that lose it: {effect.blueprints:,}",
        ]
        return [f"Topic: {topic}", changes], {"topics": 1}, set(), []

    def delete_model(self, request: HttpRequest, obj: Topic) -> None:
        delete_topic(get_user(request), obj)


class PrerequisiteForm(ActionForm):
    """Adds a link to a topic graph, or replaces one."""

    def run_action(self, data: dict[str, Any]) -> Prerequisite:
        return save_prerequisite(self.actor, **data, replacing=self.instance if self.instance.pk else None)


@admin.register(Prerequisite)
class PrerequisiteAdmin(ActionAdmin):
    """The links of topic graphs, which curators edit."""

    form = PrerequisiteForm
    through = "topic"
    fields = autocomplete_fields = ("topic", "requires")
    list_display = ("topic", "requires", "topic__course")
    list_select_related = ("topic__course", "requires")
    search_fields = ("topic__name", "requires__name", "topic__course__code")

    def get_course(self, row: Prerequisite) -> Course:
        return row.topic.course

    def delete_model(self, request: HttpRequest, obj: Prerequisite) -> None:
        remove_prerequisite(get_user(request), obj.topic, obj.requires.slug)
