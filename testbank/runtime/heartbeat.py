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

from testbank.actions.jobs import workers

BEAT_SECONDS = 8

log = logging.getLogger(__name__)


def touch_alive_file() -> None:
    """Touch TESTBANK_ALIVE_FILE, if it is set.

    A container's health check reads the file's age, which is far cheaper than starting Django.
    """
    if settings.ALIVE_FILE:
        try:
            Path(settings.ALIVE_FILE).touch()
        except OSError as error:
            log.warning("TESTBANK_ALIVE_FILE cannot be written: %s", error)


@contextmanager
def keep_heartbeat(queues: list[str], concurrency: int) -> Iterator[None]:
    """Keep this worker's row fresh, from when Celery is ready for jobs to the end of the block."""
    name = f"{socket.gethostname()}:{os.getpid()}"
    stopped = threading.Event()

    def beat() -> None:
        while not stopped.is_set():
            try:
                workers.record_heartbeat(name, queues, concurrency)
                touch_alive_file()
            except Error as error:
                log.warning("The worker waits for the database: %s", error)
            connection.close()  # a process forked later must not inherit it
            stopped.wait(BEAT_SECONDS)
        with suppress(Error):  # the row then goes stale by itself
            workers.remove_heartbeat(name)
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
