"""Courses and their topics."""

from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.courses import change_course, create_course, set_difficulty_source
from testbank.actions.bank.removal_preview import preview_removal
from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.bank.topics import change_topic, create_topic
from testbank.actions.core.permissions import require_curator
from testbank.api.core.base import Editable, require_same
from testbank.api.core.parsing import Strict, optional_text, text_list
from testbank.errors import Invalid
from testbank.models import Course, Prerequisite, Topic
from testbank.models.courses import DifficultySource


class CourseSerializer(Strict):
    code = serializers.CharField()
    name = serializers.CharField()
    description = optional_text(max_length=2000)
    difficulty_source = serializers.ChoiceField(
        DifficultySource.values, required=False, help_text="Left out, it stays as it is, even in a PUT."
    )


class Courses(ListModelMixin, RetrieveModelMixin, Editable):
    """The courses of which you are a member."""

    queryset = Course.objects.none()
    serializer_class = CourseSerializer
    lookup_field = "code"

    def get_queryset(self) -> QuerySet[Course]:
        return Course.objects.visible_to(self.user)

    def create(self, request: Request) -> Response:
        sent = self.sent()
        source = sent.pop("difficulty_source", DifficultySource.FORMULA)
        course = create_course(self.user, **sent)
        set_difficulty_source(self.user, course, source)
        return self.show(course, 201)

    def change(self, row: Course, sent: dict[str, Any], partial: bool) -> None:
        require_same(sent, "code", row.code)
        description = sent.get("description", row.description if partial else "")
        change_course(self.user, row, sent.get("name", row.name), description)
        if "difficulty_source" in sent:
            set_difficulty_source(self.user, row, sent["difficulty_source"])


class TopicSerializer(Strict):
    id = serializers.CharField(required=False)
    name = serializers.CharField()
    prerequisites = text_list()

    def to_representation(self, instance: Topic) -> dict[str, Any]:
        needs = [edge.requires.slug for edge in instance.needs.all()]
        return {"id": instance.slug, "name": instance.name, "prerequisites": needs}


class RemovalSerializer(Strict):
    into = serializers.CharField(required=False, help_text="Merge it into the topic with this id.")
    keep_paths = serializers.BooleanField(default=True)
    dry_run = serializers.BooleanField(default=False, help_text="Only tell what would change.")


class EffectSerializer(Strict):
    questions = serializers.IntegerField()
    no_longer_ready = serializers.IntegerField()
    links_removed = serializers.ListField(child=text_list())
    links_added = serializers.ListField(child=text_list())
    proposals = serializers.IntegerField()
    blueprints = serializers.IntegerField()
    papers = serializers.IntegerField()


class Topics(ListModelMixin, RetrieveModelMixin, Editable):
    """A course's topics, each with the ids of its prerequisites."""

    queryset = Topic.objects.none()
    serializer_class = TopicSerializer
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Topic]:
        edges = Prefetch("needs", Prerequisite.objects.select_related("requires"))
        return Topic.objects.visible_to(self.user).filter(course=self.course).prefetch_related(edges)

    def create(self, request: Request, code: str) -> Response:
        course, sent = self.course, self.sent()
        topic = create_topic(
            self.user, course, sent["name"], sent.get("id", ""), sent.get("prerequisites", ())
        )
        return self.show(self.get_queryset().get(pk=topic.pk), 201)

    def change(self, row: Topic, sent: dict[str, Any], partial: bool) -> None:
        require_same(sent, "id", row.slug)
        change_topic(self.user, row, sent.get("name"), sent.get("prerequisites", None if partial else ()))

    @extend_schema(parameters=[RemovalSerializer], responses={200: EffectSerializer, 204: None})
    def destroy(self, request: Request, **kwargs: Any) -> Response:
        topic, options = self.get_object(), RemovalSerializer(data=request.query_params.dict())
        options.is_valid(raise_exception=True)
        asked, into = options.validated_data, None
        if request.data:
            raise Invalid("Give the options in the address, as in ?dry_run=true, and send no body.")
        if "into" in asked and not (into := self.course.topics.filter(slug=asked["into"]).first()):
            raise Invalid({"into": f"There is no topic “{asked['into']}”."})
        if asked["dry_run"]:
            require_curator(self.user, self.course)
            return Response(asdict(preview_removal(self.user, topic, into, asked["keep_paths"])))
        if into:
            merge_topics(self.user, topic, into)
        else:
            delete_topic(self.user, topic, asked["keep_paths"])
        return Response(status=204)
