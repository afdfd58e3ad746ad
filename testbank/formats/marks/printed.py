"""What students had in front of them: each version's questions, in their printed order."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from testbank.question_types import QuestionType


@dataclass(frozen=True)
class PrintedQuestion:
    """A question in its place on one version.

    Only those that are answered by letters need `order` and `key`. A true-or-false question has two choices,
    True (0) and False (1), and needs no `order`.
    """

    item: int  # its index in the form, from 0, the same in every version
    type: QuestionType  # or its name
    points: float
    # The authored index of the choice printed as A, as B and so on. An unshuffled question needs it too.
    order: Sequence[int] = ()
    key: Set[int] = frozenset()  # the authored indexes of the right choices
    parts: Sequence[float] = ()  # the printed points of (a), (b) and so on
    full_credit: bool = False  # everyone earns its points, whatever their cell holds
    dropped: bool = False  # its cells are checked, but it is worth nothing

    def __post_init__(self) -> None:
        object.__setattr__(self, "type", QuestionType(self.type))

    @property
    def choices(self) -> Sequence[int]:
        """The authored index of each printed choice, or none for a question not answered by letters."""
        if self.type is QuestionType.TRUE_FALSE:
            return (0, 1)
        return self.order if self.type.picks_choices else ()


@dataclass(frozen=True)
class PrintedVersion:
    """One form in one version, with its questions in the printed order."""

    form: int  # as printed: from 1
    version: str  # its letter; empty when the paper has no shuffled versions
    questions: Sequence[PrintedQuestion]
