"""The `restore` command: a backup into the database."""

import signal
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandParser
from django.db import Error, connection
from django.utils import timezone

from testbank.backups.restoring import restore_backup
from testbank.management.database import locate_started_marker, lock_migrations
from testbank.models import WorkerBeat


class Command(BaseCommand):
    help = "Bring a backup back, into SQLite or PostgreSQL. Stop Testbank first."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="a file that `backup` wrote")
        parser.add_argument("--overwrite", action="store_true", help="replace the data that is there now")

    def handle(self, *args: Any, file: Path, overwrite: bool, **options: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the unfinished copy is removed
        if _is_site_live():
            self.stderr.write(
                "Warning: Testbank seems to be running on this database. Whatever people save during the "
                "restore is lost. Stop it, and start it again afterwards."
            )
        with lock_migrations():
            restored = restore_backup(file, overwrite)
        locate_started_marker().touch()
        made = timezone.localtime(restored.manifest.created)
        self.stdout.write(f"Restored the backup of {made:%Y-%m-%d %H:%M %Z}: {restored.manifest.summary}.")
        if restored.old_data:
            self.stdout.write(restored.old_data)


def _is_site_live() -> bool:
    """Tell whether a worker, such as the one that `serve` runs, has lately written to the database."""
    try:
        return WorkerBeat.objects.alive().exists()
    except Error:  # empty or damaged, which the restore itself deals with
        return False
    finally:
        connection.close()
