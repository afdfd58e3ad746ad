import html
import re

import pytest

from testbank.actions.bank import suggesting, suggestion_lookup
from testbank.actions.bank.courses import create_course
from testbank.actions.bank.questions import create_question, label_questions
from testbank.actions.bank.topics import change_topic
from testbank.content import Content, Labels
from tests.support.builders import work

QUEUE, BULK = "/courses/CALC/labelling/", "/courses/CALC/labelling/suggestions/?sure=0"
MARKUP = '"><script>x</script>'


@pytest.fixture
def drafts(course, curator):
    made = [create_question(curator, course, Content(f"Chain rule {n}"), Labels()) for n in range(3)]
    work(suggesting.refresh_suggestions(curator, course).job)
    return made


def topic_url(course, slug, page=""):
    return f"/courses/CALC/topics/{course.topics.get(slug=slug).pk}/{page}"


def test_ticked_suggestions_are_accepted_and_then_all(web, course, curator, drafts):
    page = web.get(BULK).text
    ticks = re.findall(r'name="selected" value="([^"]+)"', page)
    assert len(ticks) == page.count(">Suggested</span>") == 3
    assert "Tick the suggestions" in web.post(BULK, {"selected": "nonsense"}, follow=True).text
    label_questions(curator, course, [int(ticks[0].partition(":")[0])], points=3)
    page = web.post(BULK, {"selected": ticks[:2]}, follow=True).text
    assert "Labelled 1 question." in page
    assert "Passed over 1 question" in page
    assert "Working out suggestions" in web.post(BULK, {"update": ""}, follow=True).text
    work(suggestion_lookup.get_latest_run(course).job)
    job = re.search(r'name="all" value="(\d+)">Accept all 2', web.get(BULK).text)[1]
    assert "No question lacks labels" in web.post(BULK, {"all": job}, follow=True).text
    assert not course.questions.exclude(status="ready")


@pytest.mark.parametrize(
    ("wrong", "words"),
    [({"version": 7}, "in the meantime"), ({"steps": "two"}, "whole number"), ({"topics": "gone"}, "gone")],
)
def test_a_refused_decision_says_why_and_gives_the_card_back(web, course, drafts, wrong, words):
    decision = {"version": 1, "topics": "limits", "bloom": 1, "steps": 1}
    answer = web.post(f"{QUEUE}{drafts[0].pk}/", decision | wrong)
    assert answer.status_code == 400
    assert words in answer.json()["error"]
    assert answer.json()["card"]["version"] == 1
    assert suggestion_lookup.list_unlabelled(course).count() == 3


def test_only_curators_label_merge_and_delete(client, course, instructor, outsider, drafts):
    urls = [QUEUE, BULK, f"{QUEUE}next/", f"{QUEUE}{drafts[0].pk}/"]
    urls += [topic_url(course, "limits", page) for page in ("merge/", "delete/")]
    for user, status in ((instructor, 403), (outsider, 404)):
        client.force_login(user)
        assert {client.post(url).status_code for url in urls} == {status}


def test_a_topic_s_name_stays_text(web, course, curator, drafts):
    change_topic(curator, course.topics.get(slug="chain-rule"), name=MARKUP)
    pages = ("delete/", "merge/?into=derivatives", "merge/?into=limits")
    for url in (QUEUE, BULK, *(topic_url(course, "chain-rule", page) for page in pages)):
        page = web.get(url).text
        assert "<script>" not in page, url
        assert "script>x" in html.unescape(page), url


def test_a_course_with_no_topics_is_offered_its_folders(web, curator):
    course = create_course(curator, "BIO", "Biology")
    create_question(curator, course, Content("Name the phases."), Labels())
    course.questions.update(category="Term 1 / Mitosis")
    assert "The course needs topics first" in web.get("/courses/BIO/labelling/").text
    assert "Mitosis</textarea>" in web.get("/courses/BIO/topics/?folders").text
    web.post("/courses/BIO/topics/", {"name": "- Cells\n\nMitosis\ncells", "in_order": "on"})
    assert course.topics.get(needs__requires__name="Cells").name == "Mitosis"
    work(suggesting.refresh_suggestions(curator, course).job)
    assert suggestion_lookup.list_suggestions(course, 0.9).get().topic == "mitosis"


def test_merging_and_deleting_say_what_they_affect_first(web, course, drafts):
    merge = topic_url(course, "chain-rule", "merge/")
    refusal = web.post(merge, {"into": "limits"}).text
    assert "cycle" in refusal
    assert "→" in refusal
    page = web.get(merge, {"into": "derivatives"}).text
    assert "4 questions</a> will have “Derivatives”" in page
    assert "3 suggestions will offer “Derivatives”" in page
    assert course.topics.count() == 3
    assert "was merged" in web.post(merge, {"into": "derivatives"}, follow=True).text
    delete = topic_url(course, "derivatives", "delete/")
    assert "8 will have no topic left" in web.get(delete).text
    assert "was deleted" in web.post(delete, follow=True).text
    assert course.topics.get().slug == "limits"


def test_the_api_tells_of_a_merge_before_making_it(web, course):
    url = "/api/v1/courses/CALC/topics/chain-rule/?into="
    assert web.delete(f"{url}derivatives&dry_run=true").json()["questions"] == 4
    assert web.delete(f"{url}limits").status_code == 400
    assert web.delete(f"{url}derivatives").status_code == 204
    assert course.topics.get(slug="derivatives").tags.count() == 8
