"""A list that shows only its first entries says so."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from frontend.views.jobs.oversight import SHOWN_FAILURES
from testbank.actions.imports.uploads import start_import
from testbank.models import Job
from tests.support.builders import work


def test_the_jobs_page_counts_the_failures_that_it_leaves_out(web, course, curator):
    curator.is_superuser = True
    curator.save()
    failed = {"kind": Job.Kind.ASSEMBLE, "state": Job.State.FAILED, "finished": timezone.now()}
    Job.objects.bulk_create(Job(course=course, owner=curator, **failed) for _ in range(SHOWN_FAILURES))
    assert "more in the last 7 days" not in web.get("/jobs/").text
    Job.objects.create(course=course, owner=curator, **failed)
    assert "And 1 more in the last 7 days." in web.get("/jobs/").text


def test_earlier_uploads_can_all_be_reached(web, course, curator):
    for number in range(6):
        work(start_import(curator, course, [SimpleUploadedFile(f"q{number}.csv", b"text\nWhy?")]).job)
    first, second = (web.get("/courses/CALC/import/", {"page": page}).text for page in (1, 2))
    assert "1–5 of 6" in first
    assert ("q0.csv" in first, "q0.csv" in second) == (False, True)
