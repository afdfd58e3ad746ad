"""Prints the table that shows a moderator what a paper tests: its points by topic and Bloom level."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from testbank.content import BLOOM_LEVELS
from testbank.printing.exam import Exam
from testbank.printing.layout import format_number
from testbank.printing.pdf import templates
from testbank.printing.pdf.heading import prepare_line
from testbank.printing.pdf.sheet import typeset_sheet


def specification_pdf(exam: Exam) -> bytes:
    """Print the specification table as a PDF. A question counts once, under its main topic.

    It is always one page, in English and in ordinary print.
    """
    places: dict[str, dict[int, list[int]]] = {}
    for number, item in enumerate(exam.items, 1):
        level = item.bloom if item.bloom and item.bloom in BLOOM_LEVELS else 0
        places.setdefault(item.topic.strip(), {}).setdefault(level, []).append(number)
    levels = {**BLOOM_LEVELS, **({0: "No level"} if any(0 in row for row in places.values()) else {})}
    rows = [
        {
            "topic": prepare_line(topic or "No topic"),
            "cells": [_tally_questions(exam, places[topic].get(level, [])) for level in levels],
            "total": _tally_questions(
                exam, [number for numbers in places[topic].values() for number in numbers]
            ),
        }
        for topic in sorted(places, key=_make_sort_key)
    ]
    data = {
        "sheet_title": prepare_line(
            f"{exam.title}: specification" if exam.title.strip() else "Specification"
        ),
        "levels": list(levels.values()),
        "rows": rows,
        "totals": [
            _tally_questions(exam, [n for row in places.values() for n in row.get(level, [])])
            for level in levels
        ],
        "total": _tally_questions(exam, range(1, len(exam.items) + 1)),
        "rtl": False,
    }
    plain = replace(exam, layout=replace(exam.layout, large_print=False))
    return typeset_sheet(plain, templates.SPECIFICATION, data, "specification table")


def _tally_questions(exam: Exam, numbers: Sequence[int]) -> dict[str, Any]:
    points, total = sum(exam.items[n - 1].points for n in numbers), sum(item.points for item in exam.items)
    return {
        "count": len(numbers),
        "numbers": _format_numbers(sorted(numbers)),
        "points": format_number(points),
        "share": f"{points / total:.1%}" if total else "–",
    }


def _format_numbers(numbers: Sequence[int]) -> str:
    """Write 1, 2, 4, 5, 6 as "Q1, Q2, Q4–6"."""
    parts = []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        parts += [f"Q{run[0]}–{run[-1]}"] if len(run) > 2 else [f"Q{number}" for number in run]
    return ", ".join(parts)


def _make_sort_key(topic: str) -> tuple[bool, str]:
    """Make a key that sorts Unit 2 before Unit 10, and questions without a topic last."""
    return not topic, re.sub(r"\d+", lambda digits: digits[0].zfill(9), topic.casefold())
