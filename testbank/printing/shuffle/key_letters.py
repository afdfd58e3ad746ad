"""Chooses the letters of one version's right answers, so that a student can guess nothing from them."""

import math
import random
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

Key = tuple[int, ...]  # the places of a question's right choices
_Move = dict[int, Key]

_UNEVEN, _PATTERNED = 1000, 100
# Three alike may stand: a rule against them would itself be a hint.
_PATTERN = re.compile(r"(?=((.)\2{3}|(..)\3\3|(.{3,6})\4|(.)\5(.)\6(.)\7|ABCD|DCBA))")
_LONGEST = 12


@dataclass(frozen=True)
class Asked:
    """A question, with the cost of each key that it could have, and the key to start from."""

    choices: int
    costs: Mapping[Key, int]
    start: Key


def spread(questions: Sequence[Asked], chance: random.Random) -> list[Key]:
    """A key for each, in print order. Evenness comes first, then having no pattern, then their own costs."""
    search = _Search(questions, chance)
    while move := search.best(search.changes()) or search.best(search.exchanges()):
        search.make(move)
    return search.keys


class _Search:
    def __init__(self, questions: Sequence[Asked], chance: random.Random) -> None:
        self.questions, self.keys = questions, [question.start for question in questions]
        self.letters = "".join(map(_letter, self.keys))
        self.turns = chance.sample(range(len(questions)), len(questions))
        self.counts = Counter(place for key in self.keys for place in key)
        shares: dict[int, float] = {}  # E is due less often than A if few questions have five choices
        for question in questions:
            for place in range(question.choices):
                shares[place] = shares.get(place, 0) + len(question.start) / question.choices
        self.due = {
            place: (math.floor(share + 1e-9), math.ceil(share - 1e-9)) for place, share in shares.items()
        }

    def changes(self) -> Iterator[_Move]:
        return ({index: key} for index in self.turns for key in self.questions[index].costs)

    def exchanges(self) -> Iterator[_Move]:
        """A question at fault takes another's key, and that one moves on, or takes a third's."""
        holders: dict[Key, list[int]] = {}
        for index in self.turns:
            holders.setdefault(self.keys[index], []).append(index)
        patterned = {index for span in self._patterns() for index in span}
        for index in self.turns:
            costs, own = self.questions[index].costs, self.keys[index]
            for key in costs:
                if key != own and (index in patterned or costs[key] < costs[own]):
                    for other in holders.get(key, ()):
                        yield from self._onward({index: key}, other, own, holders)

    def _onward(self, move: _Move, other: int, freed: Key, holders: dict[Key, list[int]]) -> Iterator[_Move]:
        costs, own = self.questions[other].costs, self.keys[other]
        for key in costs:
            yield move | {other: key}
            if key not in (own, freed) and costs[key] <= costs[own]:
                takers = [third for third in holders.get(key, ()) if freed in self.questions[third].costs]
                if takers:
                    third = min(takers, key=lambda third: self._own_cost({third: freed}))
                    yield move | {other: key, third: freed}

    def best(self, moves: Iterator[_Move]) -> _Move | None:
        """The move that gains most. Exchanges are many, so the first good one will do."""
        patterns = self._patterns()
        through = Counter(index for span in patterns for index in span)
        best, lowest = None, 0
        for move in moves:
            cost = self._own_cost(move) + _UNEVEN * self._unevenness(move)
            if cost - _PATTERNED * sum(through.get(index, 0) for index in move) < lowest:
                cost += _PATTERNED * self._patterns_made(move)
                if cost < lowest:
                    best, lowest = move, cost
                    if len(move) > 1 and (not patterns or cost < -_PATTERNED / 2):
                        break
        return best

    def make(self, move: _Move) -> None:
        for index, key in move.items():
            self.counts.subtract(self.keys[index])
            self.counts.update(key)
            self.keys[index] = key
        self.letters = "".join(map(_letter, self.keys))

    def _own_cost(self, move: _Move) -> int:
        return sum(
            self.questions[index].costs[key] - self.questions[index].costs[self.keys[index]]
            for index, key in move.items()
        )

    def _unevenness(self, move: _Move) -> int:
        steps: dict[int, int] = {}
        for index, key in move.items():
            for place in key:
                steps[place] = steps.get(place, 0) + 1
            for place in self.keys[index]:
                steps[place] = steps.get(place, 0) - 1
        return sum(self._off(place, step) - self._off(place, 0) for place, step in steps.items() if step)

    def _off(self, place: int, step: int) -> int:
        count, (least, most) = self.counts[place] + step, self.due[place]
        return max(least - count, count - most, 0) ** 2

    def _patterns(self) -> list[range]:
        return [range(*found.span(1)) for found in _PATTERN.finditer(self.letters)]

    def _patterns_made(self, move: _Move) -> int:
        """Less those that it breaks. Only the letters near each change need reading."""
        letters, made = self.letters, 0
        for index, key in move.items():
            near = max(index - _LONGEST, 0), index + _LONGEST
            made -= len(_PATTERN.findall(letters, *near))
            letters = letters[:index] + _letter(key) + letters[index + 1 :]
            made += len(_PATTERN.findall(letters, *near))
        return made


def _letter(key: Key) -> str:
    return chr(ord("A") + key[0])
