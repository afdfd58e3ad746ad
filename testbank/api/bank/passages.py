"""A course's passages, and their versions."""

from dataclasses import replace
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank import content
from testbank.actions.bank import passages
from testbank.actions.core.locks import change_bank
from testbank.api.core.serializers import Number, OptionalText, StrictSerializer, require_unchanged
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.errors import Invalid
from testbank.models import Passage, PassageVersion

_FIELDS = ("text", "title", "minutes")


class PassageTextSerializer(StrictSerializer):
    """What every version of a passage has."""

    text = serializers.CharField(trim_whitespace=False, help_text="Markdown with LaTeX maths.")
    title = OptionalText(help_text="A name for lists. It is not printed.")
    minutes = Number(
        required=False, allow_null=True, help_text="The time to read it. If null, its length decides."
    )


class PassageSerializer(PassageTextSerializer):
    """A text, table or figure that is printed once, above all of its questions on a paper."""

    id = serializers.CharField(required=False, help_text="One is made if it is left out. It never changes.")
    version = serializers.IntegerField(
        required=False,
        help_text="The current version. Send it with a change, and a newer edit is never overwritten.",
    )
    questions = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="The ids of its questions. To add or remove one, change that question's `passage`.",
    )

    def to_representation(self, instance: Passage) -> dict[str, Any]:
        """Return the passage as JSON."""
        ids = list(instance.questions.values_list("slug", flat=True))
        return {"id": instance.slug, **_describe_version(instance.version), "questions": ids}


class PassageVersionSerializer(PassageTextSerializer):
    """One saved state of a passage."""

    version = serializers.IntegerField(help_text="Its number, from 1.")
    author = serializers.CharField(allow_null=True, help_text="The username of whoever saved it, if known.")
    created = serializers.DateTimeField()

    def to_representation(self, instance: PassageVersion) -> dict[str, Any]:
        """Return the passage's version as JSON."""
        author = instance.author.get_username() if instance.author else None
        return {**_describe_version(instance), "author": author, "created": instance.created}


class RestorePassageSerializer(StrictSerializer):
    """The version of a passage to restore."""

    restore = serializers.IntegerField(help_text="The number of the version to bring back.")
    version = serializers.IntegerField(
        required=False, help_text="The newest version that you read. It answers 409 if there is a newer one."
    )


class Passages(ApiView):
    """A course's passages, each as its current version."""

    tag = Tag.PASSAGES
    queryset = Passage.objects.none()
    serializer_class = PassageSerializer
    lookup_field = "slug"

    def get_queryset(self) -> QuerySet[Passage]:
        """Return the course's passages."""
        return Passage.objects.visible_to(self.user).filter(course=self.course).select_related("current")

    def list(self, request: Request, code: str) -> Response:
        """List a course's passages.

        For the course's members. The oldest comes first.
        """
        return self.show_page(self.get_queryset())

    def create(self, request: Request, code: str) -> Response:
        """Add a passage to a course.

        For the course's members. Only `text` is required. A text that the course already has is refused.
        """
        course, sent = self.course, self.read_body()
        passage = content.Passage(id=sent.get("id", ""), **_pick_fields(sent))
        return self.show_object(passages.create_passage(self.user, course, passage), 201)

    def retrieve(self, request: Request, code: str, slug: str) -> Response:
        """Get one passage, as its current version.

        For the course's members.
        """
        return self.show_object(self.get_object())

    def update(self, request: Request, code: str, slug: str) -> Response:
        """Replace a passage.

        For the course's curators, and for the instructor who wrote it while only their own unapproved
        questions use it. What is left out is cleared. A change saves a new version of the passage and of
        each of its questions. Send the `version` that you read, and it answers 409 if there is a newer one.
        """
        return self._change_passage(partial=False)

    def partial_update(self, request: Request, code: str, slug: str) -> Response:
        """Change part of a passage.

        For whoever may replace it. What is left out stays as it is.
        """
        return self._change_passage(partial=True)

    def destroy(self, request: Request, code: str, slug: str) -> Response:
        """Delete a passage and all its versions.

        For whoever may replace it. One that a question or a proposed change uses cannot be deleted.
        """
        passages.delete_passage(self.user, self.get_object())
        return Response(status=204)

    def _change_passage(self, partial: bool) -> Response:
        row, sent = self.get_object(), self.read_body()
        passages.require_passage_editor(self.user, row)
        require_unchanged(sent, "id", row.slug)
        # Read again under the lock, or two patches of different fields could undo each other.
        with change_bank(self.course):
            row = self.get_object()
            passage = replace(row.content if partial else content.Passage(""), **_pick_fields(sent))
            passages.revise_passage(self.user, row, passage, sent.get("version"))
        return self.show_object(row)


class PassageVersions(ApiView):
    """Every version of one passage."""

    tag = Tag.PASSAGES
    serializer_class = PassageVersionSerializer

    def list(self, request: Request, code: str, slug: str) -> Response:
        """List a passage's versions.

        For the course's members. The newest comes first.
        """
        row = get_object_or_404(self.course.passages, slug=slug)
        return self.show_page(row.versions.select_related("author"))

    @extend_schema(request=RestorePassageSerializer, responses={201: PassageSerializer})
    def create(self, request: Request, code: str, slug: str) -> Response:
        """Restore an earlier version of a passage.

        For whoever may change the passage. The earlier version is saved as the newest, and each of its
        questions gets a new version. It answers with the passage.
        """
        row, sent = (
            get_object_or_404(self.course.passages, slug=slug),
            self.read_body(RestorePassageSerializer),
        )
        if not (earlier := row.versions.filter(number=sent["restore"]).first()):
            raise Invalid({"restore": f"This passage has no version {sent['restore']}."})
        passages.restore_passage(self.user, earlier, sent.get("version"))
        return Response(PassageSerializer(earlier.passage).data, 201)


def _pick_fields(sent: dict[str, Any]) -> dict[str, Any]:
    return {name: sent[name] for name in _FIELDS if name in sent}


def _describe_version(version: PassageVersion) -> dict[str, Any]:
    return {"version": version.number, **{name: getattr(version, name) for name in _FIELDS}}
