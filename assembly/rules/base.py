"""What every rule provides, and the pieces that several rules share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.arrays import Ints
from assembly.bank import Bank
from assembly.rules.rows import Row
from assembly.wording import counted

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials

Changes = dict[str, Any]  # new values by setting, as `Blueprint.changed` takes them


class Rule(ABC):
    """A setting that can make a paper impossible: its parsing, its rows, its wording and its fix."""

    setting: str  # its place in a blueprint: "rules.minutes"
    label: str  # starts a message about a bad value: "The total minutes"
    phrase: str  # names it inside a sentence: "the total minutes"
    blame: int  # of settings that clash, those with a lower number are blamed and loosened first
    names_questions = False  # whether its value lists questions by id
    follows_others = False  # whether its rows move with the length or with other rules
    off: Any = None  # the value that turns it off
    turning_off = ""  # the fix that turns it off, if "drop <phrase>" will not do

    @property
    def name(self) -> str:
        """The setting without its prefix, as results give it."""
        return self.setting.removeprefix("rules.")

    @abstractmethod
    def read(self, value: Any) -> Any:
        """Read its JSON value, or raise `parsing.Expected`."""

    def value(self, blueprint: "Blueprint") -> Any:
        """Return what the blueprint asks for."""
        return getattr(blueprint.rules if "." in self.setting else blueprint, self.name)

    def is_on(self, blueprint: "Blueprint") -> bool:
        return bool(self.value(blueprint))

    def find_unknown(self, bank: Bank, blueprint: "Blueprint") -> str:
        """Return a message if it names something that the bank lacks."""
        return ""

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        """Yield the linear rows that a paper must meet. Called only when the rule is on."""
        yield from ()

    def describe_breach(self, row: Row, total: float, ids: Sequence[str]) -> str:
        """Say how a paper breaks one of its rows. `ids` are the paper's questions in that row."""
        return f"The paper has {row.describe_amount(total)}; you asked for {row.describe_limits()}."

    def find_nearest(self, trials: "Trials", changes: Changes) -> Any:
        """Return the value nearest the asked one that gives a paper. `changes` gives one, with it off."""
        return None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str | None:
        """Set the asked value beside the nearest one that works, which `changes` holds."""
        return None

    def describe_refusal(self, trials: "Trials") -> str:
        """Say that the rule cannot be met, when no nearest value is known."""
        asked = self.value(trials.blueprint)
        amount = f" of {asked}" if isinstance(asked, int) else ""
        return f"{describe_paper(trials.blueprint)} cannot keep to {self.phrase}{amount}."

    def describe_fix(self, trials: "Trials", value: Any) -> str:
        """Name the change from what was asked to `value`, as in "allow 41 minutes"."""
        if value is None:
            return self.turning_off or f"drop {self.phrase}"
        return self.describe_value(trials, value)

    def describe_value(self, trials: "Trials", value: Any) -> str:
        """Name a change to a value that `find_nearest` gave."""
        return f"change {self.phrase}"

    def count_row(self, questions: Ints, low: float, high: float, subject: str) -> Row:
        """Make a row that limits how many of these questions are chosen."""
        return Row(self.name, questions, np.ones(len(questions)), low, high, "question", subject)

    def tester(self, trials: "Trials", changes: Changes) -> Callable[[Any], bool]:
        """Return a test of whether a value of this rule gives a paper, beside the other changes."""
        return lambda value: trials.works(changes | {self.setting: value})


def find_positions(bank: Bank, ids: Sequence[str]) -> Ints:
    """Return the questions' positions. One that has left the bank cannot be chosen, so it is dropped."""
    return np.array([bank.position[id] for id in ids if id in bank.position], dtype=np.int64)


def find_last_working(good: int, bad: int, works: Callable[[int], bool]) -> int:
    """Bisect between a number that works and one that does not, for the working one nearest `bad`."""
    while abs(good - bad) > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def widen_limits(limits: Sequence[float], totals: Iterable[float]) -> list[float]:
    """Widen limits just enough to hold each of these totals."""
    totals = [round(float(total), 6) for total in totals]
    ends = min(limits[0], *totals), max(limits[1], *totals)
    return [math.floor(end) if end == math.floor(end) else end for end in ends]


def describe_questions(blueprint: "Blueprint") -> str:
    """Name what is asked for, as in "20 questions with answers"."""
    words = [counted(blueprint.length, "question")]
    if blueprint.shortest < blueprint.length:
        words.insert(0, "up to")
    if blueprint.scope:
        words.append("in scope")
    if blueprint.rules.require_answer:
        words.append("with an answer" if blueprint.length == 1 else "with answers")
    return " ".join(words)


def describe_forms(blueprint: "Blueprint") -> str:
    """Return "3 forms of ", or nothing for a single paper."""
    return f"{blueprint.forms} forms of " if blueprint.forms > 1 else ""


def describe_paper(blueprint: "Blueprint") -> str:
    """Start a sentence, as in "A paper of 20 questions"."""
    start = f"Each of {describe_forms(blueprint)}" if blueprint.forms > 1 else "A paper of "
    return start + describe_questions(blueprint)


def verb_ending(blueprint: "Blueprint") -> str:
    """Return the "s" of "1 question needs", or nothing."""
    return "s" * (blueprint.length == blueprint.forms == 1)
