"""Measuring a call's time and this process's memory."""

import os
import resource
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Seconds(NamedTuple):
    clock: float
    processor: float  # with that of child processes


def time_call(work: Callable[[], object]) -> Seconds:
    """Call `work`, and return how long it took."""
    processor, clock = sum(os.times()[:4]), time.perf_counter()
    work()
    return Seconds(time.perf_counter() - clock, sum(os.times()[:4]) - processor)


def read_peak_megabytes(who: int = resource.RUSAGE_SELF) -> float:
    """Return the most resident memory that this process, or else its largest child, has held."""
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(who).ru_maxrss * unit / 1e6
