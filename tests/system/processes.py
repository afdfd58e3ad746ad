from contextlib import suppress

import psutil

from tests.support.servers import wait_for


def descendants(running):
    return psutil.Process(running.process.pid).children(recursive=True)


def wait_until_gone(processes):
    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    wait_for(lambda: not any(map(alive, processes)), "the processes to end")
