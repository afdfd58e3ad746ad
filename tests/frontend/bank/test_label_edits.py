"""Names, ratings and estimates, through each way in which a person changes a question."""

from dataclasses import replace

import pytest
from django.contrib.auth.models import User
from rest_framework.test import APIClient

from testbank.actions.bank import listing, questions, review, topic_removal
from testbank.actions.bank.differences import merge_edits
from testbank.actions.bank.exports import export_questions
from testbank.actions.bank.versions import NewVersion, get_rendered, write_versions
from testbank.content import Content, Labels

GUESSED = Labels(("limits",), 1, 1, minutes=1, rating="hard", estimated=("bloom", "steps", "minutes"))
LIST = "/courses/CALC/questions/"
API = "/api/v1/courses/CALC/"


@pytest.fixture
def question(course, curator):
    return questions.create_question(curator, course, Content("Why?"), GUESSED, "new", name="Zeno 3")


@pytest.fixture
def api(curator):
    client = APIClient()
    client.default_format = "json"
    client.force_authenticate(curator)
    return client


def read_labels(question):
    question.refresh_from_db()
    assert question.estimated == bool(question.version.labels.estimated)
    return question.version.labels


def search(course, words):
    return [found.slug for found in listing.search_questions(course.questions.all(), words)]


def edit(client, question, **changes):
    address = f"{LIST}{question.pk}/edit/"
    values = client.get(address).context["form"].values
    assert client.post(address, dict(values.lists()) | changes).status_code == 302


def test_a_name_is_cut_kept_searched_and_exported(course, curator, question):
    questions.label_questions(curator, course, [question.pk], steps=4)
    assert search(course, "zeno") == ["new"]
    assert b"Zeno 3" in export_questions(curator, course, "gift").data
    version = question.version
    new = NewVersion("new", *version.state, get_rendered(version), name="Long\0\n" + "x" * 300)
    write_versions(curator, course, [new])
    question.refresh_from_db()
    assert question.name == "Long " + "x" * 195
    assert search(course, "zeno") == []


def test_the_editor_renames_without_a_version_and_keeps_a_colleagues_name(web, course, curator, question):
    opened = dict(web.get(f"{LIST}{question.pk}/edit/").context["form"].values.lists())
    edit(web, question, name="<b>Achilles")
    assert question.versions.count() == 1
    web.post(f"{LIST}{question.pk}/edit/", opened | {"text": "Whence?"})
    assert search(course, "achilles whence") == ["new"]
    assert "&lt;b&gt;Achilles" in web.get(f"{LIST}{question.pk}/").text
    assert "&lt;b&gt;Achilles" in web.get(LIST).text
    edit(web, question, name="")
    assert search(course, "achilles") == []


def test_the_editor_clears_only_the_estimates_that_were_set(web, question):
    assert "Estimated: Remember, 1 step, 1 minute" in web.get(LIST).text
    assert "Minutes (estimate)" in web.get(f"{LIST}{question.pk}/edit/").text
    edit(web, question, text="Why not?")
    assert read_labels(question) == GUESSED
    edit(web, question, bloom=2, rating="easy")
    assert read_labels(question) == replace(GUESSED, bloom=2, rating="easy", estimated=("steps", "minutes"))
    page = web.get(f"{LIST}{question.pk}/")
    assert [part.part for part in page.context["history"][0][1]] == ["Bloom level", "Rating", "Estimated"]
    edit(web, question, confirm="on")
    assert read_labels(question).estimated == ()


def test_a_proposal_clears_its_own_estimate_beside_a_curators_edit(
    client, course, curator, instructor, question
):
    client.force_login(instructor)
    edit(client, question, bloom=3)
    assert read_labels(question) == GUESSED
    questions.label_questions(curator, course, [question.pk], steps=1)
    assert review.approve_proposals(curator, course, [], [question.proposals.get().pk]).refused == []
    assert read_labels(question) == replace(GUESSED, bloom=3, estimated=("minutes",))
    assert question.name == "Zeno 3"


def test_an_estimate_made_meanwhile_survives_a_merge():
    base, mine = (Content("Why?"), Labels()), (Content("Why not?"), Labels(steps=1))
    (_, labels), clashes = merge_edits(base, mine, (base[0], GUESSED))
    assert (labels, clashes) == (replace(GUESSED, estimated=("bloom", "minutes")), [])


def test_merging_a_topic_keeps_the_rating_and_the_estimates(course, curator, question):
    topic_removal.merge_topics(curator, *(course.topics.get(slug=id) for id in ("limits", "derivatives")))
    assert read_labels(question) == replace(GUESSED, topics=("derivatives",))


def test_a_put_keeps_what_an_older_program_does_not_know(api, question):
    address = API + "questions/new/"
    older = {"text": "How?", "topics": ["limits"], "bloom": 1, "steps": 2}
    read = api.put(address, older).json()
    assert [read[key] for key in ("name", "rating", "minutes", "estimated")] == [
        "Zeno 3",
        "hard",
        None,
        ["bloom"],
    ]
    read = api.put(address, older | {"name": "", "rating": "", "estimated": []}).json()
    assert [read[key] for key in ("name", "rating", "estimated")] == ["", "", ["bloom"]]


def test_a_patch_confirms_the_labels_that_it_names(api, question):
    address = API + "questions/new/"
    whole = api.get(address).json() | {"text": "How?"}
    assert api.patch(address, whole).json()["estimated"] == ["bloom", "steps", "minutes"]
    assert api.patch(address, {"steps": 1}).json()["estimated"] == ["bloom", "minutes"]
    assert api.post(API + "labels/", {"questions": ["new"], "bloom": 1, "rating": "easy"}).json() == {
        "done": 1
    }
    assert read_labels(question) == replace(GUESSED, rating="easy", estimated=("minutes",))
    for bad in ({"rating": "tough"}, {"name": "x" * 201}):
        answer = api.patch(address, bad)
        assert answer.status_code == 400
        assert next(iter(bad)) in answer.text


def test_the_admin_keeps_and_clears_estimates(client, question):
    client.force_login(User.objects.create_superuser("root"))
    address = f"/admin/testbank/question/{question.pk}/change/"
    page = client.get(address)
    assert "Bloom level, steps, minutes" in page.text
    values = {field.name: field.value() or "" for field in page.context["adminform"].form}
    assert client.post(address, values | {"step_count": 5, "name": "Arrow"}).status_code == 302
    assert read_labels(question) == replace(GUESSED, steps=5, estimated=("bloom", "minutes"))
    assert question.name == "Arrow"


def test_lists_filter_by_rating_unit_and_estimates(web, api, course, curator, question):
    assert 'name="unit"' not in web.get(LIST).text
    course.topics.filter(slug="limits").update(unit="Week 1")
    questions.create_question(curator, course, Content("Aside"), Labels(("derivatives", "limits")))
    for page, route, ids in (
        ("rating=hard", "rating=hard", "new"),
        ("show=estimated", "estimated=true", "new"),
        ("unit=Week+1", "unit=Week+1", "q3 q6 q9 q12 new"),
    ):
        assert [found.slug for found in web.get(f"{LIST}?{page}").context["page"]] == ids.split()
        assert [row["id"] for row in api.get(f"{API}questions/?{route}").json()["results"]] == ids.split()
    assert "There is no unit “Week 9”" in web.get(LIST, {"unit": "Week 9"}).text
    assert api.get(API + "export/?unit=Week+1&dry_run=true").json()["questions"] == 5
    web.post(LIST, {"selected": question.pk, "label-rating": "none"})
    assert read_labels(question) == replace(GUESSED, rating="")
    assert len(web.get(LIST, {"rating": "none"}).context["page"]) == 14
