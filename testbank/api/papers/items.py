"""A paper's items, and changing them by hand. An item is one question on one form."""

from string import ascii_lowercase
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from assembly.blueprint import MAX_POINTS
from testbank.actions.papers import adjusting
from testbank.api.core.serializers import Number, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.paper_json import OrdinalField
from testbank.api.papers.views import PaperPartView
from testbank.errors import Invalid
from testbank.models import PaperItem, Question
from testbank.part_points import share_points


class ItemPassageSerializer(StrictSerializer):
    """A passage as it stands on a paper."""

    id = serializers.CharField(source="identity", help_text="Its id in the bank.")
    title = serializers.CharField(help_text="It is not printed.")
    text = serializers.CharField(help_text="Markdown.")
    minutes = serializers.FloatField(
        source="reading_minutes", help_text="To read it. A form counts them once."
    )


class ItemPartSerializer(StrictSerializer):
    """One part of a question on a paper."""

    letter = serializers.CharField(help_text="a, b, c and so on.")
    text = serializers.CharField(help_text="Markdown.")
    points = serializers.FloatField(help_text="Its share of the item's points, as printed.")


class UpdateOptionsSerializer(serializers.Serializer[Any]):
    """How much to bring up to date."""

    whole_passage = serializers.BooleanField(
        default=False, help_text="If true, the other questions on its passage take their newest versions too."
    )


class ItemSerializer(StrictSerializer):
    """One question on one form of a paper."""

    id = serializers.IntegerField(
        read_only=True, help_text="It lasts until the item is removed, swapped or picked anew."
    )
    form = OrdinalField(read_only=True, help_text="Its form or alternative, from 1.")
    position = OrdinalField(required=False, help_text="Its place on the form, from 1.")
    section = OrdinalField(required=False, help_text="From 1. It is 1 on a paper without sections.")
    question = serializers.CharField(
        source="version.question.slug", read_only=True, help_text="The question's id in the bank."
    )
    version = serializers.IntegerField(
        source="version.number", read_only=True, help_text="The question version that is on the paper."
    )
    newest_version = serializers.IntegerField(
        source="version.question.current.number", read_only=True, help_text="The newest one in the bank."
    )
    points = Number(
        required=False,
        help_text=f"As printed, after any scaling. From 0 to {MAX_POINTS:,}, on this paper only.",
    )
    points_by_hand = serializers.BooleanField(
        required=False,
        help_text="True if its points were set by hand, so are not scaled. False restores the usual ones.",
    )
    pinned = serializers.BooleanField(required=False, help_text="A pinned item stays through a redo.")
    passage = ItemPassageSerializer(
        source="version.content.passage",
        read_only=True,
        allow_null=True,
        help_text="What it is printed under. A passage's items stand together, in one section.",
    )
    parts = serializers.SerializerMethodField(help_text="Empty if the question has none.")

    @extend_schema_field(ItemPartSerializer(many=True))
    def get_parts(self, item: PaperItem) -> list[dict[str, Any]]:
        """Return the parts with their printed points."""
        parts = item.version.content.parts
        return [
            {"letter": letter, "text": part.text, "points": points}
            for letter, part, points in zip(
                ascii_lowercase, parts, share_points(parts, item.points), strict=False
            )
        ]


class SwapSerializer(StrictSerializer):
    """The question to put in an item's place."""

    question = serializers.CharField(help_text="The id of a ready question that is not yet on the form.")


class AdditionSerializer(SwapSerializer):
    """The question to add, and the form to add it to."""

    form = serializers.IntegerField(
        required=False, help_text="From 1. By default it is the picked alternative, or the first form."
    )


class ItemView(PaperPartView):
    """A view whose object is one of a paper's items."""

    queryset = PaperItem.objects.none()
    serializer_class = ItemSerializer
    lookup_url_kwarg = "item"

    def get_queryset(self) -> QuerySet[PaperItem]:
        """Return the paper's items."""
        return self.paper.items.select_related("version__question__current")


class Items(ItemView):
    """A paper's items."""

    tag = Tag.ADJUSTING

    def list(self, request: Request, pk: int) -> Response:
        """List a paper's items.

        For the paper's author and those it is shared with. An item is one question on one form. They come
        form by form, in order. Of alternatives, only the picked one's items can be changed.
        """
        return self.show_page(self.get_queryset())

    @extend_schema(request=AdditionSerializer)
    def create(self, request: Request, pk: int) -> Response:
        """Add a question to a paper.

        For the paper's author, until it is finalised. It goes last, or last in the section for its type, or
        after the other questions on its passage. A form holds at most 200.
        """
        paper, sent = self.paper, self.read_body(AdditionSerializer)
        form = sent.get("form", paper.picked or 1)
        return self.show_object(adjusting.add_item(self.user, paper, form, self._find_question(sent)), 201)

    def retrieve(self, request: Request, pk: int, item: int) -> Response:
        """Get one item of a paper.

        For the paper's author and those it is shared with.
        """
        return self.show_object(self.get_object())

    @transaction.atomic
    def partial_update(self, request: Request, pk: int, item: int) -> Response:
        """Pin an item, change its points, or move it.

        For the paper's author, until it is finalised. With `position` alone, the item joins the section of
        the question whose place it takes. With `section`, it goes as near to `position` as that section
        allows. If the paper has a total, the other items make up for a change of `points`. Pinning, changing
        the points and moving are each one step to undo. An item that is moved beyond the other questions on
        its passage takes them along, and none lands among another passage's questions.
        """
        row, sent = self.get_object(), self.read_body()
        if "pinned" in sent:
            adjusting.pin_item(self.user, row, sent["pinned"])
        points = sent.get("points", row.points)
        # An answer that is sent back as it came must not turn scaled points into ones set by hand.
        if points != row.points or sent.get("points_by_hand", "points" in sent):
            adjusting.set_points(self.user, row, points)
        elif row.points_by_hand and "points_by_hand" in sent:
            adjusting.set_points(self.user, row, None)
        if sent.keys() & {"position", "section"}:
            section = None if sent.get("section") == 1 and not self.paper.sections else sent.get("section")
            adjusting.move_item(self.user, row, sent.get("position", row.position + 1), section)
        return self.show_object(self.get_object())

    def destroy(self, request: Request, pk: int, item: int) -> Response:
        """Remove an item from a paper.

        For the paper's author, until it is finalised. The last question of a form cannot be removed.
        """
        adjusting.remove_item(self.user, self.get_object())
        return Response(status=204)

    @extend_schema(request=SwapSerializer)
    def swap(self, request: Request, pk: int, item: int) -> Response:
        """Swap an item for another question.

        For the paper's author, until it is finalised. It answers with a new item, which has a new `id` and
        that question's own points, scaled if the paper has a total.
        """
        row, sent = self.get_object(), self.read_body(SwapSerializer)
        return self.show_object(adjusting.swap_item(self.user, row, self._find_question(sent)))

    @extend_schema(request=None, parameters=[UpdateOptionsSerializer])
    def update_version(self, request: Request, pk: int, item: int) -> Response:
        """Update an item to its question's newest version.

        For the paper's author, until it is finalised. Points that were set by hand stay. If its passage has
        been edited, the other questions on it follow. That is refused if it would change them too, unless
        `whole_passage` is true.
        """
        row, options = self.get_object(), UpdateOptionsSerializer().run_validation(request.query_params)
        adjusting.update_version(self.user, row, **options)
        return self.show_object(self.get_object())

    def _find_question(self, sent: dict[str, Any]) -> Question:
        question = self.paper.course.questions.filter(slug=sent["question"]).first()
        if question is None:
            raise Invalid({"question": f"This course has no question “{sent['question'][:200]}”."})
        return question
