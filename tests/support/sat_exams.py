"""An exam on a running site, sat by simulated students who go only by what it prints."""

import csv
import io
import json
import re
from functools import cache

import numpy as np
import requests
from pypdf import PdfReader

from benchmarks.scans.filling import draw_fill, print_pages, put_mark
from testbank.sheet_layout import Circle

TREES = ("oak", "elm", "yew", "fir")  # every question's choices
# The type, right choices and points of each question, by its number in the bank.
BANK = {n: ("multiple_choice", {TREES[n % 4]}, 1) for n in range(8)}
BANK |= {8: ("multiple_answer", {"oak", "yew"}, 2), 9: ("multiple_answer", {"elm", "fir"}, 2)}
BANK |= {10: ("essay", set(), 4), 11: ("essay", set(), 4)}


def finalise_exam(site):
    """Make a paper of two forms in two versions from `BANK`, and return its address in the API."""
    (site.folder / "topics.csv").write_text("id,name,prerequisites\ntrees,Trees,\n")
    with (site.folder / "questions.csv").open("w", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(["id", "text", "type", "choices", "answer", "topics", "bloom", "steps", "points"])
        for n, (kind, right, points) in BANK.items():
            choices, answer = "\n".join(TREES) if right else "", "\n".join(sorted(right))
            rows.writerow([f"q{n}", f"What grows in plot {n}?", kind, choices, answer, "trees", 2, 1, points])
    site.manage("import_course", "WOOD", site.folder)
    rules = {"types": {"essay": [1, 1], "multiple_answer": [1, 1]}}
    made = site.assemble(
        "WOOD", {"length": 6, "difficulty": 0.3, "key_topics": ["trees"], "forms": 2, "rules": rules}
    )
    paper = f"/api/v1/papers/{made['id']}/"
    _send(site, "PATCH", paper + "print-settings/", json={"versions": 2})
    _send(site, "POST", paper + "finalise/")
    return paper


def upload_file(site, path, data, name="copier.pdf"):
    return _send(site, "POST", path, files={"file": (name, data)})


def _send(site, method, path, **options):
    with requests.Session() as session:
        session.trust_env = False
        answer = session.request(
            method, site.url + path, headers={"Authorization": f"Token {site.token}"}, **options
        )
    assert answer.ok, answer.text
    return answer.json()


@cache
def read_printed_paper(site, paper, form, version):
    """Return, in printed order, each question's number in the bank and the letter of each of its choices."""
    pages = PdfReader(io.BytesIO(site.fetch(f"{paper}paper.pdf?form={form}&version={version}"))).pages
    pieces = re.split(r"plot\s+(\d+)\?", " ".join(page.extract_text() for page in pages))[1:]
    return [
        (int(n), {tree: letter for letter, tree in re.findall(rf"([A-D])\W+({'|'.join(TREES)})", text)})
        for n, text in zip(pieces[::2], pieces[1::2], strict=True)
    ]


@cache
def _print_sheet(site, paper, form, version):
    pdf, circles = (
        site.fetch(f"{paper}answer-sheet.{kind}?form={form}&version={version}") for kind in ("pdf", "json")
    )
    [page] = print_pages(pdf)
    return page, json.loads(circles)["circles"]


def fill_printed_sheet(site, paper, form, version, student, answers, points=None):
    """Return the downloaded sheet with an id, letters by printed number, and whole points filled in."""
    blank, circles = _print_sheet(site, paper, form, version)
    page, chance = blank.copy(), np.random.default_rng(0)
    for circle in circles:
        if "digit" in circle:
            is_marked = circle["value"] == student[circle["digit"] - 1]
        elif "question" in circle:
            is_marked = circle["value"] in answers.get(circle["question"], "")
        else:
            is_marked = circle["value"] == str(points)
        if is_marked:
            put_mark(
                page, Circle(circle["x"], circle["y"], circle["radius"], circle["value"]), draw_fill(chance)
            )
    return page
