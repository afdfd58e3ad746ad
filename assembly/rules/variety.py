"""Rules against repeats: near-duplicates on one paper, and the questions of an earlier paper."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from assembly.bank import Bank
from assembly.parsing import read_flag, read_ids
from assembly.rules.base import Rule, describe_paper, find_positions
from assembly.rules.eligibility import eligible
from assembly.rules.rows import Row
from assembly.wording import listed

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials


class AvoidSimilar(Rule):
    """At most one of each group of near-duplicates."""

    setting, blame = "rules.avoid_similar", 100
    label, phrase = "Whether to avoid similar questions", "the ban on similar questions"
    turning_off = "allow similar questions"

    def read(self, value: Any) -> bool:
        return read_flag(value)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for alike in bank.similar_groups():
            yield self.count_row(alike, 0, 1, f"like {bank.questions[alike[0]].id}")

    def describe_breach(self, row: Row, total: float, ids: Sequence[str]) -> str:
        return f"The questions {listed(ids)} are near-duplicates."

    def describe_refusal(self, trials: "Trials") -> str:
        alike = {int(position) for group in trials.bank.similar_groups() for position in group}
        count = len(alike.intersection(eligible(trials.bank, trials.blueprint).tolist()))
        refusal = f"{describe_paper(trials.blueprint)} cannot avoid similar ones"
        return f"{refusal}: {count:,} of those on offer have a near-duplicate."


class Unlike(Rule):
    """At most a quarter of the paper from these questions, not counting those that must be included."""

    setting, blame = "rules.unlike", 90
    label, phrase = "The questions to take few of", "the limit on questions from the earlier paper"
    turning_off = "allow any number of questions from the earlier paper"
    follows_others = True

    def read(self, value: Any) -> tuple[str, ...]:
        return read_ids(value)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        rules = blueprint.rules
        earlier = find_positions(bank, [id for id in rules.unlike if id not in rules.include])
        yield self.count_row(earlier, 0, blueprint.length // 4, "from the earlier paper")

    def describe_refusal(self, trials: "Trials") -> str:
        most = trials.blueprint.length // 4
        return f"{describe_paper(trials.blueprint)} cannot take only {most} or fewer from the earlier paper."
