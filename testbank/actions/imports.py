"""An upload's way into a course: start, read in the worker, confirm, save in the worker."""

from collections.abc import Mapping
from dataclasses import asdict

from django.contrib.auth.models import User
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction

from testbank.actions import jobs
from testbank.actions.checks import require_curator, require_owner
from testbank.actions.merging import merge, plan_merge, typeset
from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.formats import bank_csv
from testbank.models import Course, Import, ImportFile, ImportRow, Job
from testbank.printing import Rendered

MAX_UPLOAD_MB = 50


def start_import(actor: User, course: Course, files: Mapping[str, UploadedFile]) -> Import:
    """`files` maps "topics", "questions" or both to an upload."""
    require_curator(actor, course)
    if not files:
        raise Invalid("Choose a file to import.")
    for holds, file in files.items():
        if (file.size or 0) > MAX_UPLOAD_MB * 2**20:
            raise Invalid({holds: f"“{file.name}” is over the limit of {MAX_UPLOAD_MB} MB."})
    with transaction.atomic():
        job = jobs.submit(actor, course, Job.Kind.READ_IMPORT)
        upload = Import.objects.create(course=course, owner=actor, job=job)
        for holds, file in files.items():
            upload.files.create(holds=holds, name=file.name or f"{holds}.csv", data=file.read())
    return upload


@transaction.atomic
def confirm_import(actor: User, upload: Import) -> None:
    """Confirming twice saves once."""
    require_owner(actor, upload.owner, upload.course)
    require_curator(actor, upload.course)
    upload.refresh_from_db(from_queryset=Import.objects.select_for_update())
    if upload.awaits_confirmation:
        upload.job = jobs.submit(actor, upload.course, Job.Kind.SAVE_IMPORT)
        upload.save(update_fields=["job"])
    elif upload.job.kind == Job.Kind.READ_IMPORT:
        raise Invalid("This upload has not been read, so there is nothing to save.")


@transaction.atomic
def discard_import(actor: User, upload: Import) -> None:
    require_owner(actor, upload.owner, upload.course)
    job = upload.job
    upload.delete()
    job.delete()


def read(run: jobs.Run) -> None:
    upload = run.job.upload
    run.step(0, "Reading the files")
    topics: list[TopicEntry] = []
    entries: list[Entry] = []
    for file in upload.files.all():
        if file.holds == ImportFile.Holds.TOPICS:
            topics = bank_csv.read_topics(bytes(file.data), file.name)
        else:
            entries = bank_csv.read_questions(bytes(file.data), file.name)
    plan = plan_merge(upload.course, topics, entries)
    rendered = typeset(plan.entries, run.step)
    run.step(1, "Preparing the preview")
    upload.topics, upload.summary = [asdict(topic) for topic in plan.topics], plan.summary
    rows = (
        ImportRow(
            upload=upload,
            slug=entry.id,
            where=entry.where,
            is_new=entry.id in plan.new_ids,
            content_data=entry.content.to_dict(),
            labels_data=entry.labels.to_dict(),
            html=rendered[entry.id].question,
            key_html=rendered[entry.id].key,
            warnings=[*entry.warnings, *rendered[entry.id].warnings],
        )
        for entry in plan.entries
    )
    with run.ending():
        upload.save(update_fields=["topics", "summary"])
        ImportRow.objects.bulk_create(rows, batch_size=500)


def save(run: jobs.Run) -> None:
    upload = run.job.upload
    run.step(0.1, "Saving the questions")
    topics = [
        TopicEntry(**{**topic, "prerequisites": tuple(topic["prerequisites"])}) for topic in upload.topics
    ]
    entries, rendered = [], {}
    for row in upload.rows.iterator():
        entries.append(
            Entry(Content.from_dict(row.content_data), Labels.from_dict(row.labels_data), row.slug, row.where)
        )
        rendered[row.slug] = Rendered(row.html, row.key_html, tuple(row.warnings))
    run.step(0.3, "Saving the questions")
    with run.ending():
        summary = merge(upload.owner, upload.course, topics, entries, rendered)
        summary["unchanged_questions"] += (upload.summary or {})["unchanged_questions"]
        upload.summary = summary
        upload.save(update_fields=["summary"])
        upload.rows.all().delete()
        upload.files.all().delete()
