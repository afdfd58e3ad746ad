from datetime import timedelta

import pytest
from django.core.files.base import ContentFile
from django.db.models import F

from testbank.actions.imports import importing, uploads
from testbank.actions.jobs.recovery import Sweep
from testbank.models import Job
from testbank.runtime.background import CHORES
from tests.support.builders import work

FILE = b"id,text,answer\na,What is a limit?,\nb,,No question\nc,Name a prime.,\n"


def previewed(user, course):
    upload = uploads.start_import(user, course, [ContentFile(FILE, "questions.csv")])
    work(upload.job)
    upload.refresh_from_db()
    return upload


def held(upload):
    return upload.files.count(), list(upload.rows.values_list("outcome", flat=True))


def test_the_sweep_clears_up_after_a_worker_killed_just_after_saving(course, curator, monkeypatch):
    def killed(upload):
        raise SystemExit

    saved, waiting = previewed(curator, course), previewed(curator, course)
    uploads.confirm_import(curator, saved)
    monkeypatch.setattr(importing, "clear_preview", killed)
    with pytest.raises(SystemExit):
        work(saved.job)
    Sweep(CHORES).run_round()
    assert held(saved) == (1, ["new", "skipped", "new"])

    Job.objects.update(finished=F("finished") - timedelta(minutes=2))
    Sweep(CHORES).run_round()
    assert held(saved) == (0, ["skipped"])
    assert held(waiting) == (1, ["new", "skipped", "new"])
    assert course.questions.count() == 14
