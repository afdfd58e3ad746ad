"""What `solve` returns."""

from dataclasses import asdict, dataclass
from typing import Any


@dataclass(frozen=True)
class Form:
    questions: list[str]  # in print order
    scores: dict[str, float]


@dataclass(frozen=True)
class Conflict:
    rule: str
    message: str


@dataclass(frozen=True)
class Result:
    status: str  # optimal, feasible, infeasible or unsolved
    method: str
    seed: int
    bound: float | None  # no paper has a higher fitness; None when there is no paper at all
    seconds: float
    conflicts: list[Conflict]
    forms: list[Form]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)
