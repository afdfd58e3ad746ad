"""Uploading scans, and what became of their pages."""

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from testbank import scanning
from testbank.actions.grading import review_lookup, scans
from testbank.api.core.serializers import StrictSerializer
from testbank.api.core.views import FileView
from testbank.api.grading.grades import GradedSheetSerializer, GradingView
from testbank.api.grading.sheets import show_sheet
from testbank.models import Job, Scan, ScanPage


class ScanUploadSerializer(StrictSerializer):
    """Scans or photos of answer sheets."""

    file = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True),
        help_text=f"A PDF, JPEG, PNG, TIFF or WebP of up to {scanning.MAX_PAGES:,} pages. Send up to "
        f"100 files, of {scanning.MAX_MEGABYTES:,} MB in all.",
    )


class ScanJobSerializer(StrictSerializer):
    """The job that will read some scans."""

    job = serializers.IntegerField(help_text="Follow it at `/api/v1/jobs/{id}/`.")


class ScanSerializer(StrictSerializer):
    """An uploaded file of scanned sheets."""

    id = serializers.IntegerField()
    name = serializers.CharField()
    job = serializers.IntegerField(source="job_id", allow_null=True, help_text="Null until it is all stored.")
    pages = serializers.IntegerField(source="page_count")
    pages_done = serializers.IntegerField(source="done", help_text="Those that have an outcome.")
    created = serializers.DateTimeField()


class ScanPageSerializer(StrictSerializer):
    """What became of one page of a scan."""

    id = serializers.IntegerField()
    scan = serializers.IntegerField(source="scan_id")
    file = serializers.CharField(source="scan.name")
    number = serializers.IntegerField(help_text="In its file, from 1.")
    outcome = serializers.CharField(help_text="`read`, `repeated`, `blank`, `foreign` or `unreadable`.")
    reason = serializers.SerializerMethodField(help_text="Why it is in no sheet.")
    sheet = serializers.IntegerField(source="sheet_id", allow_null=True)

    def get_reason(self, page: ScanPage) -> str:
        """Say why the page is in no sheet."""
        return review_lookup.describe_outcome(page)


class Scans(GradingView):
    """The scans of one paper."""

    queryset = Scan.objects.none()
    serializer_class = ScanSerializer
    parser_classes = [MultiPartParser]

    def list(self, request: Request, pk: int) -> Response:
        """List a paper's scans, the oldest first.

        For the paper's author and its markers.
        """
        return self.show_page(review_lookup.select_scans(self.paper))

    @extend_schema(request=ScanUploadSerializer, responses={202: ScanJobSerializer})
    def create(self, request: Request, pk: int) -> Response:
        """Upload scans or photos of a paper's answer sheets.

        For the paper's author and its markers, once it is finalised. If a file cannot be opened or is over a
        limit, it is named and none is kept. Uploads that come while your job is still queued join that job.
        Once it is done, see `sheets/`, `doubts/` and `scan-pages/`.
        """
        return _show_job(
            scans.upload_scans(self.user, self.paper, self.read_body(ScanUploadSerializer)["file"])
        )

    @extend_schema(request=None, responses={202: ScanJobSerializer})
    def resume(self, request: Request, pk: int) -> Response:
        """Read the rest of the scans whose jobs were cancelled or failed.

        For the paper's author and its markers. Pages that were read are not read again.
        """
        return _show_job(scans.resume_scans(self.user, self.paper))

    def destroy(self, request: Request, pk: int, scan: int) -> Response:
        """Remove a scan, with its images and what its pages gave.

        For the paper's author and its markers. A page that another scan repeats stays in its sheet.
        """
        scans.remove_scan(self.user, self.paper, get_object_or_404(self.paper.scans, pk=scan).pk)
        return Response(status=204)


class ScanPageList(GradingView):
    """The scanned pages of one paper."""

    queryset = ScanPage.objects.none()
    serializer_class = ScanPageSerializer

    def list(self, request: Request, pk: int) -> Response:
        """List what became of each of a paper's scanned pages.

        For the paper's author and its markers.
        """
        return self.show_page(review_lookup.select_paper_pages(self.paper))

    @extend_schema(request=None, responses=GradedSheetSerializer)
    def use(self, request: Request, pk: int, scan_page: int) -> Response:
        """Add to the sheets a page that was set aside as a repeat, or whose sheet was deleted.

        For the paper's author and its markers. It answers with the page's sheet.
        """
        return show_sheet(self.paper, scans.use_page(self.user, self.paper, self._find_page(scan_page)).pk)

    @extend_schema(request=None, responses=GradedSheetSerializer)
    def separate(self, request: Request, pk: int, scan_page: int) -> Response:
        """Remove a page from a sheet of several, and make it a sheet of its own.

        For the paper's author and its markers. It answers with the new sheet, whose id is in doubt.
        """
        return show_sheet(
            self.paper, scans.separate_page(self.user, self.paper, self._find_page(scan_page)).pk
        )

    def _find_page(self, pk: int) -> int:
        return get_object_or_404(review_lookup.select_paper_pages(self.paper), pk=pk).pk


class ScanPageImage(FileView, GradingView):
    """The image of a scanned page."""

    @extend_schema(responses={(200, "image/jpeg"): bytes})
    def retrieve(self, request: Request, pk: int, scan_page: int) -> HttpResponse:
        """Download a scanned page's image.

        For the paper's author and its markers. That of a page that was read is straightened, and covers the
        whole sheet. A page that is damaged in its file has none.
        """
        if image := review_lookup.load_image(self.paper, scan_page):
            return HttpResponse(image, "image/jpeg")
        raise Http404


def _show_job(job: Job) -> Response:
    return Response({"job": job.pk}, 202, headers={"Location": f"/api/v1/jobs/{job.pk}/"})
