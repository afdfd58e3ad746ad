"""Random exams, written in varied styles, are read back as they were meant."""

import random
import re
from dataclasses import dataclass, field

import pytest

from testbank.formats.detect import read_file
from testbank.formats.documents import read_question
from testbank.formats.files.source import Source
from testbank.formats.text import read as read_text

NOUNS = ["oak", "elm", "fern", "moss", "river", "delta", "magma", "basalt", "enzyme", "prism", "comet"]
NUMBERS = ["{}. ", "{}) ", "Q{}. ", "Question {}: ", "Aufgabe {}: ", "Zadatak {}. ", "({}) ", "**{}.** "]
LETTERS = [("abcde", "{}) "), ("ABCDE", "{}. "), ("abcde", "({}) "), ("абвгд", "{}) "), ("12345", "{}) ")]
POINTS = ["({} points) ", "[{} marks] ", "({} puntos) ", "({}\xa0pts) "]
COVERS = [
    "",
    "Field Studies\n\nName: ____________\n\n",
    "Instructions:\n1. Write your name on every page.\n2. No calculators.\n3. Stay seated.\n\n",
]


@dataclass
class Question:
    stem: str
    choices: list = field(default_factory=list)
    right: int | None = None
    parts: list = field(default_factory=list)
    points: int | None = None
    passage: str = ""


def make_phrase(chance):
    return " ".join(chance.sample(NOUNS, 2))


def make_question(chance, is_keyed):
    kind = chance.choice(["choices", "choices", "parts", "open"])
    question = Question("", points=chance.choice([None, 2, 5]))
    if kind == "choices":
        question.stem = f"Which is nearest to the {make_phrase(chance)}?"
        question.choices = chance.sample(NOUNS, chance.randint(3, 5))
        question.right = chance.randrange(len(question.choices)) if is_keyed else None
    elif kind == "parts":
        question.stem = f"A {make_phrase(chance)} is measured twice."
        verbs = chance.sample(["Describe", "Sketch", "Calcula", "Estimate", "Find"], chance.randint(2, 4))
        question.parts = [f"{verb} the {make_phrase(chance)}." for verb in verbs]
    else:
        question.stem = f"Explain the {make_phrase(chance)}."
    return question


def write_exam(chance):
    """Return an exam's text, and the questions that it holds."""
    number, points, gap = chance.choice(NUMBERS), chance.choice(POINTS), chance.choice(["\n", "\n\n"])
    alphabet, letter = chance.choice(LETTERS if number[0].isalpha() else LETTERS[:-1])
    keying = chance.choice(["", "star", "line", "end"])
    restarts = keying != "end" and "Zadatak" not in number and chance.random() < 0.4
    has_footers = chance.random() < 0.3
    text, questions, key, count = chance.choice(COVERS), [], [], 0
    for section in "AB":
        text += f"Section {section}\n\n"
        count = 0 if restarts else count
        size, passage = chance.randint(2, 5), ""
        for index in range(size):
            count += 1
            if index == size - 2 and chance.random() < 0.3:
                passage = f"The {make_phrase(chance)} lies north of the {make_phrase(chance)}."
                text += f"Questions {count}-{count + 1} refer to this text.\n{passage}\n\n"
            question = make_question(chance, bool(keying))
            question.passage = passage
            questions.append(question)
            lines = [
                number.format(count) + points.format(question.points) * bool(question.points) + question.stem
            ]
            for place, item in enumerate(question.choices or question.parts):
                star = "*" * (keying == "star" and place == question.right)
                lines.append(star + letter.format(alphabet[place]) + item)
            if question.right is not None and keying == "line":
                lines.append(f"Answer: {'ABCDE'[question.right]}")
            if question.right is not None and keying == "end":
                key.append(f"{count}. {'ABCDE'[question.right]}")
            text += gap.join(lines) + "\n\n"
        text += f"Survey of Nature\n\nPage {'AB'.index(section) + 1} of 2\n\n" * has_footers
    return text + ("Answer key\n" + "\n".join(key) if key else ""), questions


def describe(entry):
    content = entry.content
    return Question(
        content.text,
        [choice.text for choice in content.choices],
        next((place for place, choice in enumerate(content.choices) if choice.correct), None),
        [part.text for part in content.parts],
        entry.labels.points,
        content.passage.text if content.passage else "",
    )


@pytest.mark.parametrize("seed", range(4))
def test_random_exams_are_read_back(seed):
    chance = random.Random(seed)
    for _ in range(40):
        text, questions = write_exam(chance)
        reading = read_file(text.encode(), "exam.txt")
        assert list(map(describe, reading.entries)) == questions, text
        for entry, question in zip(reading.entries, questions, strict=True):
            question.passage = ""
            assert describe(read_question(entry.excerpt)) == question, entry.excerpt


def test_no_word_of_a_damaged_exam_vanishes():
    chance = random.Random(9)
    for _ in range(150):
        lines = write_exam(chance)[0].split("\n")
        marks = [f"zq{first}{second}" for first, second in zip("abcdefgh", "ijklmnop", strict=True)]
        for mark in marks:
            place = chance.randrange(len(lines))
            lines[place : place + chance.randrange(2)] = [
                chance.choice(["{}", "3. {}", "b) {}", "{}?"]).format(mark)
            ]
        text = "\n".join(lines)
        reading = read_text(Source(text.encode(), "exam.txt"))
        shown = [
            *(
                piece
                for entry in reading.entries
                for piece in (*entry.content.texts(), entry.title, *entry.category)
            ),
            *(piece for other in (*reading.left_out, *reading.skipped) for piece in other.excerpt),
        ]
        assert set(re.findall(r"zq\w\w", text)) <= set(re.findall(r"zq\w\w", " ".join(shown))), text
