import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from testbank.models import Import
from tests.builders import work

QUESTIONS = "/courses/CALC/questions/"


def upload(web, **files):
    sent = {name: SimpleUploadedFile(f"{name}.csv", text.encode()) for name, text in files.items()}
    url = web.post("/courses/CALC/import/", sent).url
    work(Import.objects.first().job)
    return url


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
