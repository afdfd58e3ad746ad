"""Celery's one task: it takes a job's id and does that kind of work."""

from django.db import close_old_connections

from testbank.actions.bank import duplicates, suggesting
from testbank.actions.grading import scan_reading
from testbank.actions.imports import backlog, importing
from testbank.actions.jobs import lifecycle
from testbank.actions.jobs.attempts import Work, attempt_job
from testbank.actions.papers import assembling, redoing
from testbank.celery import app
from testbank.models import Job

WORK: dict[str, Work] = {
    Job.Kind.ASSEMBLE: assembling.assemble_paper,
    Job.Kind.ESTIMATE: backlog.estimate_in_worker,
    Job.Kind.FIND_DUPLICATES: duplicates.find_duplicates,
    Job.Kind.READ_IMPORT: importing.read_upload,
    Job.Kind.READ_SCAN: scan_reading.read_scans,
    Job.Kind.REDO: redoing.redo_paper,
    Job.Kind.SAVE_IMPORT: importing.save_upload,
    Job.Kind.SUGGEST: suggesting.suggest_labels,
}


@app.task(name=lifecycle.TASK_NAME)
def run_job(job_id: int) -> None:
    """Do the job with this id, if it is still queued."""
    close_old_connections()
    attempt_job(job_id, WORK)
