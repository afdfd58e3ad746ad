"""Finds where an exam prints each passage, and words the line that names its questions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from testbank.printing.exam import Exam, Item
from testbank.printing.layout import Layout

_PHRASES = {1: "passage_for_one", 2: "passage_for_two"}


@dataclass(frozen=True)
class PlacedPassage:
    """A passage's Markdown, and the numbers of the first and last questions that stand under it."""

    text: str
    first: int
    last: int

    def split_lead(self, layout: Layout) -> Iterator[str | int]:
        """Yield the words and the numbers of "Questions 4 to 6 refer to this." in turn."""
        phrase = layout.word(_PHRASES.get(self.last - self.first + 1, "passage_for_more"))
        numbers = {"{first}": self.first, "{last}": self.last}
        return (numbers.get(piece, piece) for piece in re.split(r"(\{\w+\})", phrase) if piece)


def place_passages(exam: Exam) -> dict[int, PlacedPassage]:
    """Return the passages to print, by the index of the question that each stands above.

    A passage is printed again wherever its questions are not adjacent, or hold different wordings of it.
    """
    placed = {}
    for passage, run in groupby(range(len(exam.items)), lambda index: _identify_passage(exam.items[index])):
        if passage:
            indexes = list(run)
            placed[indexes[0]] = PlacedPassage(passage[1], indexes[0] + 1, indexes[-1] + 1)
    return placed


def _identify_passage(item: Item) -> tuple[str, str] | None:
    passage = item.content.passage
    return (passage.identity, passage.text) if passage and passage.text.strip() else None
