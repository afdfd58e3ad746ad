"""The jobs page, /healthz, the size limit and the log."""

import logging
import shutil
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.db import OperationalError
from django.utils import timezone

from testbank.actions.jobs import workers
from testbank.actions.papers.assembling import request_paper
from testbank.celery import app
from testbank.models import AuditEntry, Job, WorkerBeat
from testbank.runtime import middleware
from testbank.runtime.logs import NoiseFilter, RedactingFormatter
from tests.support.builders import BLUEPRINT, work


@pytest.fixture
def admin(client, course):
    client.force_login(User.objects.create_superuser("root"))
    return client


@pytest.fixture
def job(instructor, course):
    return request_paper(instructor, course, "Secret final", BLUEPRINT).job


def written(caplog):
    return "\n".join(
        RedactingFormatter().format(record) for record in caplog.records if NoiseFilter().filter(record)
    )


def test_the_page_shows_jobs_and_workers_but_not_what_is_in_them(admin, job, instructor, course):
    Job.objects.update(state="running", message="Secret progress", progress=0.4)
    for error in ("Secret topic has no questions", "The worker stopped 3 times. Secret"):
        course.jobs.create(
            owner=instructor, kind="redo", state="failed", error=error, finished=timezone.now()
        )
    workers.record_heartbeat("box:1", ["papers"], 2)
    page = admin.get("/jobs/")
    assert page.context["counts"] == {"running": 1, "failed": 2}
    for words in ("Running, 40%", "box:1", "No worker is taking imports.", "Its owner can", "enough memory"):
        assert words in page.text
    assert "Secret" not in page.text


def test_an_admin_cancels_a_waiting_job_even_of_someone_who_left(admin, job, course):
    course.memberships.all().delete()
    assert "told to stop" in admin.post(f"/jobs/{job.pk}/stop/", follow=True).text
    assert (work(job).state, job.attempts) == ("cancelled", 0)
    assert "already ended" in admin.post(f"/jobs/{job.pk}/stop/", follow=True).text
    assert AuditEntry.objects.get(kind="job").message == f"Cancelled job {job.pk} of instructor in CALC"


def test_a_running_job_is_asked_to_stop(admin, job):
    Job.objects.update(state="running")
    assert "Stopping" in admin.post(f"/jobs/{job.pk}/stop/", follow=True).text
    assert Job.objects.values_list("state", "cancel_requested").get() == ("running", True)


def test_a_curator_has_no_such_view(client, job, curator):
    client.force_login(curator)
    assert client.get("/jobs/").status_code == client.post(f"/jobs/{job.pk}/stop/").status_code == 403
    assert Job.objects.get().state == "queued"


def test_health_needs_a_living_worker_for_each_queue(client, transactional_db):
    workers.record_heartbeat("a:1", ["papers"], 2)
    answer = client.get("/healthz")
    assert answer.status_code == 200
    assert answer.json() == {"status": "degraded", "database": "ok", "broker": "ok", "worker": "down"}
    workers.record_heartbeat("b:1", ["imports"], 2)
    assert set(client.get("/healthz").json().values()) == {"ok"}
    WorkerBeat.objects.filter(name="a:1").update(seen=timezone.now() - timedelta(seconds=31))
    assert client.get("/healthz").json()["worker"] == "down"
    workers.record_heartbeat("c:1", ["papers"], 2)
    assert [worker.name for worker in WorkerBeat.objects.all()] == ["b:1", "c:1"]


def test_health_misses_the_folder_of_messages(client, db):
    folder = app.conf.broker_transport_options["data_folder_out"]
    shutil.move(folder, f"{folder}-away")
    try:
        assert client.get("/healthz").json()["broker"] == "down"
    finally:
        shutil.move(f"{folder}-away", folder)


def test_too_large_a_request_is_refused_unread(client, db):
    size = str(60 * 2**20 + 1)
    page = client.post("/login/", CONTENT_LENGTH=size)
    assert (page.status_code, "at most 50 MB" in page.text) == (413, True)
    answer = client.post("/api/v1/courses/", CONTENT_LENGTH=size)
    assert (answer.status_code, answer.json()["error"]["code"]) == (413, "too_large")


def test_a_crash_is_logged_by_route_and_without_the_values_it_quotes(admin, caplog, monkeypatch):
    text = "Differentiate this"

    def crash(*arguments, **options):
        try:
            raise OperationalError(f"disk full\nDETAIL: {text}")
        except OperationalError as error:
            raise ValueError(text) from error

    monkeypatch.setattr("frontend.views.core.access.get_object_or_404", crash)
    admin.raise_request_exception = False
    assert admin.get("/courses/hidden-part/?q=hidden-query").status_code == 500
    log = written(caplog)
    for words in (
        "GET /courses/<str:code>/ answered 500",
        "in crash",
        "OperationalError: disk full",
        "ValueError",
    ):
        assert words in log
    assert text not in log
    assert "hidden" not in log


def test_only_failed_and_slow_requests_are_logged(client, db, caplog, monkeypatch):
    caplog.set_level(logging.DEBUG)
    client.get("/login/")
    logging.getLogger("requests_oauthlib").debug("Obtained a token")
    assert written(caplog) == ""
    client.get("/mistyped/hidden-token")
    client.get("/join/hidden-token/")
    monkeypatch.setattr(middleware, "SLOW_SECONDS", 0)
    client.get("/login/?next=/hidden-token")
    lines = [line.partition(" in ")[0] for line in written(caplog).splitlines()]
    assert lines == [
        "GET (no route) answered 404",
        "GET /join/<str:key>/ answered 404",
        "GET /login/ answered 200",
    ]
