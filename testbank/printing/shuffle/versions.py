"""Chooses the order of the questions and of their options in each shuffled version of a paper.

A version depends only on those before it, so adding one changes none of the others.
"""

import itertools
import math
import random
import string
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import assert_never

from testbank.choice_order import Decision, decide_order
from testbank.content import Content
from testbank.printing.answer_formats import get_key_kind
from testbank.printing.exam import Item, Order
from testbank.printing.question import list_matches
from testbank.printing.shuffle import key_letters, question_order
from testbank.printing.shuffle.key_letters import KeyPlaces
from testbank.printing.shuffle.question_groups import group_questions
from testbank.question_types import KeyKind, QuestionType

VERSION_LETTERS = string.ascii_uppercase
VersionOrder = list[tuple[int, Order]]  # in printed order: the index of an item, and the order of its options
_Row = tuple[int, ...]  # the indexes of options, in printed order
_PICKED_TYPES = [
    type for type in QuestionType if type.picks_choices
]  # the keys of each are spread separately
_TRIES = 12
_MOST_KEYS = 20
# A key costs more for each version that has it, more again if the last one does, and less if the draft does.
_USED, _USED_LAST, _KEPT = 10, 4, 5


def shuffle_versions(
    items: Sequence[Item],
    count: int,
    seed: int,
    choices: bool = True,
    before: Sequence[Sequence[tuple[int | None, Order]]] = (),
) -> list[VersionOrder]:
    """Make shuffled versions of one form. Questions stay in their sections, and with their passages.

    Args:
        items: The form's questions, in the paper's order.
        count: How many versions to make.
        seed: The same seed gives the same versions.
        choices: Whether to shuffle choices to pick from. Other options, such as matches, always are.
        before: An earlier result to stay close to, in which None stands for a removed question.

    Returns:
        For each version, in printed order: the index of an item, and the order of its options.
    """
    options = [
        _OptionShuffler(item.content, f"{seed} {item.id or item.content.text}", choices) for item in items
    ]
    groups = group_questions(items)
    rows: list[list[int]] = []  # the order of the groups in each version
    versions = []
    for number in range(count):
        earlier = before[number] if number < len(before) else ()
        stood, kept = groups.list_groups([index for index, _ in earlier]), dict(earlier)
        chance = random.Random(f"{seed} {number}")
        row = [
            g for part in groups.stretches for g in question_order.order_section(part, rows, stood, chance)
        ]
        rows.append(row)
        sequence = [index for group in row for index in groups.members[group]]
        keys: dict[int, KeyPlaces] = {}
        for type in _PICKED_TYPES:
            keyed = [index for index in sequence if options[index].keys and items[index].content.type is type]
            priced = [options[index].price_keys(kept.get(index, Order())) for index in keyed]
            keys.update(zip(keyed, key_letters.spread_keys(priced, chance), strict=True))
        versions.append([(i, options[i].add_order(keys.get(i), kept.get(i, Order()))) for i in sequence])
    return versions


def order_items(items: Sequence[Item], places: VersionOrder) -> list[Item]:
    """Return the items as one version prints them. Each section still opens at the same number."""
    return [
        replace(items[index], order=order, opens=slot.opens)
        for slot, (index, order) in zip(items, places, strict=True)
    ]


def is_order_safe(decision: Decision, order: Order) -> bool:
    """Tell whether an order keeps to the decision on a question's options, so that its key stays true.

    The order as written always does.
    """
    if order.gaps and len(order.gaps) != len(decision.gaps):
        return False
    rows = [(order.choices, decision), *zip(order.gaps, decision.gaps, strict=False)]
    return all(
        row in ((), tuple(range(one.size))) or _is_valid_order(row, one.size, dict(one.places))
        for row, one in rows
    )


class _OptionShuffler:
    """Orders one question's options for each version in turn, remembering the orders so far."""

    def __init__(self, content: Content, seed: str, shuffled: bool) -> None:
        self.content, self.seed, self.size = content, seed, len(content.choices)
        self.key_kind = get_key_kind(content.type)
        self.orders: list[Order] = []
        self.decision = decide_order(content)
        self.held = dict(self.decision.places)
        self.keys: list[KeyPlaces] = []
        if self.key_kind is KeyKind.CORRECT_CHOICES:
            if not shuffled:
                self.held = {index: index for index in range(self.size)}
            self.keys = self._list_possible_keys()

    def price_keys(self, kept: Order) -> key_letters.PossibleKeys:
        """Give each possible key a cost for the next version. Unused keys and the `kept` one are cheapest."""
        had = [self._find_key(order.choices) for order in self.orders]
        costs = {key: _USED * had.count(key) + _USED_LAST * (key in had[-1:]) for key in self.keys}
        costs = dict(self._make_random().sample(list(costs.items()), len(costs)))
        if (
            _is_valid_order(kept.choices, self.size, self.held)
            and (start := self._find_key(kept.choices)) in costs
        ):
            costs[start] -= _KEPT
        else:
            start = min(costs, key=costs.__getitem__)
        return key_letters.PossibleKeys(self.size, costs, start)

    def add_order(self, key: KeyPlaces | None, kept: Order) -> Order:
        """Choose and record the order for the next version. It is the `kept` one if that is still good."""
        content, chance = self.content, self._make_random()
        had = [order.choices for order in self.orders]
        match self.key_kind:
            case KeyKind.CORRECT_CHOICES | KeyKind.ANSWER:
                order = Order(self._order_choices(key, kept.choices, had, chance))
            case KeyKind.MATCHES:
                texts, answer = list_matches(content), [pair.match for pair in content.choices if pair.text]
                order = Order(
                    _choose_order(
                        len(texts), self.held, kept.choices, had, chance, _make_giveaway_scorer(texts, answer)
                    )
                )
            case KeyKind.ORDER:
                texts = [choice.text for choice in content.choices]
                order = Order(
                    _choose_order(
                        len(texts), {}, kept.choices, had, chance, _make_giveaway_scorer(texts, texts)
                    )
                )
            case KeyKind.GAPS:
                order = Order(gaps=self._order_gaps(kept, chance))
            case _:
                assert_never(self.key_kind)
        self.orders.append(order)
        return order

    def _order_gaps(self, kept: Order, chance: random.Random) -> tuple[_Row, ...]:
        rows = []
        for number, gap in enumerate(self.decision.gaps):
            old = kept.gaps[number] if number < len(kept.gaps) else ()
            had = [order.gaps[number] for order in self.orders]
            rows.append(_choose_order(gap.size, dict(gap.places), old, had, chance))
        return tuple(rows)

    def _order_choices(
        self, key: KeyPlaces | None, kept: _Row, had: list[_Row], chance: random.Random
    ) -> _Row:
        """Order the choices so that the right ones stand at the places in `key`."""
        if key is None:
            return _choose_order(self.size, self.held, kept, had, chance)
        if _is_valid_order(kept, self.size, self.held) and self._find_key(kept) == key:
            return kept
        right = [
            index for index in self._find_key(tuple(range(self.size))) if index not in self.held.values()
        ]
        places = [place for place in key if place not in self.held]
        held = self.held | dict(zip(places, chance.sample(right, len(right)), strict=True))
        return _choose_order(self.size, held, (), had, chance)

    def _list_possible_keys(self) -> list[KeyPlaces]:
        """List the places that the right choices could take, or a sample if there are many ways."""
        right = [choice.correct for choice in self.content.choices]
        if not any(right):
            return []
        held = [place for place, index in self.held.items() if right[index]]
        free = [place for place in range(self.size) if place not in self.held]
        moving, chance = sum(right) - len(held), self._make_random()
        if moving == 1 or math.comb(len(free), moving) <= _MOST_KEYS:
            ways = list(itertools.combinations(free, moving))
        else:
            ways = [tuple(chance.sample(free, moving)) for _ in range(_MOST_KEYS)]
        return [tuple(sorted((*held, *way))) for way in ways]

    def _find_key(self, row: _Row) -> KeyPlaces:
        """Return the places of the right choices in one order."""
        return tuple(place for place, index in enumerate(row) if self.content.choices[index].correct)

    def _make_random(self) -> random.Random:
        """Make this question's own source of randomness, so that editing another does not affect it."""
        return random.Random(f"{self.seed} {len(self.orders)}".encode(errors="replace"))


def _make_giveaway_scorer(texts: list[str], answer: list[str]) -> Callable[[_Row], int]:
    """Make a function that scores an order: 2 if it shows the answer, 1 if it nearly does, or else 0."""

    def score(row: _Row) -> int:
        shown = [texts[index] for index in row]
        in_place = sum(option == right for option, right in zip(shown, answer, strict=False))
        if in_place == min(len(shown), len(answer)):
            return 2
        return int(2 * in_place > len(answer) or (len(shown) > 2 and shown == answer[::-1]))

    return score


def _choose_order(
    size: int,
    held: dict[int, int],
    kept: _Row,
    had: list[_Row],
    chance: random.Random,
    giveaway: Callable[[_Row], int] = lambda row: 0,
) -> _Row:
    """Choose an order that gives least away, and differs most from those that other versions `had`.

    Only a few are tried. The `kept` order wins if it is valid and gives away no more.
    """
    free = [index for index in range(size) if index not in held.values()]
    if len(free) <= 3:
        ways = list(itertools.permutations(free))
        chance.shuffle(ways)
    else:
        ways = [tuple(chance.sample(free, len(free))) for _ in range(_TRIES)]
        ways.append((*free[1:], free[0]))  # a rotation, so that one try is surely not the answer
    rows = [
        tuple(held[place] if place in held else next(rest) for place in range(size))
        for rest in map(iter, ways)
    ]
    used = Counter(spot for row in had for spot in enumerate(row))
    best = min(
        rows, key=lambda row: (giveaway(row), had.count(row), sum(used[spot] for spot in enumerate(row)))
    )
    return kept if _is_valid_order(kept, size, held) and giveaway(kept) <= giveaway(best) else best


def _is_valid_order(row: _Row, size: int, held: dict[int, int]) -> bool:
    """Tell whether an order has each of `size` options once, with the `held` ones in their places."""
    return sorted(row) == list(range(size)) and all(row[place] == index for place, index in held.items())
