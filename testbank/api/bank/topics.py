"""A course's topics and their prerequisites."""

from dataclasses import asdict
from typing import Any

from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.removal_preview import preview_removal
from testbank.actions.bank.topic_removal import delete_topic, merge_topics
from testbank.actions.bank.topics import change_topic, create_topic
from testbank.actions.core.permissions import require_curator
from testbank.api.core.serializers import OptionalText, StrictSerializer, TextList, require_unchanged
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.errors import Invalid
from testbank.models import Prerequisite, Topic


class TopicSerializer(StrictSerializer):
    """A topic: something that the course teaches."""

    id = serializers.CharField(
        required=False, help_text="As in topics.csv. It is made from the name if left out, and never changes."
    )
    name = serializers.CharField()
    prerequisites = TextList(help_text="The ids of the topics that must be learnt first. A cycle is refused.")
    unit = OptionalText(help_text="The name of its chapter or week, or empty. A new name makes a unit.")

    def to_representation(self, instance: Topic) -> dict[str, Any]:
        """Return the topic as JSON."""
        prerequisites = [link.requires.slug for link in instance.needs.all()]
        return {
            "id": instance.slug,
            "name": instance.name,
            "prerequisites": prerequisites,
            "unit": instance.unit,
        }


class RemovalOptionsSerializer(StrictSerializer):
    """The options for deleting or merging a topic."""

    into = serializers.CharField(required=False, help_text="Merge it into the topic with this id.")
    keep_paths = serializers.BooleanField(
        default=True, help_text="When deleting, give its prerequisites to the topics that needed it."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Only tell what would change.")


class EffectSerializer(StrictSerializer):
    """What deleting or merging a topic would change."""

    questions = serializers.IntegerField(help_text="How many have the topic. Each gets a new version.")
    no_longer_ready = serializers.IntegerField(help_text="How many ready ones would be left with no topic.")
    links_removed = serializers.ListField(
        child=TextList(), help_text="Pairs of names: a prerequisite, and the topic that needs it."
    )
    links_added = serializers.ListField(child=TextList(), help_text="Pairs, as in `links_removed`.")
    proposals = serializers.IntegerField(help_text="How many proposed changes it touches.")
    blueprints = serializers.IntegerField(help_text="How many of your saved blueprints would be rewritten.")
    papers = serializers.IntegerField(
        help_text="How many of the papers that you may see asked for the topic. They stay as they are."
    )


class Topics(ApiView):
    """A course's topics."""

    tag = Tag.COURSES
    queryset = Topic.objects.none()
    serializer_class = TopicSerializer
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Topic]:
        """Return the course's topics, with their prerequisites."""
        links = Prefetch("needs", Prerequisite.objects.select_related("requires"))
        return Topic.objects.visible_to(self.user).filter(course=self.course).prefetch_related(links)

    def list(self, request: Request, code: str) -> Response:
        """List a course's topics, in teaching order.

        For the course's members. Each has the ids of its prerequisites.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, code: str) -> Response:
        """Add a topic to a course.

        For the course's curators.
        """
        course, sent = self.course, self.read_body()
        topic = create_topic(
            self.user,
            course,
            sent["name"],
            sent.get("id", ""),
            sent.get("prerequisites", ()),
            sent.get("unit", ""),
        )
        return self.show_object(self.get_queryset().get(pk=topic.pk), 201)

    def retrieve(self, request: Request, code: str, slug: str) -> Response:
        """Get one topic.

        For the course's members.
        """
        return self.show_object(self.get_object())

    def update(self, request: Request, code: str, slug: str) -> Response:
        """Replace a topic's name and prerequisites.

        For the course's curators. If `prerequisites` is left out, the topic loses them. If `unit` is, it
        stays. The `id` cannot change.
        """
        return self._change_topic(partial=False)

    def partial_update(self, request: Request, code: str, slug: str) -> Response:
        """Change a topic's name, prerequisites or unit.

        For the course's curators. What is left out stays as it is. The `id` cannot change.
        """
        return self._change_topic(partial=True)

    @extend_schema(parameters=[RemovalOptionsSerializer], responses={200: EffectSerializer, 204: None})
    def destroy(self, request: Request, code: str, slug: str) -> Response:
        """Delete a topic, or merge it into another.

        For the course's curators. Give the options in the address, and send no body. Deleting takes the topic
        off its questions, and a ready one that is left with none becomes a draft. Merging moves its questions
        and links to the other topic. Papers that are already made stay as they are.

        It answers 204, or with `dry_run=true` 200 and what would change.
        """
        topic, into = self.get_object(), None
        options = RemovalOptionsSerializer().run_validation(request.query_params.dict())
        if request.data:
            raise Invalid("Give the options in the address, as in ?dry_run=true, and send no body.")
        if "into" in options and not (into := self.course.topics.filter(slug=options["into"]).first()):
            raise Invalid({"into": f"There is no topic “{options['into']}”."})
        if options["dry_run"]:
            require_curator(self.user, self.course)
            return Response(asdict(preview_removal(self.user, topic, into, options["keep_paths"])))
        if into:
            merge_topics(self.user, topic, into)
        else:
            delete_topic(self.user, topic, options["keep_paths"])
        return Response(status=204)

    def _change_topic(self, partial: bool) -> Response:
        topic, sent = self.get_object(), self.read_body()
        require_unchanged(sent, "id", topic.slug)
        prerequisites = sent.get("prerequisites", None if partial else ())
        change_topic(self.user, topic, sent.get("name"), prerequisites, sent.get("unit"))
        return self.show_object(self.get_object())
