import pytest
from django.core.management import call_command

from testbank.errors import Invalid
from testbank.models import Course, Question, Topic

pytestmark = pytest.mark.django_db


def test_says_what_it_added_and_adds_nothing_twice(bank, capsys):
    call_command("import_course", "CALC", bank, "--name", "Calculus")
    assert capsys.readouterr().out.splitlines() == [
        "CALC: Calculus",
        "Topics: 2 new, 0 changed.",
        "Questions: 9 new, 0 changed, 0 unchanged.",
    ]
    call_command("import_course", "CALC", bank)
    assert "Questions: 0 new, 0 changed, 9 unchanged." in capsys.readouterr().out
    assert (Course.objects.get().name, Question.objects.count()) == ("Calculus", 9)


def test_tells_of_unread_columns_and_unlabelled_questions(bank, capsys):
    (bank / "questions.csv").write_text("text,colour\nWhat is a limit?,red\n")
    call_command("import_course", "CALC", bank)
    said = capsys.readouterr()
    assert "a Bloom level and steps: 1." in said.out
    assert "colour" in said.err


def test_a_bad_row_saves_nothing(bank):
    with (bank / "questions.csv").open("a") as file:
        file.write("\nq10,What is a lens?,,optics,1,1,1,1")
    with pytest.raises(Invalid, match=r"row 11, topics: there is no topic “optics”"):
        call_command("import_course", "CALC", bank)
    assert (Course.objects.count(), Topic.objects.count(), Question.objects.count()) == (0, 0, 0)
