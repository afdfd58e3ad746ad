"""The `backup` command: the whole database to one file."""

import signal
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser
from django.db import DatabaseError, connection

from testbank.backups.saving import write_backup
from testbank.errors import Invalid
from testbank.management.database import describe_database_error
from testbank.management.files import check_destinations


class Command(BaseCommand):
    help = "Write everything, images included, to one file. Testbank can keep running."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="the file to write, such as backup.zip")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        check_destinations([file])
        database = connection.settings_dict["NAME"]
        in_use = [settings.DATA_DIR / "secret-key", *(f"{database}{end}" for end in ("", "-wal", "-shm"))]
        if file.resolve() in (Path(str(path)).resolve() for path in in_use):
            raise Invalid(f"{file} is one of Testbank's own files. Give the backup another name.")
        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the unfinished file is removed
        try:
            manifest = write_backup(file)
        except DatabaseError as error:
            raise Invalid(describe_database_error(error)) from None
        self.stdout.write(f"Backed up to {file}: {manifest.summary}.")
