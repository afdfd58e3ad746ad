"""Rules that name questions: those to include, to keep apart and to keep together."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.bank import Bank
from assembly.parsing import Expected, is_ids, is_list, read_ids
from assembly.rules.base import Changes, Rule, describe_paper, find_positions
from assembly.rules.rows import Row
from assembly.wording import listed, shown

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials


class Listing(Rule):
    """A list of questions. Its fix drops as few of them as it can."""

    names_questions = True
    verb: str  # follows "cannot"
    undoing: str  # starts its fix

    def read(self, value: Any) -> tuple:
        return read_ids(value)

    def list_ids(self, blueprint: "Blueprint") -> Sequence[str]:
        """Return every question that it names."""
        return self.value(blueprint)

    def find_unknown(self, bank: Bank, blueprint: "Blueprint") -> str:
        unknown = [shown(id) for id in dict.fromkeys(self.list_ids(blueprint)) if id not in bank.position]
        return f"The bank has no usable question {listed(unknown)}." if unknown else ""

    def find_nearest(self, trials: "Trials", changes: Changes) -> list | None:
        items = [item if isinstance(item, str) else list(item) for item in self.value(trials.blueprint)]
        return _keep_most([], items, self.tester(trials, changes)) or None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str:
        kept = changes[self.setting]
        dropped = _describe_dropped(self.value(trials.blueprint), kept)
        rest = f" as well as the other {len(kept)} that you listed" if kept else ""
        return f"{describe_paper(trials.blueprint.changed(changes))} cannot {self.verb} {dropped}{rest}."

    def describe_fix(self, trials: "Trials", value: Any) -> str:
        return f"{self.undoing} {_describe_dropped(self.value(trials.blueprint), value)}"


class _Grouping(Listing):
    """A list of groups of questions."""

    def read(self, value: Any) -> tuple:
        if not is_list(value, lambda group: is_ids(group) and len(set(group)) > 1):
            raise Expected("a list of groups, each a list of two or more question ids")
        return tuple(map(read_ids, value))

    def list_ids(self, blueprint: "Blueprint") -> Sequence[str]:
        return list(chain(*self.value(blueprint)))


class Include(Listing):
    """Questions that must be on the paper."""

    setting, blame = "rules.include", 130
    label, phrase = "The questions to include", "the questions to include"
    verb, undoing = "include", "stop requiring"

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for id in blueprint.rules.include:
            yield self.count_row(find_positions(bank, [id]), 1, 1, id)

    def describe_breach(self, row: Row, total: float, ids: Sequence[str]) -> str:
        return f"The paper lacks the question {row.subject}, which must be included."


class Enemies(_Grouping):
    """Groups of which at most one question is chosen."""

    setting, blame = "rules.enemies", 110
    label, phrase = "The questions to keep apart", "the questions to keep apart"
    verb, undoing = "keep apart", "stop keeping apart"

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for group in blueprint.rules.enemies:
            yield self.count_row(find_positions(bank, group), 0, 1, f"out of {listed(group)}")


class Together(_Grouping):
    """Groups that are chosen whole or not at all."""

    setting, blame = "rules.together", 120
    label, phrase = "The questions to keep together", "the questions to keep together"
    verb, undoing = "keep together", "stop keeping together"

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for pair in chain(*map(pairwise, blueprint.rules.together)):
            signs = np.array(
                [sign for id, sign in zip(pair, (1.0, -1.0), strict=True) if id in bank.position]
            )
            yield Row(self.name, find_positions(bank, pair), signs, 0, 0, "question", f"of {listed(pair)}")

    def describe_breach(self, row: Row, total: float, ids: Sequence[str]) -> str:
        return f"The paper has only one {row.subject}, which belong together."


def _keep_most(kept: list, items: list, works: Callable[[list], bool]) -> list:
    """Add items to those kept until no other fits. It goes by halves, so long lists take few trials."""
    if works(kept + items):
        return kept + items
    if len(items) == 1:
        return kept
    half = len(items) // 2
    return _keep_most(_keep_most(kept, items[:half], works), items[half:], works)


def _describe_dropped(asked: tuple, kept: list | None) -> str:
    staying = {item if isinstance(item, str) else tuple(item) for item in kept or ()}
    gone = [item for item in asked if item not in staying]
    if len(gone) > 1 and not isinstance(gone[0], str):
        return listed(f"({listed(group)})" for group in gone)
    return listed(item if isinstance(item, str) else listed(item) for item in gone)
