"""The order of questions and options in each version of a paper.

A version depends only on those before it, so adding one changes none of the others.
"""

import itertools
import math
import random
import string
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace

from testbank.content import PICKED_FROM, Content
from testbank.printing.exam import Item, Order
from testbank.printing.shuffle import key_letters, question_order
from testbank.printing.shuffle.choice_references import held_places, with_catch_alls_last
from testbank.printing.shuffle.key_letters import Key

LETTERS = string.ascii_uppercase
Places = list[tuple[int, Order]]
_Row = tuple[int, ...]
_TRIES = 12
_MOST_KEYS = 20
# What a key costs: for each version that has it, for following itself, and for changing a draft.
_USED, _USED_LAST, _CHANGED = 10, 4, 5


def shuffle(
    items: Sequence[Item],
    count: int,
    seed: int,
    choices: bool = True,
    before: Sequence[Sequence[tuple[int | None, Order]]] = (),
) -> list[Places]:
    """For each version, in print order: the index of an item, and the order of its options.

    `before` is an earlier result to stay close to, in which None stands for an item that has gone.
    """
    options = [_Options(item.content, f"{seed} {item.id or item.content.text}", choices) for item in items]
    starts = [index for index, item in enumerate(items) if item.opens or not index]
    sections = [range(*ends) for ends in itertools.pairwise([*starts, len(items)])]
    sequences: list[list[int]] = []
    versions = []
    for number in range(count):
        earlier = before[number] if number < len(before) else ()
        stood, kept = [index for index, _ in earlier], dict(earlier)
        chance = random.Random(f"{seed} {number}")
        sequence = [
            i for section in sections for i in question_order.sequence(section, sequences, stood, chance)
        ]
        sequences.append(sequence)
        keys: dict[int, Key] = {}
        for kind in PICKED_FROM:
            keyed = [index for index in sequence if options[index].keys and items[index].content.type == kind]
            asked = [options[index].asked(kept.get(index, Order())) for index in keyed]
            keys.update(zip(keyed, key_letters.spread(asked, chance), strict=True))
        versions.append([(i, options[i].add(keys.get(i), kept.get(i, Order()))) for i in sequence])
    return versions


def in_order(items: Sequence[Item], places: Places) -> list[Item]:
    """The items as one version prints them. Each section still opens at the same number."""
    return [
        replace(items[index], order=order, opens=slot.opens)
        for slot, (index, order) in zip(items, places, strict=True)
    ]


class _Options:
    """One question's options through the versions."""

    def __init__(self, content: Content, seed: str, shuffled: bool) -> None:
        self.content, self.seed, self.size = content, seed, len(content.choices)
        self.orders: list[Order] = []
        self.held: dict[int, int] = {}
        self.keys: list[Key] = []
        if content.type in PICKED_FROM:
            self.held = held_places(content) if shuffled else {index: index for index in range(self.size)}
            self.keys = self._possible_keys()

    def asked(self, kept: Order) -> key_letters.Asked:
        had = [self._key(order.choices) for order in self.orders]
        costs = {key: _USED * had.count(key) + _USED_LAST * (key in had[-1:]) for key in self.keys}
        costs = dict(self._chance().sample(list(costs.items()), len(costs)))
        if _fits(kept.choices, self.size, self.held) and (start := self._key(kept.choices)) in costs:
            costs[start] -= _CHANGED
        else:
            start = min(costs, key=costs.__getitem__)
        return key_letters.Asked(self.size, costs, start)

    def add(self, key: Key | None, kept: Order) -> Order:
        """Its order in the next version: the `kept` one as far as that will do."""
        content, chance = self.content, self._chance()
        had = [order.choices for order in self.orders]
        if content.type == "cloze":
            gaps = []
            for number, gap in enumerate(content.gaps):
                held = with_catch_alls_last(gap.options, set())
                old = kept.gaps[number] if number < len(kept.gaps) else ()
                had = [order.gaps[number] for order in self.orders]
                gaps.append(_choose(len(gap.options), held, old, had, chance))
            order = Order(gaps=tuple(gaps))
        elif content.type in ("matching", "ordering"):
            texts, answer = _options_and_answer(content)
            held = with_catch_alls_last(texts, set()) if content.type == "matching" and len(texts) > 2 else {}
            order = Order(_choose(len(texts), held, kept.choices, had, chance, _giveaway(texts, answer)))
        else:
            order = Order(self._with_key(key, kept.choices, had, chance))
        self.orders.append(order)
        return order

    def _with_key(self, key: Key | None, kept: _Row, had: list[_Row], chance: random.Random) -> _Row:
        if key is None:
            return _choose(self.size, self.held, kept, had, chance)
        if _fits(kept, self.size, self.held) and self._key(kept) == key:
            return kept
        right = [index for index in self._key(tuple(range(self.size))) if index not in self.held.values()]
        places = [place for place in key if place not in self.held]
        held = self.held | dict(zip(places, chance.sample(right, len(right)), strict=True))
        return _choose(self.size, held, (), had, chance)

    def _possible_keys(self) -> list[Key]:
        right = [choice.correct for choice in self.content.choices]
        if not any(right):
            return []
        held = [place for place, index in self.held.items() if right[index]]
        free = [place for place in range(self.size) if place not in self.held]
        moving, chance = sum(right) - len(held), self._chance()
        if moving == 1 or math.comb(len(free), moving) <= _MOST_KEYS:
            ways = list(itertools.combinations(free, moving))
        else:
            ways = [tuple(chance.sample(free, moving)) for _ in range(_MOST_KEYS)]
        return [tuple(sorted((*held, *way))) for way in ways]

    def _key(self, row: _Row) -> Key:
        return tuple(place for place, index in enumerate(row) if self.content.choices[index].correct)

    def _chance(self) -> random.Random:
        """Its own, so that no other question's edit moves its options."""
        return random.Random(f"{self.seed} {len(self.orders)}".encode(errors="replace"))


def _options_and_answer(content: Content) -> tuple[list[str], list[str]]:
    """The lettered options as an Order counts them, and the answer that they must not spell out."""
    if content.type == "ordering":
        texts = [choice.text for choice in content.choices]
        return texts, texts
    answer = [choice.match for choice in content.choices if choice.text]
    return list(dict.fromkeys([*answer, *(choice.match for choice in content.choices)])), answer


def _giveaway(texts: list[str], answer: list[str]) -> Callable[[_Row], int]:
    def score(row: _Row) -> int:
        shown = [texts[index] for index in row]
        in_place = sum(option == right for option, right in zip(shown, answer, strict=False))
        if in_place == min(len(shown), len(answer)):
            return 2
        return int(2 * in_place > len(answer) or (len(shown) > 2 and shown == answer[::-1]))

    return score


def _choose(
    size: int,
    held: dict[int, int],
    kept: _Row,
    had: list[_Row],
    chance: random.Random,
    giveaway: Callable[[_Row], int] = lambda row: 0,
) -> _Row:
    """An order that gives nothing away, and is as unlike those of the other versions as a few tries find."""
    free = [index for index in range(size) if index not in held.values()]
    if len(free) <= 3:
        ways = list(itertools.permutations(free))
        chance.shuffle(ways)
    else:
        ways = [tuple(chance.sample(free, len(free))) for _ in range(_TRIES)]
        ways.append((*free[1:], free[0]))  # never the answer, however the others fall
    rows = [
        tuple(held[place] if place in held else next(rest) for place in range(size))
        for rest in map(iter, ways)
    ]
    used = Counter(spot for row in had for spot in enumerate(row))
    best = min(
        rows, key=lambda row: (giveaway(row), had.count(row), sum(used[spot] for spot in enumerate(row)))
    )
    return kept if _fits(kept, size, held) and giveaway(kept) <= giveaway(best) else best


def _fits(row: _Row, size: int, held: dict[int, int]) -> bool:
    return sorted(row) == list(range(size)) and all(row[place] == index for place, index in held.items())
