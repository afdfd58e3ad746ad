"""What follows a search: fixes, forms, alternatives, another paper and finalising."""

import io

import pytest
from pypdf import PdfReader

from frontend.views.papers.fitness_plot import plot_fitness
from frontend.views.papers.summaries import compare_alternatives, compare_parallel_forms, describe_verdict
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.exams import build_exam
from testbank.models import Job, Paper
from tests.frontend.reading import list_question_ids
from tests.support.builders import BLUEPRINT, make_paper, work


def test_a_fix_replaces_the_failed_paper(web, course, curator):
    failed = make_paper(curator, course, rules={"minutes": [0, 5]})
    conflicts = failed.result["conflicts"]
    number = [conflict["rule"] for conflict in conflicts].index("minutes") + 1
    assert conflicts[number - 1]["fix"]["label"] in web.get(f"/papers/{failed.pk}/").text
    assert "no conflict 9" in web.post(f"/papers/{failed.pk}/fix/9/", follow=True).text
    answer = web.post(f"/papers/{failed.pk}/fix/{number}/")
    paper = Paper.objects.get()
    assert answer.url == f"/papers/{paper.pk}/"
    assert (paper.title, paper.blueprint.settings["rules"]["minutes"]) == ("Midterm", [0, 10])
    assert work(paper.job).state == "done"


def test_each_form_has_its_page_and_its_named_files(web, course, curator):
    paper = make_paper(curator, course, forms=2)
    url = f"/papers/{paper.pk}/"
    for number, form in enumerate(paper.forms, 1):
        page = web.get(url, {"form": number})
        assert list_question_ids(page) == form["questions"]
        assert f"paper.pdf?form={number}" in page.text
        key = web.get(f"{url}key.pdf", {"form": number})
        assert f"Midterm - form {number} - key.pdf" in key["Content-Disposition"]
        words = PdfReader(io.BytesIO(key.content)).pages[0].extract_text()
        assert f"Form {number}" in words
        assert [word for word in words.split() if word.startswith("q") and word[1:].isdigit()] == form[
            "questions"
        ]
        longest = max(one["minutes"]["got"] for one in paper.report["forms"])
        assert build_exam(paper, number).minutes == longest + -longest % 5
    assert {web.get(url, {"form": form}).status_code for form in (0, 3, "B")} == {404}
    assert "from 1 to 2" in web.get(f"{url}paper.pdf?form=3", follow=True).text
    assert "<span>2 forms</span><span>4 questions</span>" in web.get("/courses/CALC/").text


@pytest.mark.parametrize(
    ("bound", "words"),
    [(0.8, "Best possible set of forms"), (0.81, "The weakest form is within 1.3% of the best possible")],
)
def test_the_verdict_on_forms_is_about_the_weakest(bound, words):
    forms = [{"scores": {"fitness": fitness}, "weights": None} for fitness in (0.9, 0.8)]
    paper = Paper(result={"status": "feasible", "bound": 0.9, "weakest_bound": bound, "forms": forms})
    assert describe_verdict(paper, 1)[0] == words


def test_shared_questions_are_counted_by_pairs():
    reports = [{"questions": [{"id": id} for id in ids]} for ids in ("abc", "abd", "cef", "xyz")]
    assert [row["shared"] for row in compare_parallel_forms(reports)] == [2, 2, 1, 0]


def test_a_trade_is_put_in_words(course, curator):
    first = make_paper(curator, course).report["forms"][0]
    scores = first["scores"]
    second = first | {"scores": scores | {"emphasis": scores["emphasis"] + 0.1, "coverage": 0}}
    row = compare_alternatives([first, second], has_keys=True)[1]
    assert (row["gains"], row["losses"]) == (["Closer to the key topics"], ["Covers fewer topics"])


def test_picking_an_alternative_makes_it_the_paper(web, course, curator):
    paper = make_paper(curator, course, alternatives=3)
    url = f"/papers/{paper.pk}/"
    assert "Download paper" not in web.get(url).text
    assert "Pick one of the alternatives first" in web.post(f"{url}finalise/", follow=True).text
    page = web.post(f"{url}pick/2/", follow=True)
    assert list_question_ids(page) == paper.forms[1]["questions"]
    assert "Download paper" in page.text
    assert "Best possible" not in page.text
    assert Paper.objects.get().blueprint.settings["weights"] == paper.forms[1]["weights"]


def test_another_paper_and_finalising(web, course, curator):
    paper = make_paper(curator, course)
    url = f"/papers/{paper.pk}/"
    assert "Finalised" in web.post(f"{url}finalise/", follow=True).text
    assert "cannot be deleted" in web.post(f"{url}delete/", follow=True).text
    assert "cannot be changed" in web.post(url, {"title": "Other"}).text
    assert web.post(f"{url}another/").url == f"/papers/{Paper.objects.first().pk}/" != url


def test_a_search_with_epochs_is_plotted(web, course, curator):
    paper = request_paper(curator, course, "Quiz", BLUEPRINT | {"search": {"epochs": 5}}, method="ga")
    work(paper.job)
    assert "Fit by round of the search" in web.get(f"/papers/{paper.pk}/").text
    assert plot_fitness([None, 0.5, 0.5, 0.7])["path"] == "M128.0 130.0H292.0V10.0H292"
    assert plot_fitness([None]) is None


def test_a_paper_far_from_the_difficulty_says_so(web, course, curator):
    far, near = (web.get(f"/papers/{make_paper(curator, course, difficulty=d).pk}/") for d in (0.05, 0.65))
    assert "much harder than you asked" in far.text
    assert "than you asked" not in near.text


def test_a_cancelled_search_shows_the_paper_that_it_kept(web, course, curator):
    paper = make_paper(curator, course)
    Job.objects.update(state="cancelled")
    text = web.get(f"/papers/{paper.pk}/").text
    assert "You stopped the search early" in text
    assert text.count("Why:") == 4
