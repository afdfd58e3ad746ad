"""The `scheduler` command: the sweep for lost jobs, as a process of its own."""

from typing import Any

from django.core.management.base import BaseCommand

from testbank.management.database import prepare_database
from testbank.runtime.background import run_sweeps, run_until_stopped
from testbank.runtime.heartbeat import touch_alive_file


class Command(BaseCommand):
    help = "Start lost and interrupted jobs again. `serve` does this by itself."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        with run_until_stopped():
            prepare_database()
            self.stdout.write("Watching for lost jobs. Press Ctrl-C to stop.")
            self.stdout.flush()
            for _ in run_sweeps():
                touch_alive_file()
