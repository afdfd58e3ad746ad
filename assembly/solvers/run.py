"""What every solver is given and gives back."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from assembly.arrays import Ints
from assembly.blueprint import Search
from assembly.problem import Problem

PROOF_GAP = 1e-4  # a paper this near the bound is called optimal
_POLL_SECONDS = 0.1  # the caller's callbacks may each cost a database query


class Run:
    """One solve's random numbers, deadline and line to the caller. Nothing is shared between runs."""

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
        self.history: list[
            float | None
        ] = []  # the best fitness after each epoch; None until a paper is valid
        self.was_cancelled = False
        self._deadline = deadline
        self._progress = progress
        self._cancelled = cancelled
        self._next_poll = self._next_report = 0.0
        self._fraction = 0.0
        self._message = ""

    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def must_stop(self) -> bool:
        if self._cancelled and not self.was_cancelled and time.monotonic() >= self._next_poll:
            self.was_cancelled = bool(self._cancelled())
            self._next_poll = time.monotonic() + _POLL_SECONDS
        return self.was_cancelled or self.seconds_left() <= 0

    def report(self, fraction: float, message: str) -> None:
        """The fraction never falls back, even when one solver hands over to another."""
        self._fraction = max(self._fraction, float(fraction))
        if self._progress and (message != self._message or time.monotonic() >= self._next_report):
            self._progress(self._fraction, message)
            self._message, self._next_report = message, time.monotonic() + _POLL_SECONDS


@dataclass(frozen=True)
class Outcome:
    paper: Ints | None  # meets every rule
    bound: float = np.inf  # proven: no paper has a higher fitness

    @property
    def impossible(self) -> bool:
        return self.paper is None and self.bound == -np.inf


Solver = Callable[[Problem, Run], Outcome]
