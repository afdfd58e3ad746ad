"""What every solver is given and gives back."""

import copy
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assembly.arrays import Ints
from assembly.blueprint import Search
from assembly.problem import Problem

PROOF_GAP = 1e-4  # a paper this near the bound is called optimal
_POLL_SECONDS = 0.1  # the caller's callbacks may each cost a database query


@dataclass
class _Caller:
    """The line to whoever asked, which a run shares with its portions."""

    progress: Callable[[float, str], object] | None
    cancelled: Callable[[], bool] | None
    was_cancelled: bool = False
    next_poll: float = 0
    next_report: float = 0
    fraction: float = 0
    message: str = ""


class Run:
    """One solve's random numbers, deadline and line to the caller. Nothing is shared between solves."""

    def __init__(
        self,
        rng: np.random.Generator,
        deadline: float,
        progress: Callable[[float, str], object] | None = None,
        cancelled: Callable[[], bool] | None = None,
        search: Search | None = None,
    ) -> None:
        self.rng = rng
        self.search = search or Search()
        # The best fitness after each epoch; None until a paper is valid.
        self.history: list[float | None] = []
        self._deadline = deadline
        self._caller = _Caller(progress, cancelled)
        self._span = (0.0, 1.0)

    def portion(self, share: float, span: tuple[float, float] | None = None) -> "Run":
        """Return a run with `share` of the time left and its own history. Its progress fills `span`."""
        child = copy.copy(self)
        child.history = []
        child._deadline -= (1 - min(share, 1)) * max(self.seconds_left(), 0)
        if span:
            child._span = (self._overall(span[0]), self._overall(span[1]))
        return child

    @property
    def was_cancelled(self) -> bool:
        return self._caller.was_cancelled

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def must_stop(self) -> bool:
        """Tell whether time is up or the caller has cancelled."""
        caller = self._caller
        if caller.cancelled and not caller.was_cancelled and time.monotonic() >= caller.next_poll:
            caller.was_cancelled = bool(caller.cancelled())
            caller.next_poll = time.monotonic() + _POLL_SECONDS
        return caller.was_cancelled or self.seconds_left() <= 0

    def report(self, fraction: float, message: str) -> None:
        """Tell the caller the progress. It never falls back, even when one solver hands over to another."""
        caller = self._caller
        caller.fraction = max(caller.fraction, self._overall(fraction))
        if caller.progress and (message != caller.message or time.monotonic() >= caller.next_report):
            caller.progress(caller.fraction, message)
            caller.message, caller.next_report = message, time.monotonic() + _POLL_SECONDS

    def _overall(self, fraction: float) -> float:
        start, end = self._span
        return start + (end - start) * float(fraction)


@dataclass(frozen=True)
class Outcome:
    """A solver's paper, if it found one, and what it proved."""

    paper: Ints | None  # meets every rule
    bound: float = np.inf  # proven: no paper has a higher fitness

    @property
    def impossible(self) -> bool:
        return self.paper is None and self.bound == -np.inf


Solver = Callable[[Problem, Run], Outcome]
