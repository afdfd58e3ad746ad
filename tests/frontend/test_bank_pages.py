import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.actions.questions import create_question, label_questions
from testbank.content import Choice, Content, Gap, Labels
from testbank.models import Import
from tests.builders import work

QUESTIONS = "/courses/CALC/questions/"


def upload(web, **files):
    sent = {name: SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in files.items()}
    url = web.post("/courses/CALC/import/", sent).url
    work(Import.objects.first().job)
    return url


def editor_fields(web, question):
    form = web.get(f"{QUESTIONS}{question.pk}/edit/").context["form"]
    return {field.name: field.value() for field in form if field.value() is not None}


def test_prerequisites_change_in_place_and_a_cycle_is_spelled_out(web, course):
    url = web.post("/courses/CALC/topics/", {"name": "Series"}).url
    web.post(url, {"prerequisite": "chain-rule"})
    assert [topic.slug for topic in web.get(url).context["needs"]] == ["chain-rule"]
    limits = course.topics.get(slug="limits")
    answer = web.post(f"/courses/CALC/topics/{limits.pk}/", {"prerequisite": "series"})
    assert "Limits → Derivatives → Chain rule → Series → Limits" in answer.text
    assert 'value="series" selected' in answer.text
    assert not limits.needs.exists()
    web.post(url, {"remove": "chain-rule"})
    assert web.get(url).context["needs"] == []


def test_filters_combine(web):
    def found(**filters):
        return [question.slug for question in web.get(QUESTIONS, filters).context["page"]]

    assert found(topic="limits", bloom=1) == ["q6", "q12"]
    assert found(topic="limits", q="Q12") == ["q12"]
    assert found(show="draft") == found(bloom=9) == []


def test_labelling_many(web, course):
    chosen = list(course.questions.values_list("pk", flat=True)[:2])
    answer = web.post(QUESTIONS, {"selected": chosen, "label-bloom": 9, "label-steps": 7})
    assert "from 1 to 6, not 9" in answer.text
    assert f'value="{chosen[1]}" aria-label="Select q2" checked' in answer.text
    assert not course.questions.filter(steps=7).exists()
    web.post(QUESTIONS, {"selected": chosen, "label-steps": 7})
    assert list(course.questions.filter(steps=7).values_list("pk", flat=True)) == chosen


def test_writing_a_question(web, course):
    fields = {"text": "Is $x^2$ even?", "type": "multiple_choice", "choices": "Yes\r\nNo", "answer": "Maybe"}
    assert "matches no choice" in web.post(f"{QUESTIONS}preview/", fields).text
    answer = web.post(f"{QUESTIONS}new/", fields)
    assert list(answer.context["form"].errors) == ["answer"]
    assert "Is $x^2$ even?" in answer.text
    fields |= {"answer": "A", "topic": "limits", "bloom": 2, "steps": 1}
    assert "<math" in web.post(f"{QUESTIONS}preview/", fields).text
    web.post(f"{QUESTIONS}new/", fields)
    question = course.questions.last()
    assert question.status == "ready"
    assert question.version.content.choices == (Choice("Yes", correct=True), Choice("No"))


@pytest.mark.parametrize(
    "content",
    [
        Content("Pick.\n\nOne.", "multiple_choice", (Choice("a", True, feedback="Good"), Choice("b"))),
        Content("Pair.", "matching", (Choice("a", match="1"), Choice("", match="2"))),
        Content("Root?", "numerical", answer="0.50", tolerance="0.01"),
        Content("[[1]] and [[2]]", "cloze", gaps=(Gap(("a", "A")), Gap(("b",), ("b", "c")))),
        Content("[[1]] and [[2]]", "cloze", gaps=(Gap(("a",)), Gap())),
    ],
)
def test_saving_an_untouched_question_changes_nothing(web, course, content):
    question = create_question(None, course, content, Labels(("derivatives", "chain-rule", "limits"), 2, 1))
    assert web.post(f"{QUESTIONS}{question.pk}/edit/", editor_fields(web, question)).status_code == 302
    assert question.versions.count() == 1


def test_an_edit_made_meanwhile_is_not_overwritten_unawares(web, course):
    question = course.questions.first()
    fields = editor_fields(web, question) | {"text": "Mine"}
    label_questions(None, course, [question.pk], steps=9)
    answer = web.post(f"{QUESTIONS}{question.pk}/edit/", fields)
    assert "while you were editing" in answer.text
    web.post(
        f"{QUESTIONS}{question.pk}/edit/", fields | {"based_on": answer.context["form"]["based_on"].value()}
    )
    assert question.versions.first().content.text == "Mine"


def test_an_import_is_previewed_confirmed_and_not_repeated(web, course):
    questions = "id,text,topics,bloom,steps\nn1,Find $y$.,limits,2,1\n"
    url = upload(web, questions=questions)
    assert "<math" in web.get(url).text
    assert course.questions.count() == 12
    assert "Saving to the bank" in web.post(f"{url}confirm/", follow=True).text
    work(Import.objects.first().job)
    assert "These are in the bank now" in web.get(url).text
    assert course.questions.count() == 13
    assert "nothing to add" in web.get(upload(web, questions=questions)).text


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"questions": "text,bloom\nFine,1\nBad,9\n"}, "questions.csv, row 3, bloom"),
        ({"questions": "text,topics\nBad,series\n"}, "row 2, topics: there is no topic “series”"),
        ({"topics": "id,name,prerequisites\na,A,b\nb,B,a\n"}, "A → B → A"),
    ],
)
def test_a_bad_file_is_refused_by_row(web, course, files, words):
    assert words in web.get(upload(web, **files)).text
    assert (course.questions.count(), course.topics.count()) == (12, 3)
