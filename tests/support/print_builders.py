"""Questions, papers and a logo for tests of printing."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from testbank.actions.bank.questions import create_question
from testbank.content import Choice, Content, Labels
from tests.support.builders import make_paper


def logo():
    """Return a small PNG file to upload."""
    file = io.BytesIO()
    Image.new("RGB", (60, 30), "teal").save(file, "PNG")
    return SimpleUploadedFile("crest.png", file.getvalue())


def choice_question(number):
    """Return a multiple-choice question whose right choice is written first."""
    choices = (Choice(f"right{number}", True), *(Choice(f"wrong{number}{end}") for end in "xyz"))
    return Content(f"Pick{number} one.", "multiple_choice", choices, solution=f"Because{number}")


def paper_of(curator, course, contents, title="Midterm"):
    """Add these questions to the course, and assemble a paper of exactly them."""
    ids = [
        create_question(curator, course, content, Labels(("chain-rule",), 2, 1, points=place, minutes=3)).slug
        for place, content in enumerate(contents, 1)
    ]
    return make_paper(curator, course, title, length=len(ids), rules={"include": ids})


def text_of(pdf):
    """Return a PDF's text on one line."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
