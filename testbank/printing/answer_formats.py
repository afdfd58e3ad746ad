"""How each type of question is answered on paper. No other module in printing names a type."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from testbank.content import TYPES
from testbank.question_types import KeyKind, QuestionType, for_every_type


def _count_no_lines(points: float) -> int:
    return 0


def _count_lines_for_reason(points: float) -> int:
    """Leave room only on a question that is worth enough points to ask for a reason."""
    return min(math.ceil(points), 8) if points > 2 else 0


def _count_lines_for_working(points: float) -> int:
    return min(1 + math.ceil(points), 14)


def _count_lines_for_essay(points: float) -> int:
    return min(3 + math.ceil(1.5 * points), 24)


@dataclass(frozen=True)
class AnswerFormat:
    """What a paper prints under a question for the student to answer with, apart from its choices.

    Attributes:
        hint: The name of the fixed word, in `layout.WORDS`, that tells the student what to do.
        section_gives_hint: Whether the usual instructions of the type's section say the same as the hint.
        true_or_false: Whether the words for true and false are printed, to circle one.
        picks_several: Whether the answer sheet says that several circles may be filled in.
        order_blanks: Whether the choices stand in one column, above a row of blanks for their letters.
        count_lines: Gives the usual room to write, in lines of handwriting, for a number of points.
        ruled: Whether that room has ruled lines.
        answer_blank: Whether that room ends with a blank for the final answer.
    """

    hint: str = ""
    section_gives_hint: bool = False
    true_or_false: bool = False
    picks_several: bool = False
    order_blanks: bool = False
    count_lines: Callable[[float], int] = _count_no_lines
    ruled: bool = False
    answer_blank: bool = False


_FORMATS = for_every_type(
    {
        QuestionType.MULTIPLE_CHOICE: AnswerFormat(),
        QuestionType.MULTIPLE_ANSWER: AnswerFormat(
            hint="choose_all", section_gives_hint=True, picks_several=True
        ),
        QuestionType.TRUE_FALSE: AnswerFormat(true_or_false=True, count_lines=_count_lines_for_reason),
        QuestionType.SHORT_ANSWER: AnswerFormat(count_lines=_count_lines_for_working),
        QuestionType.NUMERICAL: AnswerFormat(count_lines=_count_lines_for_working, answer_blank=True),
        QuestionType.MATCHING: AnswerFormat(hint="match"),
        QuestionType.ORDERING: AnswerFormat(hint="put_in_order", section_gives_hint=True, order_blanks=True),
        QuestionType.CLOZE: AnswerFormat(),
        QuestionType.ESSAY: AnswerFormat(count_lines=_count_lines_for_essay, ruled=True),
    }
)


def get_answer_format(type: str) -> AnswerFormat:
    """Return how a type is answered. A `Content` may hold an unknown name, which gets the bare format."""
    return _FORMATS[QuestionType(type)] if type in TYPES else AnswerFormat()


def get_key_kind(type: str) -> KeyKind:
    """Return where a type keeps its key. An unknown name is taken to keep it in `answer`."""
    return QuestionType(type).key_kind if type in TYPES else KeyKind.ANSWER
