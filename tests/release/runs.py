"""Run commands on frozen inputs, and give their JSON. A release's record holds the inputs and the JSON."""

import csv
import json
import random
import shutil
from contextlib import chdir, suppress
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

from django.core.management import call_command

from tests.release.comparing import WORDING, blank_out
from tests.support.needs import ROOT

# Neither the course of a search, nor how tight its bound is, nor any wording is promised.
FREE_TO_CHANGE = ("seconds", "history", "bound", "weakest_bound", *WORDING)
QUIZ = {"length": 8, "difficulty": 0.45, "key_topics": ["chain-rule", "continuity"]}
RULES = {
    "min_per_key_topic": 2,
    "max_per_topic": 2,
    "points": [25, 40],
    "minutes": [30, 70],
    "types": {"multiple_choice": [2, 4], "essay": [0, 1]},
    "require_answer": True,
    "avoid_similar": True,
}
NAMED = {
    "include": ["q1"],
    "exclude": ["q2"],
    "enemies": [["q1", "q3"]],
    "together": [["q1", "q4"]],
    "unlike": [f"q{n}" for n in range(5, 451, 3)],
}
WEIGHTED = {
    "length": 12,
    "length_mode": "at_most",
    "scope": ["trig-derivatives", "chain-rule", "continuity"],
    "bloom_mix": [1, 2, 4, 2, 1, 0],
    "weights": {"emphasis": 4, "coverage": 1, "bloom": 2, "difficulty": 3},
    "load_weights": [1, 2, 1],
    "decay": 0.7,
}
SHORT_SEARCH = {"search": {"population": 30, "epochs": 10}}
# The bank, the blueprint's changes to QUIZ, and the flags. `auto` searches otherwise above 300 questions.
PAPERS = {
    "a quiz": ("demo", {}, ""),
    "a quiz by lp": ("demo", {}, "--method lp --seed 5"),
    "a final with no key topics": ("demo", {"length": 20, "difficulty": 0.55, "key_topics": []}, "--seed 1"),
    "rules": ("demo", {"length": 10, "rules": RULES}, "--seed 2"),
    "scope and weights": ("demo", WEIGHTED, ""),
    "parallel forms": ("demo", {"length": 5, "forms": 3, "max_overlap": 1}, ""),
    "alternatives": ("demo", {"length": 5, "alternatives": 3}, ""),
    "a clash": ("demo", {"rules": {"minutes": [0, 5]}}, ""),
    "a larger bank": ("simulated", {}, "--seed 3"),
    "named questions": ("simulated", {"rules": NAMED}, ""),
    **{
        f"the method {method}": ("demo", SHORT_SEARCH, f"--method {method} --seed 7")
        for method in ("dpga-as", "ga", "ga-as", "aco", "pso", "random")
    },
}
OTHERS = {
    "marks as letters": "item_analysis letters.csv --key key.csv --points 2 --json",
    "an import": "import_questions quiz.txt --dry-run --json",
}
PASTED = """\
1. Which is prime? (2 points)
a) 9
*b) 11

2. Half of 1, to two places?
Answer: 0.50

3. Which is even?
a) 3
b) 4
Answer: E
"""


def list_runs():
    """Return the runs to record. No search comes near its time limit, so none depends on the clock."""
    papers = {
        name: {
            "command": f"assemble {bank} BLUEPRINT --json {flags}".strip(),
            "blueprint": QUIZ | changes | {"time_limit": 300},
        }
        for name, (bank, changes, flags) in PAPERS.items()
    }
    return papers | {name: {"command": command} for name, command in OTHERS.items()}


def run_command(run, inputs):
    """Return the JSON that one run prints, in the folder of its inputs."""
    with TemporaryDirectory() as scratch, chdir(inputs):
        blueprint, printed = Path(scratch, "blueprint.json"), StringIO()
        blueprint.write_text(json.dumps(run.get("blueprint")))
        words = [str(blueprint) if word == "BLUEPRINT" else word for word in run["command"].split()]
        with suppress(SystemExit):  # a clash prints its JSON and then exits
            call_command(*words, stdout=printed)
    return blank_out(json.loads(printed.getvalue()), FREE_TO_CHANGE)


def write_inputs(folder):
    """Freeze the demo course as it is today, and make up a larger bank and a class's marks."""
    demo, chance = ROOT / "testbank" / "demo", random.Random(0)
    for bank in ("demo", "simulated"):
        (folder / bank).mkdir(parents=True)
        shutil.copyfile(demo / "topics.csv", folder / bank / "topics.csv")
    shutil.copyfile(demo / "passages.csv", folder / "demo" / "passages.csv")
    # The engine asks of a solution only whether there is one.
    questions = [row | {"solution": row["solution"] and "Yes."} for row in _read_rows(demo / "questions.csv")]
    _write_rows(folder / "demo" / "questions.csv", questions)
    topics = [row["id"] for row in _read_rows(demo / "topics.csv")]
    simulated = [
        {"id": f"q{n}", "text": f"Q{n}", "topics": ";".join(chance.sample(topics, chance.randint(1, 2)))}
        | {"bloom": chance.randint(1, 6), "steps": chance.randint(1, 8)}
        for n in range(1, 451)
    ]
    _write_rows(folder / "simulated" / "questions.csv", simulated)
    key = {"Q1": "A", "Q2": "C", "Q3": "B"}
    _write_rows(folder / "key.csv", [{"item": item, "key": letter} for item, letter in key.items()])
    letters = [
        {item: right if chance.random() < skill / 30 else chance.choice("ABC") for item, right in key.items()}
        for skill in range(30)
    ]
    _write_rows(folder / "letters.csv", letters)
    (folder / "quiz.txt").write_text(PASTED)


def _read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def _write_rows(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
