"""An upload's way into a course: start, read in the worker, choose, confirm, save in the worker."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction
from django.db.models import Q, QuerySet

from testbank.actions.bank.images import store_images
from testbank.actions.bank.loading import topic_entries
from testbank.actions.bank.topics import merged_topics
from testbank.actions.bank.versions import BATCH
from testbank.actions.core.checks import require_member, require_owner
from testbank.actions.imports.cleanup import clear
from testbank.actions.imports.plan import Plan, storable
from testbank.actions.imports.saving import Saving
from testbank.actions.imports.topic_offers import Filing, Offer, tidy_name
from testbank.actions.jobs import lifecycle
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.formats.detect import MAX_QUESTIONS, read_file
from testbank.formats.files.limits import MAX_FILE_MB, MAX_UNPACKED_MB, MB
from testbank.formats.reading import Reading
from testbank.models import Course, Import, ImportFile, ImportRow, Job, Membership

MAX_FILES = 50
PASTED = "Pasted text"  # the name of its file
Outcome = ImportRow.Outcome
NEAR_DUPLICATE = Q(twin__isnull=False) | Q(twin_place__isnull=False)


def start_import(actor: User, course: Course, files: "Sequence[File[bytes]]") -> Import:
    require_member(actor, course)
    if not files:
        raise Invalid("Choose a file, or paste some questions.")
    if len(files) > MAX_FILES:
        raise Invalid(f"That is {len(files)} files; the limit is {MAX_FILES}. Put them in a zip.")
    if (size := sum(file.size or 0 for file in files)) > MAX_FILE_MB * MB:
        raise Invalid(f"The upload is {size / MB:,.1f} MB, which is over the limit of {MAX_FILE_MB} MB.")
    names = [tidy_name(file.name or "") or "Unnamed file" for file in files]
    contents = [file.read() for file in files]
    with transaction.atomic():
        job = lifecycle.submit(actor, course, Job.Kind.READ_IMPORT)
        upload = Import.objects.create(course=course, owner=actor, job=job, name=", ".join(names)[:255])
        for name, data in zip(names, contents, strict=True):
            upload.files.create(name=name, data=data)
    return upload


@transaction.atomic
def read_again(actor: User, upload: Import, roles: Mapping[int, Sequence[str]]) -> None:
    """`roles` says what each column holds, by the file's key. Choices made in the preview are forgotten."""
    _lock(actor, upload)
    if upload.saved or upload.job.active:
        raise Invalid("This upload is saved or in progress, so it cannot be read again.")
    for file, columns in roles.items():
        upload.files.filter(pk=file).update(roles=storable(columns))
    _start_job(actor, upload, Job.Kind.READ_IMPORT)


@transaction.atomic
def choose(
    actor: User, upload: Import, outcomes: Mapping[int, str], topics: Mapping[int, tuple[bool, str]]
) -> None:
    """What to do with rows, by place; and whether each offer, by number, is wanted and as which topic."""
    _lock(actor, upload)
    if not upload.awaits_confirmation:
        return
    for outcome in (Outcome.NEW, Outcome.CHANGED, Outcome.LEFT_OUT):
        rows = choosable(upload).filter(place__in=[p for p, chosen in outcomes.items() if chosen == outcome])
        (rows.exclude(namesake=None) if outcome == Outcome.CHANGED else rows).update(outcome=outcome)
    for number, offer in enumerate(upload.offers):
        if number in topics:
            offer.update(wanted=topics[number][0], name=tidy_name(topics[number][1]))
    upload.save(update_fields=["offers"])


@transaction.atomic
def choose_for_near_duplicates(actor: User, upload: Import, keep: bool) -> None:
    _lock(actor, upload)
    if upload.awaits_confirmation:
        rows = choosable(upload).filter(NEAR_DUPLICATE).exclude(outcome=Outcome.CHANGED)
        rows.update(outcome=Outcome.NEW if keep else Outcome.LEFT_OUT)


@transaction.atomic
def confirm_import(actor: User, upload: Import) -> None:
    """Confirming twice saves once."""
    _lock(actor, upload)
    if upload.awaits_confirmation:
        filing_of(upload)
        _start_job(actor, upload, Job.Kind.SAVE_IMPORT)
    elif upload.job.kind == Job.Kind.READ_IMPORT:
        raise Invalid("This upload has not been read, so there is nothing to save.")


@transaction.atomic
def discard_import(actor: User, upload: Import) -> None:
    _lock(actor, upload)
    job = upload.job
    upload.delete()
    job.delete()


def choosable(upload: Import) -> QuerySet[ImportRow]:
    return upload.rows.exclude(outcome__in=(Outcome.DUPLICATE, Outcome.SKIPPED))


def topics_of(upload: Import) -> list[TopicEntry]:
    return [TopicEntry(**{**each, "prerequisites": tuple(each["prerequisites"])}) for each in upload.topics]


def filing_of(upload: Import) -> Filing:
    """Refuses an answer to an offer that could not be saved."""
    graph = merged_topics(topic_entries(upload.course_id), topics_of(upload))
    return Filing(_offers(upload), graph, may_add=not _proposed(upload))


def import_reading(actor: User | None, course: Course, reading: Reading) -> dict[str, Any]:
    """Both jobs at once, making the choices that a preview starts with. Gives counts, and `changed` ids."""
    require_member(actor, course)
    curating = _curates(actor, course)
    plan = Plan(course, reading, curating, lambda fraction, message: None)
    saving = Saving(actor, course, plan.topics, plan.offers, plan.last_version, proposed=not curating)
    changed = []
    for rows in plan.rows():
        saving.prepare(rows)
        changed += [old.question.slug for r in rows if r.outcome == Outcome.CHANGED and (old := r.namesake)]
    with transaction.atomic():
        store_images(course, reading.images)
        return saving.write() | {"changed": changed}


def read(run: lifecycle.Run) -> None:
    """Rows are stored a batch at a time, so that other writers get their turn. None shows before the end."""
    upload = run.job.upload
    with _holding(run):
        upload.rows.all().delete()
        upload.files.filter(is_image=True).delete()
    reading = _read_files(run, list(upload.files.all()))
    plan = Plan(upload.course, reading, _curates(upload.owner, upload.course), run.step)
    for rows in plan.rows():
        for row in rows:
            row.upload = upload
        with _holding(run):
            ImportRow.objects.bulk_create(rows, batch_size=BATCH)
    pictures = [
        ImportFile(upload=upload, name=name, data=data, is_image=True)
        for name, data in reading.images.items()
    ]
    upload.topics = storable([asdict(topic) for topic in plan.topics])
    upload.offers = storable([asdict(offer) for offer in plan.offers])
    upload.summary, upload.last_version = (
        storable(plan.summary | {"format": reading.format}),
        plan.last_version,
    )
    with run.ending():
        ImportFile.objects.bulk_create(pictures, batch_size=20)
        upload.save(update_fields=["topics", "offers", "summary", "last_version"])


def save(run: lifecycle.Run) -> None:
    upload = run.job.upload
    saving = Saving(
        upload.owner,
        upload.course,
        topics_of(upload),
        _offers(upload),
        upload.last_version,
        _proposed(upload),
    )
    total = upload.rows.count()
    for start in range(0, total, BATCH):
        run.step(0.4 * start / total, "Getting the questions ready")
        saving.prepare(_batch(upload.rows.select_related("namesake__question"), start))
    pictures = upload.files.filter(is_image=True).values_list("name", "data")
    shown = {name: bytes(data) for name, data in pictures if name in saving.image_names}
    run.step(0.4, "Saving the questions")
    with run.ending():
        upload.summary = (upload.summary or {}) | saving.write()
        store_images(upload.course, shown)
        upload.save(update_fields=["summary"])
    clear(upload)


def _batch(rows: QuerySet[ImportRow], start: int) -> QuerySet[ImportRow]:
    return rows.filter(place__range=(start, start + BATCH - 1))


def _read_files(run: lifecycle.Run, files: Sequence[ImportFile]) -> Reading:
    whole, formats = Reading(""), []
    for number, file in enumerate(files):
        run.step(0.1 * number / len(files), f"Reading {file.name}")
        reading = read_file(bytes(file.data), file.name, file.roles)
        columns = storable([asdict(column) for column in reading.columns])
        ImportFile.objects.filter(pk=file.pk).update(columns=columns)
        formats.append(reading.format)
        name = file.name if len(files) > 1 else ""
        whole.entries += [replace(each, where=_within(name, each.where)) for each in reading.entries]
        whole.skipped += [replace(each, where=_within(name, each.where)) for each in reading.skipped]
        whole.notes += [_within(name, note) for note in reading.notes]
        whole.topics += reading.topics
        whole.images |= reading.images
        if len(whole.entries) + len(whole.skipped) > MAX_QUESTIONS:
            raise Invalid(f"Together the files pass the limit of {MAX_QUESTIONS:,} questions.")
        if sum(map(len, whole.images.values())) > MAX_UNPACKED_MB * MB:
            raise Invalid(f"Together the files’ images pass the limit of {MAX_UNPACKED_MB} MB.")
    whole.format = ", ".join(dict.fromkeys(formats))
    return whole


def _within(name: str, text: str) -> str:
    return text if name in text else f"{name}: {text}"


@contextmanager
def _holding(run: lifecycle.Run) -> Iterator[None]:
    """A transaction that goes ahead only while this attempt still has the job."""
    with transaction.atomic():
        # The upload before its job, which is the order in which discarding locks them.
        Import.objects.select_for_update().filter(job=run.job).values_list("pk").first()
        held = Job.objects.filter(pk=run.job.pk, state=Job.State.RUNNING, attempts=run.job.attempts)
        if not held.select_for_update().first():
            raise lifecycle.Cancelled
        yield


def _lock(actor: User, upload: Import) -> None:
    require_owner(actor, upload.owner, upload.course)
    upload.refresh_from_db(from_queryset=Import.objects.select_for_update())


def _start_job(actor: User, upload: Import, kind: str) -> None:
    upload.job = lifecycle.submit(actor, upload.course, kind)
    upload.save(update_fields=["job"])


def _curates(actor: User | None, course: Course) -> bool:
    return actor is None or course.role_of(actor) == Membership.Role.CURATOR


def _proposed(upload: Import) -> bool:
    return bool((upload.summary or {})["proposed"])


def _offers(upload: Import) -> list[Offer]:
    return [Offer(**offer) for offer in upload.offers]
