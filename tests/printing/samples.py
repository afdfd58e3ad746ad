"""Questions and readers that the printing tests share."""

import csv
import io
import re
import shutil
import subprocess
import unicodedata

from PIL import Image, ImageOps
from pypdf import PdfReader

from testbank.content import Choice, Content, Gap
from testbank.printing import Exam, Item
from tests.support.needs import require

BANKS = {"calculus": 1996, "elementary-algebra": 2091, "metacademy": 596}

# pandoc tries every way to pair these brackets before it gives up.
SLOW_FORMULA = "$" + r"\left(x^{" * 30 + "}" * 30 + "$"

EVERY_TYPE = {
    content.type: content
    for content in (
        Content(
            r"What is the derivative of $\sin 2x$?",
            "multiple_choice",
            (
                Choice(r"$\cos 2x$", feedback="Forgets the inner derivative."),
                Choice(r"$2\cos 2x$", correct=True),
                Choice(r"$-2\cos 2x$"),
                Choice(r"$\frac{1}{2}\cos 2x$"),
            ),
            solution="Use the chain rule.",
        ),
        Content(
            "Which of these numbers are prime?",
            "multiple_answer",
            (Choice("2", correct=True), Choice("9"), Choice("11", correct=True), Choice("15"), Choice("21")),
        ),
        Content("Every continuous function is differentiable.", "true_false", answer="False"),
        Content("Name the rule for a product.", answer="Leibniz rule", alternatives=("product formula",)),
        Content(r"Evaluate $\int_0^1 x\,dx$ as a decimal.", "numerical", answer="0.50", tolerance="0.01"),
        Content(
            "Match each country with its capital.",
            "matching",
            (
                Choice("France", match="Paris"),
                Choice("Kenya", match="Nairobi"),
                Choice("Peru", match="Lima"),
                Choice("", match="Oslo"),
            ),
        ),
        Content(
            "Put the planets in order from the Sun.",
            "ordering",
            (Choice("Mercury"), Choice("Venus"), Choice("Earth"), Choice("Mars")),
        ),
        Content(
            "At a maximum the slope is [[1]] and the curve is [[2]], so $f'(c) = [[3]]$.",
            "cloze",
            gaps=(Gap(("horizontal", "flat")), Gap(("concave",), ("concave", "convex")), Gap(("0",))),
        ),
        Content("Explain what a limit is.", "essay", solution="Look for epsilon and delta."),
    )
}


def read_bank(shared, name):
    with (shared / "banks" / name / "questions.csv").open(encoding="utf-8", newline="") as file:
        return [_item(row) for row in csv.DictReader(file)]


def _item(row):
    choices = tuple(Choice(text, text == row["answer"]) for text in row["choices"].splitlines())
    answer = "" if choices else row["answer"].title() if row["type"] == "true_false" else row["answer"]
    content = Content(row["text"], row["type"], choices, answer, row["solution"])
    return Item(content, float(row["points"]), row["id"])


def exam_of(*contents, points=2, **details):
    return Exam("Midterm", "MATH 101", [Item(content, points) for content in contents], **details)


def pages_of(pdf):
    """Each page's text, with maths italics as plain letters and single spaces."""
    texts = (page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    return [" ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").split()) for text in texts]


def text_of(pdf):
    return " ".join(pages_of(pdf))


def pdftotext(pdf, *options):
    """Poppler's reading: far faster than pypdf's, and it knows where words are."""
    require(shutil.which("pdftotext"), "pdftotext is not installed")
    done = subprocess.run(["pdftotext", *options, "-", "-"], input=pdf, capture_output=True, check=True)
    return done.stdout.decode()


def picture(width, height, kind="PNG"):
    file = io.BytesIO()
    Image.radial_gradient("L").point(lambda shade: shade // 2).resize((width, height)).save(file, kind)
    return file.getvalue()


def beyond_the_margins(pdf, *, ink=True):
    """The words, and with `ink` the pages' other marks, that stray into a margin or off the page."""
    side, end = 2 / 2.54 * 72 - 2, 0.9 / 2.54 * 72  # the running head and foot stand in the end margins
    strays = []
    for page in pdftotext(pdf, "-bbox").split("<page ")[1:]:
        width, height = map(float, re.findall(r'"(.*?)"', page)[:2])
        for *box, word in re.findall(r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page):
            left, top, right, bottom = map(float, box)
            if left < side or right > width - side or not end < (top + bottom) / 2 < height - end:
                strays.append(word)
    if ink:
        done = subprocess.run(["pdftoppm", "-gray", "-r", "36"], input=pdf, capture_output=True, check=True)
        pages = io.BytesIO(done.stdout)
        while pages.readline():
            width, height = map(int, pages.readline().split())
            pages.readline()
            page = Image.frombytes("L", (width, height), pages.read(width * height))
            left, top, right, bottom = ImageOps.invert(page).getbbox()
            if min(left, width - right) < side / 2 - 1 or min(top, height - bottom) < end / 2:
                strays.append((left, top, right, bottom))
    return strays
