"""Rules that bar questions outright: the scope, a list to exclude, the need for an answer, and recent use."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.arrays import Flags, Ints, pack
from assembly.bank import Bank
from assembly.parsing import read_count, read_flag, read_ids
from assembly.rules.base import Changes, Rule, describe_forms, find_last_working, find_positions
from assembly.rules.named_questions import Listing
from assembly.rules.rows import Row
from assembly.wording import counted, last_papers

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials


def scope_of(bank: Bank, blueprint: "Blueprint") -> Flags:
    """Flag the topics taught so far, with their prerequisites (V)."""
    return bank.graph.covered_by(blueprint.scope or bank.graph.topics)


class Bar(Rule):
    """A rule whose one row holds the questions that cannot be chosen."""

    def describe_cause(self, asked: Any) -> str:
        """Name the rule as the subject of "... leaves 12 of the bank's 200"."""
        return self.phrase

    def describe_refusal(self, trials: "Trials") -> str:
        blueprint = trials.blueprint
        others = [rule for rule in BARS if rule is not self]
        alone = len(eligible(trials.bank, blueprint.changed(trials.turn_off(others))))
        cause = self.describe_cause(self.value(blueprint))
        left = f"{cause} leaves {alone:,} of the bank's {len(trials.bank):,}"
        if (together := len(eligible(trials.bank, blueprint))) < alone:
            left += f", and the other settings {together:,} of those"
        return f"You asked for {describe_forms(blueprint)}{counted(blueprint.length, 'question')}; {left}."


class Scope(Bar):
    """The topics taught so far. A question that needs any other is barred."""

    setting, blame = "scope", 160
    label, phrase, turning_off = "The scope", "the scope", "use every topic of the course"

    def read(self, value: Any) -> tuple[str, ...]:
        return read_ids(value)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        outside = (bank.cover & ~pack(scope_of(bank, blueprint))).any(axis=1)
        yield self.count_row(np.flatnonzero(outside), 0, 0, "outside the scope")


class Exclude(Listing, Bar):
    """Questions that must not be on the paper."""

    setting, blame = "rules.exclude", 140
    label, phrase = "The questions to exclude", "the questions to exclude"
    verb, undoing = "do without", "stop excluding"

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        yield self.count_row(find_positions(bank, blueprint.rules.exclude), 0, 0, "on the excluded list")

    def describe_cause(self, asked: Any) -> str:
        return f"excluding {len(asked):,}"


class RequireAnswer(Bar):
    """Only questions that have a key."""

    setting, blame = "rules.require_answer", 150
    label, phrase = "Whether answers are required", "the need for answers"
    turning_off = "allow questions without an answer"

    def read(self, value: Any) -> bool:
        return read_flag(value)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        yield self.count_row(np.flatnonzero(~bank.has_answer), 0, 0, "without an answer")


class NotInLast(Bar):
    """No question from so many recent papers."""

    setting, blame = "rules.not_in_last", 80
    label, phrase = "The number of recent papers to avoid", "the ban on recently used questions"
    turning_off = "allow recently used questions"

    def read(self, value: Any) -> int:
        return read_count(value, 0, 100)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        last = blueprint.rules.not_in_last
        yield self.count_row(np.flatnonzero(bank.papers_ago <= last), 0, 0, f"used in {last_papers(last)}")

    def find_nearest(self, trials: "Trials", changes: Changes) -> int | None:
        return find_last_working(0, self.value(trials.blueprint), self.tester(trials, changes)) or None

    def describe_cause(self, asked: Any) -> str:
        return f"avoiding {last_papers(asked)}"

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"avoid only {last_papers(value)}"


BARS = (Scope(), Exclude(), RequireAnswer(), NotInLast())


def eligible(bank: Bank, blueprint: "Blueprint") -> Ints:
    """Return the positions of the questions that no rule bars outright."""
    allowed = np.ones(len(bank), dtype=bool)
    for rule in BARS:
        for row in rule.rows(bank, blueprint) if rule.is_on(blueprint) else ():
            allowed[row.questions] = False
    return np.flatnonzero(allowed)
