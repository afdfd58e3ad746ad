"""A finalised paper's marks: the template, the upload, and the results made from them."""

from typing import Any

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank.actions.results import marks, summary
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.tags import Tag
from testbank.api.core.views import FileView
from testbank.api.papers.views import PaperView
from testbank.api.results.results_json import ResultsSerializer, UploadedResultsSerializer
from testbank.models import Paper


class MarksSerializer(StrictSerializer):
    """A file of marks."""

    file = serializers.FileField(help_text="CSV or XLSX, with a row for each student.")


class Results(PaperView):
    """The results of one paper."""

    tag = Tag.RESULTS
    serializer_class = ResultsSerializer
    parser_classes = [MultiPartParser]

    def retrieve(self, request: Request, pk: int) -> Response:
        """Get a paper's results.

        For the paper's author and those it is shared with. It answers 404 until there are marks or complete
        sheets. Numbers and letters are those of version A, and a question worth no points is left out. Each
        parallel form has its own figures, and the mastery of `topics` and `bloom` counts them all together.
        """
        return self.show_object(_get_results_or_404(self.get_object()))

    @extend_schema(request=MarksSerializer, responses={200: UploadedResultsSerializer})
    def upload_marks(self, request: Request, pk: int) -> Response:
        """Upload a paper's marks, in place of any earlier ones.

        For the paper's author, once it is finalised. It answers with the results, and `notes` on what was
        left out. A file with an impossible mark is refused by row and column, and earlier results stay.

        Only figures about the class and each question are kept: not the file, its rows, or any student's name
        or id. Everyone in the course can then see each question's figures, so wait until all have sat it.
        """
        paper, sent = self.get_object(), self.read_body(MarksSerializer)
        receipt = marks.upload_marks(self.user, paper, sent["file"])
        return Response(UploadedResultsSerializer(_get_results_or_404(paper) | {"notes": receipt.notes}).data)

    def destroy(self, request: Request, pk: int) -> Response:
        """Remove a paper's results.

        For the paper's author. Results that follow the paper's sheets stay until those are erased.
        """
        marks.remove_results(self.user, self.get_object())
        return Response(status=204)


def build_template_view(kind: str) -> type[PaperView]:
    """Return the view of the template in one format, such as "csv". Each has its own media type."""

    class MarksTemplate(FileView, PaperView):
        tag = Tag.RESULTS

        @extend_schema(
            summary=f"Download an empty sheet for a paper's marks, as {kind.upper()}.",
            description="For the paper's author and those it is shared with, once it is finalised. Give each "
            "student a row, with the form and version that they sat. Under each question put the points "
            "earned, or what they chose: `B`, `AC` for several, `True` or `False`. Use the numbers and "
            "letters on the student's own copy. An empty cell earns nothing.",
            responses={(200, marks.TEMPLATES[kind]): bytes},
        )
        def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
            return marks.build_marks_template(self.user, self.get_object(), kind).build_response()

    return MarksTemplate


def _get_results_or_404(paper: Paper) -> dict[str, Any]:
    if (results := summary.summarise_results(paper)) is None:
        raise NotFound("This paper has no results yet.")
    return results
