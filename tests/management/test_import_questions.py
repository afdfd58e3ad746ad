import json
import os
import subprocess
import sys
from io import StringIO

import pytest
from django.core.management import call_command

from testbank.errors import Invalid
from testbank.models import Course

GIFT = """::a:: Größe? {=4 ~5}

::b:: The sky is blue. {T}

::c:: Match. {=a -> 1 =b -> 2 =c -> 3}
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "questions.txt"
    path.write_text(GIFT, encoding="utf-8")
    return path


def test_a_dry_run_prints_json_with_no_database_in_an_ascii_locale(file, tmp_path):
    done = subprocess.run(
        [sys.executable, "-m", "testbank.cli", "import_questions", file, "--dry-run", "--json"],
        env=os.environ | {"PYTHONIOENCODING": "ascii", "TESTBANK_DATA_DIR": str(tmp_path / "data")},
        capture_output=True,
        check=True,
    )
    result = json.loads(done.stdout)
    choice, truth, matching = result["questions"]
    assert (result["format"], result["skipped"], choice["text"]) == ("gift", [], "Größe?")
    assert choice["choices"] == [{"text": "4", "correct": True}, {"text": "5", "correct": False}]
    assert (choice["answer"], truth["answer"], matching["answer"]) == ("4", "True", "a -> 1\nb -> 2\nc -> 3")
    assert matching["choices"][0]["match"] == "1"
    assert not list(tmp_path.glob("data/*.sqlite3"))


def test_a_file_without_questions_fails_and_still_prints_its_json(file):
    file.write_text("<quiz/>")
    output = StringIO()
    with pytest.raises(Invalid, match="No question could be imported"):
        call_command("import_questions", file, "--dry-run", "--json", stdout=output)
    assert json.loads(output.getvalue())["questions"] == []


@pytest.mark.django_db
def test_mistakes_are_named(file):
    for arguments, cause in [
        ([file], "--course CODE"),
        ([file, "--course", "NONE"], "no course “NONE”"),
        ([file.with_name("absent"), "--dry-run"], "cannot be read"),
    ]:
        with pytest.raises(Invalid, match=cause):
            call_command("import_questions", *arguments)


@pytest.mark.django_db
def test_a_real_run_saves_each_question_once(file):
    course = Course.objects.create(code="MATH", name="Maths")
    for _ in range(2):
        call_command("import_questions", file, "--course", "MATH", stdout=StringIO())
        assert course.questions.count() == 3


def test_left_out_text_is_listed_and_a_code_page_can_be_given(tmp_path):
    path, page = tmp_path / "exam.txt", ("--encoding", "mac-roman")
    path.write_bytes("Answer all questions in ink.\n\n1. Größe?\n*a) 4\nb) 5\n".encode("mac-roman"))
    call_command("import_questions", path, "--dry-run", *page, stdout=(report := StringIO()))
    assert "Not a question: exam.txt, line 1" in report.getvalue()
    call_command("import_questions", path, "--dry-run", "--json", *page, stdout=(output := StringIO()))
    found = json.loads(output.getvalue())
    assert [each["text"] for each in found["left_out"]] == ["Answer all questions in ink."]
    assert (found["questions"][0]["text"], found["encoding"], found["skipped"]) == ("Größe?", "mac-roman", [])
