"""Bringing a backup back: its own tables first, then its rows, then the migrations since."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import Error, connection, transaction

from testbank.backups import archive, replacing, rows, saving, schema
from testbank.backups.archive import Backup, Manifest
from testbank.errors import Invalid, summarise_error


@dataclass(frozen=True)
class Restored:
    """What a restore brought back, and what it replaced."""

    manifest: Manifest
    old_data: str  # what became of it, in words; empty if there was none


def restore_backup(path: Path, overwrite: bool) -> Restored:
    """Replace the database with a backup, all or nothing.

    Jobs come back as they stood, and the sweep takes them up as it does after a power cut.
    """
    with archive.open_backup(path) as backup:
        schema.require_known(backup.manifest.migrations, path)
        backup.verify()
        try:
            set_aside, old_data = _protect_old_data(overwrite)
            with replacing.replace_database(set_aside):
                _load_tables(backup, schema.migrate_to(backup.manifest.migrations))
                schema.migrate_forward()
        except (Error, sqlite3.Error, OSError) as error:
            raise Invalid(
                f"{path} could not be restored: {summarise_error(error)}. Nothing was changed."
            ) from None
    saving.prune_backups("restore")
    return Restored(backup.manifest, old_data)


def _protect_old_data(overwrite: bool) -> tuple[Path | None, str]:
    """Back up the data that is there, or refuse to overwrite it.

    Returns where a damaged database is to go, and what to tell the operator.
    """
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
        place = replacing.name_damaged_copy()
        return place, f"The damaged database is kept as {place}."
    try:
        return None, f"The data that it replaced is backed up in {saving.back_up_before('restore')}."
    except (schema.TooNew, Error):  # going back a version, or broken tables: the very reasons to restore
        return None, "This version could not read the data that it replaced, so no copy of that was kept."


def _load_tables(backup: Backup, models: schema.Models) -> None:
    tables = backup.manifest.tables
    expected = {label: set(rows.list_stored_fields(model)) for label, model in models.items()}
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
                rows.insert_rows(model, tables[label].fields, backup.read_rows(label))
            except (Error, ValidationError, ValueError, TypeError, LookupError) as error:
                raise Invalid(
                    f"{backup.path} could not be restored, at its table {label}: {summarise_error(error)}. "
                    "Nothing was changed."
                ) from None
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
