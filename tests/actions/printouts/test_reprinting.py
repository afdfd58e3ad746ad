"""A finalised paper prints the same, and stays, whatever happens afterwards."""

import io
from dataclasses import replace

import pytest
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db.models import ProtectedError
from PIL import Image

from testbank.actions.bank import questions, topic_removal
from testbank.actions.bank.courses import change_course
from testbank.actions.bank.images import add_image
from testbank.actions.bank.questions import delete_question
from testbank.actions.bank.topics import change_topic
from testbank.actions.papers import (
    adjusting,
    arrangements,
    assembling,
    drafts,
    exams,
    managing,
    redoing,
    sections,
)
from testbank.actions.papers.finalising import finalise_paper, find_newer_versions
from testbank.actions.printouts import print_settings
from testbank.errors import Invalid
from testbank.models import Arrangement, Paper, PaperItem
from testbank.printing import layout
from testbank.printing.pdf.paper import key_pdf, paper_pages, paper_pdf
from testbank.printing.shuffle import versions
from tests.support.builders import make_paper, work
from tests.support.print_builders import choice_question, paper_of, text_of


def picture(user, course, colour):
    file = io.BytesIO()
    Image.new("RGB", (80, 40), colour).save(file, "PNG")
    return add_image(user, course, SimpleUploadedFile("plot.png", file.getvalue()), "A plot")


def printed(paper):
    exam = exams.build_exam(Paper.objects.get(pk=paper.pk), 1, "B")
    return text_of(paper_pdf(exam)), text_of(key_pdf(exam)), paper_pages(exam)


def rows():
    return [list(model.objects.values()) for model in (Paper, PaperItem, Arrangement)]


@pytest.fixture
def final(course, curator):
    paper = make_paper(curator, course)
    adjusting.pin_item(curator, paper.items.first(), True)
    finalise_paper(curator, paper)
    return paper


def test_a_reprint_is_the_draft_as_it_was_whatever_happens_to_the_bank(course, curator, monkeypatch):
    shown = replace(choice_question(0), text=f"Read this. {picture(curator, course, 'red')}")
    paper = paper_of(curator, course, [shown, choice_question(1), choice_question(2)])
    print_settings.set_versions(curator, paper, 2, True)
    first = printed(paper)
    assert "Calculus" in first[0]
    assert "Chain rule" in first[1]
    finalise_paper(curator, paper)

    for item in paper.items.all():
        question, (content, labels) = item.version.question, item.version.state
        edited = replace(content, text=picture(curator, course, "blue"), choices=content.choices[::-1])
        questions.revise_question(curator, question, edited, labels)
        questions.label_questions(curator, course, [question.pk], bloom=6, points=9, minutes=50)
        question.refresh_from_db()
        questions.revise_question(curator, question, *question.version.state, status="retired")
        with pytest.raises(Invalid, match="on a paper"):
            delete_question(curator, question)
    topic, heir = (course.topics.get(slug=slug) for slug in ("chain-rule", "derivatives"))
    change_topic(curator, topic, "Composition")
    topic_removal.merge_topics(curator, topic, heir)
    topic_removal.delete_topic(curator, heir)
    change_course(curator, course, "Analysis", "")
    # And to the product: a later release may reword, estimate or shuffle differently.
    monkeypatch.setitem(layout.WORDS, "name", "Full name")
    monkeypatch.setattr(exams, "estimate_minutes", lambda *_: 999)
    monkeypatch.delattr(versions, "shuffle_versions")
    assert printed(paper) == first


def test_every_change_is_refused(course, curator, final):
    item = final.items.first()
    spare = course.questions.exclude(versions__items__paper=final).first()
    changes = [
        (adjusting.pin_item, item, False),
        (adjusting.remove_item, item),
        (adjusting.add_item, final, 1, spare),
        (adjusting.move_item, item, 2),
        (adjusting.set_points, item, 7),
        (adjusting.swap_item, item, spare),
        (adjusting.update_version, item),
        (drafts.undo_change, final),
        (redoing.request_redo, final),
        (sections.order_questions, final, "type"),
        (sections.set_sections, final, [{"title": "Part one", "instructions": ""}]),
        (print_settings.set_layout, final, {"large_print": True}),
        (print_settings.set_versions, final, 2, True),
        (managing.change_paper, final, "New", None),
        (managing.pick_alternative, final, 1),
        (assembling.apply_fix, final, 1),
        (managing.delete_paper, final),
    ]
    before = rows()
    for action, *arguments in changes:
        with pytest.raises(Invalid, match="is finalised"):
            action(curator, *arguments)
    with pytest.raises(Invalid, match="is finalised"):
        arrangements.update_arrangements(final)
    assert rows() == before


def test_it_cannot_be_finalised_while_a_redo_is_waiting(course, curator):
    paper = make_paper(curator, course)
    redoing.request_redo(curator, paper)
    with pytest.raises(Invalid):
        finalise_paper(curator, paper)
    work(paper.job)
    finalise_paper(curator, paper)
    assert Paper.objects.get().finalised


def test_not_even_its_owner_as_superuser_can_change_or_lose_it_in_the_admin(client, course, curator, final):
    User.objects.filter(pk=curator.pk).update(is_staff=True, is_superuser=True)
    client.force_login(curator)
    before = rows()
    for row in (final, final.items.first(), final.arrangements.get()):
        for verb in ("change", "delete"):
            address = f"/admin/testbank/{row._meta.model_name}/{row.pk}/{verb}/"
            assert client.post(address, {"title": "New", "post": "yes"}).status_code == 403
    assert client.post(f"/admin/auth/user/{curator.pk}/delete/", {"post": "yes"}).status_code == 403
    for row in (course, final.blueprint):
        address = f"/admin/{row._meta.app_label}/{row._meta.model_name}/{row.pk}/delete/"
        assert client.post(address, {"post": "yes"}).context["protected"]
    address = f"/admin/testbank/question/{final.items.first().version.question_id}/delete/"
    assert "This question is on a paper" in client.post(address, {"post": "yes"}, follow=True).text
    assert rows() == before


def test_deleting_its_course_or_its_owner_is_refused_by_the_database_layer(course, curator, final):
    for row in (course, curator):
        with pytest.raises(ProtectedError):
            row.delete()
    assert Paper.objects.get().items.count() == 4


def test_only_a_draft_tells_of_newer_versions(course, curator):
    paper = make_paper(curator, course, forms=2)
    assert find_newer_versions(paper, 2) == {}
    item = paper.items.filter(form=1).last()
    question, (content, labels) = item.version.question, item.version.state
    questions.revise_question(curator, question, replace(content, text="Reworded."), labels)
    assert find_newer_versions(paper, 1) == {}
    assert find_newer_versions(paper, 2) == {item.pk: question.version}
    finalise_paper(curator, paper)
    assert find_newer_versions(paper, 2) == {}
