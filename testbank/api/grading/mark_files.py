"""Uploading a file of marks for grades, or with chosen columns."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.grading.mark_files import upload_mark_file
from testbank.api.core.serializers import StrictSerializer
from testbank.api.grading.grades import GradingView
from testbank.formats.marks import ColumnRoles


class MarkFileSerializer(StrictSerializer):
    """A file of marks, and how to read it."""

    file = serializers.FileField(help_text="CSV or XLSX, with a row for each student. ZipGrade's are known.")
    grades = serializers.BooleanField(
        default=False, help_text="Keep each student's name, id and answers as a sheet, and so give grades."
    )
    columns = serializers.CharField(
        required=False,
        max_length=20_000,
        help_text="What each column holds, from the left, in place of its heading: `id,name,,version,1,2a`.",
    )
    header_row = serializers.IntegerField(
        min_value=0, default=1, help_text="With `columns`: the row of headings, or 0 for none."
    )


class MarkFileReceiptSerializer(StrictSerializer):
    """What was read."""

    students = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField(), help_text="What was left out or assumed.")


class MarkFile(GradingView):
    """A paper's file of marks."""

    serializer_class = MarkFileReceiptSerializer
    parser_classes = [MultiPartParser]

    @extend_schema(request=MarkFileSerializer, responses={200: MarkFileReceiptSerializer})
    def upload(self, request: Request, pk: int) -> Response:
        """Upload a file of marks, for grades or for statistics alone.

        For the paper's author and, with `grades`, its markers. With `grades`, each row becomes a sheet, in
        place of those from an earlier file; scanned and typed sheets stay. Without, nothing of any one
        student is stored, and the paper's results are replaced.
        """
        paper, sent, columns = self.paper, self.read_body(MarkFileSerializer), None
        if "columns" in sent:
            columns = ColumnRoles(sent["header_row"], [role.strip() for role in sent["columns"].split(",")])
        return self.show_object(upload_mark_file(self.user, paper, sent["file"], sent["grades"], columns))
