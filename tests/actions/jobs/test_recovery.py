import logging
import re
import threading
import time
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import attempt_job
from testbank.actions.jobs.recovery import ROUNDS, Sweep
from testbank.actions.papers.assembling import assemble_paper, request_paper
from testbank.celery import app
from testbank.models import Job
from tests.support.builders import BLUEPRINT, work
from tests.support.servers import wait_for


@pytest.fixture(autouse=True)
def broker(tmp_path, monkeypatch):
    """The real folder broker, empty."""
    for name in ("data_folder_in", "data_folder_out"):
        monkeypatch.setitem(app.conf.broker_transport_options, name, str(tmp_path))
    return tmp_path


@pytest.fixture
def job(course, instructor):
    return request_paper(instructor, course, "Secret title", BLUEPRINT).job


@pytest.fixture
def fifty(course, instructor):
    waiting = [Job.objects.create(course=course, owner=instructor, kind="assemble") for _ in range(50)]
    Sweep().run_round()
    return waiting


def take_all(broker):
    messages = list(broker.glob("*.msg"))
    for message in messages:
        message.unlink()
    return len(messages)


def sweep_after(seconds):
    passed = timedelta(seconds=seconds)
    Job.objects.update(sent=F("sent") - passed, created=F("created") - passed)
    Sweep().run_round()


def watch(job, rounds, **fields):
    Job.objects.filter(pk=job.pk).update(
        state="running", heartbeat=timezone.now() - timedelta(days=1), **fields
    )
    sweep = Sweep()
    for _ in range(rounds):
        sweep.run_round()
    job.refresh_from_db()


def test_a_silent_job_starts_again_but_not_for_the_age_of_its_heartbeat(job):
    watch(job, ROUNDS, attempts=1)
    assert job.state == "running"
    watch(job, ROUNDS + 1, attempts=1)
    assert (job.state, job.sent is not None) == ("queued", True)
    assert work(job).state == "done"


def test_a_silent_job_that_was_cancelled_stays_so(job):
    watch(job, ROUNDS + 1, attempts=1, cancel_requested=True)
    assert job.state == "cancelled"


def test_the_sweep_gives_up_in_words(job):
    watch(job, ROUNDS + 1, attempts=lifecycle.MAX_ATTEMPTS)
    assert job.state == "failed"
    assert "worker stopped 3 times" in job.error


@pytest.mark.skipif(connection.vendor != "sqlite", reason="about SQLite's single writer")
def test_a_long_write_does_not_make_a_live_job_look_silent(job, settings):
    settings.RECOVERY_SECONDS, rounds, stopped = 1, [], threading.Event()

    def sweep_on():
        sweep = Sweep()
        while not stopped.wait(settings.RECOVERY_SECONDS / ROUNDS):
            sweep.run_round()
            rounds.append(1)
        connection.close()

    def after_a_long_write(run):
        with transaction.atomic():  # takes SQLite's one write lock
            before = Job.objects.get().heartbeat
            sweeper.start()
            wait_for(lambda: timezone.now() - before > timedelta(seconds=2), "the heartbeat to grow old")
            assert Job.objects.get().heartbeat == before
            enough = len(rounds) + 3
        wait_for(lambda: len(rounds) >= enough, "the sweep")
        assemble_paper(run)

    sweeper = threading.Thread(target=sweep_on)
    attempt_job(job.pk, {"assemble": after_a_long_write})
    stopped.set()
    sweeper.join()
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("done", 1)


def test_jobs_that_wait_in_the_broker_are_not_sent_again(fifty, broker):
    for _ in range(20):
        sweep_after(30)
    assert take_all(broker) == 50
    sweep_after(30)
    assert take_all(broker) == 50


def test_one_lost_message_among_many_is_replaced(fifty, broker):
    min(broker.glob("*.msg")).unlink()
    sweep_after(30)
    assert (take_all(broker), Job.objects.latest("sent")) == (50, fifty[0])


def test_jobs_that_a_busy_worker_holds_are_sent_ever_more_seldom(broker, job, fifty):
    Job.objects.filter(pk=job.pk).update(state="running")
    take_all(broker)
    resent = 0
    for _ in range(60):
        sweep_after(10)
        resent += take_all(broker)
    assert 50 <= resent <= 5 * 50
    Job.objects.filter(pk=job.pk).update(state="done")
    sweep_after(21)
    assert take_all(broker) == 50


def test_a_job_with_no_news_listens_often_and_writes_seldom(job, monkeypatch):
    calls = []
    for name in ("exists", "update"):
        real = getattr(QuerySet, name)
        monkeypatch.setattr(
            QuerySet, name, lambda *a, real=real, **k: calls.append(real.__name__) or real(*a, **k)
        )
    monkeypatch.setattr("testbank.actions.jobs.attempts.LISTEN_SECONDS", 0.01)
    started = time.monotonic()
    attempt_job(job.pk, {"assemble": lambda run: wait_for(lambda: calls.count("exists") >= 30, "30 reads")})
    assert calls.count("update") <= (time.monotonic() - started) / 4


def test_the_log_has_a_jobs_start_and_end_and_none_of_its_text(job, caplog):
    with caplog.at_level(logging.INFO, "testbank"):
        work(job)
    assert [re.sub(r"\d+\.\d\d s", "N s", line) for line in caplog.messages] == [
        f"Job {job.pk} (assemble) started: attempt 1, N s after it was asked for",
        f"Job {job.pk} (assemble) ended: done in N s",
    ]
