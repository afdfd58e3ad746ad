"""Rows about passages, which count once however many of their questions are chosen."""

from collections.abc import Iterable, Iterator

import numpy as np

from assembly.bank import Bank
from assembly.rules.rows import Row

PAIRING = "pairing"  # stands where a row has its rule's name


def build_pairing_rows(bank: Bank, passages: Iterable[int]) -> Iterator[Row]:
    """Yield rows by which each of these passages has either no question on the paper, or at least two."""
    for passage in passages:
        yield _build_row(bank, PAIRING, passage, -2, 0, np.inf)


def build_link_rows(bank: Bank, rows: Iterable[Row]) -> Iterator[Row]:
    """Yield rows that make a solver count a passage exactly when it takes one of its questions.

    No paper breaks them. Only the passages that the given rows count need any.
    """
    for passage in sorted({passage for row in rows for passage in row.once}):
        size = len(bank.passage_questions[passage])
        yield _build_row(bank, "passage", passage, -1, 0, np.inf)
        yield _build_row(bank, "passage", passage, -size, -size, 0)


def _build_row(bank: Bank, rule: str, passage: int, once: float, low: float, high: float) -> Row:
    questions = bank.passage_questions[passage]
    return Row(rule, questions, np.ones(len(questions)), low, high, "question", once={passage: once})
