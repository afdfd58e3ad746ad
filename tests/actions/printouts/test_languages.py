"""A stored paper's language: what it translates, who inherits it and what finalising freezes."""

from dataclasses import asdict

import pytest
from django.core.management import call_command
from django.utils import timezone

from testbank.actions.bank.topics import create_topic
from testbank.actions.papers import sections
from testbank.actions.papers.assembling import request_paper
from testbank.actions.papers.exams import build_exam
from testbank.actions.papers.finalising import finalise_paper
from testbank.actions.papers.layouts import inherit_layout
from testbank.actions.printouts.print_settings import get_print_settings, set_layout
from testbank.errors import Invalid
from testbank.models import Paper
from testbank.printing import Layout, Section, key_pdf, paper_pdf
from testbank.printing.languages import ENGLISH, get_language
from testbank.printing.type_sections import translate_section
from tests.printing.samples import EVERY_TYPE
from tests.support.builders import BLUEPRINT, make_paper
from tests.support.needs import ROOT
from tests.support.print_builders import paper_of, text_of


@pytest.fixture
def by_type(course, curator):
    paper = paper_of(
        curator, course, [EVERY_TYPE[type] for type in ("multiple_answer", "matching", "ordering")]
    )
    sections.order_questions(curator, paper, "type")
    return paper


@pytest.fixture
def web(client, curator):
    client.force_login(curator)
    return client


def load_exam(paper):
    return build_exam(Paper.objects.get(pk=paper.pk), 1)


def store_as_the_first_release(paper, **words):
    layout = asdict(Layout(institution="Lycée", words=ENGLISH.words | words))
    del layout["language"]
    Paper.objects.filter(pk=paper.pk).update(layout=layout, finalised=timezone.now())


def test_automatic_sections_are_translated_until_they_are_reworded(by_type, curator, web):
    assert "Multiple answer" in web.get(f"/papers/{by_type.pk}/").text
    set_layout(curator, by_type, {"language": "de"})
    first, second, third = by_type.sections
    sections.set_sections(curator, by_type, [first | {"title": "Teil A"}, second, third])
    assert [item.opens for item in load_exam(by_type).items][:2] == [
        Section("Teil A", "Wählen Sie alle richtigen Antworten. Es können mehrere zutreffen."),
        Section("Zuordnungsaufgaben", "Ordnen Sie jedem Eintrag links einen Eintrag rechts zu."),
    ]
    page = web.get(f"/papers/{by_type.pk}/").text
    assert "Zuordnungsaufgaben" in page
    assert "Tragen Sie jeweils den passenden Buchstaben ein." in page


def test_every_automatic_section_has_a_translation():
    for made in sections._AUTOMATIC:
        printed = translate_section(Section(**made), Layout(language="zh"))
        assert not any(map(str.isascii, printed.title + printed.instructions)), made


def test_a_hint_is_left_out_only_where_it_repeats_its_section(by_type, curator):
    printed = text_of(paper_pdf(load_exam(by_type)))
    assert "Choose every answer that is right" in printed
    assert "Choose all that apply" not in printed
    assert [item.shows_hint for item in load_exam(by_type).items] == [False, True, False]
    set_layout(curator, by_type, {"words": {"choose_all": "A wrong tick loses a point."}})
    first, second, third = by_type.sections
    sections.set_sections(curator, by_type, [first, second, third | {"instructions": "Take care."}])
    assert [item.shows_hint for item in load_exam(by_type).items] == [True, True, True]


def test_a_paper_that_the_first_release_finalised_keeps_its_hints_and_is_inherited(by_type, course, curator):
    store_as_the_first_release(by_type, name="Nom")
    assert "Choose all that apply" in text_of(paper_pdf(load_exam(by_type)))
    inherited = inherit_layout(curator, course)
    assert [inherited[name] for name in ("institution", "language", "words")] == [
        "Lycée",
        "en",
        {"name": "Nom"},
    ]


def test_finalising_freezes_every_word(by_type, curator, monkeypatch):
    def read():
        return [text_of(write(load_exam(by_type))) for write in (paper_pdf, key_pdf)]

    set_layout(curator, by_type, {"language": "fr", "words": {"name": "Élève"}})
    draft = read()
    finalise_paper(curator, by_type)
    assert get_print_settings(by_type)["words"] == {"name": "Élève"}
    for language in (ENGLISH, get_language("fr")):
        for table in (language.words, language.phrases):
            for name in filter(table.get, list(table)):
                monkeypatch.setitem(table, name, "changed")
    assert read() == draft


def test_a_new_paper_inherits_the_last_language_that_was_chosen(course, curator):
    first, _untouched = make_paper(curator, course), make_paper(curator, course)
    set_layout(curator, first, {"language": "es", "words": {"name": "Alumno", "date": "Fecha"}})
    assert [inherit_layout(curator, course)[name] for name in ("language", "words")] == [
        "es",
        {"name": "Alumno"},
    ]
    request_paper(curator, course, "Next", BLUEPRINT, language="pt")
    assert [inherit_layout(curator, course)[name] for name in ("language", "words")] == ["pt", {}]
    for wrong in ("xx", ["de"], None):
        with pytest.raises(Invalid, match="must be one of: en, de"):
            set_layout(curator, first, {"language": wrong})


def test_the_print_page_sets_the_language_and_says_whose_translation_it_is(web, course, curator):
    paper = make_paper(curator, course)
    url, sent = f"/papers/{paper.pk}/print/", {"versions": 2, "page_size": "a4", "answer_room": "none"}
    page = web.post(url, sent | {"language": "de", "word-points": "BE"}, follow=True).text
    assert "translations are a language model’s" in page
    assert 'placeholder="Matrikelnummer"' in page
    assert "in place of the translation: BE." in page
    web.post(url, sent)
    assert load_exam(paper).edition == "Gruppe A"


def test_an_exam_knows_the_unit_of_each_question(course, curator):
    course.topics.filter(slug="chain-rule").update(unit="Week 2")
    create_topic(curator, course, "Series")  # a change, so that the bank is loaded again
    [item] = load_exam(paper_of(curator, course, [EVERY_TYPE["essay"]])).items
    assert (item.topic, item.unit) == ("Chain rule", "Week 2")
    assert item.topic_position > 0


def test_the_assemble_command_prints_in_a_language(tmp_path):
    (tmp_path / "plan.json").write_text('{"length": 6, "difficulty": 0.5}')
    files = ("--pdf", tmp_path / "paper.pdf", "--key", tmp_path / "key.pdf")
    call_command("assemble", ROOT / "testbank/demo", tmp_path / "plan.json", "--language", "es", *files)
    assert "Nombre y apellidos" in text_of((tmp_path / "paper.pdf").read_bytes())
    assert "Examen: solucionario" in text_of((tmp_path / "key.pdf").read_bytes())
