"""Celery's one task: it takes a job's id and does that kind of work."""

from django.db import close_old_connections

from testbank.actions.bank import duplicates, suggestions
from testbank.actions.imports import uploads
from testbank.actions.jobs import lifecycle
from testbank.actions.papers import assembling, redoing
from testbank.celery import app
from testbank.models import Job

WORK: dict[str, lifecycle.Work] = {
    Job.Kind.ASSEMBLE: assembling.assemble,
    Job.Kind.FIND_DUPLICATES: duplicates.find,
    Job.Kind.READ_IMPORT: uploads.read,
    Job.Kind.REDO: redoing.redo,
    Job.Kind.SAVE_IMPORT: uploads.save,
    Job.Kind.SUGGEST: suggestions.suggest,
}


@app.task(name=lifecycle.TASK_NAME)
def run_job(job_id: int) -> None:
    close_old_connections()
    lifecycle.run(job_id, WORK)
