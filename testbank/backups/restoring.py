"""Bringing a backup back: its own tables first, then its rows, then the migrations since."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import Error, connection, transaction

from testbank.backups import archive, replacing, rows, saving, schema
from testbank.backups.archive import Backup, Manifest
from testbank.errors import Invalid


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    old_data: str  # what became of it, in words; empty if there was none


def restore_backup(path: Path, overwrite: bool) -> Restored:
    """Jobs come back as they stood, and the sweep takes them up as it does after a power cut."""
    with archive.opened(path) as backup:
        schema.require_known(backup.manifest.migrations, path)
        backup.verify()
        try:
            set_aside, old_data = _make_way(overwrite)
            with replacing.new_database(set_aside):
                _load(backup, schema.migrate_to(backup.manifest.migrations))
                schema.migrate_forward()
        except (Error, sqlite3.Error, OSError) as error:
            raise Invalid(f"{path} could not be restored: {_cause(error)}. Nothing was changed.") from None
    saving.forget_old("restore")
    return Restored(backup.manifest, old_data)


def _make_way(overwrite: bool) -> tuple[Path | None, str]:
    """Where a damaged database is to go, and what to say of the old data."""
    damaged = replacing.is_damaged()
    if not damaged and not replacing.holds_data():
        return None, ""
    if not overwrite:
        state = "is damaged" if damaged else "already holds data"
        raise Invalid(
            f"The database {state}. To replace all of it with the backup, stop Testbank and add --overwrite. "
            "Nothing was changed."
        )
    if damaged:
        place = replacing.place_for_damaged()
        return place, f"The damaged database is kept as {place}."
    try:
        return None, f"The data that it replaced is backed up in {saving.back_up_before('restore')}."
    except (schema.TooNew, Error):  # going back a version, or broken tables: the very reasons to restore
        return None, "This version could not read the data that it replaced, so no copy of that was kept."


def _load(backup: Backup, models: schema.Models) -> None:
    tables = backup.manifest.tables
    expected = {label: set(rows.stored_fields(model)) for label, model in models.items()}
    found = {label: set(table.fields) for label, table in tables.items()}
    if odd := sorted(label for label in expected | found if expected.get(label) != found.get(label)):
        raise Invalid(
            f"{backup.path} does not fit this version of Testbank: its table {odd[0]} is not as its "
            "migrations describe. Nothing was changed."
        )
    with transaction.atomic(), connection.cursor() as cursor:
        for model in models.values():  # a migration may have added rows that the backup holds too
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        for label, model in models.items():
            try:
                rows.insert(model, tables[label].fields, backup.rows(label))
            except (Error, ValidationError, ValueError, TypeError, LookupError) as error:
                raise Invalid(
                    f"{backup.path} could not be restored, at its table {label}: {_cause(error)}. "
                    "Nothing was changed."
                ) from None
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)


def _cause(error: Exception) -> str:
    return str(error).strip().partition("\n")[0].rstrip(".")
