"""What a marker has yet to look at: doubts, pages that were not read, and sheets that lack a page."""

from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from testbank.actions.grading import scan_pages
from testbank.actions.grading.grades import list_sheet_doubts
from testbank.actions.grading.roster_lookup import match_students
from testbank.models import Job, Paper, Scan, ScanChunk, ScanPage, Sheet


class Doubt(NamedTuple):
    """One cell of one sheet, or its id."""

    sheet: int
    name: str


def list_doubts(paper: Paper) -> list[Doubt]:
    """Return every doubt, sheet by sheet."""
    sheets = list(Sheet.objects.filter(paper=paper).only("doubts", "id_confirmed"))
    matches = match_students(paper)
    return [
        Doubt(sheet.pk, name)
        for sheet in sheets
        for name in scan_pages.sort_doubts(list_sheet_doubts(sheet, matches))
    ]


def select_scans(paper: Paper) -> QuerySet[Scan]:
    """Return a paper's scans, each with how many of its pages are `done` and `in_use`."""
    scans = Scan.objects.filter(paper=paper).select_related("job").order_by("pk")
    return scans.annotate(done=Count("pages"), in_use=Count("pages", filter=Q(pages__sheet__isnull=False)))


def select_stopped_scans(paper: Paper) -> QuerySet[Scan]:
    """Return the scans whose job was cancelled or failed before it had finished with their files."""
    ended = Scan.objects.filter(paper=paper, job__state__in=(Job.State.CANCELLED, Job.State.FAILED))
    return ended.filter(Exists(ScanChunk.objects.filter(scan=OuterRef("pk"))))


def select_paper_pages(paper: Paper) -> QuerySet[ScanPage]:
    """Return a paper's scanned pages, without their images or those of the pages that they repeat."""
    pages = scan_pages.select_pages().filter(scan__paper=paper)
    return pages.select_related("repeats__scan").defer("repeats__image")


def describe_outcome(page: ScanPage) -> str:
    """Say why a page is in no sheet. One that is in a sheet gives no text."""
    if page.sheet_id:
        return ""
    if page.repeats and page.repeats.sheet_id:
        return f"It repeats page {page.repeats.number} of {page.repeats.scan.name}, so it is counted once."
    return "Its sheet was deleted." if page.reading else page.reason


def find_missing_pages(paper: Paper) -> dict[int, list[int]]:
    """Return the numbers of the pages that each scanned sheet lacks, by its primary key, if it lacks any."""
    held = ScanPage.objects.filter(scan__paper=paper, sheet__isnull=False).order_by("sheet")
    missing: dict[int, list[int]] = {}
    for sheet, number, count in held.values_list("sheet", "sheet_page", "reading__pages"):
        missing[sheet] = [other for other in missing.get(sheet, range(1, count + 1)) if other != number]
    return {sheet: numbers for sheet, numbers in missing.items() if numbers}


def load_image(paper: Paper, page: int) -> bytes:
    """Return the JPEG of one of a paper's scanned pages, or no bytes."""
    images = ScanPage.objects.filter(scan__paper=paper, pk=page).values_list("image", flat=True)
    return bytes(images.first() or b"")
