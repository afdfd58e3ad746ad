"""Celery's one task: it takes a job's id and does that kind of work."""

from django.db import close_old_connections

from testbank.actions import duplicates, imports, jobs, papers, redoing, suggestions
from testbank.celery import app
from testbank.models import Job

WORK: dict[str, jobs.Work] = {
    Job.Kind.ASSEMBLE: papers.assemble,
    Job.Kind.FIND_DUPLICATES: duplicates.find,
    Job.Kind.READ_IMPORT: imports.read,
    Job.Kind.REDO: redoing.redo,
    Job.Kind.SAVE_IMPORT: imports.save,
    Job.Kind.SUGGEST: suggestions.suggest,
}


@app.task(name=jobs.TASK_NAME)
def run_job(job_id: int) -> None:
    close_old_connections()
    jobs.run(job_id, WORK)
