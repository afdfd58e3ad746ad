"""What a user does with an upload: start it, choose in its preview, and confirm or discard it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction

from testbank.actions.bank.question_checks import EditedMeanwhile
from testbank.actions.core.permissions import require_member, require_owner
from testbank.actions.core.validation import tidy_name
from testbank.actions.imports.rows import strip_nul
from testbank.actions.imports.topic_offers import answer_offer
from testbank.actions.imports.upload_lookup import (
    NEAR_DUPLICATE,
    build_topic_choices,
    get_offers,
    is_proposal,
    list_choosable_rows,
)
from testbank.actions.jobs import lifecycle
from testbank.errors import Invalid
from testbank.formats.files.code_pages import CODE_PAGES
from testbank.formats.files.limits import MAX_FILE_MB, MB
from testbank.models import Course, Import, ImportRow, Job

MAX_FILES = 50
Outcome = ImportRow.Outcome


def start_import(
    actor: User, course: Course, files: "Sequence[File[bytes]]", use_at_once: bool = False
) -> Import:
    """Store the uploaded files, and queue the job that reads them. The preview starts with `use_at_once`."""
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
        job = lifecycle.submit_job(actor, course, Job.Kind.READ_IMPORT)
        upload = Import.objects.create(
            course=course, owner=actor, job=job, name=", ".join(names)[:255], use_at_once=use_at_once
        )
        for name, data in zip(names, contents, strict=True):
            upload.files.create(name=name, data=data)
    return upload


@transaction.atomic
def reread_upload(
    actor: User,
    upload: Import,
    roles: Mapping[int, Sequence[str]],
    encodings: Mapping[int, str] | None = None,
) -> None:
    """Queue the upload to be read again.

    `roles` says what each column holds, and `encodings` names a code page, each by the file's primary key.
    Choices and repairs made in the preview are forgotten.
    """
    lock_upload(actor, upload)
    if upload.saved or upload.job.active:
        raise Invalid("This upload is saved or in progress, so it cannot be read again.")
    for file, columns in roles.items():
        upload.files.filter(pk=file).update(roles=strip_nul(columns))
    for file, encoding in (encodings or {}).items():
        if encoding and encoding not in CODE_PAGES:
            raise Invalid(f"“{encoding[:40]}” is not a known text encoding.")
        upload.files.filter(pk=file).update(chosen_encoding=encoding)
    upload.edition += 1
    upload.save(update_fields=["edition"])
    _start_job(actor, upload, Job.Kind.READ_IMPORT)


@transaction.atomic
def save_choices(
    actor: User,
    upload: Import,
    outcomes: Mapping[int, str],
    topics: Mapping[int, tuple[bool, str | None]],
    use_at_once: bool | None = None,
    edition: int | None = None,
) -> None:
    """Keep the choices made in a preview.

    `outcomes` says what to do with rows, by place. `topics` says of each offer, by number, whether it is
    wanted and under which name. A name or `use_at_once` that is None stays as it is. Choices made in another
    `edition` of the preview are refused.
    """
    lock_upload(actor, upload)
    if not upload.awaits_confirmation:
        return
    if edition is not None:
        require_edition(upload, edition)
    for outcome in (Outcome.NEW, Outcome.CHANGED, Outcome.LEFT_OUT):
        rows = list_choosable_rows(upload).filter(
            place__in=[p for p, chosen in outcomes.items() if chosen == outcome]
        )
        (rows.exclude(namesake=None) if outcome == Outcome.CHANGED else rows).update(outcome=outcome)
    offers = get_offers(upload)
    sizes = Counter(offer.unit for offer in offers)
    for number, offer in enumerate(offers):
        if number in topics:
            upload.offers[number] = asdict(answer_offer(offer, *topics[number], sizes[offer.unit] == 1))
    if use_at_once is not None:
        upload.use_at_once = use_at_once and not is_proposal(upload)
    upload.save(update_fields=["offers", "use_at_once"])


@transaction.atomic
def choose_for_near_duplicates(actor: User, upload: Import, keep: bool) -> None:
    """Keep, or leave out, every new question that is much like another."""
    lock_upload(actor, upload)
    if upload.awaits_confirmation:
        rows = list_choosable_rows(upload).filter(NEAR_DUPLICATE).exclude(outcome=Outcome.CHANGED)
        rows.update(outcome=Outcome.NEW if keep else Outcome.LEFT_OUT)


@transaction.atomic
def confirm_import(actor: User, upload: Import, use_at_once: bool = False) -> None:
    """Queue the job that saves the upload. Confirming twice saves once.

    With `use_at_once`, categories become topics and units, and missing labels are estimated.
    """
    lock_upload(actor, upload)
    if upload.awaits_confirmation:
        if use_at_once and is_proposal(upload):
            raise Invalid({"use_at_once": "These questions arrive as proposals, for a curator to approve."})
        upload.use_at_once = use_at_once
        build_topic_choices(upload)
        upload.save(update_fields=["use_at_once"])
        _start_job(actor, upload, Job.Kind.SAVE_IMPORT)
    elif upload.job.kind == Job.Kind.READ_IMPORT:
        raise Invalid("This upload has not been read, so there is nothing to save.")


@transaction.atomic
def discard_import(actor: User, upload: Import) -> None:
    """Delete an upload and its job. Questions that it has already saved stay."""
    lock_upload(actor, upload)
    job = upload.job
    upload.delete()
    job.delete()


def require_edition(upload: Import, edition: int) -> None:
    """Refuse unless the upload's preview is still the one that the user saw."""
    if edition != upload.edition:
        raise EditedMeanwhile(
            "This preview was changed elsewhere, perhaps in another tab. Look at it again first."
        )


def lock_upload(actor: User, upload: Import) -> None:
    """Lock the actor's own upload until the transaction ends, and load it as it stands."""
    require_owner(actor, upload.owner, upload.course)
    upload.refresh_from_db(from_queryset=Import.objects.select_for_update())


def _start_job(actor: User, upload: Import, kind: str) -> None:
    upload.job = lifecycle.submit_job(actor, upload.course, kind)
    upload.save(update_fields=["job"])
