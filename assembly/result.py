"""What `solve` returns."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True)
class Form:
    """One paper: the only one, a parallel form, or an alternative."""

    questions: list[str]  # in print order
    scores: dict[str, float]
    weights: dict[str, float] | None = None  # of an alternative: the weights that it was picked under
    points: list[float] | None = None  # of each question, if the blueprint scales or sets them


@dataclass(frozen=True)
class Fix:
    """One change that makes a paper possible."""

    label: str  # "Allow 41 minutes"
    changes: dict[str, Any]  # {"rules.minutes": [0, 41]}; None turns a setting off


@dataclass(frozen=True)
class Conflict:
    """A reason why there is no paper, with the change that would give one."""

    rule: str
    message: str
    fix: Fix | None = None
    length_fix: Fix | None = None  # on the first conflict: another length that keeps every rule


@dataclass(frozen=True)
class Result:
    """The outcome of `solve`. `forms` is empty unless the status is "optimal" or "feasible"."""

    status: str  # optimal, feasible, infeasible or unsolved
    method: str
    seed: int
    bound: float | None  # no paper has a higher fitness; None when there is no paper at all
    seconds: float
    conflicts: list[Conflict]
    forms: list[Form]
    history: list[float | None] = field(default_factory=list)  # the best fitness after each epoch
    weakest_bound: float | None = None  # of parallel forms: no set has a better weakest form

    def to_dict(self) -> dict[str, Any]:
        """Return it as JSON fields."""
        data = asdict(self)
        for form in data["forms"]:
            if form["points"] is None:
                del form["points"]
        return data
