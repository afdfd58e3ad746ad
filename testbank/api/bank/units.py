"""A course's units, and their teaching order."""

from typing import Any

from django.db import transaction
from django.http import Http404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.bank import units
from testbank.actions.bank.topic_graph import group_by_unit
from testbank.actions.core.permissions import require_curator
from testbank.api.core.serializers import StrictSerializer, TextList
from testbank.api.core.tags import Tag
from testbank.api.core.views import ApiView
from testbank.formats.files.limits import MAX_TOPICS


class UnitSerializer(StrictSerializer):
    """A unit: a chapter or week. To make one, or to move a topic into it, set the topic's `unit`."""

    name = serializers.CharField()
    topics = TextList(help_text="The ids of all its topics, in teaching order.")


class UnitOrderSerializer(StrictSerializer):
    """The teaching order of a course's units."""

    units = serializers.ListField(
        child=serializers.CharField(), max_length=MAX_TOPICS, help_text="The name of every unit, once."
    )


class Units(ApiView):
    """A course's units."""

    tag = Tag.COURSES
    serializer_class = UnitSerializer

    def list(self, request: Request, code: str) -> Response:
        """List a course's units, in teaching order.

        For the course's members. Topics with no unit are in none of them.
        """
        return self.show_page([*self._load_units().values()])

    @extend_schema(request=UnitOrderSerializer, responses=UnitOrderSerializer)
    def set_order(self, request: Request, code: str) -> Response:
        """Change the order of a course's units.

        For the course's curators.
        """
        units.order_units(self.user, self.course, self.read_body(UnitOrderSerializer)["units"])
        return Response({"units": [*self._load_units()]})

    def partial_update(self, request: Request, code: str, unit: str) -> Response:
        """Change a unit's name, or the order of its topics.

        For the course's curators. Blueprints whose table names the unit follow the new name.
        """
        require_curator(self.user, self.course)
        with transaction.atomic():
            self._find_unit(unit)
            sent = self.read_body()
            if "topics" in sent:
                units.order_topics(self.user, self.course, unit, sent["topics"])
            if sent.get("name", unit) != unit:
                unit = units.rename_unit(self.user, self.course, unit, sent["name"])
            return self.show_object(self._find_unit(unit))

    def _load_units(self) -> dict[str, dict[str, Any]]:
        return {
            name: {"name": name, "topics": [topic.slug for topic in topics]}
            for name, topics in group_by_unit(self.course.topics.all())
            if name
        }

    def _find_unit(self, name: str) -> dict[str, Any]:
        if unit := self._load_units().get(name):
            return unit
        raise Http404
