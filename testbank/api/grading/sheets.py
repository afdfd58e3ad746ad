"""Typing in, correcting and deleting a sheet, and the doubts that await a marker."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading import review_lookup, sheet_edits
from testbank.actions.grading.grades import ID_DOUBT, compute_grades
from testbank.actions.grading.sheet_edits import Edit
from testbank.api.core.serializers import Number, StrictSerializer
from testbank.api.grading.grades import GradedSheets, GradedSheetSerializer, GradingView
from testbank.errors import Invalid
from testbank.models import Paper, Sheet


class TypedSheetSerializer(StrictSerializer):
    """A student's answers, typed in."""

    student = serializers.CharField(max_length=200, help_text="Their id.")
    form = serializers.IntegerField(required=False, help_text="From 1. Needed if the paper has several.")
    version = serializers.CharField(required=False, help_text="Needed if the paper has several.")
    letters = serializers.CharField(
        allow_blank=True,
        max_length=10_000,
        help_text="One for each row, as in `BD-A(AC)T`: a dash for a blank, and several in brackets.",
    )
    scan_page = serializers.IntegerField(
        required=False,
        max_value=2**63 - 1,
        help_text="The id of a page that was not read, if these are its answers.",
    )
    sheet_page = serializers.IntegerField(required=False, help_text="Which page of the sheet that one is.")


class SheetChangeSerializer(StrictSerializer):
    """Corrections to a sheet, in its own numbers and letters. Each settles any doubt about what it names."""

    student = serializers.CharField(max_length=200, help_text="Their id.")
    answers = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="Letters, by row."
    )
    marks = serializers.DictField(
        child=Number(allow_null=True),
        help_text="Points for written questions or parts. Null is not marked yet.",
    )
    was = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        help_text="What you saw in any of those, or in `id`, as text. If it has changed, the answer is 409.",
    )


class DoubtSerializer(StrictSerializer):
    """Something on a sheet that a marker should look at."""

    sheet = serializers.IntegerField()
    name = serializers.CharField(help_text="The row's number, or `id`.")


class Sheets(GradedSheets):
    """The sheets of one paper, which its markers change."""

    @extend_schema(request=TypedSheetSerializer, responses={201: GradedSheetSerializer})
    def create(self, request: Request, pk: int) -> Response:
        """Add a sheet by typing its letters.

        For the paper's author and its markers, once it is finalised. Give points with a PATCH afterwards.
        """
        paper, sent = self.paper, self.read_body(TypedSheetSerializer)
        for name, has_several in (("form", paper.has_parallel_forms), ("version", paper.versions > 1)):
            if has_several and name not in sent:
                raise Invalid({name: f"Say which {name} the student sat."})
        pages = review_lookup.select_paper_pages(paper)
        page = get_object_or_404(pages, pk=sent["scan_page"]) if "scan_page" in sent else None
        sat = sent.get("form", paper.picked or 1), sent.get("version", "A")
        sheet = sheet_edits.type_sheet(
            self.user, paper, sent["student"], *sat, sent["letters"], page, sent.get("sheet_page")
        )
        return show_sheet(paper, sheet.pk, 201)

    def retrieve(self, request: Request, pk: int, sheet: int) -> Response:
        """Get one sheet with its grade.

        For the paper's author and its markers.
        """
        return show_sheet(self.paper, sheet)

    @extend_schema(request=SheetChangeSerializer)
    def partial_update(self, request: Request, pk: int, sheet: int) -> Response:
        """Change a sheet's id, answers or points.

        For the paper's author and its markers. What you leave out stays as it is; to settle a doubt without
        a change, send the same value. An id that joins it to the student's other pages gives that sheet.
        """
        get_object_or_404(self.paper.sheets, pk=sheet)
        sent = self.read_body(SheetChangeSerializer)
        marks = {
            name: "" if points is None else f"{points:f}" for name, points in sent.get("marks", {}).items()
        }
        texts = sent.get("answers", {}) | marks | ({ID_DOUBT: sent["student"]} if "student" in sent else {})
        edits = [Edit(name, text, sent.get("was", {}).get(name)) for name, text in texts.items()]
        return show_sheet(self.paper, sheet_edits.correct_sheet(self.user, self.paper, sheet, edits).pk)

    def destroy(self, request: Request, pk: int, sheet: int) -> Response:
        """Delete a sheet.

        For the paper's author and its markers. Its images stay until their scans are removed.
        """
        sheet_edits.delete_sheet(self.user, self.paper, get_object_or_404(self.paper.sheets, pk=sheet).pk)
        return Response(status=204)


class Doubts(GradingView):
    """The doubts on one paper's sheets."""

    queryset = Sheet.objects.none()
    serializer_class = DoubtSerializer

    def list(self, request: Request, pk: int) -> Response:
        """List what is left to review on a paper's sheets.

        For the paper's author and its markers. These are the `doubts` of every sheet. A PATCH of the sheet
        settles one.
        """
        return self.show_page(review_lookup.list_doubts(self.paper))


def show_sheet(paper: Paper, pk: int, status: int = 200) -> Response:
    """Answer with one of a paper's sheets and its grade."""
    for grade in compute_grades(paper):
        if grade.sheet.pk == pk:
            return Response(GradedSheetSerializer(grade).data, status)
    raise Http404
