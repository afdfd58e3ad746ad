"""What students had in front of them, and the marks that they earned."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

LETTERED_TYPES = ("multiple_choice", "multiple_answer", "true_false")


@dataclass(frozen=True)
class Printed:
    """A question in its place on one version. Only `LETTERED_TYPES` need `order` and `key`.

    A true-or-false question has two choices, True (0) and False (1), and needs no `order`.
    """

    item: int  # its index in the form, from 0, the same in every version
    type: str
    points: float
    order: Sequence[
        int
    ] = ()  # the authored index of the choice printed as A, as B, …; give it unshuffled too
    key: Set[int] = frozenset()  # the authored indexes of the right choices

    @property
    def choices(self) -> Sequence[int]:
        """As `order`, but empty for a question that is not answered by letters."""
        if self.type == "true_false":
            return (0, 1)
        return self.order if self.type in LETTERED_TYPES else ()


@dataclass(frozen=True)
class Sitting:
    """One form in one version, with its questions in the printed order."""

    form: int  # as printed: from 1
    version: str  # its letter; empty when the paper has no shuffled versions
    questions: Sequence[Printed]


@dataclass(frozen=True)
class FormMarks:
    """The arguments of `analysis.analyse`, with items in the form's order and choices in the authored one.

    An item is in `chosen` and `keys` only if it was answered in letters throughout.
    """

    scores: NDArray[np.float64]  # students × items
    points: list[float]
    chosen: dict[int, NDArray[np.bool_]]  # item → students × choices
    keys: dict[int, set[int]]


@dataclass(frozen=True)
class Marks:
    """Nothing here names a student. A form that nobody sat is left out."""

    forms: dict[int, FormMarks]  # by `Sitting.form`
    notes: list[str] = field(default_factory=list)  # what was left out or assumed, for the user

    @property
    def students(self) -> int:
        return sum(len(form.scores) for form in self.forms.values())
