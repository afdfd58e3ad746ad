"""Getting the database ready for a command."""

import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor

from testbank.backups.replacing import holds_data
from testbank.backups.saving import back_up_before, prune_backups
from testbank.errors import Invalid, summarise_error

_MIGRATION_LOCK = int.from_bytes(b"testbank")
_LOCK_SECONDS = 600


def prepare_database() -> None:
    """Create or update the tables. Several processes may start at once; one of them does the work."""
    try:
        if _needs_migrating():
            with lock_migrations():
                if _needs_migrating():
                    _migrate()
    except (DatabaseError, sqlite3.Error) as error:
        raise Invalid(describe_database_error(error)) from None


def locate_started_marker() -> Path:
    """Return the path of the file that marks the data folder as used.

    Once it exists, `serve` adds no demo course.
    """
    return settings.DATA_DIR / "started"


def describe_database_error(error: Exception) -> str:
    """Return a message that gives the error's cause and the setting to check."""
    cause = summarise_error(error)
    if os.environ.get("DATABASE_URL"):
        return f"The database cannot be used: {cause}. Check DATABASE_URL, and that the server is running."
    return (
        f"The database in the data folder {settings.DATA_DIR} cannot be used: {cause}. "
        "Check that you can write to that folder, or set TESTBANK_DATA_DIR to another."
    )


def _needs_migrating() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def _migrate() -> None:
    if connection.vendor == "sqlite" and holds_data():
        try:
            path = back_up_before("upgrade")
        except Invalid as error:
            raise Invalid(f"The database was not updated, as it could not be backed up. {error}") from None
        # Standard output may be JSON.
        print(f"Updating the database. It is backed up, as it was, in {path}.", file=sys.stderr, flush=True)
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    prune_backups("upgrade")


@contextmanager
def lock_migrations() -> Iterator[None]:
    """Let only one process at a time migrate or restore."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.close()  # releases the lock
    else:
        # An empty SQLite file is a lock that works on every system and ends with its process.
        with closing(sqlite3.connect(settings.DATA_DIR / "migration-lock", timeout=_LOCK_SECONDS)) as lock:
            lock.execute("BEGIN EXCLUSIVE")
            yield
