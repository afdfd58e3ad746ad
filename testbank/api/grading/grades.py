"""A paper's graded sheets, its file of grades, its grading settings, and erasing its students' data."""

from functools import cached_property
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading import erasure, grade_table, settings
from testbank.actions.grading.grades import compute_grades, get_grading
from testbank.actions.grading.guards import require_marker
from testbank.api.core.serializers import Number, StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import FileView, UncachedView
from testbank.models import Paper, Sheet


class GradingView(UncachedView):
    """A view for a paper's author and its markers."""

    tag = Tag.GRADING

    @cached_property
    def paper(self) -> Paper:
        """The paper in the address. It is a 403 to one who only reads it, and a 404 to anyone else."""
        paper = get_object_or_404(Paper.objects.visible_to(self.user), pk=self.kwargs["pk"])
        require_marker(self.user, paper)
        return paper


class GradedSheetSerializer(StrictSerializer):
    """One student's sheet, with its grade."""

    id = serializers.IntegerField(source="sheet.pk")
    student = serializers.CharField(source="sheet.student", allow_blank=True, help_text="Their id, as text.")
    name = serializers.CharField(allow_blank=True, help_text="From the class list or the file of marks.")
    form = serializers.IntegerField(source="sheet.form")
    version = serializers.CharField(source="sheet.version")
    answers = serializers.DictField(
        source="sheet.answers",
        child=serializers.CharField(allow_blank=True),
        help_text="The letters marked, by the number printed on that version. A pair or a step is `5.2`.",
    )
    marks = serializers.DictField(
        source="sheet.marks", child=serializers.FloatField(), help_text="Points given by hand, as in `4a`."
    )
    doubts = serializers.ListField(
        child=serializers.CharField(),
        help_text="The numbers to review, and `id` if that is unclear or is not on the class list.",
    )
    points = serializers.FloatField()
    out_of = serializers.FloatField()
    final = serializers.BooleanField(help_text="False while `problems` has any.")
    problems = serializers.ListField(child=serializers.CharField(), help_text="What is left to check.")


class GradingSettingsSerializer(StrictSerializer):
    """How a paper is scored, and how long its students' data is kept."""

    part_marks = serializers.BooleanField(help_text="For multiple answers, pairs and steps.")
    penalty = Number(help_text="The share of its points that a wrong answer costs, from 0 to 1.")
    keep_days = serializers.IntegerField(help_text="After the last change. Only the author sets it.")
    erases = serializers.DateTimeField(read_only=True, allow_null=True, help_text="Null if there is no data.")


class GradedSheets(GradingView):
    """The sheets of one paper."""

    queryset = Sheet.objects.none()
    serializer_class = GradedSheetSerializer

    def list(self, request: Request, pk: int) -> Response:
        """List a paper's sheets with their grades, in the order in which they came in.

        For the paper's author and its markers. Use `points` only where `final` is true.
        """
        return self.show_page(compute_grades(self.paper))


class GradesFile(FileView, GradingView):
    """The grades of one paper, as a file."""

    @extend_schema(responses={(200, "text/csv"): bytes})
    def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
        """Download a paper's grades as CSV.

        For the paper's author and its markers, once it is finalised. The columns are `student`, `name`,
        `form`, `version`, `points`, `out_of`, `percent`, `status` and `to_check`. The status is `final`,
        `not final`, or `no sheet` for a student of the class list who has none.
        """
        return grade_table.download_grades(self.user, self.paper, "csv").build_response()


class GradingSettings(GradingView):
    """The grading of one paper."""

    serializer_class = GradingSettingsSerializer

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get a paper's grading settings.

        For the paper's author and its markers.
        """
        return self.show_object(_describe_settings(self.paper))

    def partial_update(self, request: Request, pk: int) -> Response:
        """Change a paper's grading settings.

        For the paper's author and its markers, once it is finalised. Grades and results follow at once.
        """
        settings.change_settings(self.user, self.paper, **self.read_body())
        return self.show_object(_describe_settings(self.paper))

    def destroy(self, request: Request, pk: int) -> Response:
        """Erase a paper's students' data: its sheets, scans, images and class list.

        For the paper's author. It cannot be undone. The anonymous results, corrections and settings stay.
        """
        erasure.erase_student_data(self.user, self.paper)
        return Response(status=204)


def _describe_settings(paper: Paper) -> dict[str, Any]:
    return vars(get_grading(paper)) | {"erases": erasure.find_erasure_time(paper)}
