"""The pages of passages, and a question's parts, shuffling and changed key."""

import io
import zipfile
from dataclasses import replace

from django.core.files.base import ContentFile

from frontend.forms.bank.editor import build_editor_values
from testbank.actions.bank import passages, questions, review
from testbank.actions.imports import uploads
from testbank.content import Choice, Content, Labels, Part, Passage
from tests.permissions.world import picture
from tests.support.builders import work

COURSE = "/courses/CALC/"
LABELS = Labels(("limits",), 2, 2)


def test_a_passage_from_writing_to_deleting(web, course):
    typed = {"title": "<b>Voles</b>", "text": "Forty *voles* slept."}
    assert "<em>voles</em>" in web.post(COURSE + "passages/preview/", typed).text
    page = web.post(COURSE + "passages/new/", typed).url
    passage, keys = course.passages.get(), [question.pk for question in course.questions.all()[:2]]
    listed = web.post(
        COURSE + "questions/", {"selected": keys, "passage": passage.slug, "attach": ""}, follow=True
    ).text
    assert (listed.count("<em>voles</em>"), listed.count("shown above"), "<b>" in listed) == (1, 1, False)
    assert "2 questions" in web.get(COURSE + "passages/?q=slept").text
    assert (
        "<ins>Sixty</ins>"
        in web.post(page + "edit/", typed | {"text": "Sixty *voles* slept.", "based_on": 1}, follow=True).text
    )
    late = web.post(page + "edit/", {"text": "Ten voles slept.", "based_on": 1}).text
    assert "Not saved yet" in late
    assert "Ten voles slept." in late
    web.post(page + "restore/1/", {"based_on": 2})
    assert "Forty" in course.questions.first().version.passage_html
    assert "Detach or delete them first" in web.post(page + "delete/", follow=True).text
    for key in keys:
        web.post(page + "detach/", {"question": key})
    assert "no passages yet" in web.post(page + "delete/", follow=True).text


def test_the_editor_keeps_reorders_and_checks_parts(web, course, curator):
    parts = (Part("Find it.", 0, "4", 0), Part("Why?", 2.5))
    question = questions.create_question(
        curator, course, Content("", parts=parts, passage=Passage("A ball.")), LABELS
    )
    address = f"{COURSE}questions/{question.pk}/"
    values = dict(build_editor_values(*question.version.state).lists()) | {"based_on": 1}
    assert 'name="part-1-points" value="2.5"' in web.get(address + "edit/").text
    preview = web.post(address + "preview/", values).text
    assert "A ball." in preview
    assert "Find it." in preview
    assert (
        "part (b) must be a number, not “two”"
        in web.post(address + "edit/", values | {"part-1-points": "two"}).text
    )
    assert web.post(address + "edit/", values).status_code == 302
    assert question.versions.count() == 1
    web.post(address + "edit/", values | {"part": [1, 0], "passage": ""})
    question.refresh_from_db()
    assert (question.version.content, question.passage) == (Content("", parts=parts[::-1]), None)


def test_shuffling_and_a_changed_key_are_put_into_words(web, course, curator, instructor):
    def capital(right):
        return tuple(Choice(city, city == right) for city in ("Oslo", "Bern", "Rome"))

    content = Content("Which?", "multiple_choice", capital("Oslo"), passage=Passage("Old map."))
    question = questions.create_question(curator, course, content, LABELS)
    address = f"{COURSE}questions/{question.pk}/"
    assert "<strong>Shuffled." in web.get(address).text
    proposal = review.propose_change(instructor, question, replace(content, choices=capital("Bern")), LABELS)
    assert (
        "Not shuffled."
        in web.post(address + "shuffle/", {"shuffle": "never", "based_on": 1}, follow=True).text
    )
    passages.revise_passage(curator, question.passage, Passage("New map."))
    said, reviewed = "The right choice was “Oslo”; now it is “Bern”.", web.get(COURSE + "review/").text
    assert (said in reviewed, "<p>New map." in reviewed, "<p>Old map." in reviewed) == (True, True, False)
    review.approve_proposals(curator, course, [], [proposal.pk])
    question.refresh_from_db()
    assert question.version.content.shuffle is False
    assert web.get(address).text.count(said) == 1


def test_a_zip_of_bank_files_shows_and_saves_its_passages(web, course, curator):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("passages.csv", "id,text\nplot,See ![A plot](images/plot.png)\n")
        archive.writestr(
            "questions.csv", "id,text,passage\na,Where is the peak?,plot\nb,Is it bounded?,plot\n"
        )
        archive.writestr("images/plot.png", picture().read())
    upload = uploads.start_import(curator, course, [ContentFile(packed.getvalue(), "bank.zip")])
    work(upload.job)
    assert web.get(f"/imports/{upload.pk}/").text.count('alt="A plot"') == 1
    uploads.confirm_import(curator, upload)
    work(upload.job)
    assert course.images.get().name in course.passages.get().version.html
    assert 'alt="A plot"' in web.post(COURSE + "labelling/next/").json()["cards"][0]["passage"]
