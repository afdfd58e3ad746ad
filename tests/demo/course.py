"""The shipped CSV files, with the mathematics in each question's text at hand."""

import csv
import re
from dataclasses import dataclass
from importlib.resources import files

import sympy

from testbank.formats.bank_files.part_cells import read_parts
from tests.demo.latex import parse, x

MATHS = re.compile(r"(?<!\\)\$\$?(.+?)\$\$?")


def rows(name):
    with (files("testbank.demo") / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@dataclass(frozen=True)
class Question:
    type: str
    text: str
    choices: str
    answer: str

    def __getitem__(self, index):
        """The value of a formula in the text, by position."""
        return parse(MATHS.findall(self.text)[index])

    def __call__(self, name):
        """What the text first defines `name` or `name(x)` to be."""
        definition = re.compile(rf"{name}(\(\w\))? = ")
        return parse(next(filter(definition.match, MATHS.findall(self.text))))

    @property
    def equation(self):
        """The first equation in the text, as its left side minus its right."""
        left, right = next(formula for formula in MATHS.findall(self.text) if "=" in formula).split("=")
        return parse(left) - parse(right)

    def row(self, label):
        """A row of the table in the text, keyed by column heading; empty if there is none."""
        heading, *body = (MATHS.findall(line) for line in self.text.splitlines() if line.startswith("| $"))
        return {
            parse(point): parse(value)
            for cells in body
            if cells[0] == label
            for point, value in zip(heading[1:], cells[1:], strict=True)
        }

    def tabulated(self, name):
        """A polynomial with the values and slopes that the table gives for the function `name`."""
        values, slopes = self.row(f"{name}(x)") or self.row(f"{name}(t)"), self.row(f"{name}'(x)")
        unknowns = sympy.symbols(f"c:{len(values) + len(slopes)}")
        f = sum(unknown * x**power for power, unknown in enumerate(unknowns))
        conditions = [f.subs(x, point) - value for point, value in values.items()]
        conditions += [f.diff(x).subs(x, point) - value for point, value in slopes.items()]
        return f.subs(sympy.solve(conditions, unknowns))


ROWS = rows("questions.csv")
PASSAGES = {"": ""} | {row["id"]: row["text"] + "\n\n" for row in rows("passages.csv")}
QUESTIONS = {
    row["id"]: Question(row["type"], PASSAGES[row["passage"]] + row["text"], row["choices"], row["answer"])
    for row in ROWS
}
# Each part, by its question's id and its place, as a question of its own.
QUESTIONS |= {
    (row["id"], place): Question(row["type"], f"{row['text']} {part.text}", "", part.answer)
    for row in ROWS
    for place, part in enumerate(read_parts(row["parts"]))
}
