"""Repairing a preview's rows, doing the same to all like them, and undoing that.

The slow work comes first, with no lock. It is stored only if the preview's edition is still the same.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from testbank.actions.bank.question_checks import EditedMeanwhile
from testbank.actions.bank.versions import BATCH
from testbank.actions.core.permissions import require_owner
from testbank.actions.imports.replanning import recount_offers
from testbank.actions.imports.rework import Repair, RepairKind, Rework
from testbank.actions.imports.upload_lookup import shorten_place
from testbank.actions.imports.uploads import lock_upload, require_edition
from testbank.errors import Invalid
from testbank.models import Import, ImportRepair, ImportRow, QuestionVersion

MOST_AT_ONCE = 500  # rows, so that one request stays short
# How many parts of `ImportRow.likeness` must agree. The other kinds fit only the row that they were made for.
_LIKENESS_DEPTHS = {
    RepairKind.ACCEPT: 1,
    RepairKind.LEAVE_OUT: 1,
    RepairKind.MAKE_QUESTION: 2,
    RepairKind.CHOICES_TO_PARTS: 2,
    RepairKind.PARTS_TO_CHOICES: 2,
    RepairKind.SPLIT: 3,
    RepairKind.JOIN_NEXT: 3,
    RepairKind.JOIN_PREVIOUS: 3,
}
_DONE = {
    RepairKind.SPLIT: "Split",
    RepairKind.JOIN_NEXT: "Joined with the next",
    RepairKind.JOIN_PREVIOUS: "Joined with the previous",
    RepairKind.CHOICES_TO_PARTS: "Choices turned into parts",
    RepairKind.PARTS_TO_CHOICES: "Parts turned into choices",
    RepairKind.MAKE_PASSAGE: "Made a passage",
    RepairKind.SHARE_PASSAGE: "Put under the passage",
    RepairKind.LEAVE_PASSAGE: "Taken out from under its passage",
    RepairKind.MAKE_QUESTION: "Made a question",
    RepairKind.SET_KEY: "Key set",
    RepairKind.ACCEPT: "Accepted as it is",
    RepairKind.LEAVE_OUT: "Left out",
    RepairKind.EDIT: "Edited",
}
_KEPT_FIELDS = [field.attname for field in ImportRow._meta.fields if field.name not in ("id", "upload")]


def repair_row(actor: User, upload: Import, edition: int, place: int, repair: Repair) -> None:
    """Repair the row at this place. `edition` is that of the preview which the user saw."""
    _require_preview(actor, upload, edition)
    if not (row := upload.rows.filter(place=place).first()):
        raise Invalid({"row": f"This import has no row {place + 1}."})
    rework = Rework(upload)
    rework.apply(repair, row)
    depth = _LIKENESS_DEPTHS.get(repair.kind, 0)
    likeness = "".join(f"{part}/" for part in row.likeness.split("/")[:depth])
    record = ImportRepair(
        kind=repair.kind,
        block=repair.block,
        likeness=likeness if likeness.strip("/") else "",
        description=f"{_DONE[repair.kind]}: {shorten_place(upload, row)}.",
    )
    _store_rework(actor, upload, edition, rework, record)


def repeat_repair(actor: User, upload: Import, edition: int) -> None:
    """Make the last repair on the rows that are like its own, as one step. Any that it cannot fit stay."""
    _require_preview(actor, upload, edition)
    last = get_last_repair(upload)
    if not last or not (rows := list(list_rows_like(last)[:MOST_AT_ONCE])):
        raise Invalid("No other row is like the one that was last repaired.")
    repair, rework = Repair(RepairKind(last.kind), last.block), Rework(upload)
    refusals = []
    for row in rows:
        try:
            rework.apply(repair, row)
        except Invalid as refusal:
            refusals.append(refusal)
    if len(refusals) == len(rows):
        raise refusals[0]
    unfit = f" It did not fit {len(refusals):,}." if refusals else ""
    record = ImportRepair(
        kind=last.kind,
        block=last.block,
        likeness=last.likeness if len(rows) == MOST_AT_ONCE else "",
        description=f"{_DONE[repair.kind]}: {len(rows) - len(refusals):,} more like it.{unfit}",
    )
    _store_rework(actor, upload, edition, rework, record)


def undo_repair(actor: User, upload: Import, edition: int) -> None:
    """Take back the last repair that still stands."""
    with _change_preview(actor, upload, edition):
        if not (last := upload.repairs.last()):
            raise Invalid("There is no repair to undo.")
        rows = [ImportRow(**fields) for fields in last.replaced]
        named = {pk for row in rows for pk in (row.namesake_id, row.twin_id) if pk}
        stored = set(QuestionVersion.objects.filter(pk__in=named).values_list("pk", flat=True))
        for row in rows:  # a question may have been deleted since
            row.namesake_id = row.namesake_id if row.namesake_id in stored else None
            row.twin_id = row.twin_id if row.twin_id in stored else None
        _replace_rows(upload, last.places, rows)
        last.delete()


def get_last_repair(upload: Import) -> ImportRepair | None:
    """Return the repair that Undo would take back."""
    return upload.repairs.defer("replaced").last()


def list_rows_like(repair: ImportRepair) -> QuerySet[ImportRow]:
    """Return the other rows that have the warning or the shape which the repaired row had."""
    if not repair.likeness:
        return ImportRow.objects.none()
    rows = ImportRow.objects.filter(upload=repair.upload_id, likeness__startswith=repair.likeness)
    unsaved = (ImportRow.Outcome.DUPLICATE, ImportRow.Outcome.LEFT_OUT)
    return rows.exclude(place__in=repair.places).exclude(outcome__in=unsaved)


def _require_preview(actor: User, upload: Import, edition: int) -> None:
    """Refuse unless the upload is the actor's, and its preview is still the one that they saw."""
    require_owner(actor, upload.owner, upload.course)
    if not upload.awaits_confirmation:
        raise EditedMeanwhile("This import is no longer a preview, so nothing was changed.")
    require_edition(upload, edition)


def _store_rework(actor: User, upload: Import, edition: int, rework: Rework, record: ImportRepair) -> None:
    rows = rework.build_rows()
    record.upload, record.places = upload, [row.place for row in rows]
    record.replaced = [_encode_row(row) for row in rework.replaced.values()]
    with _change_preview(actor, upload, edition):
        _replace_rows(upload, rework.replaced, rows)
        record.save()


@contextmanager
def _change_preview(actor: User, upload: Import, edition: int) -> Iterator[None]:
    """Lock the upload for a change to its rows, and then bring its offers and its counts up to date."""
    with transaction.atomic():
        lock_upload(actor, upload)
        _require_preview(actor, upload, edition)
        yield
        types = Counter(upload.rows.exclude(type="").order_by().values_list("type", flat=True))
        upload.summary = (upload.summary or {}) | {"types": dict(types.most_common())}
        upload.offers, upload.edition = recount_offers(upload), edition + 1
        upload.save(update_fields=["summary", "offers", "edition"])


def _replace_rows(upload: Import, places: Collection[int], rows: Sequence[ImportRow]) -> None:
    upload.rows.filter(place__in=list(places)).delete()
    for row in rows:
        row.pk, row.upload = None, upload
    ImportRow.objects.bulk_create(rows, batch_size=BATCH)
    gone = set(places).difference(row.place for row in rows if row.holds_question)
    upload.rows.filter(twin_place__in=gone).update(twin_place=None)


def _encode_row(row: ImportRow) -> dict[str, Any]:
    return {name: getattr(row, name) for name in _KEPT_FIELDS}
