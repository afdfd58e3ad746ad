"""Rules that limit a paper's totals: its points, its minutes and its questions of each type."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.arrays import Ints
from assembly.bank import QUESTION_TYPES, Bank
from assembly.parsing import Expected, is_count, is_range, read_range
from assembly.rules.base import Changes, Rule, describe_paper, describe_questions, verb_ending, widen_limits
from assembly.rules.eligibility import eligible
from assembly.rules.rows import Row
from assembly.wording import counted, listed, number, of_type, sentence, span

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials


class _Total(Rule):
    """Limits on the sum of one of the bank's columns, which has the rule's name."""

    unit: str

    def read(self, value: Any) -> tuple[float, float]:
        return read_range(value)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        low, high = self.value(blueprint)
        yield Row(self.name, np.arange(len(bank)), getattr(bank, self.name), low, high, self.unit)

    def add_up(self, bank: Bank, paper: Ints) -> float:
        """Return a paper's total."""
        return float(getattr(bank, self.name)[paper].sum())

    def find_nearest(self, trials: "Trials", changes: Changes) -> list[float] | None:
        if papers := trials.find_nearest_papers(self, changes):
            return widen_limits(
                self.value(trials.blueprint), (self.add_up(trials.bank, paper) for paper in papers)
            )
        return None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str | None:
        if not (value := changes[self.setting]):
            return None
        fixed, (low, high) = trials.blueprint.changed(changes), self.value(trials.blueprint)
        questions, s = describe_questions(fixed), verb_ending(fixed)
        instead = f"{span(low, high)} {self.name}; {span(*value)} would do."
        if fixed.forms > 1:
            return f"{describe_paper(fixed)} cannot have {instead}"
        if value[1] > high and trials.fails(changes | {self.setting: [0, high]}):
            least, allowed = counted(value[1], self.unit), span(low, high) if low else number(high)
            return sentence(f"{questions} need{s} at least {least}; you allowed {allowed}")
        if value[0] < low and trials.fails(changes | {self.setting: [low, sys.maxsize]}):
            most = counted(value[0], self.unit)
            return sentence(f"{questions} give{s} at most {most}; you asked for {span(low, high)}")
        return f"No paper of {questions} has {instead}"

    def describe_refusal(self, trials: "Trials") -> str:
        asked = span(*self.value(trials.blueprint))
        return f"{describe_paper(trials.blueprint)} cannot have {asked} {self.name}."

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"allow {span(*value) if value[0] else number(value[1])} {self.name}"


class Minutes(_Total):
    """The time that the questions take, with the time to read each passage once."""

    setting, blame, unit = "rules.minutes", 10, "minute"
    label, phrase = "The total minutes", "the total minutes"

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        reading = {passage: time for passage, time in enumerate(bank.reading_minutes.tolist()) if time}
        yield from (row._replace(once=reading) for row in super().rows(bank, blueprint))

    def add_up(self, bank: Bank, paper: Ints) -> float:
        return bank.count_minutes(paper)


class Points(_Total):
    """The questions' own points, before any scaling."""

    setting, blame, unit = "rules.points", 20, "point"
    label, phrase = "The total points", "the total points"


class Types(Rule):
    """The fewest and the most questions of each type."""

    setting, blame = "rules.types", 50
    label, phrase = "The limits on question types", "the limits on question types"

    def read(self, value: Any) -> dict[str, tuple[int, int]]:
        if not isinstance(value, Mapping) or not set(value) <= set(QUESTION_TYPES):
            raise Expected(f"an object whose keys are among {listed(QUESTION_TYPES, len(QUESTION_TYPES))}")
        if not all(is_range(limits, is_count) for limits in value.values()):
            raise Expected("two whole numbers for each type, the lowest then the highest")
        return {name: (int(low), int(high)) for name, (low, high) in value.items()}

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for name, (low, high) in blueprint.rules.types.items():
            yield self.count_row(np.flatnonzero(bank.has_type(name)), low, high, of_type(name))

    def find_nearest(self, trials: "Trials", changes: Changes) -> dict[str, list[float]] | None:
        if papers := trials.find_nearest_papers(self, changes):
            asked = trials.blueprint.rules.types
            return {
                name: widen_limits(asked[name], (trials.bank.has_type(name)[paper].sum() for paper in papers))
                for name in asked
            }
        return None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str | None:
        if not (value := changes[self.setting]):
            return None
        fixed, asked = trials.blueprint.changed(changes), trials.blueprint.rules.types
        moved = [name for name in asked if list(asked[name]) != value[name]]
        allowed = eligible(trials.bank, fixed)
        held = {name: int(trials.bank.has_type(name)[allowed].sum()) for name in moved}
        short = listed(
            f"{counted(count, 'question')} {of_type(name)}"
            for name, count in held.items()
            if count < asked[name][0] * fixed.forms
        )
        nearest = listed(span(*value[name]) for name in moved)
        supply = f"The bank offers {short}." if short else f"The nearest that works is {nearest}."
        wanted = listed(_describe_limits(name, asked[name]) for name in moved)
        return f"{describe_paper(fixed)} cannot have {wanted}. {supply}"

    def describe_value(self, trials: "Trials", value: Any) -> str:
        asked = trials.blueprint.rules.types
        moved = (name for name in asked if list(asked[name]) != value[name])
        return f"allow {listed(_describe_limits(name, value[name]) for name in moved)}"


def _describe_limits(type: str, limits: Sequence[int]) -> str:
    return f"{span(*limits) if limits[1] else 0} {of_type(type)}"
