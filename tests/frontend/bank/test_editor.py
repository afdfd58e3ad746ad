import io
import re
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader

from frontend.forms.bank.type_fields import TYPE_FIELDS
from testbank.actions.bank.questions import create_question, revise_question
from testbank.actions.core.actors import OPERATOR
from testbank.content import Choice, Content, Gap, Labels
from testbank.question_types import QuestionType
from tests.support.builders import make_paper

QUESTIONS = "/courses/CALC/questions/"
LABELS = Labels(("derivatives", "chain-rule", "limits"), 2, 1, 0.125, 0)
CONTENTS = [
    Content(
        " Pick.\r\n",
        QuestionType.MULTIPLE_CHOICE,
        (Choice("a\nb", True, feedback="Good"), Choice("c", fixed=True)),
    ),
    Content(
        "Pick.", QuestionType.MULTIPLE_ANSWER, (Choice("a", True), Choice("b", True)), answer="Not shown"
    ),
    Content("So?", QuestionType.TRUE_FALSE, answer="False", solution="No."),
    Content("Name?", answer="007", alternatives=("two\nlines", "7")),
    Content("Root?", QuestionType.NUMERICAL, answer="0.50", tolerance="0.01"),
    Content("Pair.", QuestionType.MATCHING, (Choice("", match="2"), Choice("a", match="1", fixed=True))),
    Content("Sort.", QuestionType.ORDERING, (Choice("a", feedback="First"), Choice("b"))),
    Content(
        "[[1]] [[2]] [[3]]", QuestionType.CLOZE, gaps=(Gap(("a", "A")), Gap(("1",), ("1", "2"), "0.1"), Gap())
    ),
    Content("Discuss.", QuestionType.ESSAY, answer="Well.", alternatives=("Not shown",)),
]


def fields(answer):
    return dict(answer.context["form"].values.lists())


def png():
    file = io.BytesIO()
    Image.new("RGB", (40, 30), "teal").save(file, "PNG")
    return SimpleUploadedFile("plot.png", file.getvalue())


def test_the_editor_has_the_parts_and_rows_that_each_type_asks_for(web):
    page = web.get(f"{QUESTIONS}new/").text
    on_page = set(re.findall(r'data-part="(\w+)"', page))
    for type, entry in TYPE_FIELDS.items():
        assert set(entry.parts) <= on_page
        assert ("choices" in entry.parts) == bool(entry.rows) == type.has_choices
        for words in (entry.rows.heading, entry.rows.help_text, entry.rows.add_button) if entry.rows else ():
            assert f'<span data-type="{type}">{words}</span>' in page


def test_every_type_survives_editing_and_copying(web, course):
    assert {content.type for content in CONTENTS} == set(QuestionType)
    for content in CONTENTS:
        question = create_question(OPERATOR, course, content, LABELS)
        for url in (f"{QUESTIONS}{question.pk}/edit/", f"{QUESTIONS}new/?copy={question.pk}"):
            assert web.post(url, fields(web.get(url))).status_code == 302
        copy = course.questions.last()
        assert (question.versions.count(), copy.version.state) == (1, (content, LABELS))
        assert copy != question


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"text": "x" * 50_001}, "the limit is 50,000"),
        ({"steps": 5000}, "from 1 to 1,000"),
        ({"topics": "ghost"}, "no topic “ghost”"),
        ({"choice-1-correct": "on"}, "Several choices"),
        ({"choice-0-text": ""}, "Choice 1 has a tick"),
        ({"solution": "![](images/a.png)"}, "needs alt text"),
    ],
)
def test_a_refusal_keeps_what_was_typed(web, course, change, words):
    url = f"{QUESTIONS}{create_question(OPERATOR, course, CONTENTS[0], LABELS).pk}/edit/"
    answer = web.post(
        url, fields(web.get(url)) | {"choice-1-feedback": "Typed", "tolerance": "Hidden"} | change
    )
    assert words in answer.text
    assert "Typed</textarea>" in answer.text
    assert 'value="Hidden"' in answer.text


def test_the_preview_warns_of_what_will_not_print(web):
    text = r"$\nonsense{x}$ ![a](images/gone.png) ![b](https://example.org/b.png)"
    answer = web.post(f"{QUESTIONS}preview/", {"type": "short_answer", "text": text, "answer": "$x^2$"})
    assert answer.text.count("notice warning") == 3
    assert "<math" in answer.text.partition("Key")[2]


def test_the_second_editor_sees_the_change_and_both_are_kept(web, course):
    question = create_question(OPERATOR, course, CONTENTS[0], LABELS)
    url = f"{QUESTIONS}{question.pk}/edit/"
    mine = fields(web.get(url)) | {"text": "Mine"}
    theirs = replace(CONTENTS[0], text="Theirs", choices=(Choice("x"), Choice("y", True), Choice("z")))
    revise_question(OPERATOR, question, theirs, replace(LABELS, steps=9), "retired")
    answer = web.post(url, mine)
    assert "<ins>Theirs</ins>" in answer.text
    assert "You both changed the text<" in answer.text
    assert question.versions.count() == 2
    web.post(url, fields(answer))
    question.refresh_from_db()
    assert question.version.state == (replace(theirs, text="Mine"), replace(LABELS, steps=9))
    assert question.status == "retired"


def test_work_on_a_question_deleted_meanwhile_is_kept(web, course):
    question = course.questions.first()
    mine = fields(web.get(f"{QUESTIONS}{question.pk}/edit/")) | {"text": "Mine"}
    web.post(f"{QUESTIONS}{question.pk}/delete/")
    answer = web.post(f"{QUESTIONS}{question.pk}/edit/", mine)
    assert "has been deleted" in answer.text
    web.post(answer.context["action"], fields(answer))
    assert course.questions.last().version.content.text == "Mine"


def test_retiring_many_skips_one_that_changed(web, course):
    first, second = course.questions.all()[:2]
    seen = re.findall(r'name="seen" value="([^"]+)"', web.get(QUESTIONS).text)
    revise_question(OPERATOR, second, Content("Newer"), LABELS)
    sent = {"selected": [first.pk, second.pk], "seen": seen, "status": "retired"}
    assert "q2: Someone saved version 2" in web.post(QUESTIONS, sent, follow=True).text
    assert list(course.questions.filter(status="retired")) == [first]


def test_an_instructor_proposes_and_is_answered(client, course, curator, instructor):
    question = course.questions.first()
    url = f"{QUESTIONS}{question.pk}/edit/"
    client.force_login(instructor)
    client.post(url, fields(client.get(url)) | {"text": "Better"})
    client.force_login(curator)
    assert client.get("/courses/CALC/").context["to_review"] == 1
    chosen = {"selected": f"change:{question.proposals.get().pk}"}
    assert "Say what should change" in client.post("/courses/CALC/review/", chosen).text
    client.post("/courses/CALC/review/", chosen | {"note": "Be precise."})
    client.force_login(instructor)
    assert "1 proposal of yours" in client.get("/courses/CALC/").text
    assert list(client.get(QUESTIONS, {"show": "own"}).context["page"]) == [question]
    again = client.get(url)
    assert "Be precise." in again.text
    assert fields(again)["text"] == ["Better"]
    assert question.versions.count() == 1


def test_an_image_is_shown_to_members_only_and_printed(web, course, curator, outsider):
    def add(file, alt):
        return web.post("/courses/CALC/images/", {"image": file, "alt": alt}).json()

    assert "alt text" in add(png(), " ")["error"]
    assert "error" in add(SimpleUploadedFile("a.png", b"not a picture"), "A plot")
    markdown = add(png(), 'A "plot" on [0, 1], $5 <b>')["markdown"]
    question = create_question(curator, course, Content(f"See {markdown}"), LABELS, "pictured")
    paper = make_paper(curator, course, rules={"include": ["pictured"]})
    for url in (QUESTIONS, f"{QUESTIONS}{question.pk}/", f"/papers/{paper.pk}/"):
        [source] = re.findall(r'src="(/courses/CALC/images/[^"]+)"', web.get(url).text)
    answer = web.get(source)
    assert answer["Content-Type"] == "image/png"
    assert "private" in answer["Cache-Control"]
    assert "sandbox" in answer["Content-Security-Policy"]
    pdf = PdfReader(io.BytesIO(b"".join(web.get(f"/papers/{paper.pk}/paper.pdf"))))
    assert sum(len(page.images) for page in pdf.pages) == 1
    web.force_login(outsider)
    assert web.get(source).status_code == 404
