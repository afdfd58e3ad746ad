"""Which settings of an impossible blueprint clash, and the nearest values that give a paper."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from assembly.bank import Bank
from assembly.blueprint import MAX_LENGTH, Blueprint
from assembly.diagnosis.feasibility import Verdict, decide
from assembly.solvers.run import Run

Changes = dict[str, Any]

# Where there is a choice, those listed first are blamed and loosened: a number is the easiest to give on.
SETTINGS = (
    "rules.minutes",
    "rules.points",
    "rules.max_per_topic",
    "rules.min_per_key_topic",
    "rules.types",
    "forms",
    "max_overlap",
    "rules.not_in_last",
    "rules.unlike",
    "rules.avoid_similar",
    "rules.enemies",
    "rules.together",
    "rules.include",
    "rules.exclude",
    "rules.require_answer",
    "scope",
)
LISTS = ("rules.include", "rules.exclude", "rules.enemies", "rules.together")
_TRIAL_SHARE = 0.4  # of the time left, so that one hard trial does not starve the rest
_LENGTH_TRIALS = 8


def value_of(blueprint: Blueprint, setting: str) -> Any:
    return getattr(blueprint.rules if "." in setting else blueprint, setting.removeprefix("rules."))


class Trials:
    """Tries changes to one blueprint. Whatever it offers has been solved with all the other settings."""

    def __init__(self, bank: Bank, blueprint: Blueprint, run: Run) -> None:
        self.bank, self.blueprint, self.run = bank, blueprint, run
        self.undecided = 0  # trials that ran out of time
        self.settings = [
            setting
            for setting in SETTINGS
            if (blueprint.forms > 1 if setting in ("forms", "max_overlap") else value_of(blueprint, setting))
        ]
        self._known: dict[str, Verdict] = {}

    def verdict(self, changes: Changes, **options: Any) -> Verdict:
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
        return bool(self.verdict(changes).possible)

    def off(self, settings: Iterable[str]) -> Changes:
        unlimited = {"forms": 1, "max_overlap": MAX_LENGTH}
        return {setting: unlimited.get(setting) for setting in settings}

    def only(self, kept: Sequence[str]) -> Changes:
        return self.off(setting for setting in self.settings if setting not in kept)

    def smallest_clash(self) -> list[str]:
        """A setting goes only when the rest are proven impossible without it."""
        clash = self.settings
        while True:
            before = clash
            for setting in reversed(before):
                rest = [other for other in clash if other != setting]
                if self.verdict(self.only(rest)).possible is False:
                    clash = rest
            # Dropping `include` can tighten `unlike`, so a setting that was needed may be so no longer.
            if clash == before or "rules.unlike" not in clash:
                return clash

    def repair(self, setting: str, clash: Sequence[str]) -> Changes | None:
        """Loosens one setting of a clash, and those of any other clash that would remain."""
        dropped = [setting]
        if not self.works(self.off(dropped)):
            kept = [other for other in clash if other != setting]
            if not self.works(self.only(kept)):
                return None
            for other in reversed(self.settings):
                if other not in clash and self.works(self.only([*kept, other])):
                    kept.append(other)
            dropped += [other for other in self.settings if other != setting and other not in kept]
        changes = self.off(dropped)
        # Lists go first: a number can give a little more, so that fewer named questions have to.
        for name in sorted(dropped, key=lambda name: name not in LISTS):
            others = {other: value for other, value in changes.items() if other != name}
            if name != setting and self.works(others):
                changes = others
            elif self.works(nearer := changes | {name: self._nearest(name, changes)}):
                changes = nearer
        return changes

    def other_length(self) -> int | None:
        """The nearest length at which every setting can stay as it is."""
        asked, exact = self.blueprint.length, self.blueprint.length_mode == "exact"
        loose = self.off({"rules.unlike"} & {*self.settings})  # its limit moves with the length

        def within(distance: int) -> bool:
            lengths = max(1, asked - distance) if exact else 1, min(MAX_LENGTH, asked + distance)
            return bool(self.verdict(loose, lengths=lengths).possible)

        if not within(MAX_LENGTH):
            return None
        least = _last_working(MAX_LENGTH, 0, within)
        lengths = sorted(range(1 if exact else asked, MAX_LENGTH + 1), key=lambda n: abs(n - asked))
        nearest = [length for length in lengths if abs(length - asked) >= least][:_LENGTH_TRIALS]
        return next((length for length in nearest if self.works({"length": length})), None)

    def _nearest(self, setting: str, changes: Changes) -> Any:
        """`changes` works, and has this setting off."""
        asked = value_of(self.blueprint, setting)

        def works(value: Any) -> bool:
            return self.works(changes | {setting: value})

        if setting in ("rules.minutes", "rules.points", "rules.types"):
            return self._widened(setting, changes)
        if setting in ("rules.max_per_topic", "max_overlap"):
            return _last_working(self.blueprint.length, asked, works)
        if setting in ("rules.min_per_key_topic", "rules.not_in_last"):
            return _last_working(0, asked, works) or None
        if setting == "forms":
            return _last_working(1, asked, works)
        if setting in LISTS:
            items = [item if isinstance(item, str) else list(item) for item in asked]
            return _most_kept([], items, works) or None
        return None

    def _widened(self, setting: str, changes: Changes) -> Any:
        bank, rule, asked = self.bank, setting.removeprefix("rules."), value_of(self.blueprint, setting)
        others = {other: value for other, value in changes.items() if other != setting}
        papers = self.verdict(others, stretch=rule).papers
        if not papers:
            return None

        def holding(limits: Sequence[float], values: Any) -> list[float]:
            totals = [round(float(np.sum(values[paper])), 6) for paper in papers]
            ends = min(limits[0], *totals), max(limits[1], *totals)
            return [math.floor(end) if end == math.floor(end) else end for end in ends]

        if rule != "types":
            return holding(asked, getattr(bank, rule))
        return {name: holding(asked[name], bank.type == bank.type_codes.get(name, -1)) for name in asked}


def _last_working(good: int, bad: int, works: Callable[[int], bool]) -> int:
    while abs(good - bad) > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return good


def _most_kept(kept: list, items: list, works: Callable[[list], bool]) -> list:
    """Adds items to `kept` until no other fits, by halves, so that long lists take few trials."""
    if works(kept + items):
        return kept + items
    if len(items) == 1:
        return kept
    half = len(items) // 2
    return _most_kept(_most_kept(kept, items[:half], works), items[half:], works)
