"""Chooses the letters of one version's right answers, so that a student can guess nothing from them."""

import math
import random
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

KeyPlaces = tuple[int, ...]  # the places of a question's right choices
_Move = dict[int, KeyPlaces]  # new keys, by the index of their question

_UNEVEN, _PATTERNED = 1000, 100  # the costs of an overused letter and of a pattern
# Three equal letters in a row are allowed, because a rule against them would itself be a hint.
_PATTERN = re.compile(r"(?=((.)\2{3}|(..)\3\3|(.{3,6})\4|(.)\5(.)\6(.)\7|ABCD|DCBA))")
_LONGEST = 12  # letters in a pattern


@dataclass(frozen=True)
class PossibleKeys:
    """The letters that one question's right choices could have.

    Attributes:
        choices: How many choices the question has.
        costs: Each possible key, with a cost that is lower for a better one.
        start: The key that the search starts from.
    """

    choices: int
    costs: Mapping[KeyPlaces, int]
    start: KeyPlaces


def spread_keys(questions: Sequence[PossibleKeys], chance: random.Random) -> list[KeyPlaces]:
    """Choose a key for each question. Both are in printed order.

    First, each letter is right about as often as chance would have it. Next, the letters make no pattern.
    Last, the questions' own costs are low.
    """
    search = _Search(questions, chance)
    while move := search.find_best_move(search.list_changes()) or search.find_best_move(
        search.list_exchanges()
    ):
        search.make_move(move)
    return search.keys


class _Search:
    """A local search that changes up to three questions' keys at a time, while that lowers the cost."""

    def __init__(self, questions: Sequence[PossibleKeys], chance: random.Random) -> None:
        self.questions, self.keys = questions, [question.start for question in questions]
        self.letters = "".join(map(_format_first_letter, self.keys))
        self.turns = chance.sample(range(len(questions)), len(questions))
        self.counts = Counter(place for key in self.keys for place in key)
        shares: dict[int, float] = {}  # E is due less often than A if few questions have five choices
        for question in questions:
            for place in range(question.choices):
                shares[place] = shares.get(place, 0) + len(question.start) / question.choices
        self.due = {
            place: (math.floor(share + 1e-9), math.ceil(share - 1e-9)) for place, share in shares.items()
        }

    def list_changes(self) -> Iterator[_Move]:
        """Return every move that changes one question's key."""
        return ({index: key} for index in self.turns for key in self.questions[index].costs)

    def list_exchanges(self) -> Iterator[_Move]:
        """Yield the moves in which a question takes another's key, and that one takes a new key.

        Only a question that is in a pattern, or that would get a cheaper key, starts an exchange.
        """
        holders: dict[KeyPlaces, list[int]] = {}
        for index in self.turns:
            holders.setdefault(self.keys[index], []).append(index)
        patterned = {index for span in self._find_patterns() for index in span}
        for index in self.turns:
            costs, own = self.questions[index].costs, self.keys[index]
            for key in costs:
                if key != own and (index in patterned or costs[key] < costs[own]):
                    for other in holders.get(key, ()):
                        yield from self._complete_exchange({index: key}, other, own, holders)

    def _complete_exchange(
        self, move: _Move, other: int, freed: KeyPlaces, holders: dict[KeyPlaces, list[int]]
    ) -> Iterator[_Move]:
        """Yield `move` with each new key for `other`, and with a third question taking the `freed` key."""
        costs, own = self.questions[other].costs, self.keys[other]
        for key in costs:
            yield move | {other: key}
            if key not in (own, freed) and costs[key] <= costs[own]:
                takers = [third for third in holders.get(key, ()) if freed in self.questions[third].costs]
                if takers:
                    third = min(takers, key=lambda third: self._measure_cost_change({third: freed}))
                    yield move | {other: key, third: freed}

    def find_best_move(self, moves: Iterator[_Move]) -> _Move | None:
        """Return the move that lowers the cost most, or None if none lowers it.

        Exchanges are many, so the first good one is taken.
        """
        patterns = self._find_patterns()
        through = Counter(index for span in patterns for index in span)
        best, lowest = None, 0
        for move in moves:
            cost = self._measure_cost_change(move) + _UNEVEN * self._measure_unevenness(move)
            if cost - _PATTERNED * sum(through.get(index, 0) for index in move) < lowest:
                cost += _PATTERNED * self._count_new_patterns(move)
                if cost < lowest:
                    best, lowest = move, cost
                    if len(move) > 1 and (not patterns or cost < -_PATTERNED / 2):
                        break
        return best

    def make_move(self, move: _Move) -> None:
        for index, key in move.items():
            self.counts.subtract(self.keys[index])
            self.counts.update(key)
            self.keys[index] = key
        self.letters = "".join(map(_format_first_letter, self.keys))

    def _measure_cost_change(self, move: _Move) -> int:
        """Return how much a move adds to the questions' own costs."""
        return sum(
            self.questions[index].costs[key] - self.questions[index].costs[self.keys[index]]
            for index, key in move.items()
        )

    def _measure_unevenness(self, move: _Move) -> int:
        """Return how much more uneven a move makes the use of the letters."""
        steps: dict[int, int] = {}
        for index, key in move.items():
            for place in key:
                steps[place] = steps.get(place, 0) + 1
            for place in self.keys[index]:
                steps[place] = steps.get(place, 0) - 1
        return sum(
            self._measure_excess(place, step) - self._measure_excess(place, 0)
            for place, step in steps.items()
            if step
        )

    def _measure_excess(self, place: int, step: int) -> int:
        """Return the squared distance of a letter's count, changed by `step`, from its fair share."""
        count, (least, most) = self.counts[place] + step, self.due[place]
        return max(least - count, count - most, 0) ** 2

    def _find_patterns(self) -> list[range]:
        return [range(*found.span(1)) for found in _PATTERN.finditer(self.letters)]

    def _count_new_patterns(self, move: _Move) -> int:
        """Count the patterns that a move makes, less those that it breaks, reading only near each change."""
        letters, made = self.letters, 0
        for index, key in move.items():
            near = max(index - _LONGEST, 0), index + _LONGEST
            made -= len(_PATTERN.findall(letters, *near))
            letters = letters[:index] + _format_first_letter(key) + letters[index + 1 :]
            made += len(_PATTERN.findall(letters, *near))
        return made


def _format_first_letter(key: KeyPlaces) -> str:
    return chr(ord("A") + key[0])
