"""A paper's class list, matching sheets to it, and the filled gradebook."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading import gradebooks, rosters
from testbank.api.core.serializers import Number, StrictSerializer
from testbank.api.core.views import FileView
from testbank.api.grading.grades import GradingView
from testbank.errors import Invalid
from testbank.formats.gradebooks import Columns
from testbank.models import Paper, Roster


class RosterFileSerializer(StrictSerializer):
    """A gradebook or a class list. Columns count from 0; without any, they are found by their headings."""

    file = serializers.FileField(help_text="CSV, TSV, XLSX, XLS or ODS, with a row for each student.")
    header_row = serializers.IntegerField(
        min_value=0, default=1, help_text="With chosen columns: the row of headings, or 0 for none."
    )
    id_column = serializers.IntegerField(min_value=0, required=False, help_text="The ids on the sheets.")
    name_columns = serializers.ListField(
        child=serializers.IntegerField(min_value=0), required=False, max_length=5
    )


class ListedStudentSerializer(StrictSerializer):
    """A student of the class list."""

    row = serializers.IntegerField(help_text="In the file, from 1.")
    name = serializers.CharField(allow_blank=True)
    id = serializers.CharField(allow_blank=True, help_text="From the column that the sheets use.")
    sheets = serializers.ListField(child=serializers.IntegerField(), help_text="Empty if they are missing.")
    final = serializers.BooleanField(help_text="Whether the gradebook would get their grade.")


class GradeColumnSerializer(StrictSerializer):
    """A column of the gradebook that can take grades."""

    column = serializers.IntegerField(help_text="From 0.")
    title = serializers.CharField(allow_blank=True)
    out_of = serializers.FloatField(allow_null=True, help_text="Null if the file does not say.")


class RosterSerializer(StrictSerializer):
    """A class list, and how the sheets fit it."""

    site = serializers.CharField(allow_blank=True, help_text="Canvas, Moodle, Blackboard, or empty.")
    students = ListedStudentSerializer(many=True)
    unmatched = serializers.ListField(child=serializers.IntegerField(), help_text="Sheets with no student.")
    grade_columns = GradeColumnSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField(), help_text="What to check in the file.")


class SheetMatchSerializer(StrictSerializer):
    """A sheet and its student."""

    sheet = serializers.IntegerField(min_value=1, max_value=2**31)
    row = serializers.IntegerField(help_text="The student's row in the class list.")


class GradebookQuerySerializer(StrictSerializer):
    """Where the grades go: either `column` or `heading`."""

    column = serializers.IntegerField(required=False, help_text="One of the class list's `grade_columns`.")
    heading = serializers.CharField(required=False, max_length=200, help_text="That of a new column.")
    out_of = Number(
        required=False,
        min_value=0.01,
        max_value=1_000_000,
        help_text="The column's total, if the file lacks it.",
    )
    scale = serializers.BooleanField(
        required=False, help_text="Whether to scale the grades. Needed if that is not the paper's total."
    )


class ClassList(GradingView):
    """The class list of one paper."""

    serializer_class = RosterSerializer
    parser_classes = [MultiPartParser]

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get a paper's class list, with who is missing and which sheets are unmatched.

        For the paper's author and its markers. It answers 404 until a list is uploaded.
        """
        return self.show_object(_describe_roster(self.paper))

    @extend_schema(request=RosterFileSerializer, responses={200: RosterSerializer})
    def upload(self, request: Request, pk: int) -> Response:
        """Upload a gradebook or a class list, in place of any earlier one.

        For the paper's author and its markers, once it is finalised.
        """
        paper, sent, columns = self.paper, self.read_body(RosterFileSerializer), None
        if "id_column" in sent or sent.get("name_columns"):
            ids = [sent["id_column"]] if "id_column" in sent else []
            columns = Columns(sent["header_row"], ids, sent.get("name_columns", []))
        rosters.upload_roster(self.user, paper, sent["file"], columns)
        return self.show_object(_describe_roster(paper))

    def destroy(self, request: Request, pk: int) -> Response:
        """Remove a paper's class list.

        For the paper's author and its markers. The sheets stay.
        """
        rosters.remove_roster(self.user, self.paper)
        return Response(status=204)


class SheetMatches(GradingView):
    """Matches that are made by hand."""

    serializer_class = RosterSerializer

    @extend_schema(request=SheetMatchSerializer, responses={200: RosterSerializer})
    def match(self, request: Request, pk: int) -> Response:
        """Say whose a sheet is.

        For the paper's author and its markers. The sheet takes that student's id.
        """
        paper, sent = self.paper, self.read_body(SheetMatchSerializer)
        rosters.match_sheet(self.user, paper, sent["sheet"], sent["row"])
        return self.show_object(_describe_roster(paper))


class FilledGradebook(FileView, GradingView):
    """The class list, handed back."""

    @extend_schema(
        parameters=[GradebookQuerySerializer],
        responses={(200, "text/csv"): bytes, (200, "text/tab-separated-values"): bytes},
    )
    def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
        """Download the gradebook with one column filled.

        For the paper's author and its markers. Only students whose `final` is true in the class list get a
        grade. Every other cell stays as it was, and a workbook comes back as CSV.
        """
        paper, asked = self.paper, self.read_filters(GradebookQuerySerializer)
        if ("column" in asked) == ("heading" in asked):
            raise Invalid({"column": "Give either a column, or the heading of a new one."})
        target = asked["column"] if "column" in asked else asked["heading"]
        filled = gradebooks.fill_gradebook(self.user, paper, target, asked.get("out_of"), asked.get("scale"))
        return filled.build_response()


def _describe_roster(paper: Paper) -> dict[str, Any]:
    if (roster := Roster.objects.filter(paper=paper).first()) is None:
        raise NotFound("This paper has no class list.")
    book, plan = rosters.open_gradebook(roster), gradebooks.plan_handover(paper)
    students: dict[int, dict[str, Any]] = {
        one.row: {"row": one.row, "name": one.name, "id": one.id, "sheets": [], "final": False}
        for one in plan.matches.students
    }
    for student, grade in (*plan.ready, *plan.held):
        students[student.row]["sheets"].append(grade.sheet.pk)
        students[student.row]["final"] = grade.final
    guess = ["Not every heading was recognised. Check the names and ids."] * roster.settings.get(
        "is_guess", 0
    )
    return {
        "site": book.site.value,
        "students": list(students.values()),
        "unmatched": plan.matches.unmatched,
        "grade_columns": book.grade_columns,
        "notes": book.notes + guess,
    }
