"""The cases that the engine is measured on: blueprints, each with its bank and its known optimum."""

import json
import sys
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from assembly import Bank, Blueprint
from assembly.blueprint import OBJECTIVES
from benchmarks.baseline import solve_whole
from benchmarks.harness import DEMO, SHARED, TINY, choose
from testbank.formats.bank_files.reader import read_folder

WEIGHT_CASES = ((0.25, 0.25, 0.25, 0.25), (0.4, 0.2, 0.2, 0.2), (0.4, 0.1, 0.1, 0.4), (0.1, 0.4, 0.25, 0.25))


def name_cases(group: str) -> list[str]:
    """Return the names of one bank's four cases, one for each published weighting."""
    return [f"{group}-case{number}" for number in range(1, len(WEIGHT_CASES) + 1)]


LARGE_CASES = name_cases(choose(full="large", tiny="demo"))


def make_weight_cases(key_topics: list[str], length: int) -> list[dict[str, Any]]:
    """Return a blueprint's settings under each of the four published weightings."""
    settings = {
        "length": length,
        "difficulty": 0.5,
        "key_topics": key_topics,
        "bloom_mix": [0.1, 0.2, 0.4, 0.2, 0.1, 0],
    }
    return [settings | {"weights": dict(zip(OBJECTIVES, weights, strict=True))} for weights in WEIGHT_CASES]


class Cases:
    """The cases in a folder that holds banks/ and cases/, with the answers of an independent solver."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def expected(self) -> dict[str, Any]:
        """The status and scores of each case, by its name."""
        return json.loads((self.folder / "cases" / "expected.json").read_text())

    def read_settings(self, name: str) -> dict[str, Any]:
        return json.loads((self.folder / "cases" / f"{name}.json").read_text())

    def locate_bank(self, name: str) -> Path:
        return self.folder / "banks" / self.expected[name]["bank"]

    def read(self, name: str) -> tuple[Bank, Blueprint]:
        """Return a case's bank and blueprint. Django must be set up."""
        return _read_bank(self.locate_bank(name)), Blueprint.from_dict(self.read_settings(name))

    def get_optimum(self, name: str) -> float:
        return self.expected[name]["scores"]["fitness"]


class DemoCases(Cases):
    """Four cases on the demo course, for a tiny run. The baseline model gives their optima."""

    def __init__(self) -> None:
        super().__init__(DEMO)
        settings = make_weight_cases(["chain-rule", "related-rates"], length=5)
        self._settings = dict(zip(name_cases("demo"), settings, strict=True))

    @cached_property
    def expected(self) -> dict[str, Any]:
        return {
            name: {"status": "optimal", "scores": {"fitness": solve_whole(*self.read(name)).fitness}}
            for name in self._settings
        }

    def read_settings(self, name: str) -> dict[str, Any]:
        return self._settings[name]

    def locate_bank(self, name: str) -> Path:
        return self.folder


def load_cases(folder: Path = SHARED) -> Cases:
    """Return the cases in this folder, or exit if it has none. A tiny run gets those of the demo course."""
    if TINY:
        return DemoCases()
    if not (folder / "cases" / "expected.json").is_file():
        sys.exit(f"{folder} has no cases/expected.json. Name a folder with banks/ and cases/, or use --tiny.")
    return Cases(folder)


@cache
def _read_bank(folder: Path) -> Bank:
    from testbank.actions.bank.loading import build_bank  # needs Django to be set up

    return build_bank(*read_folder(folder))
