"""How a process with no pages shows that it is alive."""

import logging
import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from celery.signals import worker_ready
from django.conf import settings
from django.db import Error, connection

from testbank.actions.jobs import health

BEAT_SECONDS = 8

log = logging.getLogger(__name__)


def touch_alive_file() -> None:
    """A container's health check reads this file's age, which is far cheaper than starting Django."""
    if settings.ALIVE_FILE:
        try:
            Path(settings.ALIVE_FILE).touch()
        except OSError as error:
            log.warning("TESTBANK_ALIVE_FILE cannot be written: %s", error)


@contextmanager
def beating(queues: list[str], concurrency: int) -> Iterator[None]:
    """Keeps this worker's row fresh, from when Celery takes its first job to the end of the block."""
    name = f"{socket.gethostname()}:{os.getpid()}"
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.is_set():
            try:
                health.beat(name, queues, concurrency)
                touch_alive_file()
            except Error as error:
                log.warning("The worker waits for the database: %s", error)
            connection.close()  # a process forked later must not inherit it
            stopped.wait(BEAT_SECONDS)
        with suppress(Error):  # the row then goes stale by itself
            health.sign_off(name)
        connection.close()

    heart = threading.Thread(target=beat, daemon=True)

    def start(**signal: Any) -> None:
        if heart.ident is None:
            heart.start()

    worker_ready.connect(start)
    try:
        yield
    finally:
        stopped.set()
        if heart.is_alive():
            heart.join(2)
