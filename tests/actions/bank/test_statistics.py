from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from rest_framework.test import APIClient

from testbank.actions.bank.courses import set_difficulty_source
from testbank.actions.bank.loading import load_bank
from testbank.actions.bank.questions import revise_question
from testbank.actions.bank.statistics import gather_statistics, hash_wording_and_key
from testbank.actions.papers import adjusting, managing, redoing, replacements
from testbank.actions.papers.finalising import finalise_paper
from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.models import Marking
from tests.support.builders import make_paper, work

PAIR = {"length": 2, "rules": {"include": ["q1", "q2"]}}


def mark(paper, students, first, second, **others):
    """Gives q1 and q2 these p-values, in place of any earlier marks."""
    Marking.objects.filter(paper=paper).delete()
    marking = Marking.objects.create(paper=paper, uploaded_by=paper.owner)
    for id, p_value in (("q1", first), ("q2", second)):
        item = paper.items.get(version__question__slug=id)
        marking.items.create(item=item, students=students, p_value=p_value, **others)


def sit(user, course, *figures, title="Midterm", **others):
    paper = make_paper(user, course, title, **PAIR)
    finalise_paper(user, paper)
    mark(paper, *figures, **others)
    return paper


def revise(user, course, content=None, labels=None):
    question = course.questions.get(slug="q1")
    old = question.version
    revise_question(
        user, question, replace(old.content, **content or {}), replace(old.labels, **labels or {}), "ready"
    )
    return course.questions.get(slug="q1")


def loads(course, source=""):
    bank = load_bank(course, None, source).bank
    return dict(zip(bank.position, bank.loads((1, 1, 1)).tolist(), strict=True))


def reported(paper):
    paper.refresh_from_db()
    return {question["id"]: question["difficulty"] for question in paper.report["forms"][0]["questions"]}


def api_of(user):
    api = APIClient()
    api.force_authenticate(user)
    api.default_format = "json"
    return api


def test_figures_gather_until_the_wording_or_key_changes(course, curator):
    sit(curator, course, 10, 0.2, 0.5, discrimination=-0.3, suspect_key=True)
    sit(curator, course, 20, 0.5, 0.5)
    question = revise(curator, course, {"solution": "Use the power rule."}, {"bloom": 5})
    sit(curator, course, 30, 0.8, 0.5, discrimination=0.5)
    found = gather_statistics(curator, question)
    assert (found.students, found.p_value, found.discrimination) == pytest.approx((60, 0.6, 0.3))
    assert found.suspect_key
    assert load_bank(course, None, "blended").bank.questions[0].students == 60

    found = gather_statistics(curator, revise(curator, course, {"answer": "One"}))
    assert (found.students, found.p_value, found.discrimination, found.suspect_key) == (0, None, None, False)
    assert [(one.version, one.outdated) for one in found.sittings] == [(2, True), (1, True), (1, True)]
    assert load_bank(course, None, "blended").bank.questions[0].students == 0


def test_what_counts_as_the_wording_or_key():
    asked = Content("Which?", "multiple_choice", (Choice("a", True), Choice("b")))
    explained = replace(asked, choices=(Choice("a", True, feedback="Yes"), Choice("b")), solution="As…")
    rekeyed = replace(asked, choices=(Choice("a"), Choice("b", True)))
    assert hash_wording_and_key(asked) == hash_wording_and_key(explained) != hash_wording_and_key(rekeyed)
    assert hash_wording_and_key(Content("Why?", solution="A")) != hash_wording_and_key(
        Content("Why?", solution="B")
    )


def test_figures_are_for_all_but_a_papers_name_is_not(client, course, curator, instructor):
    paper = sit(instructor, course, 40, 0.25, 0.5, title="Secret final", discrimination=0.0)
    page = f"/courses/CALC/questions/{course.questions.get(slug='q1').pk}/"
    for reader in (instructor, curator):
        client.force_login(reader)
        text = client.get(page).text
        found = api_of(reader).get("/api/v1/courses/CALC/question-statistics/q1/").json()
        assert "40 students · 25% of its points · discrimination 0.00" in text
        assert (found["students"], found["p_value"]) == (40, 0.25)
        own = reader == instructor
        assert ("Secret final" in text, f"/papers/{paper.pk}/" in text) == (own, own)
        named = {"id": paper.pk, "title": "Secret final", "owner": "instructor"}
        assert found["sittings"][0]["paper"] == (named if own else None)
    assert "instructor" not in text + str(found)


def test_the_blend_is_opted_into_cached_and_follows_the_marks(course, curator, django_assert_num_queries):
    formula = loads(course)
    paper = sit(curator, course, 30, 0.1, 0.9)
    assert loads(course) == formula
    set_difficulty_source(curator, course, "blended")
    blended = loads(course)
    assert blended["q1"] - formula["q1"] == pytest.approx(formula["q2"] - blended["q2"])
    assert blended["q1"] > formula["q1"]
    assert blended["q3"] == formula["q3"]
    loaded = load_bank(course)
    with django_assert_num_queries(2):
        assert load_bank(course) is loaded
    mark(paper, 30, 0.9, 0.1)
    assert loads(course)["q1"] < formula["q1"]
    paper.marking.delete()
    assert loads(course) == formula


@pytest.mark.parametrize(("source", "later"), [("formula", "blended"), ("blended", "formula")])
def test_a_draft_is_judged_as_it_was_assembled(client, course, curator, source, later):
    sit(curator, course, 30, 0.1, 0.9)
    set_difficulty_source(curator, course, source)
    expected = loads(course)
    paper = make_paper(curator, course, **PAIR | {"length": 3})
    set_difficulty_source(curator, course, later)
    assert reported(paper)["q1"] == pytest.approx(expected["q1"])

    revise(curator, course, {"text": "Reworded."})  # the draft still has the wording that was sat
    item = paper.items.exclude(version__question__slug__in=["q1", "q2"]).get()
    offer = replacements.find_replacements(curator, item)[0]
    change = expected[offer.question.slug] - expected[item.version.question.slug]
    assert offer.difficulty_change == pytest.approx(change / 3)
    adjusting.pin_item(curator, paper.items.get(version__question__slug="q1"), True)
    redoing.request_redo(curator, paper)
    assert work(paper.job).state == "done"
    got = reported(paper)
    assert paper.adjusted
    assert got == pytest.approx({id: expected[id] for id in got})

    assert managing.copy_paper(curator, paper).difficulty_source == source
    assert api_of(curator).get(f"/api/v1/papers/{paper.pk}/").json()["difficulty_source"] == source
    client.force_login(curator)
    assert ("blended with students" in client.get(f"/papers/{paper.pk}/").text) == (source == "blended")


def test_only_a_curator_opts_in_and_it_is_on_the_record(client, course, curator, instructor):
    with pytest.raises(PermissionDenied):
        set_difficulty_source(instructor, course, "blended")
    with pytest.raises(Invalid, match="formula, blended"):
        set_difficulty_source(curator, course, "observed")
    api, address = api_of(curator), "/api/v1/courses/CALC/"
    client.force_login(curator)
    client.post("/courses/CALC/rename/", {"name": "Calculus", "blended": "on"})
    client.post("/courses/CALC/rename/", {"name": "Analysis", "blended": "on"})
    assert api.put(address, {"code": "CALC", "name": "Calculus"}).json()["difficulty_source"] == "blended"
    assert api.patch(address, {"difficulty_source": "formula"}).json()["difficulty_source"] == "formula"
    entries = course.audit.filter(actor=curator, message__contains="blending")
    assert [entry.message.split()[0] for entry in entries] == ["Stopped", "Started"]
    new = api.post("/api/v1/courses/", {"code": "NEW", "name": "New", "difficulty_source": "blended"})
    assert new.json()["difficulty_source"] == "blended"
