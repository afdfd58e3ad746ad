"""The types of question, and what sets each apart. No Django."""

from collections.abc import Mapping
from enum import Enum, StrEnum, auto
from typing import Self, TypeVar

Value = TypeVar("Value")


class KeyKind(Enum):
    """Where a type keeps its key in a `Content`."""

    CORRECT_CHOICES = auto()  # `correct` on the choices
    ANSWER = auto()  # `answer`, with `alternatives` or `tolerance`
    MATCHES = auto()  # each choice's `match`
    ORDER = auto()  # the order of the choices
    GAPS = auto()  # `gaps`


class QuestionType(StrEnum):
    """A type of question. Its value is the name that files, the API and the database use."""

    label: str
    key_kind: KeyKind

    MULTIPLE_CHOICE = "multiple_choice", "Multiple choice", KeyKind.CORRECT_CHOICES
    MULTIPLE_ANSWER = "multiple_answer", "Multiple answer", KeyKind.CORRECT_CHOICES
    TRUE_FALSE = "true_false", "True or false", KeyKind.ANSWER
    SHORT_ANSWER = "short_answer", "Short answer", KeyKind.ANSWER
    NUMERICAL = "numerical", "Numerical", KeyKind.ANSWER
    MATCHING = "matching", "Matching", KeyKind.MATCHES
    ORDERING = "ordering", "Ordering", KeyKind.ORDER
    CLOZE = "cloze", "Fill in the gaps", KeyKind.GAPS
    ESSAY = "essay", "Essay", KeyKind.ANSWER

    def __new__(cls, value: str, label: str = "", key_kind: KeyKind = KeyKind.ANSWER) -> Self:
        member = str.__new__(cls, value)
        member._value_, member.label, member.key_kind = value, label, key_kind
        return member

    @property
    def picks_choices(self) -> bool:
        """Whether a student answers by picking among lettered choices."""
        return self.key_kind is KeyKind.CORRECT_CHOICES

    @property
    def has_choices(self) -> bool:
        """Whether it lists items: options to pick, pairs to match or steps to order."""
        return self.key_kind in (KeyKind.CORRECT_CHOICES, KeyKind.MATCHES, KeyKind.ORDER)

    @property
    def is_written(self) -> bool:
        """Whether a student writes the answer out, and so needs room for it."""
        return self.key_kind is KeyKind.ANSWER and self is not QuestionType.TRUE_FALSE


def for_every_type(table: Mapping[QuestionType, Value]) -> Mapping[QuestionType, Value]:
    """Return the table, having checked that it has every type. A type left out fails on import."""
    if missing := [type.name for type in QuestionType if type not in table]:
        raise TypeError(f"This table has no entry for {', '.join(missing)}.")
    return table
