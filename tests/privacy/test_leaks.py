"""A colleague's unshared paper makes no difference to anything that a person sees."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone

from testbank.actions.bank import usage
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers import planning
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.papers.sharing import share_paper, unshare_paper
from testbank.models import Paper
from tests.support.builders import BLUEPRINT, make_paper

AVOIDING = {"rules": {"not_in_last": 5}}


def words(response):
    return response.status_code, re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.text)


def test_pages_read_the_same_with_and_without_it(course, instructor, web_as):
    web = web_as(User.objects.create_superuser("admin"))
    question, topic = course.questions.get(slug="q1"), course.topics.get(slug="chain-rule")
    here = ("", f"questions/{question.pk}/", "questions/", "papers/new/", f"topics/{topic.pk}/delete/")
    urls = [*(f"/courses/CALC/{page}" for page in here), f"/admin/testbank/question/{question.pk}/delete/"]

    def seen():
        live = web.post("/courses/CALC/papers/new/survey/", {"not_in_last": 5})
        return [words(live), *(words(web.get(url)) for url in urls)]

    before = seen()
    assert {status for status, _ in before} == {200}
    paper = make_paper(instructor, course, rules={"include": ["q1"]})
    finalise_paper(instructor, paper)
    assert seen() == before
    for hidden, absent in (
        (f"/papers/{paper.pk}/", "/papers/99999/"),
        (f"/jobs/{paper.job_id}/", "/jobs/99999/"),
    ):
        assert words(web.get(hidden)) == words(web.get(absent))


def test_it_sways_no_paper_until_shared(course, instructor, curator, web_as):
    def outcome():
        live = web_as(curator).post("/courses/CALC/papers/new/survey/", {"not_in_last": 5})
        return make_paper(curator, course, **AVOIDING).forms[0]["questions"], words(live)

    before = outcome()
    theirs = make_paper(instructor, course)
    assert theirs.forms[0]["questions"] == before[0]
    finalise_paper(instructor, theirs)
    assert planning.survey_bank(course, BLUEPRINT | AVOIDING, instructor)["eligible"] == 8
    assert outcome() == before
    share_paper(instructor, theirs, "curator")
    questions, live = outcome()
    assert not set(questions) & set(before[0])
    assert live != before[1]
    assert usage.list_uses(curator, theirs.items.first().version.question).count((theirs, 1)) == 1
    unshare_paper(instructor, theirs, "curator")
    assert outcome() == before


@pytest.mark.parametrize(
    ("sat", "finalised", "counted"), [(31, 40, 4), (29, 40, 0), (-1, 40, 0), (None, 400, 0), (365, 1, 0)]
)
def test_a_colleagues_exam_counts_once_long_past(paper, course, curator, sat, finalised, counted):
    date = sat and timezone.localdate() - timedelta(sat)
    Paper.objects.update(date=date, finalised=timezone.now() - timedelta(finalised))
    assert sum(bool(one.papers_ago) for one in load_bank(course, curator).bank.questions) == counted
    assert usage.list_uses(curator, course.questions.get(slug="q1")) == []
