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
    with connection.cursor() as cursor:
        for table in _our_tables() - _SELF_FILLING:
            cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def is_damaged() -> bool:
    if connection.vendor != "sqlite":
        return False
    try:
        with closing(sqlite3.connect(_file(), timeout=_BUSY_SECONDS)) as database:
            return bool(database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",))
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            return True
        raise


def place_for_damaged() -> Path:
    return _file().with_name(f"damaged-{timezone.now():%Y%m%d-%H%M%S}.sqlite3")


def new_database(set_aside: Path | None) -> AbstractContextManager[None]:
    """Inside, the database is empty. What is put there replaces the old one only if the block ends well.

    With `set_aside`, SQLite's old file moves there instead of being written to.
    """
    return _in_one_transaction() if connection.vendor == "postgresql" else _in_another_file(set_aside)


@contextmanager
def _in_one_transaction() -> Iterator[None]:
    with transaction.atomic(), connection.cursor() as cursor:
        if tables := _our_tables():
            cursor.execute(f"DROP TABLE {', '.join(map(connection.ops.quote_name, tables))} CASCADE")
        yield
        for table in _our_tables():  # or the first pages are planned as if the tables were empty
            cursor.execute(f"ANALYZE {connection.ops.quote_name(table)}")


@contextmanager
def _in_another_file(set_aside: Path | None) -> Iterator[None]:
    live = _file()
    folder = live.with_name(f"{live.name}-restoring")
    shutil.rmtree(folder, ignore_errors=True)  # left by a restore that was killed
    folder.mkdir(mode=0o700)
    draft = folder / live.name
    try:
        with _connected_to(draft):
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
def _connected_to(file: Path) -> Iterator[None]:
    """Under the usual alias, so that a data migration which names none cannot reach the old data."""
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


def _file() -> Path:
    return Path(connection.settings_dict["NAME"])


def _our_tables() -> set[str]:
    """By name, since a newer version may have made tables that this one has no model for."""
    apps = {app for app, _ in MigrationRecorder(connection).applied_migrations()}
    prefixes = tuple(f"{app}_" for app in {"django", "testbank", *apps})
    return {table for table in connection.introspection.table_names() if table.startswith(prefixes)}
