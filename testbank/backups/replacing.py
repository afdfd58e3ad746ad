"""Replacing a whole database, all or nothing."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

# Rows appear in these before anyone has used the site.
_SELF_FILLING = {"auth_permission", "django_content_type", "django_migrations", "testbank_workerbeat"}
_BUSY_SECONDS = 60


def holds_data() -> bool:
    """Tell whether anyone has stored anything in the database."""
    with connection.cursor() as cursor:
        for table in _list_our_tables() - _SELF_FILLING:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def is_damaged() -> bool:
    """Tell whether SQLite's file is corrupt. PostgreSQL is never reported as damaged."""
    if connection.vendor != "sqlite":
        return False
    try:
        with closing(sqlite3.connect(_locate_database(), timeout=_BUSY_SECONDS)) as database:
            return bool(database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",))
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return True
        raise


def name_damaged_copy() -> Path:
    """Return the path at which to keep a damaged SQLite file."""
    return _locate_database().with_name(f"damaged-{timezone.now():%Y%m%d-%H%M%S}.sqlite3")


def replace_database(set_aside: Path | None) -> AbstractContextManager[None]:
    """Give the block an empty database, which replaces the old one only if the block ends well.

    With `set_aside`, SQLite's old file moves there instead of being written to.
    """
    return (
        _replace_in_one_transaction()
        if connection.vendor == "postgresql"
        else _replace_through_another_file(set_aside)
    )


@contextmanager
def _replace_in_one_transaction() -> Iterator[None]:
    with transaction.atomic(), connection.cursor() as cursor:
        if tables := _list_our_tables():
            cursor.execute(f"DROP TABLE {', '.join(map(connection.ops.quote_name, tables))} CASCADE")
        yield
        for table in _list_our_tables():  # or the first pages are planned as if the tables were empty
            cursor.execute(f"ANALYZE {connection.ops.quote_name(table)}")


@contextmanager
def _replace_through_another_file(set_aside: Path | None) -> Iterator[None]:
    live = _locate_database()
    folder = live.with_name(f"{live.name}-restoring")
    shutil.rmtree(folder, ignore_errors=True)  # left by a restore that was killed
    folder.mkdir(mode=0o700)
    draft = folder / live.name
    try:
        with _connect_to(draft):
            yield
        if set_aside:
            for ending in ("", "-wal", "-shm"):
                if (part := Path(f"{live}{ending}")).exists():
                    part.replace(f"{set_aside}{ending}")
        # One transaction. Renaming the file would corrupt it for a process that has the old one open.
        with (
            closing(sqlite3.connect(draft)) as source,
            closing(sqlite3.connect(live, timeout=_BUSY_SECONDS)) as target,
        ):
            source.backup(target, progress=_give_up_if_busy)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _connect_to(file: Path) -> Iterator[None]:
    """Point the usual connection at another file, so that a data migration cannot reach the old data."""
    connection.close()
    usual, connection.settings_dict["NAME"] = connection.settings_dict["NAME"], file
    try:
        yield
    finally:
        connection.close()
        connection.settings_dict["NAME"] = usual


def _give_up_if_busy(status: int, remaining: int, total: int) -> None:
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        raise sqlite3.OperationalError("another program is writing to the database")


def _locate_database() -> Path:
    return Path(connection.settings_dict["NAME"])


def _list_our_tables() -> set[str]:
    """Return Testbank's tables.

    They are found by name, since a newer version may have made some that this one has no model for.
    """
    apps = {app for app, _ in MigrationRecorder(connection).applied_migrations()}
    prefixes = tuple(f"{app}_" for app in {"django", "testbank", *apps})
    return {table for table in connection.introspection.table_names() if table.startswith(prefixes)}
