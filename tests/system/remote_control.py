"""Functions that a test calls inside the installation under test, to start jobs and see what is stored."""

import json
import os
import sys
import uuid
from collections import defaultdict
from functools import partial

import psycopg
from django.conf import settings
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.db import connection
from django.test import Client

from testbank.actions.imports import uploads
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import attempt_job
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.redoing import request_redo
from testbank.models import Job, PaperItem, QuestionVersion
from tests.support.builders import BLUEPRINT, make_course, work
from tests.support.servers import wait_for

SHEET = "text\n" + "\n".join(f"What is a {thing}?" for thing in ("limit", "secant line", "local maximum"))
_prepared = defaultdict(list)


def _finish(job):
    wait_for(lambda: not work(job).active, "a job that prepares the test")  # a worker may get there first
    assert job.state == "done", job.error


def prepare(kind):
    """Set up a job of this kind, in a course of its own so that it waits for no other job's lock."""
    user, course = User.objects.get(), make_course(uuid.uuid4().hex[:8])
    if kind == "assemble":
        _prepared[kind].append((course, partial(request_paper, user, course, "Secret title", BLUEPRINT)))
    elif kind == "redo":
        paper = request_paper(user, course, "Secret title", BLUEPRINT)
        _finish(paper.job)
        paper.refresh_from_db()
        _prepared[kind].append((course, partial(request_redo, user, paper)))
    else:
        upload = uploads.start_import(user, course, [ContentFile(SHEET.encode(), name="secret.csv")])
        _finish(upload.job)
        _prepared[kind].append((course, partial(uploads.confirm_import, user, upload)))


def submit(kind):
    """Start a prepared job. Return its id, and what its course held just before."""
    course, action = _prepared[kind].pop()
    before = _stored(course)
    action()
    return course.jobs.get(kind=kind).pk, before


def log_in(username):
    """Return a session's key, and the code of a course to use it on."""
    client = Client()
    client.force_login(User.objects.get(username=username), settings.AUTHENTICATION_BACKENDS[-1])
    return client.session.session_key, make_course("PAGES").code


def send_again(pk):
    lifecycle.send_jobs([Job.objects.get(pk=pk)])


def work_through_a_lost_connection(pk):
    def lose_it(run):
        with psycopg.connect(os.environ["DATABASE_URL"]) as other:
            victim = connection.connection.info.backend_pid
            assert other.execute("SELECT pg_terminate_backend(%s, 60000)", [victim]).fetchone() == (True,)
        with run.finish():
            pass

    attempt_job(pk, {"assemble": lose_it})
    return job(pk)


def job(pk):
    return Job.objects.values("kind", "state", "attempts", "error", "sent").get(pk=pk)


def stored(pk):
    return _stored(Job.objects.get(pk=pk).course)


def _stored(course):
    return {
        "picks": list(PaperItem.objects.filter(paper__course=course).values_list("version", flat=True)),
        "results": course.papers.filter(result__isnull=False).count(),
        "questions": course.questions.count(),
        "versions": QuestionVersion.objects.filter(question__course=course).count(),
    }


def listen():
    """Read a function's name and its argument from each line of input, and print its result, all as JSON."""
    User.objects.get_or_create(username="admin", is_superuser=True)
    for line in sys.stdin:
        name, argument = json.loads(line)
        print(json.dumps(globals()[name](argument), default=str), flush=True)
        connection.close()  # the database may restart before the next line
