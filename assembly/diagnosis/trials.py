"""Finds which rules of an impossible blueprint clash, and the nearest values that give a paper."""

from collections.abc import Iterable, Sequence
from typing import Any

from assembly.arrays import Ints
from assembly.bank import Bank
from assembly.blueprint import Blueprint
from assembly.diagnosis.feasibility import Verdict, decide
from assembly.parsing import MAX_LENGTH
from assembly.rules import rules_of
from assembly.rules.base import Changes, Rule, find_last_working
from assembly.solvers.run import Run

_TRIAL_SHARE = 0.4  # of the time left, so that one hard trial does not starve the rest
_LENGTH_TRIALS = 8


class Trials:
    """Tries changes to one blueprint. Whatever it offers has been solved with all the other settings."""

    def __init__(self, bank: Bank, blueprint: Blueprint, run: Run) -> None:
        self.bank, self.blueprint, self.run = bank, blueprint, run
        self.undecided = 0  # trials that ran out of time
        self.rules = sorted(rules_of(blueprint), key=lambda rule: rule.blame)
        self._known: dict[str, Verdict] = {}

    def decide(self, changes: Changes, **options: Any) -> Verdict:
        """Decide whether the changed blueprint has a paper. `options` go to `feasibility.decide`."""
        key = repr((sorted(changes.items()), options))
        if key not in self._known:
            changed = self.blueprint.changed(changes)
            self._known[key] = decide(self.bank, changed, self.run.portion(_TRIAL_SHARE), **options)
        verdict = self._known[key]
        self.undecided += verdict.possible is None or bool(
            verdict.possible and "stretch" in options and not verdict.nearest
        )
        return verdict

    def works(self, changes: Changes) -> bool:
        """Tell whether a paper was found."""
        return bool(self.decide(changes).possible)

    def fails(self, changes: Changes) -> bool:
        """Tell whether it is proven that there is no paper."""
        return self.decide(changes).possible is False

    def turn_off(self, rules: Iterable[Rule]) -> Changes:
        return {rule.setting: rule.off for rule in rules}

    def keep_only(self, kept: Sequence[Rule]) -> Changes:
        return self.turn_off(rule for rule in self.rules if rule not in kept)

    def find_nearest_papers(self, rule: Rule, changes: Changes) -> tuple[Ints, ...]:
        """Find a paper for each form that misses this rule by least, and meets the rest as changed."""
        others = {setting: value for setting, value in changes.items() if setting != rule.setting}
        return self.decide(others, stretch=rule.name).papers

    def find_smallest_clash(self) -> list[Rule]:
        """Find rules that clash. One is left out only when the rest are proven impossible without it."""
        clash = self.rules
        while True:
            before = clash
            for rule in reversed(before):
                rest = [other for other in clash if other is not rule]
                if self.fails(self.keep_only(rest)):
                    clash = rest
            # Dropping one rule can tighten another, so a rule that was needed may be so no longer.
            if clash == before or not any(rule.follows_others for rule in clash):
                return clash

    def repair(self, rule: Rule, clash: Sequence[Rule]) -> Changes | None:
        """Loosen one rule of a clash, and those of any other clash that would remain."""
        dropped = [rule]
        if not self.works(self.turn_off(dropped)):
            kept = [other for other in clash if other is not rule]
            if not self.works(self.keep_only(kept)):
                return None
            for other in reversed(self.rules):
                if other not in clash and self.works(self.keep_only([*kept, other])):
                    kept.append(other)
            dropped += [other for other in self.rules if other is not rule and other not in kept]
        changes = self.turn_off(dropped)
        # Lists go first: a number can give a little more, so that fewer named questions have to.
        for one in sorted(dropped, key=lambda one: not one.names_questions):
            others = {setting: value for setting, value in changes.items() if setting != one.setting}
            if one is not rule and self.works(others):
                changes = others
            elif self.works(nearer := changes | {one.setting: one.find_nearest(self, changes)}):
                changes = nearer
        return changes

    def find_other_length(self) -> int | None:
        """Find the nearest length at which every rule can stay as it is."""
        asked, exact = self.blueprint.length, self.blueprint.length_mode == "exact"
        loose = self.turn_off(rule for rule in self.rules if rule.follows_others)

        def within(distance: int) -> bool:
            lengths = max(1, asked - distance) if exact else 1, min(MAX_LENGTH, asked + distance)
            return bool(self.decide(loose, lengths=lengths).possible)

        if not within(MAX_LENGTH):
            return None
        least = find_last_working(MAX_LENGTH, 0, within)
        lengths = sorted(range(1 if exact else asked, MAX_LENGTH + 1), key=lambda n: abs(n - asked))
        nearest = [length for length in lengths if abs(length - asked) >= least][:_LENGTH_TRIALS]
        return next((length for length in nearest if self.works({"length": length})), None)
