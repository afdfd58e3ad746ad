"""Rules that count questions by their main topic."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from assembly.bank import Bank
from assembly.parsing import MAX_LENGTH, read_count
from assembly.rules.base import (
    Changes,
    Rule,
    describe_forms,
    describe_paper,
    describe_questions,
    find_last_working,
    verb_ending,
)
from assembly.rules.eligibility import eligible
from assembly.rules.rows import Row
from assembly.wording import counted, listed, sentence

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials


class MinPerKeyTopic(Rule):
    """The fewest questions on each key topic."""

    setting, blame = "rules.min_per_key_topic", 40
    label, phrase = "The minimum per key topic", "the minimum per key topic"

    def read(self, value: Any) -> int:
        return read_count(value, 0, MAX_LENGTH)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        for topic in blueprint.key_topics:
            questions = np.flatnonzero(bank.main_topic == bank.graph.position[topic])
            yield self.count_row(questions, self.value(blueprint), np.inf, f"on {bank.graph.name(topic)}")

    def find_nearest(self, trials: "Trials", changes: Changes) -> int | None:
        return find_last_working(0, self.value(trials.blueprint), self.tester(trials, changes)) or None

    def describe_clash(self, trials: "Trials", changes: Changes) -> str:
        graph, asked = trials.bank.graph, self.value(trials.blueprint)
        fixed = trials.blueprint.changed(changes)
        stock = np.bincount(trials.bank.main_topic[eligible(trials.bank, fixed)], minlength=len(graph.topics))
        counts = {graph.name(topic): stock[graph.position[topic]] for topic in fixed.key_topics}
        short = listed(f"{counted(n, 'question')} on {name}" for name, n in counts.items() if n < asked)
        reach = f"{describe_paper(fixed)} can have at most {changes[self.setting] or 0} on every key topic"
        return f"{reach}; you asked for {asked}." + (f" The bank offers {short}." if short else "")

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"ask for {value} per key topic"


class MaxPerTopic(Rule):
    """The most questions on any one topic."""

    setting, blame = "rules.max_per_topic", 30
    label, phrase = "The maximum per topic", "the maximum per topic"

    def read(self, value: Any) -> int:
        return read_count(value, 1, MAX_LENGTH)

    def rows(self, bank: Bank, blueprint: "Blueprint") -> Iterator[Row]:
        graph, most = bank.graph, self.value(blueprint)
        for topic, questions in zip(graph.topics, bank.group_by_main_topic(), strict=True):
            if len(questions) > most:
                yield self.count_row(questions, 0, most, f"on {graph.name(topic)}")

    def find_nearest(self, trials: "Trials", changes: Changes) -> int:
        asked = trials.blueprint
        return find_last_working(asked.length, self.value(asked), self.tester(trials, changes))

    def describe_clash(self, trials: "Trials", changes: Changes) -> str | None:
        if not (value := changes[self.setting]):
            return None
        fixed = trials.blueprint.changed(changes)
        need = f"{describe_forms(fixed)}{describe_questions(fixed)} need{verb_ending(fixed)}"
        return sentence(f"{need} room for {value} on one topic; you allowed {self.value(trials.blueprint)}")

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"allow {value} per topic"
