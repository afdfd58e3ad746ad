"""Small courses for tests, made through the real actions."""

from copy import deepcopy
from functools import cache
from unittest import mock

from django.contrib.auth.models import User

from testbank.actions.accounts.members import set_member
from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports import bank_files
from testbank.actions.jobs.attempts import attempt_job
from testbank.actions.papers.assembling import request_paper
from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.printing import render_html
from testbank.tasks import WORK

TOPICS = [
    TopicEntry("limits", "Limits"),
    TopicEntry("derivatives", "Derivatives", ("limits",)),
    TopicEntry("chain-rule", "Chain rule", ("derivatives",)),
]
BLUEPRINT = {"length": 4, "difficulty": 0.5, "key_topics": ["chain-rule"]}
PASSWORD = "a long test password"


def entries(count=12):
    """Return labelled short-answer questions on `TOPICS`, with the ids q1, q2 and so on."""
    return [
        Entry(
            Content(f"Differentiate $x^{{{n}}}$.", answer=f"${n}x^{{{n - 1}}}$"),
            Labels(
                (TOPICS[n % 3].id,), bloom=n % 6 + 1, steps=n % 4 + 1, points=n % 3 + 2, minutes=n % 5 + 2
            ),
            id=f"q{n}",
            where=f"questions.csv, row {n + 1}",
        )
        for n in range(1, count + 1)
    ]


def make_course(code="CALC", count=12):
    """Create a course that holds `TOPICS` and `count` ready questions."""
    return make_course_from(code, TOPICS, entries(count))


def make_course_from(code, topics, questions):
    """Create a course that holds these topics and entries."""
    with mock.patch.object(bank_files, "render_html", lambda contents: deepcopy(_typeset(tuple(contents)))):
        return bank_files.import_course(code, topics, questions, name="Calculus")[0]


@cache
def _typeset(contents):
    """Render the questions as HTML, once, so that hundreds of tests need not each start pandoc."""
    return render_html(contents)


def make_user(username, course=None, role="instructor"):
    """Create an account with `PASSWORD`, and give it a role in `course` if there is one."""
    user = User.objects.create_user(username, password=PASSWORD)
    if course:
        set_member(OPERATOR, course, user, role)
    return user


def work(job):
    """Do a job in this process, as the worker's task does."""
    attempt_job(job.pk, WORK)
    job.refresh_from_db()
    return job


def make_paper(user, course, title="Midterm", **settings):
    """Assemble a paper from `BLUEPRINT`, changed by `settings`, and return it."""
    paper = request_paper(user, course, title, BLUEPRINT | settings)
    work(paper.job)
    paper.refresh_from_db()
    return paper
