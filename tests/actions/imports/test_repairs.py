"""Repairs in the preview. The rows are given, so that a better reader leaves these tests as they are."""

from dataclasses import replace

import pytest

from testbank.actions.bank.question_checks import EditedMeanwhile
from testbank.actions.bank.questions import create_question
from testbank.actions.imports import importing, repairs, uploads
from testbank.actions.imports.rework import Repair, RepairKind
from testbank.actions.imports.upload_lookup import count_changes
from testbank.content import Choice, Content, Entry, Labels, Part, Passage
from testbank.errors import Invalid
from testbank.formats.files.images import prepare_image
from testbank.formats.reading import Doubt, LeftOut, Reading, Skipped
from testbank.models import Import
from tests.actions.imports.test_uploads import read, save
from tests.permissions.world import picture
from tests.support.builders import work

MAYBE_PARTS = Doubt("The lettered lines may be parts.")
STORY = "A ferry crosses the strait twice a day."


def lettered(text, *options, right="", warnings=()):
    choices = tuple(Choice(option, option == right) for option in options)
    excerpt = (text, *(f"{letter}) {option}" for letter, option in zip("abcd", options, strict=False)))
    return Entry(Content(text, "multiple_choice", choices), warnings=warnings, excerpt=excerpt)


def written(*blocks, **fields):
    return Entry(Content("\n\n".join(blocks), **fields), excerpt=blocks)


@pytest.fixture
def preview(curator, course, monkeypatch):
    def show(*entries, **rest):
        placed = [replace(each, where=f"file0.txt, line {10 * n}") for n, each in enumerate(entries, 1)]
        monkeypatch.setattr(importing, "read_file", lambda *given: Reading("text", placed, **rest))
        return read(curator, course, "stands for the file")

    return show


def repair(upload, place, kind, **details):
    repairs.repair_row(upload.owner, upload, upload.edition, place, Repair(RepairKind(kind), **details))


def undo(upload):
    repairs.undo_repair(upload.owner, upload, upload.edition)


def list_rows(upload):
    return [{name: value for name, value in row.items() if name != "id"} for row in upload.rows.values()]


def list_texts(upload):
    return [(row.outcome, row.content.text) for row in upload.rows.all()]


def test_a_split_is_saved_in_the_files_order(preview, course):
    upload = preview(written("Name a moon.", "Find $x^2$ at 3."), written("Name a star."))
    repair(upload, 0, "split", block=2)
    assert "<math" in upload.rows.get(place=2).html
    assert count_changes(upload)["new_questions"] == upload.offers[0]["questions"] == 3
    save(upload)
    saved = [each.wording for each in course.questions.order_by("pk")][-3:]
    assert saved == ["Name a moon.", "Find $x^2$ at 3.", "Name a star."]


def test_a_join_reads_choices_from_left_out_text(preview):
    choices = LeftOut("file0.txt, line 11", "Other text", ("a) Oslo", "*b) Rome"), 1)
    upload = preview(written("Which is further south?"), left_out=[choices])
    repair(upload, 1, "join_previous")
    assert upload.rows.get().content.choices == (Choice("Oslo"), Choice("Rome", True))


def test_a_key_from_an_answer_list_survives_a_split_or_is_listed(preview):
    entry = lettered("Which is a metal?", "Tin", "Neon", right="Tin")
    upload = preview(replace(entry, excerpt=(*entry.excerpt, STORY)))
    repair(upload, 0, "split", block=4)
    assert [row.content.choices for row in upload.rows.all()] == [entry.content.choices, ()]
    repair(upload, 0, "make_passage", count=1)
    assert upload.rows.get(outcome="no_question").excerpt == ["Tin"]


def test_a_split_leaves_a_typed_answer_with_its_own_question(preview):
    entry = written("Name a moon.", "Name a star.", answer="Vega")
    upload = preview(replace(entry, excerpt=(*entry.excerpt, "Answer: Vega")))
    repair(upload, 0, "split", block=2)
    assert [row.content.answer for row in upload.rows.all()] == ["", "Vega"]


def test_a_split_answers_only_the_warnings_about_where_a_question_ends(preview):
    bounds, garbled = (
        Doubt("Check where it starts and ends."),
        Doubt("Two texts are printed over each other."),
    )
    upload = preview(replace(written("Name a moon.", "Name a star."), warnings=(bounds, garbled)))
    repair(upload, 0, "split", block=2)
    assert [row.doubts for row in upload.rows.all()] == [[garbled]] * 2


@pytest.mark.parametrize("as_parts", [False, True])
def test_a_split_keeps_lettered_lines_as_what_they_were(preview, as_parts):
    entry = lettered("A bit is a", "Number", "Letter", "Word")
    upload = preview(replace(entry, excerpt=(*entry.excerpt, STORY)))
    if as_parts:
        repair(upload, 0, "choices_to_parts")
    repair(upload, 0, "split", block=5)
    row = upload.rows.first()
    assert (len(row.content.parts if as_parts else row.content.choices), row.warnings) == (3, [])


def test_questions_with_no_source_are_joined_only_if_nothing_is_lost(preview):
    keyed = replace(lettered("Which?", "This", "That", right="This"), excerpt=())
    upload = preview(Entry(Content("Who?", answer="Ada")), Entry(Content("When?", answer="1843")), keyed)
    repair(upload, 0, "join_next")
    assert upload.rows.first().content.parts == (Part("Who?", answer="Ada"), Part("When?", answer="1843"))
    with pytest.raises(Invalid, match="cannot hold both"):
        repair(upload, 0, "join_next")


def test_every_repair_is_undone_exactly(preview):
    rules = LeftOut("file0.txt, line 1", "Instructions", ("Use ink.", STORY), 0)
    bad = Skipped("file0.txt, line 15", "It has one choice.", ("Why?", "a) Because"))
    first = lettered("Do this.", "Add.", "Halve.", warnings=(MAYBE_PARTS,))
    upload = preview(first, written("How far?"), written("How long?"), left_out=[rules], skipped=[bad])
    assert [row.place for row in upload.rows.all()] == [4, 0, 3, 1, 2]
    steps = [
        (4, "split", {"block": 2}),
        (5, "make_passage", {"count": 2}),
        (2, "share_passage", {}),
        (0, "leave_passage", {}),
        (0, "accept", {}),
        (0, "choices_to_parts", {}),
        (0, "parts_to_choices", {}),
        (0, "set_key", {"choices": [1, 2]}),
        (3, "make_question", {}),
        (1, "join_next", {}),
        (1, "edit", {"edited": (Content("How wide?"), Labels())}),
        (1, "leave_out", {}),
    ]
    states = []
    for place, kind, details in steps:
        states.append(list_rows(upload))
        repair(upload, place, kind, **details)
        assert list_rows(upload) != states[-1], kind
    for state in reversed(states):
        undo(upload)
        assert list_rows(upload) == state


def test_a_repair_is_repeated_on_all_with_the_same_warning(preview):
    doubted = [lettered(f"Take {n}.", "Add 1.", "Halve.", warnings=(MAYBE_PARTS,)) for n in range(3)]
    upload = preview(*doubted, lettered("Which?", "This", "That", right="This"))
    repair(upload, 0, "choices_to_parts")
    assert repairs.list_rows_like(repairs.get_last_repair(upload)).count() == 2
    repairs.repeat_repair(upload.owner, upload, upload.edition)
    assert [(len(row.content.parts), row.doubts) for row in upload.rows.all()] == [*[(2, [])] * 3, (0, [])]
    undo(upload)
    assert [len(row.content.parts) for row in upload.rows.all()] == [2, 0, 0, 0]


def test_a_key_is_never_offered_to_other_questions(preview):
    upload = preview(lettered("Which?", "This", "That"), lettered("What?", "One", "Two"))
    repair(upload, 0, "set_key", choices=[2])
    assert [row.doubts for row in upload.rows.all()] == [[], ["It has no key."]]
    assert not repairs.list_rows_like(repairs.get_last_repair(upload))


def test_duplicates_are_found_again(preview, curator, course):
    create_question(curator, course, Content("Name a moon."), Labels())
    story = LeftOut("file0.txt, line 25", "Other text", (STORY,), 2)
    upload = preview(written("Name a moon.", "How far?"), written("Why?"), written("Why?"), left_out=[story])
    repair(upload, 0, "split", block=2)
    assert [outcome for outcome, _ in list_texts(upload)] == [
        "duplicate",
        "new",
        "new",
        "no_question",
        "duplicate",
    ]
    repair(upload, 3, "make_passage", count=1)
    assert list_texts(upload)[2:] == [("new", "Why?"), ("new", "Why?")]
    repair(upload, 2, "leave_passage")
    assert list_texts(upload)[2:] == [("new", "Why?"), ("no_question", STORY), ("duplicate", "Why?")]


def test_a_picture_of_left_out_text_is_saved_only_if_a_question_shows_it(preview, course):
    images = dict(prepare_image(picture(colour).read()) for colour in ("red", "blue"))
    texts = [
        LeftOut(f"file0.txt, line {n}", "Other", (f"![](images/{name})",), 0) for n, name in enumerate(images)
    ]
    upload = preview(written("What colour is it?"), left_out=texts, images=images)
    repair(upload, 2, "make_passage", count=1)
    assert upload.rows.get(place=0).print_warnings == []
    save(upload)
    assert [image.name for image in course.images.all()] == list(images)[1:]


def test_a_second_tab_changes_nothing(preview):
    upload = preview(written("One?"), written("Two?"), written("Three?"))
    other = Import.objects.get(pk=upload.pk)
    repair(upload, 0, "join_next")
    rows = list_rows(upload)
    with pytest.raises(EditedMeanwhile):
        repair(other, 0, "join_next")
    with pytest.raises(EditedMeanwhile):
        uploads.save_choices(other.owner, other, {0: "left_out"}, {}, edition=0)
    assert list_rows(upload) == rows


def test_only_an_unanswered_doubt_holds_a_question_back(preview, course):
    doubt, harmless = Doubt("This may be two questions."), "A formula is kept as a picture."
    warned = {"Held?": doubt, "Accepted?": doubt, "Harmless?": harmless, "Keyed?": doubt}
    upload = preview(*(replace(written(text), warnings=(warning,)) for text, warning in warned.items()))
    repair(upload, 1, "accept")
    repair(upload, 3, "set_key", answer="Yes")
    uploads.confirm_import(upload.owner, upload, use_at_once=True)
    work(upload.job)
    statuses = dict(course.questions.filter(wording__in=warned).values_list("wording", "status"))
    assert statuses == {"Held?": "draft", "Accepted?": "ready", "Harmless?": "ready", "Keyed?": "draft"}


PARTS = (Part("Find the speed.", 2), Part("Find the time."))


@pytest.mark.parametrize(
    ("stored", "now"),
    [
        (Content(f"{STORY}\n\nHow far?"), Content("How far?", passage=Passage(STORY))),
        (Content("How far?"), Content("How far?", passage=Passage(STORY))),
        (Content("*A car.*\n\n1. Find the speed.\n2. Find the time."), Content("A car.", parts=PARTS)),
        (Content("Which?\n\n- This\n- That"), lettered("Which?", "This", "That").content),
        (
            Content("A car.\n\na\\) Find the speed. (2 points)\n\n(b) Find the time."),
            Content("A car.", parts=PARTS),
        ),
        (lettered("A car.", *(part.text for part in PARTS)).content, Content("A car.", parts=PARTS)),
    ],
)
def test_a_question_imported_before_gains_its_passage_or_parts(curator, course, instructor, stored, now):
    question = create_question(curator, course, stored, Labels())
    reading = Reading("text", [Entry(now)])
    assert importing.import_reading(instructor, course, reading)["duplicates"] == 1
    assert importing.import_reading(curator, course, reading)["changed"] == [question.slug]
    question.refresh_from_db()
    content = question.version.content
    assert (content.text, content.parts, bool(content.passage)) == (now.text, now.parts, bool(now.passage))
    assert importing.import_reading(curator, course, reading)["duplicates"] == 1


def test_another_key_or_a_question_that_the_file_also_holds_alone_is_not_taken_over(curator, course):
    alone = Content("How far?", answer="2 km")
    create_question(curator, course, alone, Labels())
    under = replace(alone, passage=Passage(STORY))
    for contents in ([replace(under, answer="3 km")], [under, alone]):
        counts = importing.import_reading(curator, course, Reading("text", [*map(Entry, contents)]))
        assert (counts["new_questions"], counts["changed"]) == (1, [])
