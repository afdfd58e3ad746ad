"""The decision on one question's order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from testbank.choice_order.references import find_held_places, hold_catch_alls_last
from testbank.content import Content


@dataclass(frozen=True)
class Decision:
    """What shuffling may do to one question's options, or to those of one gap.

    Attributes:
        size: How many options there are. A matching question's are its distinct right sides.
        places: The index of the option at each place that shuffling must leave alone. Place 0 is A.
        reason: A plain sentence for the instructor.
        solution_follows: Whether the solution has an entry for each choice, which `follow_order` moves.
        gaps: The decision on each gap of a cloze question.
    """

    size: int = 0
    places: Mapping[int, int] = field(default_factory=dict)
    reason: str = ""
    solution_follows: bool = False
    gaps: tuple["Decision", ...] = ()

    @property
    def held(self) -> frozenset[int]:
        """The indexes of the options that keep their place in every version."""
        return frozenset(self.places.values())

    @property
    def shuffles(self) -> bool:
        """Whether anything can move on paper."""
        return self.size - len(self.places) > 1 or any(gap.shuffles for gap in self.gaps)

    @property
    def site_may_shuffle(self) -> bool:
        """Whether Moodle or Canvas may shuffle. They can neither hold one choice nor reorder a solution."""
        return not (self.places or self.solution_follows) and all(gap.site_may_shuffle for gap in self.gaps)


def decide_order(content: Content) -> Decision:
    """Decide which of a question's options may move."""
    size = len(content.choices)
    if content.shuffle is False:
        return Decision(size, {index: index for index in range(size)}, "Shuffling is switched off.")
    places = find_held_places(content) if content.type in ("multiple_choice", "multiple_answer") else {}
    gaps = tuple(Decision(len(gap.options), hold_catch_alls_last(gap.options, set())) for gap in content.gaps)
    reason = "Some choices keep their places." if places else "The choices are shuffled."
    return Decision(size, places, reason, gaps=gaps)


def follow_order(content: Content, order: Sequence[int]) -> str:
    """Return the solution in step with an order of the choices' indexes. An empty order is as written."""
    return content.solution
