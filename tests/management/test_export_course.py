import json
from zipfile import ZipFile

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.imports.bank_files import import_course
from testbank.content import Choice, Content, Entry, Labels
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.models import Course
from tests.formats.strategies import IMAGES, PICTURES
from tests.support.builders import TOPICS

pytestmark = pytest.mark.django_db
CHOICES = (Choice("-1", feedback="Too low"), Choice(PICTURES[1], True))
BANK = [
    Entry(Content(f"= what? {PICTURES[0]}", "multiple_choice", CHOICES), Labels(("limits",), 1, 1), "a"),
    Entry(Content("Sort these.", "ordering", (Choice("+"), Choice("@"))), Labels(("limits",), 2, 2), "b"),
]


@pytest.fixture(autouse=True)
def pictured():
    import_course("CALC", TOPICS, BANK, images=IMAGES)


def test_the_unzipped_folder_imports_and_prints(tmp_path):
    folder, blueprint, pdf = tmp_path / "bank", tmp_path / "blueprint.json", tmp_path / "paper.pdf"
    call_command("export_course", "CALC", tmp_path / "calc.zip")
    ZipFile(tmp_path / "calc.zip").extractall(folder)
    call_command("import_course", "COPY", folder)
    copy = Course.objects.get(code="COPY")
    assert [(q.slug, *q.version.state) for q in copy.questions.all()] == [
        (entry.id, entry.content, entry.labels) for entry in BANK
    ]
    assert load_topics(copy.pk) == TOPICS
    assert {image.name: bytes(image.data) for image in copy.images.all()} == IMAGES
    blueprint.write_text(json.dumps({"length": 2, "difficulty": 0.5}))
    call_command("assemble", folder, blueprint, "--pdf", pdf)
    assert len(PdfReader(pdf).pages[0].images) == 2


def test_the_format_follows_the_name_unless_given(tmp_path, capsys):
    for name, flags, expected in (
        ("c.XML", [], "moodle-xml"),
        ("c.qti.zip", [], "canvas-qti12"),
        ("c.zip", ["--format", "gift"], "gift"),
    ):
        call_command("export_course", "CALC", tmp_path / name, *flags)
        assert read_file((tmp_path / name).read_bytes(), name).format == expected
    said = capsys.readouterr()
    assert said.out.endswith("Questions: 1 written, 1 left out.\n")
    assert "Left out: b: GIFT has no ordering" in said.err


def test_mistakes_are_named(tmp_path):
    for code, name, message in (
        ("NONE", "c.zip", "no course"),
        ("CALC", "c.csv", "which format"),
        ("CALC", "absent/c.zip", "no folder"),
    ):
        with pytest.raises(Invalid, match=message):
            call_command("export_course", code, tmp_path / name)
    assert not list(tmp_path.iterdir())
