from datetime import timedelta

import pytest
from django.utils import timezone

import assembly
from frontend.forms.blueprint import SHARES, WEIGHTS, blueprint_of
from frontend.presets import PRESETS
from frontend.views.paper import verdict
from testbank.actions.banks import load_bank
from testbank.models import Job, Paper
from tests.builders import make_course, make_paper, work

NEW = "/courses/CALC/papers/new/"


def ask(web, **fields):
    answer = web.post(NEW, {"preset": "balanced", **fields})
    assert answer.status_code == 302, answer.context["form"].errors
    return Paper.objects.first()


@pytest.mark.parametrize(
    ("typed", "field", "words"),
    [
        ({"difficulty": "1.5"}, "difficulty", "at most 1"),
        ({"length": "13"}, "length", "the bank has only 12"),
        ({"length": "ten"}, "length", "whole number"),
        ({"key_topics": "series"}, "key_topics", "no topic “series”"),
        ({"key_topics": "chain-rule", "scope": "limits"}, "key_topics", "Chain rule"),
        (dict.fromkeys(WEIGHTS, "0"), WEIGHTS[0], "cannot all be zero"),
        ({SHARES[2]: "0"}, SHARES[0], "cannot be all zero"),
        ({"max_per_topic": "999"}, "max_per_topic", "from 1 to 200"),
        ({"seed": "99999999999"}, "seed", "The seed must be"),
    ],
)
def test_bad_settings_name_their_field_and_keep_what_was_typed(web, typed, field, words):
    answer = web.post(NEW, {"preset": "quiz", "title": "Friday", **typed})
    assert words in answer.context["form"].errors[field][0]
    assert f'href="#id_{field}"' in answer.text
    assert 'value="Friday"' in answer.text
    assert 'value="quiz" checked' in answer.text
    assert not Paper.objects.exists()
    assert not Job.objects.exists()
    assert web.post(f"{NEW}survey/", {"preset": "quiz", **typed}).status_code == 200


@pytest.mark.parametrize("size", [1, 5, 40])
def test_every_preset_can_be_met_as_it_stands(db, size):
    course = make_course(count=size)
    for preset in PRESETS:
        for keys in ([], ["derivatives"], ["limits", "derivatives", "chain-rule"]):
            settings = blueprint_of(course, {"preset": preset, "key_topics": keys})[0]
            result = assembly.solve(load_bank(course).bank, assembly.Blueprint.from_dict(settings))
            assert len(result.forms[0].questions) == min(size, PRESETS[preset].length)
            assert settings["rules"]["max_per_topic"]
            assert settings["rules"]["min_per_key_topic"] or not keys or size < len(keys)


def test_the_survey_follows_the_form(web):
    fields = {"preset": "quiz", "scope": "derivatives", "key_topics": "limits", "length": 4}
    text = web.post(f"{NEW}survey/", fields).text
    assert ">8</strong> eligible questions in 2 topics" in text
    assert "At least 2 on each key topic" in text
    text = web.post(f"{NEW}survey/", fields | {"min_per_key_topic": 3, "max_per_topic": 0}).text
    assert "At least 3 on each key topic" in text
    assert "At most" not in text


@pytest.mark.parametrize("extra", [{}, {"max_per_topic": 0, "weight_bloom": 70, "bloom_3": 1, "seed": 4}])
def test_change_settings_gives_the_same_blueprint_back(web, extra):
    first = ask(web, preset="quiz", title="Friday", key_topics="limits", length=5, **extra)
    form = web.get(NEW, {"from": first.pk}).context["form"]
    second = ask(web, **{field.name: field.value() for field in form if field.value() is not None})
    assert second != first
    assert (second.title, second.seed) == ("Friday", first.seed)
    assert second.blueprint.settings == first.blueprint.settings


def test_waiting_then_the_paper(web):
    paper = ask(web)
    assert "Waiting to start" in web.get(f"/papers/{paper.pk}/").text
    assert "No worker" not in web.get(f"/jobs/{paper.job_id}/").text
    Job.objects.update(created=timezone.now() - timedelta(minutes=1))
    assert "No worker has picked this up" in web.get(f"/jobs/{paper.job_id}/").text
    assert "no questions to print" in web.get(f"/papers/{paper.pk}/paper.pdf", follow=True).text
    work(paper.job)
    assert web.get(f"/jobs/{paper.job_id}/")["HX-Refresh"] == "true"
    text = web.get(f"/papers/{paper.pk}/").text
    assert "Best possible for these settings" in text
    assert text.count("Why:") == 10


def test_cancelling_and_failing_are_put_in_words(web):
    paper = ask(web)
    assert "You cancelled this paper" in web.post(f"/jobs/{paper.job_id}/cancel/", follow=True).text
    paper = ask(web, max_per_topic=1)
    work(paper.job)
    assert "the bank gives only 3 questions" in web.get(f"/papers/{paper.pk}/").text


def test_rename_download_and_delete(web, course, curator):
    url = f"/papers/{make_paper(curator, course).pk}/"
    assert "title" in web.post(url, {"title": "x" * 201}).context["form"].errors
    web.post(url, {"title": 'Resit "B"', "date": "2027-01-08"})
    answer = web.get(f"{url}key.pdf")
    assert answer.content.startswith(b"%PDF")
    assert answer["Content-Disposition"] == 'attachment; filename="Resit B - key.pdf"'
    assert web.get(f"{url}paper.exe").status_code == 404
    web.post(f"{url}delete/")
    assert web.get(url).status_code == 404


@pytest.mark.parametrize(("fitness", "gap"), [(0.7984, "0.2"), (0.7983, "0.3"), (0.7999, "0.1")])
def test_the_gap_is_never_understated(fitness, gap):
    result = {"status": "feasible", "bound": 0.8, "forms": [{"scores": {"fitness": fitness}}]}
    assert verdict(result) == f"Within {gap}% of the best possible"
