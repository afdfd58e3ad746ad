"""Adjusting a draft as a whole: its report, order, sections and total, redo, undo and copying."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.papers import adjusting, drafts, key_warnings, managing, redoing, sections
from testbank.api.core.errors import NotReady
from testbank.api.core.serializers import Number, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.papers.paper_json import AcceptedSerializer, PaperSerializer, SectionSerializer
from testbank.api.papers.views import PaperView, show_queued_paper


class SortingSerializer(StrictSerializer):
    """The order in which to put a paper's questions."""

    by = serializers.ChoiceField(sections.ORDERS)


class SectionsSerializer(StrictSerializer):
    """All of a paper's sections."""

    sections = SectionSerializer(
        many=True, help_text=f"Up to {sections.MAX_SECTIONS}, in order. An empty list removes them."
    )


class ScaleSerializer(StrictSerializer):
    """How a paper's printed points follow from its questions' own."""

    total_points = Number(required=False, allow_null=True, help_text="What every form is out of.")
    points_by_type = serializers.DictField(
        required=False,
        allow_null=True,
        help_text='What each question of a type is worth, such as `{"multiple_choice": 2}`.',
    )


class ReportSerializer(StrictSerializer):
    """How a paper meets its blueprint."""

    forms = serializers.ListField(
        child=serializers.DictField(),
        help_text="Each form's `scores`, `bloom` counts, `difficulty`, totals of `points` and `minutes`, "
        "`topics`, `questions` and `broken` rules, and what was `asked` and `got` for its `units` and each "
        "limit of its `table`. Points here are the questions' own, before any scaling. A paper from the "
        "first release lacks `units`, `table` and `difficulty.informative` until it is changed.",
    )
    last_change = serializers.CharField(
        help_text="What undo would take back. Empty if there is nothing, or you are not the paper's author."
    )
    key_warnings = serializers.ListField(
        child=serializers.CharField(),
        help_text="In words: most answers on one letter, or a shuffle that may have made the key false.",
    )


class Drafts(PaperView):
    """The changes to a whole draft."""

    tag = Tag.ADJUSTING
    open_to_readers = ("copy",)

    @extend_schema(responses=ReportSerializer)
    def show_report(self, request: Request, pk: int) -> Response:
        """Get how each form of a paper meets its blueprint.

        For the paper's author and those it is shared with. A change by hand is allowed even if it breaks a
        rule, and the report then lists that rule. It answers 409 while the paper has no questions.
        """
        paper = self.get_object()
        if not paper.forms:
            raise NotReady(f"There is no report: the paper's state is {paper.job.state}.")
        last = drafts.describe_last_change(paper) if paper.owner == self.user else ""
        warnings = key_warnings.list_key_warnings(paper)
        return Response({"forms": paper.report["forms"], "last_change": last, "key_warnings": warnings})

    @extend_schema(request=SortingSerializer)
    def order_questions(self, request: Request, pk: int) -> Response:
        """Sort a paper's questions by prerequisites, difficulty or type.

        For the paper's author, until it is finalised. Sorting by `type` replaces the sections with one for
        each type. The other orders remove those sections if they are untouched, and otherwise sort within
        each section.
        """
        paper, sent = self.get_object(), self.read_body(SortingSerializer)
        sections.order_questions(self.user, paper, sent["by"])
        return self.show_object(self.get_object())

    @extend_schema(request=SectionsSerializer)
    def set_sections(self, request: Request, pk: int) -> Response:
        """Replace a paper's sections.

        For the paper's author, until it is finalised. All its forms share them. Questions follow a section
        that moves, and join the one before when theirs is removed.
        """
        paper, sent = self.get_object(), self.read_body(SectionsSerializer)
        sections.set_sections(self.user, paper, sent["sections"])
        return self.show_object(self.get_object())

    @extend_schema(request=ScaleSerializer)
    def set_scale(self, request: Request, pk: int) -> Response:
        """Set a paper's total, and its points by type.

        For the paper's author, until it is finalised. Whichever is null or left out is turned off. They are
        stored in the paper's `blueprint`, and its items get new `points`. Those set by hand stay, unless the
        total leaves no room for them.
        """
        paper, sent = self.get_object(), self.read_body(ScaleSerializer)
        adjusting.set_scale(self.user, paper, **sent)
        return self.show_object(self.get_object())

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    def redo(self, request: Request, pk: int) -> Response:
        """Keep a paper's pinned questions and pick the rest anew.

        For the paper's author, until it is finalised. Meanwhile its `state` is `queued` or `running`, other
        changes to its questions are refused, and `cancel/` stops it. If it ends `failed` or `cancelled`, the
        paper is as it was and still prints; the state returns to `done` with the next change.
        """
        paper = self.get_object()
        redoing.request_redo(self.user, paper)
        return show_queued_paper(paper)

    @extend_schema(request=None)
    def undo(self, request: Request, pk: int) -> Response:
        """Undo the last change to a paper's items, points or sections.

        For the paper's author, until it is finalised. The last 30 changes are kept.
        """
        drafts.undo_change(self.user, self.get_object())
        return self.show_object(self.get_object())

    @extend_schema(request=None, responses={201: PaperSerializer})
    def copy(self, request: Request, pk: int) -> Response:
        """Copy a paper, as a private draft of your own.

        For the paper's author and those it is shared with. The copy has the same questions and settings. A
        finalised paper can be copied too, and its copy has no date.
        """
        return self.show_object(managing.copy_paper(self.user, self.get_object()), 201)
