from io import BytesIO
from zipfile import ZipFile

from django.db import connection
from django.test.utils import CaptureQueriesContext

from testbank.actions.bank.courses import create_course
from testbank.actions.bank.questions import create_question
from testbank.content import Choice, Content, Labels
from testbank.formats.bank_files.reader import read_questions
from testbank.formats.writers import WRITERS
from testbank.question_types import QuestionType
from tests.support.builders import make_course

EXPORT = "/courses/CALC/export/"


def downloaded(client, query):
    archive = ZipFile(BytesIO(client.get(f"{EXPORT}download/?{query}").getvalue()))
    return [entry.id for entry in read_questions(archive.read("questions.csv"))]


def test_an_instructor_exports_ticked_or_found_questions(client, course, instructor):
    client.force_login(instructor)
    listing = client.get("/courses/CALC/questions/?topic=limits&page=1").text
    assert f'href="{EXPORT}?topic=limits"' in listing
    assert 'name="selected"' in listing
    assert 'name="export"' in listing
    assert "Apply labels" not in listing
    ticked = [course.questions.get(slug="q2").pk, make_course("OTHER", 1).questions.get().pk]
    address = client.post("/courses/CALC/questions/", {"selected": ticked, "export": ""}).url
    page = client.get(address).text
    assert "1 question that you selected" in page
    assert f'name="selected" value="{ticked[0]}"' in page
    assert downloaded(client, address.partition("?")[2]) == ["q2"]
    assert downloaded(client, "topic=limits&bloom=1") == ["q6", "q12"]
    assert len(downloaded(client, "q=&topic=")) == 12
    assert (
        "No question is chosen" in client.post("/courses/CALC/questions/", {"export": ""}, follow=True).text
    )


def test_the_page_says_what_a_format_loses(web, course, curator):
    content = Content("Sort.", QuestionType.ORDERING, (Choice("a"), Choice("b")))
    create_question(curator, course, content, Labels(), "<script>")
    assert "Nothing is lost" in web.get(EXPORT).text
    page = web.get(f"{EXPORT}?format=gift").text
    assert "12 of 13 questions" in page
    assert "GIFT has no ordering" in page
    assert "(&lt;script&gt;)" in page
    assert "The prerequisites of topics are left out." in page
    assert ">Download<" not in web.get(f"{EXPORT}?format=gift&type=ordering").text


def test_odd_requests_and_outsiders(web, curator, outsider):
    assert web.get(f"{EXPORT}?format=pdf").status_code == 404
    for query in ("selected=x", f"selected={10**30}", "topic=nope", "q=%00"):
        assert "No question is chosen" in web.get(f"{EXPORT}?{query}").text
    create_course(curator, "NEW", 'A "new"; course')
    assert "no questions to export" in web.get("/courses/NEW/export/").text
    file = web.get("/courses/NEW/export/download/?format=xlsx")
    assert file["Content-Disposition"] == 'attachment; filename="NEW.xlsx"'
    web.force_login(outsider)
    assert {web.get(EXPORT + path).status_code for path in ("", "download/")} == {404}


def test_queries_do_not_grow_with_questions(web):
    def cost(address):
        with CaptureQueriesContext(connection) as queries:
            assert web.get(address).status_code == 200
        return len(queries)

    for address in (f"{EXPORT}{path}?format={name}" for path in ("", "download/") for name in WRITERS):
        assert cost(f"{address}&q=q12") == cost(f"{address}&q=q")
