"""Courses, their members and their topic graphs."""

from typing import Any

from django import forms
from django.contrib import admin
from django.contrib.auth.models import User
from django.http import HttpRequest

from testbank.actions.bank.courses import change_course, create_course, remove_member, set_member
from testbank.actions.bank.loading import changing
from testbank.actions.bank.topic_removal import delete_topic, effect_of_removing
from testbank.actions.bank.topics import add_prerequisite, change_topic, create_topic, remove_prerequisite
from testbank.actions.core import audit
from testbank.admin.base import ActionForm, EditableRows, user_of
from testbank.errors import Invalid
from testbank.models import AuditEntry, Course, Membership, PaperItem, Prerequisite, Topic


class CourseForm(ActionForm):
    def perform(self, data: dict[str, Any]) -> Course:
        if not self.instance.pk:
            return create_course(self.actor, **data)
        change_course(self.actor, self.instance, **data)
        return self.instance


@admin.register(Course)
class CourseAdmin(EditableRows):
    form = CourseForm
    fields = ("code", "name", "description")
    fixed = ("code",)
    list_display = ("code", "name", "created")
    search_fields = ("code", "name")
    deleted_with = ", with all its topics, questions, members, blueprints, jobs and imports"

    def course_of(self, row: Course) -> Course:
        return row

    def obstacle(self, row: Course) -> str:
        used = PaperItem.objects.filter(version__question__course=row).exists()
        return "Some of this course's questions are on a paper. Delete those papers first." if used else ""

    def delete_model(self, request: HttpRequest, obj: Course) -> None:
        message = f"Deleted the course {obj.code}."
        super().delete_model(request, obj)
        audit.record(user_of(request), None, AuditEntry.Kind.QUESTION, message)


class MembershipForm(ActionForm):
    user = forms.ModelChoiceField(
        User.objects.all(),
        to_field_name="username",
        widget=forms.TextInput,
        label="Username",
        error_messages={"invalid_choice": "Nobody has this username."},
    )

    def perform(self, data: dict[str, Any]) -> Membership:
        if self.instance.pk:
            return set_member(self.actor, self.instance.course, self.instance.user, data["role"])
        if data["course"].memberships.filter(user=data["user"]).exists():
            raise Invalid({"user": "This person is already a member of the course."})
        return set_member(self.actor, **data)


@admin.register(Membership)
class MembershipAdmin(EditableRows):
    form = MembershipForm
    fields = list_display = ("user", "course", "role")
    fixed = ("course", "user")
    autocomplete_fields = ("course",)
    search_fields = ("user__username", "course__code")

    def delete_model(self, request: HttpRequest, obj: Membership) -> None:
        remove_member(user_of(request), obj.course, obj.user)


class TopicForm(ActionForm):
    def perform(self, data: dict[str, Any]) -> Topic:
        if not self.instance.pk:
            return create_topic(self.actor, **data)
        change_topic(self.actor, self.instance, data["name"])
        return self.instance


@admin.register(Topic)
class TopicAdmin(EditableRows):
    form = TopicForm
    fields = ("course", "slug", "name")
    fixed = ("course", "slug")
    autocomplete_fields = ("course",)
    list_display = ("name", "slug", "course")
    list_filter = (("course", admin.RelatedOnlyFieldListFilter),)
    search_fields = ("name", "slug", "course__code")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        [topic] = objs
        effect = effect_of_removing(topic, reader=user_of(request))
        changes = [
            f"Questions that lose this topic: {effect.questions:,}",
            f"Of those, no longer ready: {effect.no_longer_ready:,}",
            f"Links removed: {len(effect.links_removed):,}",
            f"Links added, to keep the paths through it: {len(effect.links_added):,}",
            f"Saved blueprints that lose it: {effect.blueprints:,}",
        ]
        return [f"Topic: {topic}", changes], {"topics": 1}, set(), []

    def delete_model(self, request: HttpRequest, obj: Topic) -> None:
        delete_topic(user_of(request), obj)


class PrerequisiteForm(ActionForm):
    def perform(self, data: dict[str, Any]) -> Prerequisite:
        topic, requires = data["topic"], data["requires"]
        if topic.course_id != requires.course_id:
            raise Invalid({"requires": "A prerequisite must be a topic of the same course."})
        with changing(topic.course):
            if self.instance.pk:
                remove_prerequisite(self.actor, self.instance.topic, self.instance.requires.slug)
            if topic.needs.filter(requires=requires).exists():
                raise Invalid({"requires": "The topic already has this prerequisite."})
            add_prerequisite(self.actor, topic, requires.slug)
        return topic.needs.get(requires=requires)


@admin.register(Prerequisite)
class PrerequisiteAdmin(EditableRows):
    form = PrerequisiteForm
    through = "topic"
    fields = autocomplete_fields = ("topic", "requires")
    list_display = ("topic", "requires", "topic__course")
    list_select_related = ("topic__course", "requires")
    search_fields = ("topic__name", "requires__name", "topic__course__code")

    def course_of(self, row: Prerequisite) -> Course:
        return row.topic.course
