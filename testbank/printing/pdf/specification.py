"""The table that shows a moderator what a paper tests: its points by topic and Bloom level."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from testbank.content import BLOOM_LEVELS
from testbank.printing.exam import Exam
from testbank.printing.pdf.form_pages import sheet_pdf
from testbank.printing.pdf.heading import one_line


def specification_pdf(exam: Exam) -> bytes:
    """Always one page, in English and in ordinary print. A question counts once, under its main topic."""
    places: dict[str, dict[int, list[int]]] = {}
    for number, item in enumerate(exam.items, 1):
        level = item.bloom if item.bloom and item.bloom in BLOOM_LEVELS else 0
        places.setdefault(item.topic.strip(), {}).setdefault(level, []).append(number)
    levels = {**BLOOM_LEVELS, **({0: "No level"} if any(0 in row for row in places.values()) else {})}
    rows = [
        {
            "topic": one_line(topic or "No topic"),
            "cells": [_tally(exam, places[topic].get(level, [])) for level in levels],
            "total": _tally(exam, [number for numbers in places[topic].values() for number in numbers]),
        }
        for topic in sorted(places, key=_alphabetical)
    ]
    data = {
        "sheet_title": one_line(f"{exam.title}: specification" if exam.title.strip() else "Specification"),
        "levels": list(levels.values()),
        "rows": rows,
        "totals": [
            _tally(exam, [n for row in places.values() for n in row.get(level, [])]) for level in levels
        ],
        "total": _tally(exam, range(1, len(exam.items) + 1)),
        "rtl": False,
    }
    plain = replace(exam, layout=replace(exam.layout, large_print=False))
    return sheet_pdf(plain, "specification.typ", data, "specification table")


def _tally(exam: Exam, numbers: Sequence[int]) -> dict[str, Any]:
    points, total = sum(exam.items[n - 1].points for n in numbers), sum(item.points for item in exam.items)
    return {
        "count": len(numbers),
        "numbers": _runs(sorted(numbers)),
        "points": f"{points:,.2f}".rstrip("0").rstrip("."),
        "share": f"{points / total:.1%}" if total else "–",
    }


def _runs(numbers: Sequence[int]) -> str:
    """1, 2, 4, 5, 6 as "Q1, Q2, Q4–6"."""
    parts = []
    for _, pairs in groupby(enumerate(numbers), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in pairs]
        parts += [f"Q{run[0]}–{run[-1]}"] if len(run) > 2 else [f"Q{number}" for number in run]
    return ", ".join(parts)


def _alphabetical(topic: str) -> tuple[bool, str]:
    """Unit 2 comes before Unit 10, and questions without a topic come last."""
    return not topic, re.sub(r"\d+", lambda digits: digits[0].zfill(9), topic.casefold())
