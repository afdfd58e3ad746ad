"""Counts of what a course's bank holds."""

from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank.listing import count_questions, list_proposed_changes
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.content import BLOOM_LEVELS


class TopicHealthSerializer(StrictSerializer):
    """How many ready questions a topic has."""

    id = serializers.CharField()
    ready = serializers.ListField(child=serializers.IntegerField(), help_text="At Bloom levels 1 to 6.")


class CourseHealthSerializer(StrictSerializer):
    """How many questions a course has: in all, by status, by what they lack and by topic."""

    total = serializers.IntegerField()
    ready = serializers.IntegerField()
    drafts = serializers.IntegerField()
    proposed = serializers.IntegerField()
    unlabelled = serializers.IntegerField(help_text="Those that lack a topic, a Bloom level or steps.")
    estimated = serializers.IntegerField(help_text="Those with estimated labels that nobody has confirmed.")
    unanswered = serializers.IntegerField(help_text="Those with no answer or solution.")
    to_review = serializers.IntegerField(help_text="Proposed questions and proposed changes.")
    topics = TopicHealthSerializer(many=True)


class CourseHealth(ApiView):
    """The counts of a course's questions."""

    tag = Tag.PLANNING
    serializer_class = CourseHealthSerializer

    def retrieve(self, request: Request, code: str) -> Response:
        """Count a course's questions by status, topic and Bloom level.

        For the course's members. It shows where the bank has few ready questions.
        """
        counts = count_questions(self.course)
        topics = [
            {"id": id, "ready": [counts.ready[pk, level] for level in BLOOM_LEVELS]}
            for pk, id in self.course.topics.values_list("pk", "slug")
        ]
        to_review = counts.health["proposed"] + list_proposed_changes(self.course).count()
        return self.show_object({**counts.health, "to_review": to_review, "topics": topics})
