import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext

from testbank.actions.bank import questions, review
from testbank.actions.bank.topic_removal import merge_topics
from testbank.actions.core import audit
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.papers.managing import delete_paper
from testbank.actions.papers.sharing import share_paper, unshare_paper
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import AuditEntry

LABELS = Labels(("limits",), 1, 1)
LOG = "/courses/CALC/audit/"


def logged(**filters):
    return [f"{e.actor_name}: {e.message}" for e in AuditEntry.objects.filter(**filters).order_by("pk")]


def test_every_change_to_a_question_is_one_entry(course, curator, instructor):
    new = questions.create_question(curator, course, Content("One"), LABELS, "new")
    for _ in range(2):  # the second changes nothing
        questions.revise_question(curator, new, Content("Two"), LABELS)
    questions.restore_version(curator, new.versions.get(number=1))
    change = review.propose_change(instructor, new, Content("Three"), LABELS)
    review.send_back_proposals(curator, course, [], [change.pk], "Why?")
    review.withdraw_proposal(instructor, change)
    change = review.propose_change(instructor, new, Content("Four"), LABELS)
    review.approve_proposals(curator, course, [], [change.pk])
    review.set_status(curator, course, [review.SeenQuestion(new.pk, 4, "ready")], "retired")
    with pytest.raises(Invalid):
        questions.revise_question(curator, new, Content("Stale"), LABELS, based_on=1)
    questions.delete_question(curator, new)
    questions.label_questions(curator, course, [q.pk for q in course.questions.all()[:2]], steps=9)
    merge_topics(curator, course.topics.get(slug="chain-rule"), course.topics.get(slug="derivatives"))
    assert [line.split(": q")[0] for line in logged(kind="question")] == [
        ": Imported 12 questions",
        "curator: Created question new.",
        "curator: Edited question new.",
        "curator: Restored version 1 of question new.",
        "instructor: Proposed a change to question new.",
        "curator: Sent back a change to question new.",
        "instructor: Withdrew a change to question new.",
        "instructor: Proposed a change to question new.",
        "curator: Approved the change by instructor to question new.",
        "curator: Set question new to retired.",
        "curator: Deleted question new.",
        "curator: Labelled 2 questions",
        "curator: Took the topic “Chain rule” off 4 questions",
    ]


def test_an_author_sees_who_took_their_paper(paper, instructor, curator, web_as, api_as):
    web, here = web_as(curator), f"/papers/{paper.pk}/"
    web.get(f"{here}key.pdf")  # refused, as is form 9 below
    finalise_paper(instructor, paper)
    share_paper(instructor, paper, "curator")
    for page in ("moodle.xml", "print/pages/", "key.pdf?form=9"):
        web.get(here + page)
    api_as(curator).get(f"/api/v1{here}all.zip").close()
    web.post(f"{here}copy/")
    unshare_paper(instructor, paper, "curator")
    assert [line.replace(f" {paper.pk}", "") for line in logged(paper=paper)] == [
        "instructor: Finalised paper.",
        "instructor: Shared paper with curator.",
        "curator: Downloaded paper as moodle.xml.",
        "curator: Previewed paper.",
        "curator: Downloaded paper as all.zip.",
        "curator: Copied paper.",
        "instructor: Stopped sharing paper with curator.",
    ]
    assert "as all.zip" in web_as(instructor).get(f"{here}sharing/").text
    assert api_as(instructor).get(f"/api/v1{here}audit/?kind=download").json()["count"] == 3


def test_the_log_names_a_paper_only_to_those_who_see_it(paper, instructor, curator, web_as, api_as):
    finalise_paper(instructor, paper)
    admin = User.objects.create_superuser("admin")

    def texts(user, url):
        return web_as(user).get(url).text, api_as(user).get(f"/api/v1{url}").text

    for text in (*texts(curator, LOG), *texts(admin, "/audit/")):
        assert f"Finalised paper {paper.pk}." in text
        assert "Secret" not in text
    assert not any("Finalised paper" in text for text in texts(curator, f"{LOG}?search=secret"))
    share_paper(instructor, paper, "curator")
    assert all("Secret final" in text for text in texts(curator, LOG))


def test_who_reads_the_log(curator, instructor, outsider, web_as, api_as):
    expected = {curator: [200, 403], instructor: [403, 403], outsider: [404, 403]}
    for user, codes in expected.items():
        assert [web_as(user).get(url).status_code for url in (LOG, "/audit/")] == codes
        assert [api_as(user).get(f"/api/v1{url}").status_code for url in (LOG, "/audit/")] == codes
    assert [LOG in web_as(user).get("/courses/CALC/").text for user in (curator, instructor)] == [True, False]


def test_the_log_is_paged_and_filtered_in_a_fixed_number_of_queries(paper, course, curator, web_as, api_as):
    web, api = web_as(curator), api_as(curator)

    def queries():
        with CaptureQueriesContext(connection) as made:
            web.get(LOG)
        return len(made)

    few = queries()
    audit.record_entry(curator, None, "account", "Elsewhere")
    for _ in range(60):
        audit.record_paper(curator, paper, "<b>Did</b>", kind="download")
    assert queries() == few
    assert web.get(f"{LOG}?kind=download&page=2").text.count("&lt;b&gt;Did") == 10
    asked = {"actor=Curator": 60, "search=q12": 1, "until=2001-01-01": 0, "since=2001-01-01&kind=role": 2}
    assert {query: api.get(f"/api/v1{LOG}?{query}").json()["count"] for query in asked} == asked
    for query in ("since=soon", "kind=x", "search=%00"):
        assert api.get(f"/api/v1{LOG}?{query}").status_code == 400
        assert "errorlist" in web.get(f"{LOG}?{query}").text


def test_entries_are_fixed_and_outlive_their_subjects(paper, course, instructor, curator):
    share_paper(instructor, paper, "curator")
    entry = AuditEntry.objects.first()
    for change in (
        entry.save,
        entry.delete,
        course.audit.all().delete,
        lambda: course.audit.update(message=""),
    ):
        with pytest.raises(TypeError, match="cannot be changed"):
            change()
    number = paper.pk
    delete_paper(instructor, paper)
    course.delete()
    assert logged(kind="paper", course_code="CALC") == [
        f"instructor: Shared paper {number} with curator.",
        f"instructor: Deleted paper {number}.",
    ]
