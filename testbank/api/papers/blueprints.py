"""Saved blueprints, which the pages call saved settings."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import blueprints
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.api.papers.views import PaperView
from testbank.models import Blueprint


class BlueprintSerializer(StrictSerializer):
    """A blueprint that is saved under a name. The pages call it saved settings."""

    id = serializers.IntegerField(read_only=True)
    course = serializers.CharField(source="course.code", read_only=True, help_text="The course's code.")
    name = serializers.CharField(help_text="Each of yours in a course needs its own name.")
    settings = serializers.JSONField(read_only=True, help_text="Send this as the `blueprint` of a new paper.")
    created = serializers.DateTimeField(read_only=True)


class PaperBlueprint(PaperView):
    """The blueprint of one paper."""

    tag = Tag.ADJUSTING
    serializer_class = BlueprintSerializer

    @extend_schema(responses={201: BlueprintSerializer})
    def save(self, request: Request, pk: int) -> Response:
        """Save a paper's blueprint under a name.

        For the paper's author. The rule `unlike` is left out, since it holds for that paper alone.
        """
        paper, sent = self.get_object(), self.read_body()
        return self.show_object(blueprints.save_blueprint(self.user, paper, sent["name"]), 201)


class Blueprints(ApiView):
    """The user's saved blueprints in one course."""

    tag = Tag.ADJUSTING
    queryset = Blueprint.objects.none()
    serializer_class = BlueprintSerializer

    def get_queryset(self) -> QuerySet[Blueprint]:
        """Return the user's blueprints that have a name."""
        own = Blueprint.objects.visible_to(self.user).filter(course=self.course)
        return own.exclude(name="").select_related("course")

    def list(self, request: Request, code: str) -> Response:
        """List your saved blueprints in a course.

        For the course's members, who each see only their own. The newest comes first. To use one, send its
        `settings` as the `blueprint` of a new paper.
        """
        return self.show_page(self.get_queryset())

    def retrieve(self, request: Request, code: str, pk: int) -> Response:
        """Get one saved blueprint.

        For whoever saved it.
        """
        return self.show_object(self.get_object())

    def destroy(self, request: Request, code: str, pk: int) -> Response:
        """Delete a saved blueprint.

        For whoever saved it. Papers that were made from it stay as they are.
        """
        blueprints.delete_blueprint(self.user, self.get_object())
        return Response(status=204)
