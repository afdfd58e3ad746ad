"""Changing a paper from its page, by plain form posts."""

import re
from dataclasses import replace

import pytest
from django.utils.html import escape, strip_tags

from frontend.views.papers.offers import describe_effects
from testbank.actions.bank.questions import create_question, label_questions, store_status
from testbank.actions.core.locks import change_bank
from testbank.actions.papers.exams import build_exam
from testbank.actions.papers.replacements import Replacement
from testbank.content import Choice, Content, Labels
from testbank.models import Blueprint, Paper, Question
from testbank.question_types import QuestionType
from tests.frontend.reading import list_question_ids
from tests.support.builders import make_paper, work

NEW = "/courses/CALC/papers/new/"
LABELS = Labels(("chain-rule",), 1, 1)


@pytest.fixture
def paper(course, curator):
    return make_paper(curator, course)


def post(web, paper, step, /, **fields):
    return web.post(f"/papers/{paper.pk}/{step}/", fields, follow=True)


def change(web, paper, number, step, /, **fields):
    return post(web, paper, f"items/{paper.items.get(form=0, position=number - 1).pk}/{step}", **fields)


def outline(page):
    return [(section["title"], [row["number"] for row in rows]) for section, rows in page.context["sections"]]


def test_removing_flags_the_rule_and_undo_brings_the_claim_back(web, paper):
    first = list_question_ids(web.get(f"/papers/{paper.pk}/"))
    page = change(web, paper, 2, "remove")
    assert list_question_ids(page) == [first[0], *first[2:]]
    assert "The paper has 3 questions; you asked for 4." in page.text
    assert 'aria-label="Undo: Removed question 2"' in page.text
    assert "est possible" not in page.text
    assert "Nothing was undone" in post(web, paper, "undo", change="Pinned question 1").text
    page = post(web, paper, "undo", change="Removed question 2")
    assert list_question_ids(page) == first
    assert "Best possible for these settings" in page.text
    assert 'id="undo"' not in page.text


def test_swap_offers_replacements_and_a_second_tab_is_told(web, paper):
    item = paper.items.get(position=1)
    page = web.get(f"/papers/{paper.pk}/", {"swap": item.pk})
    offered = [offer["question"] for offer in page.context["offers"]]
    assert page.text.count("Fits your settings") == len(offered) == 5
    assert not {question.slug for question in offered} & set(list_question_ids(page))
    assert list_question_ids(change(web, paper, 2, "swap", question=offered[0].pk))[1] == offered[0].slug
    assert "no longer on this paper" in post(web, paper, f"items/{item.pk}/remove").text
    assert paper.items.count() == 4


def test_an_effect_is_put_in_words(paper):
    item = paper.items.first()
    old = item.version.labels
    same = Replacement(None, 0, 0, [], [], old.bloom, item.points, old.minutes)
    assert list(describe_effects(item, same)) == [("", "Fits your settings just as well.")]
    other = replace(
        same, fitness_change=-0.1, difficulty_change=-0.03, topics_lost=["Limits"], points=item.points + 1
    )
    assert [words for _, words in describe_effects(item, other)] == [
        "Fits your settings less well",
        "No longer covers Limits",
        "The paper gets easier by 0.03.",
        "1 point more.",
    ]


def test_adding_by_search_shows_the_printed_order_and_the_problems(web, paper, course, curator):
    choices = tuple(Choice(f"pick{n}", correct=n == 0) for n in range(8))
    content = Content(r"Which zebra is $\nosuchmacro{x}$?", QuestionType.MULTIPLE_CHOICE, choices)
    question = create_question(curator, course, content, LABELS)
    found = web.get(f"/papers/{paper.pk}/", {"find": "zebra"}).context["found"]
    assert [one["question"] for one in found] == [question]
    page = post(web, paper, "add", question=question.pk, find="zebra")
    assert list_question_ids(page)[4] == question.slug
    assert "No other ready question" in page.text
    last = strip_tags(page.text.split('class="entry"')[5])
    printed = build_exam(Paper.objects.get(), 1).items[4].order.choices
    assert re.findall(r"pick(\d)", last)[:8] == list(map(str, printed))
    assert f"{'ABCDEFGH'[printed.index(0)]}. pick0" in last
    assert escape(question.version.warnings[0]) in last
    assert page.text.count("Check before printing") == len(question.version.warnings)
    Paper.objects.update(layout={"words": {"choose_all": "Kies alles"}})
    several = create_question(curator, course, replace(content, type=QuestionType.MULTIPLE_ANSWER), LABELS)
    assert "Kies alles" in post(web, paper, "add", question=several.pk).text
    Paper.objects.update(layout={})
    assert "Kies alles" not in web.get(f"/papers/{paper.pk}/").text
    assert "is already question 5" in post(web, paper, "add", question=question.pk).text


def test_points_change_the_total_and_mistakes_keep_what_was_typed(web, paper):
    rest = sum(item.points for item in paper.items.all()[1:])
    assert f"{rest + 10.5:g} points" in change(web, paper, 1, "points", points="10.5").text
    for step, name, typed, words in (
        ("points", "points", "-3", "from 0 to 10,000"),
        ("points", "points", "nan", "Enter a number"),
        ("move", "position", "9", "from 1 to 4"),
    ):
        text = change(web, paper, 1, step, **{name: typed}).text
        assert words in text
        assert f'name="{name}" value="{typed}"' in text
        assert text.count('class="more" open') == 1
    for fields in ({}, {"question": "x"}, {"question": "9" * 30}):
        assert 'role="alert" tabindex' in change(web, paper, 1, "swap", **fields).text
    assert paper.items.first().points == 10.5


def test_sections_and_moving_between_them(web, paper):
    a, b, c, d = list_question_ids(web.get(f"/papers/{paper.pk}/"))
    assert list_question_ids(change(web, paper, 2, "move", step="up")) == [b, a, c, d]
    assert list_question_ids(change(web, paper, 1, "move", position=4)) == [a, c, d, b]
    page = post(web, paper, "sections", instructions_1="Keep me")
    assert "Give the section a title" in page.text
    assert "Keep me</textarea>" in page.text
    first = {"title_1": "<b>One</b>", "instructions_1": "Show **all** work. <script>x</script>"}
    post(web, paper, "sections", **first)
    page = post(web, paper, "sections", **first, title_2="Two")
    assert "<strong>all</strong>" in page.text
    assert not re.search("<b>|<script>", page.text)
    assert outline(page) == [("<b>One</b>", [1, 2, 3, 4]), ("Two", [])]
    page = change(web, paper, 4, "move", step="down")
    assert (list_question_ids(page), outline(page)[1]) == ([a, c, d, b], ("Two", [4]))
    page = change(web, paper, 1, "move", section=2)
    assert (list_question_ids(page), outline(page)[1]) == ([c, d, b, a], ("Two", [3, 4]))
    assert [item.id for item in build_exam(Paper.objects.get(), 1).items] == list_question_ids(page)
    assert outline(change(web, paper, 3, "move", step="up"))[1] == ("Two", [4])
    assert outline(post(web, paper, "order", by="type")) == [("Short answer", [1, 2, 3, 4])]


def test_redo_keeps_the_pinned(web, paper):
    first = list_question_ids(change(web, paper, 3, "pin", pinned="on"))
    assert "Waiting to start" in post(web, paper, "redo").text
    waiting = web.post(f"/papers/{paper.pk}/undo/", headers={"HX-Request": "true"})
    assert waiting["HX-Redirect"] == f"/papers/{paper.pk}/"
    assert (
        "You cancelled the redo" in web.post(f"/jobs/{Paper.objects.get().job_id}/cancel/", follow=True).text
    )
    post(web, paper, "redo")
    work(Paper.objects.get().job)
    second = list_question_ids(web.get(f"/papers/{paper.pk}/"))
    assert second[2] == first[2]
    assert set(second) != set(first)


def test_a_change_to_a_form_returns_to_it(web, course, curator):
    paper = make_paper(curator, course, forms=2)
    page = post(web, paper, f"items/{paper.items.filter(form=1).first().pk}/remove")
    assert (page.context["number"], len(list_question_ids(page))) == (2, 3)
    assert len(list_question_ids(web.get(f"/papers/{paper.pk}/"))) == 4


def test_a_newer_version_is_one_click_away(web, paper, course, curator):
    label_questions(curator, course, [paper.items.first().version.question_id], steps=9)
    assert web.get(f"/papers/{paper.pk}/").text.count("a newer version") == 1
    assert "a newer version" not in change(web, paper, 1, "update").text
    assert paper.items.first().version.labels.steps == 9


def test_a_finalised_paper_has_no_controls_but_its_copy_has(web, paper, course, curator):
    change(web, paper, 1, "pin", pinned="on")
    label_questions(curator, course, [paper.items.first().version.question_id], steps=9)
    page = post(web, paper, "finalise")
    assert set(re.findall(r'action="/papers/\d+/([^"]*)"', page.text)) == {"another/", "copy/", "blueprint/"}
    assert "Swap question" not in page.text
    for refused in (change(web, paper, 1, "remove"), change(web, paper, 1, "points", points=1)):
        assert "finalised, so it cannot be changed" in refused.text
    copy = post(web, paper, "copy")
    assert (list_question_ids(copy), copy.context["paper"].title) == (
        list_question_ids(page),
        "Midterm (copy)",
    )
    assert "Swap question 1" in copy.text


def test_a_saved_blueprint_opens_without_what_has_gone(web, course, curator):
    paper = make_paper(curator, course, rules={"include": ["q1", "q2"], "enemies": [["q1", "q4"]]})
    assert "are saved" in post(web, paper, "blueprint", name="Autumn").text
    assert "already have settings called" in post(web, paper, "blueprint", name="Autumn").text
    saved = Blueprint.objects.get(name="Autumn")
    assert f"?blueprint={saved.pk}" in web.get(NEW).text
    assert "have gone" not in web.get(NEW, {"blueprint": saved.pk}).text
    saved.settings["key_topics"].append("series")
    saved.save()
    with change_bank(course):
        store_status(Question.objects.get(slug="q1"), "retired")
    page = web.get(NEW, {"blueprint": saved.pk})
    assert "Topics no longer in the course: “series”." in page.text
    assert "Questions no longer ready: “q1”." in page.text
    fields = {field.name: field.value() for field in page.context["form"] if field.value() is not None}
    assert web.post(NEW, fields).status_code == 302
    settings = Paper.objects.first().blueprint.settings
    assert (settings["key_topics"], settings["rules"]["include"]) == (["chain-rule"], ["q2"])
    assert "Start from a saved" not in web.post(f"/blueprints/{saved.pk}/delete/", follow=True).text


def test_only_the_owner_changes_a_paper_or_sees_its_blueprint(web, paper, instructor):
    post(web, paper, "blueprint", name="Autumn")
    saved, item = Blueprint.objects.get(name="Autumn"), paper.items.first()
    web.force_login(instructor)
    steps = [f"items/{item.pk}/{step}" for step in ("pin", "remove", "move", "points", "swap", "update")]
    steps += ["add", "order", "sections", "redo", "undo", "copy", "blueprint"]
    assert {post(web, paper, step).status_code for step in steps} == {404}
    assert web.post(f"/blueprints/{saved.pk}/delete/").status_code == 404
    assert web.get(NEW, {"blueprint": saved.pk}).status_code == 404
    assert "Autumn" not in web.get(NEW).text
