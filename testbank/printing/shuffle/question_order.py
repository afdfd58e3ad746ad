"""Orders a section's questions in one version, so that it differs most from the other versions."""

import random
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

_TRIES = 12


def order_section(
    section: range, others: Sequence[list[int]], stood: Sequence[int | None], chance: random.Random
) -> list[int]:
    """Return the indexes of a section's questions in the order of the next version.

    The first version keeps the paper's order. No question has the same number twice until it has had every
    number in its section.

    Args:
        section: The indexes of the section's questions.
        others: The order of the whole paper in each version so far.
        stood: This version's order before the paper was edited, to stay close to. None stands for a
            question that has been removed.
        chance: The source of randomness.
    """
    rows = [other[section.start : section.stop] for other in others]
    if not rows or len(section) == 1:
        return list(section)
    used = Counter(spot for row in rows for spot in enumerate(row))
    rounds = len(rows) // len(section)
    allowed = [{index for index in section if used[place, index] == rounds} for place in range(len(section))]
    neighbours = Counter(pair for row in rows for pair in pairwise(row))
    tries = [_repair_order(chance.sample(section, len(section)), allowed) for _ in range(_TRIES)]
    best = min(tries, key=lambda row: (rows.count(row), sum(neighbours[pair] for pair in pairwise(row))))
    if wanted := _restore_order(section, stood):
        close = _repair_order(wanted, allowed)
        return close if rows.count(close) <= rows.count(best) else best
    return best


def _restore_order(section: range, stood: Sequence[int | None]) -> list[int]:
    """Return the section's earlier order, with each new question in a removed one's place, or last."""
    known = set(stood)
    new = [index for index in section if index not in known]
    if len(new) == len(section):
        return []
    row = []
    for place, index in enumerate(stood):
        if index is None and new and place in section:
            row.append(new.pop(0))
        elif index is not None and index in section:
            row.append(index)
    return row + new


def _repair_order(wanted: list[int], allowed: list[set[int]]) -> list[int]:
    """Move each question to a place that allows it, by the shortest chains of moves.

    A chain always exists: the versions are rows of a Latin rectangle, which Hall's theorem lets us extend.
    """
    row = {place: index for place, index in enumerate(wanted) if index in allowed[place]}
    for homeless in [index for place, index in enumerate(wanted) if place not in row]:
        empty = [place for place in range(len(wanted)) if place not in row]
        queue: list[tuple[int, dict[int, int]]] = [(homeless, {})]
        unseen = set(row)
        for index, moves in queue:
            if (end := next((place for place in empty if index in allowed[place]), None)) is not None:
                row |= moves | {end: index}
                break
            reached = sorted(place for place in unseen if index in allowed[place])
            unseen.difference_update(reached)
            queue.extend((row[place], moves | {place: index}) for place in reached)
    return [row[place] for place in range(len(wanted))]
