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
