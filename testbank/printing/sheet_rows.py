"""What an answer sheet asks for: its rows of circles, and a check of the questions that they stand for."""

import hashlib
import json
from base64 import b32encode
from dataclasses import dataclass
from itertools import chain
from string import ascii_lowercase, ascii_uppercase
from typing import Any, assert_never

from testbank.content import Content
from testbank.part_points import share_points
from testbank.printing.answer_formats import get_answer_format, get_key_kind
from testbank.printing.exam import Exam, Item
from testbank.printing.question import complete_order, list_matches
from testbank.question_types import KeyKind
from testbank.sheet_layout import CHECK_LENGTH, RowKind

MOST_TO_ARRANGE = 12  # matching or ordering more than this is easier to write than to fill in with circles
TRUE_OR_FALSE = ("T", "F")


@dataclass(frozen=True)
class RowPlan:
    """One answer, or one amount of points, that a sheet has circles for.

    In the row "5.2", the letter is the match of the second pair, the step that comes second, or the place
    of the second gap's option among those printed.
    """

    name: str
    kind: RowKind
    values: tuple[str, ...]
    maximum: float | None = None  # of points
    number: int = 0  # its question's, as printed


def list_rows(exam: Exam) -> list[RowPlan]:
    """List the sheet's rows in the order of the questions, each name once, without those of the id.

    A question has either rows of letters or rows of points, never both.
    """
    exam.check_points()
    return [
        row
        for number, item in enumerate(exam.items, 1)
        for row in _plan_letters(number, item.content) or _plan_points(number, item)
    ]


def list_places(maximum: float) -> list[tuple[str, ...]]:
    """List the groups of circles for points up to a maximum: any tens, the units, and any fractions.

    The marker fills in at most one of each group, and they add up.
    """
    whole, hundredths = divmod(round(maximum * 100), 100)
    places = [tuple(map(str, range(whole + 1 if whole <= 10 else 10)))]
    unit = 10
    while whole > 10 and unit <= whole:
        places.insert(0, tuple(str(digit * unit) for digit in range(1, min(whole // unit, 9) + 1)))
        unit *= 10
    fractions = sorted({hundredths, 50 if maximum >= 0.5 else 0} - {0})  # full points must be possible
    return [*places, tuple(f"{part / 100:g}" for part in fractions)] if fractions else places


def compute_check(exam: Exam) -> str:
    """Return a digest of the questions and options in their printed order, and of the rows.

    Students can read it, so it is made only from what they see. Printed sheets hold it, so the way in which
    it is made must not change.
    """
    rows = [(row.name, row.kind.value, row.values) for row in list_rows(exam)]
    text = json.dumps([rows, [_list_printed_texts(item) for item in exam.items]])
    return b32encode(hashlib.sha256(text.encode()).digest()).decode()[:CHECK_LENGTH]


def _plan_letters(number: int, content: Content) -> list[RowPlan]:
    """Plan the rows of a question that is answered by letters. Any other question has none."""
    answer_format, choices = get_answer_format(content.type), content.choices
    most = len(ascii_uppercase)
    match kind := get_key_kind(content.type):
        case KeyKind.CORRECT_CHOICES:
            picks = RowKind.SEVERAL if answer_format.picks_several else RowKind.ONE
            row = RowPlan(str(number), picks, tuple(ascii_uppercase[: len(choices)]), number=number)
            return [row] if 0 < len(choices) <= most else []
        case KeyKind.ANSWER:
            row = RowPlan(str(number), RowKind.ONE, TRUE_OR_FALSE, number=number)
            return [row] if answer_format.true_or_false else []
        case KeyKind.GAPS:
            counts = [len(gap.options) for gap in content.gaps]
        case KeyKind.MATCHES:
            counts, most = [len(list_matches(content)) for pair in choices if pair.text], MOST_TO_ARRANGE
        case KeyKind.ORDER:
            counts, most = [len(choices)] * len(choices), MOST_TO_ARRANGE
        case _:
            assert_never(kind)
    if len(counts) > most or not all(0 < count <= most for count in counts):
        return []
    return [
        RowPlan(f"{number}.{place}", RowKind.ONE, tuple(ascii_uppercase[:count]), number=number)
        for place, count in enumerate(counts, 1)
    ]


def _plan_points(number: int, item: Item) -> list[RowPlan]:
    shares = zip(ascii_lowercase, share_points(item.content.parts, item.points), strict=False)
    return [
        RowPlan(f"{number}{letter}", RowKind.POINTS, tuple(chain(*list_places(points))), points, number)
        for letter, points in list(shares) or [("", item.points)]
    ]


def _list_printed_texts(item: Item) -> list[Any]:
    content, order = item.content, complete_order(item)
    options, prompts = [choice.text for choice in content.choices], []
    if get_key_kind(content.type) is KeyKind.MATCHES:
        options, prompts = list_matches(content), list(filter(None, options))
    return [
        content.passage.text if content.passage else "",
        content.text,
        prompts,
        [options[index] for index in order.choices],
        [
            [gap.options[index] for index in shown]
            for gap, shown in zip(content.gaps, order.gaps, strict=False)
        ],
        [part.text for part in content.parts],
    ]
