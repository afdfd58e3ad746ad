from io import BytesIO
from zipfile import ZipFile

from testbank.actions.bank.questions import create_question
from testbank.content import Choice, Content, Labels
from testbank.formats.bank_files.reader import read_questions
from testbank.question_types import QuestionType

EXPORT = "/api/v1/courses/CALC/export/"


def test_a_member_downloads_the_course_or_part_of_it(api_as, instructor, outsider):
    api = api_as(instructor)
    for query, name, ids in (
        ("", "CALC.zip", range(1, 13)),
        ("topic=limits&bloom=1", "CALC-selection.zip", (6, 12)),
        ("format=csv&id=q2&id=q5", "CALC-selection.zip", (2, 5)),
    ):
        file = api.get(f"{EXPORT}?{query}", HTTP_ACCEPT="application/zip")
        assert file["Content-Disposition"] == f'attachment; filename="{name}"'
        found = read_questions(ZipFile(BytesIO(file.getvalue())).read("questions.csv"))
        assert [entry.id for entry in found] == [f"q{n}" for n in ids]
    for query in ("format=pdf", "id=nope", "id=", "topic=nope", "colour=red", "id=%00", "dry_run=maybe"):
        (field,) = api.get(f"{EXPORT}?{query}").json()["error"]["fields"]
        assert field.startswith(query.split("=")[0])
    assert api_as(outsider).get(EXPORT).status_code == 404


def test_a_dry_run_lists_what_is_lost(api, course, curator):
    ordering = Content("Sort.", QuestionType.ORDERING, (Choice("a"), Choice("b")))
    create_question(curator, course, ordering, Labels(), "s")
    create_question(curator, course, Content("Why?", answer="So"), Labels(), "p", "proposed")
    report = api.get(f"{EXPORT}?format=gift&dry_run=true").json()
    assert (report["name"], report["questions"]) == ("CALC.gift.txt", 13)
    assert [each["id"] for each in report["skipped"]] == ["s"]
    assert report["losses"][-1].startswith("The status is left out")
    assert report["losses"][-1].endswith("(1 question).")
