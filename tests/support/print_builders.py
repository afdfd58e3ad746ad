"""Papers of choice questions whose author always wrote the right choice first."""

import io

from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from testbank.actions.bank.questions import create_question
from testbank.content import Choice, Content, Labels
from tests.support.builders import make_paper


def logo():
    file = io.BytesIO()
    Image.new("RGB", (60, 30), "teal").save(file, "PNG")
    return SimpleUploadedFile("crest.png", file.getvalue())


def choice_question(number):
    choices = (Choice(f"right{number}", True), *(Choice(f"wrong{number}{end}") for end in "xyz"))
    return Content(f"Pick{number} one.", "multiple_choice", choices, solution=f"Because{number}")


def paper_of(curator, course, contents, title="Midterm"):
    ids = [
        create_question(curator, course, content, Labels(("chain-rule",), 2, 1, points=place, minutes=3)).slug
        for place, content in enumerate(contents, 1)
    ]
    return make_paper(curator, course, title, length=len(ids), rules={"include": ids})


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())
