from datetime import timedelta

import pytest
from django.utils import timezone

from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import attempt_job
from testbank.actions.papers.assembling import assemble_paper, request_paper
from testbank.errors import Invalid
from testbank.models import Job
from tests.support.builders import BLUEPRINT, work


@pytest.fixture
def paper(course, instructor):
    return request_paper(instructor, course, "Quiz", BLUEPRINT)


def fall_silent(job, attempts):
    long_ago = timezone.now() - timedelta(minutes=5)
    Job.objects.filter(pk=job.pk).update(state="running", attempts=attempts, heartbeat=long_ago)


def test_a_message_delivered_twice_makes_one_paper(paper):
    work(paper.job)
    job = work(paper.job)
    assert (job.state, job.attempts, paper.items.count()) == ("done", 1, 4)


def test_a_superseded_attempt_writes_nothing(paper):
    def overtaken(run):
        fall_silent(run.job, attempts=2)
        assemble_paper(run)

    attempt_job(paper.job.pk, {"assemble": overtaken})
    paper.refresh_from_db()
    assert (paper.job.state, paper.result, paper.items.count()) == ("running", None, 0)


def test_a_crash_reaches_the_user_without_its_details(paper):
    def crash(run):
        raise KeyError("internal detail")

    attempt_job(paper.job.pk, {"assemble": crash})
    paper.job.refresh_from_db()
    assert paper.job.state == "failed"
    assert "Something went wrong" in paper.job.error
    assert "internal detail" not in paper.job.error


def test_a_job_cancelled_while_waiting_never_runs(paper, instructor):
    lifecycle.cancel_job(instructor, paper.job)
    assert (work(paper.job).state, paper.items.count()) == ("cancelled", 0)


def test_a_running_job_shows_progress_and_hears_cancel(paper, instructor):
    def until_cancelled(run):
        run.report_progress(0.5, "Halfway")
        lifecycle.cancel_job(instructor, Job.objects.get(pk=run.job.pk))
        run._cancelled.wait(20)
        seen.append(Job.objects.values_list("progress", "message").get(pk=run.job.pk))
        run.report_step(0.6, "Further")

    seen = []
    attempt_job(paper.job.pk, {"assemble": until_cancelled})
    paper.job.refresh_from_db()
    assert (seen, paper.job.state) == ([(0.5, "Halfway")], "cancelled")


def test_waiting_jobs_are_limited(course, instructor):
    for _ in range(lifecycle.MAX_WAITING):
        request_paper(instructor, course, "Quiz", BLUEPRINT)
    with pytest.raises(Invalid, match="10 jobs waiting"):
        request_paper(instructor, course, "Quiz", BLUEPRINT)
    assert course.papers.count() == course.blueprints.count() == 10
