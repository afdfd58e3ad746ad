"""Simulated scans of a paper's own answer sheets."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from benchmarks.scans.filling import bind_pdf, fill_sheet
from testbank.actions.grading.scan_pages import StoredReading, place_page
from testbank.actions.grading.scans import upload_scans
from testbank.actions.jobs.lifecycle import cancel_job
from testbank.actions.papers.exams import build_exam
from testbank.actions.printouts.sheets import load_layout
from testbank.models import ScanPage
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf
from tests.support.builders import work


def fill_pages(paper, student, answers, points=None, version="A", seed=0):
    """Return the pages of one student's sheet as images. Another `seed` makes the same marks a new image."""
    pdf = answer_sheet_pdf(build_exam(paper, 1, version))
    return fill_sheet(pdf, load_layout(paper, 1, version), answers, student, points, seed=seed)


def pdf_file(*pages, name="copier.pdf"):
    return SimpleUploadedFile(name, bind_pdf(pages))


def photo_file(page, name="photo.jpg"):
    page.save(data := io.BytesIO(), "JPEG")
    return SimpleUploadedFile(name, data.getvalue())


def scan_pages(paper, *pages, name="copier.pdf"):
    """Upload the pages as one PDF, have it read, and return the job."""
    return work(upload_scans(paper.owner, paper, [pdf_file(*pages, name=name)]))


def store_stopped_scan(paper, student):
    """Store a cancelled scan that gave a sheet of two pages and a repeat. Return the ids of those rows."""
    white = photo_file(Image.new("L", (85, 110), 255), f"{student}.jpg")
    job = upload_scans(paper.owner, paper, [white])
    cancel_job(paper.owner, job)
    white.seek(0)
    reading = StoredReading(code="", form=1, version="A", pages=2, rows=[], answers={}, marks={}, doubts={})
    alike = {
        "scan": job.scans.get(),
        "outcome": "read",
        "student": student,
        "reading": reading,
        "image": white.read(),
    }
    pages = [ScanPage(number=n, sheet_page=min(n, 2), digest=str(n), **alike) for n in (1, 2, 3)]
    for page in pages:
        place_page(page)
    return {
        "scan": pages[0].scan_id,
        "sheet": pages[0].sheet_id,
        "joined_page": pages[1].pk,
        "repeated_page": pages[2].pk,
    }
