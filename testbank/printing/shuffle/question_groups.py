"""Groups the questions that must move together, and finds those that must keep their numbers."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from testbank.choice_order.neighbours import find_neighbours, find_question_numbers
from testbank.printing.exam import Item


@dataclass(frozen=True)
class QuestionGroups:
    """A form's questions as the groups that shuffling moves.

    Attributes:
        members: The indexes of each group's questions, in the paper's order. Most groups have one.
        stretches: The runs of groups within which they may change places.
    """

    members: list[list[int]]
    stretches: list[range]

    def list_groups(self, indexes: Sequence[int | None]) -> list[int | None]:
        """Return an order of questions as one of groups. None, for a removed question, stays None."""
        groups = {index: group for group, members in enumerate(self.members) for index in members}
        order: list[int | None] = []
        for index in indexes:
            if index is None or groups[index] not in order:
                order.append(None if index is None else groups[index])
        return order


def group_questions(items: Sequence[Item]) -> QuestionGroups:
    """Group a passage's questions, and a question with the neighbour that it speaks of.

    A question that is named by its number keeps it, so no other passes it. Nothing leaves its section.
    """
    sections = list(itertools.accumulate(bool(item.opens) for item in items))
    leaders = list(range(len(items)))  # for each question, the first of its group
    pinned: set[int] = set()
    passages: dict[tuple[int, str], int] = {}
    for index, item in enumerate(items):
        partners = {index + step for step in find_neighbours(item.content)}
        if passage := item.content.passage:
            partners.add(passages.setdefault((sections[index], passage.identity), index))
        pinned.update(number - 1 for number in find_question_numbers(item.content))
        for partner in partners.intersection(range(len(items))):
            if sections[partner] == sections[index]:
                first, second = sorted((leaders[partner], leaders[index]))
                leaders = [first if leader == second else leader for leader in leaders]
            else:
                pinned.update((partner, index))
    groups: dict[int, list[int]] = {}
    for index, leader in enumerate(leaders):
        groups.setdefault(leader, []).append(index)
    members = list(groups.values())
    marks = [(sections[group[0]], group[0] if pinned.intersection(group) else None) for group in members]
    starts = [place for place, mark in enumerate(marks) if not place or mark != marks[place - 1]]
    return QuestionGroups(members, [range(*ends) for ends in itertools.pairwise([*starts, len(members)])])
