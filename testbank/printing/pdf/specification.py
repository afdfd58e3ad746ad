"""Prints the table that shows a moderator what a paper tests: its points by unit, topic and Bloom level."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from testbank.content import BLOOM_LEVELS
from testbank.printing.exam import Exam, Item
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import prepare_line
from testbank.printing.pdf.sheet import typeset_sheet

NO_LEVEL = 0


def specification_pdf(exam: Exam) -> bytes:
    """Print the specification table as a PDF. A question counts once, under its main topic.

    It is always one page, in ordinary print.
    """
    word = exam.layout.word
    levels = {level: word(f"bloom_{level}") for level in BLOOM_LEVELS}
    if any(_get_level(item) == NO_LEVEL for item in exam.items):
        levels[NO_LEVEL] = word("no_level")
    rows = [
        {"name": prepare_line(name), "is_unit": is_unit, **_tally_row(exam, numbers, list(levels), is_unit)}
        for name, is_unit, numbers in _list_rows(exam)
    ]
    whole = _tally_row(exam, range(1, len(exam.items) + 1), list(levels), is_sum=True)
    title = word("specification_title").format(title=exam.title)
    data = {
        "sheet_title": prepare_line(title if exam.title.strip() else word("specification")),
        "levels": list(levels.values()),
        "rows": rows,
        "totals": whole["cells"],
        "total": whole["total"],
        "in_all": word("in_all").format(number=len(exam.items)),
        "rtl": False,
    }
    plain = replace(exam, layout=replace(exam.layout, large_print=False))
    return typeset_sheet(plain, templates.SPECIFICATION, data, "specification table")


def _list_rows(exam: Exam) -> Iterator[tuple[str, bool, list[int]]]:
    """Yield each row's name, whether it sums up a unit, and its questions' numbers.

    With units, the rows are in teaching order. Without any, the topics are sorted by name.
    """
    has_units = any(item.unit for item in exam.items)

    def rank(item: Item) -> tuple[object, ...]:
        position = item.topic_position if has_units else 0
        return not item.unit, position, _make_sort_key(item.unit), _make_sort_key(item.topic.strip())

    units: dict[str, dict[str, list[int]]] = {}
    for number, item in sorted(enumerate(exam.items, 1), key=lambda pair: rank(pair[1])):
        units.setdefault(item.unit, {}).setdefault(item.topic.strip(), []).append(number)
    for unit, topics in units.items():
        if has_units:
            yield unit or exam.layout.word("no_unit"), True, [n for some in topics.values() for n in some]
        for topic, numbers in topics.items():
            yield topic or exam.layout.word("no_topic"), False, numbers


def _get_level(item: Item) -> int:
    return item.bloom if item.bloom and item.bloom in BLOOM_LEVELS else NO_LEVEL


def _tally_row(exam: Exam, numbers: Sequence[int], levels: Sequence[int], is_sum: bool) -> dict[str, Any]:
    """Tally some questions at each level and in all. A row that sums up others lists no numbers."""
    by_level = ([n for n in numbers if _get_level(exam.items[n - 1]) == level] for level in levels)
    return {
        "cells": [
            _tally_questions(exam, some) | {"numbers": "" if is_sum else _format_numbers(exam, some)}
            for some in by_level
        ],
        "total": _tally_questions(exam, numbers),
    }


def _tally_questions(exam: Exam, numbers: Sequence[int]) -> dict[str, Any]:
    layout = exam.layout
    points, total = sum(exam.items[n - 1].points for n in numbers), sum(item.points for item in exam.items)
    share = layout.format_number(points / total * 100, decimals=1) if total else ""
    return {
        "count": len(numbers),
        "points": layout.format_number(points),
        "share": layout.word("percentage").format(number=share) if share else "–",
    }


def _format_numbers(exam: Exam, numbers: Sequence[int]) -> str:
    """Write 1, 2, 4, 5, 6 as "Q1, Q2, Q4–6"."""
    parts = []
    for _, pairs in groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return ", ".join(exam.layout.word("question_number").format(number=part) for part in parts)


def _make_sort_key(name: str) -> tuple[bool, str]:
    """Make a key that sorts Unit 2 before Unit 10, and an empty name last."""
    return not name, re.sub(r"\d+", lambda digits: digits[0].zfill(9), name.casefold())
