"""Rules between parallel forms. They have no rows, since a row is about one paper."""

from typing import TYPE_CHECKING, Any

from assembly.parsing import MAX_LENGTH, read_count
from assembly.rules.base import Changes, Rule, describe_questions, find_last_working
from assembly.wording import counted

if TYPE_CHECKING:
    from assembly.blueprint import Blueprint
    from assembly.diagnosis.trials import Trials

MAX_FORMS = 10


class Forms(Rule):
    """The number of parallel forms."""

    setting, blame, off = "forms", 60, 1
    label, phrase = "The number of forms", "the number of forms"

    def read(self, value: Any) -> int:
        return read_count(value, 1, MAX_FORMS)

    def is_on(self, blueprint: "Blueprint") -> bool:
        return blueprint.forms > 1

    def find_nearest(self, trials: "Trials", changes: Changes) -> int:
        return find_last_working(1, trials.blueprint.forms, self.tester(trials, changes))

    def describe_clash(self, trials: "Trials", changes: Changes) -> str:
        fixed = trials.blueprint.changed(changes)
        most = f"{counted(fixed.forms, 'form')} of {describe_questions(fixed)}"
        return f"The bank gives at most {most}; you asked for {trials.blueprint.forms}."

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"make {counted(value, 'form')}"


class MaxOverlap(Rule):
    """The most questions that any two forms share."""

    setting, blame, off = "max_overlap", 70, MAX_LENGTH
    label, phrase = "The overlap between forms", "the overlap between forms"

    def read(self, value: Any) -> int:
        return read_count(value, 0, MAX_LENGTH)

    def is_on(self, blueprint: "Blueprint") -> bool:
        return blueprint.forms > 1

    def find_nearest(self, trials: "Trials", changes: Changes) -> int:
        asked = trials.blueprint
        return find_last_working(asked.length, asked.max_overlap, self.tester(trials, changes))

    def describe_clash(self, trials: "Trials", changes: Changes) -> str:
        fixed = trials.blueprint.changed(changes)
        forms = f"{fixed.forms} forms of {describe_questions(fixed)}"
        allowed = trials.blueprint.max_overlap
        return f"{forms} need an overlap of at least {fixed.max_overlap}; you allowed {allowed}."

    def describe_value(self, trials: "Trials", value: Any) -> str:
        return f"let two forms share {counted(value, 'question')}"
