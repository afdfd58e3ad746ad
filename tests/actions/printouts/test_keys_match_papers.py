"""Marks each version as a teacher would: the key's letters are looked up on the printed paper."""

import re
import shutil
import subprocess

import pytest

from testbank.actions.papers.exams import build_exam
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.printouts.print_settings import set_versions
from testbank.content import TYPES, Choice, Content, Gap
from testbank.printing import word
from testbank.printing.pdf.paper import key_pdf, paper_pdf
from tests.printing.samples import pdftotext
from tests.support.needs import require
from tests.support.print_builders import paper_of

LETTERS = "ABCD"


def picking(*texts, right=1):
    return tuple(Choice(text, index < right) for index, text in enumerate(texts))


PAIRS = {"France": "Paris", "Kenya": "Nairobi", "Peru": "Lima"}
PLANETS = ["Mercury", "Venus", "Earth", "Mars"]
BOTH = (Choice("Oak"), Choice("Iron"), Choice("Elm"), Choice("Both A and C", True), Choice("Tin"))
CONTENTS = [
    Content("Metal: which?", "multiple_choice", picking("Zinc", "Wool", "Clay", "None of the above")),
    Content("Tree: which?", "multiple_choice", BOTH),
    Content("Birds: which?", "multiple_answer", picking("Wren", "Rook", "Newt", "Vole", "Carp", right=2)),
    Content("Ice sinks.", "true_false", answer="False"),
    Content("Rule for a product?", answer="Leibniz"),
    Content("Half of one?", "numerical", answer="0.50"),
    Content(
        "Capitals.", "matching", (*(Choice(a, match=b) for a, b in PAIRS.items()), Choice("", match="Oslo"))
    ),
    Content("Planets.", "ordering", tuple(map(Choice, PLANETS))),
    Content("Curves are [[1]].", "cloze", gaps=(Gap(("concave",), ("concave", "convex", "flat")),)),
    Content("Discuss limits.", "essay", solution="Epsilon"),
]
WRITTEN = {"Ice": "False", "Rule": "Leibniz", "Half": "0.50", "Curves": "concave", "Discuss": "Epsilon"}


def as_pdf(exams, _folder):
    return [(paper_pdf(exam), key_pdf(exam)) for exam in exams]


def through_word(exams, folder):
    """Word's letters are list numbering, so only a word processor can say what they are."""
    require(shutil.which("soffice"), "LibreOffice is not installed")
    for exam in exams:
        (folder / f"paper{exam.version}.docx").write_bytes(word.paper_docx(exam))
        (folder / f"key{exam.version}.docx").write_bytes(word.key_docx(exam))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", *folder.glob("*.docx")]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=300)
    return [[(folder / f"{name}{e.version}.pdf").read_bytes() for name in ("paper", "key")] for e in exams]


def by_number(document):
    """What follows each question's number and points."""
    parts = re.split(r"(\d+)\. ?\[(\d+) points?\]", " ".join(pdftotext(document, "-raw").split()))
    return {(parts[at], parts[at + 1]): parts[at + 2] for at in range(1, len(parts), 3)}


@pytest.mark.parametrize("write", [as_pdf, through_word])
def test_the_key_names_the_right_text_in_every_version(course, curator, write, tmp_path):
    assert {content.type for content in CONTENTS} == set(TYPES)
    paper = paper_of(curator, course, CONTENTS)
    set_versions(curator, paper, len(LETTERS), True)
    finalise_paper(curator, paper)
    sequences, metal_letters = set(), set()
    for documents in write([build_exam(paper, 1, letter) for letter in LETTERS], tmp_path):
        asked, answered = map(by_number, documents)
        assert list(asked) == list(answered)
        names = {number: re.search(r"\w+", text)[0] for number, text in asked.items()}
        text, key = ({names[number]: part[number] for number in names} for part in (asked, answered))
        shown = {name: dict(re.findall(r"\b([A-E])\. ?(\w+)", text[name])) for name in text}
        given = {name: re.findall(r"\b([A-E])\.", key[name]) for name in key}
        assert len(text) == len(CONTENTS)

        assert [shown["Metal"][letter] for letter in given["Metal"]] == ["Zinc"]
        assert shown["Metal"]["D"] == "None"
        assert [shown["Tree"][letter] for letter in (*given["Tree"], "A", "C")] == ["Both", "Oak", "Elm"]
        assert {shown["Birds"][letter] for letter in given["Birds"]} == {"Wren", "Rook"}
        countries = dict(re.findall(r"(\d)\. ?(\w+)", text["Capitals"]))
        matched = re.findall(r"(\d)[ →]+([A-E])\.", key["Capitals"])
        assert {countries[number]: shown["Capitals"][letter] for number, letter in matched} == PAIRS
        order = re.search(r"[A-D](, [A-D]){3}", key["Planets"])[0].split(", ")
        assert [shown["Planets"][letter] for letter in order] == PLANETS != list(shown["Planets"].values())
        assert all(answer in key[name] for name, answer in WRITTEN.items())
        assert all(option in text["Curves"] for option in ("concave", "convex", "flat"))
        sequences.add(tuple(text))
        metal_letters.update(given["Metal"])
    assert len(sequences) == len(LETTERS)
    assert metal_letters == set("ABC")
