import base64
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from PIL import Image as Picture

import testbank
from testbank.actions.accounts.members import set_member
from testbank.actions.bank.questions import create_question, revise_question
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.core.actors import OPERATOR
from testbank.actions.imports import importing, uploads
from testbank.actions.imports.bank_files import import_course
from testbank.content import Content, Entry, Labels
from testbank.errors import Invalid
from testbank.formats.bank_files.reader import read_folder
from testbank.formats.detect import read_file
from testbank.formats.reading import Reading
from testbank.formats.writers import WRITERS
from testbank.labelling import Sample, Suggester
from testbank.models import Course
from tests.support.builders import TOPICS, work

HEADER = "id,text,answer,topics,bloom,steps\n"
FILED = "".join(
    f"$CATEGORY: {path}\n\nQuestion {len(path)}{path[-2]}? {{T}}\n\n"
    for path in ("Maths/limits", "Maths/Series", "Misc")
)
STORY = "A farmer has sixty metres of fence and wants the largest rectangular pen beside a straight river."


def with_picture():
    data = BytesIO()
    Picture.new("RGB", (4, 4), "red").save(data, "PNG")
    return (
        '<quiz><question type="essay"><questiontext format="html"><text><![CDATA[Describe '
        '<img src="@@PLUGINFILE@@/a.png" alt="a square">]]></text><file name="a.png" encoding="base64">'
        f"{base64.b64encode(data.getvalue()).decode()}</file></questiontext></question></quiz>"
    )


def read(user, course, *texts):
    files = [ContentFile(text.encode(), f"file{number}.txt") for number, text in enumerate(texts)]
    upload = uploads.start_import(user, course, files)
    assert work(upload.job).error == ""
    upload.refresh_from_db()
    return upload


def save(upload):
    uploads.confirm_import(upload.owner, upload)
    work(upload.job)
    upload.refresh_from_db()
    return upload.summary


def outcomes(upload):
    return list(upload.rows.values_list("outcome", flat=True))


def test_nothing_is_written_until_confirmed_and_then_once(course, curator):
    upload = read(curator, course, HEADER + "new,What is $1+1$?,2,limits,1,1\n")
    assert (upload.awaits_confirmation, course.questions.count()) == (True, 12)
    uploads.confirm_import(curator, upload)
    first_job = upload.job
    uploads.confirm_import(curator, upload)
    assert upload.job == first_job
    work(upload.job)
    assert (upload.saved, course.questions.count(), upload.files.count()) == (True, 13, 0)
    question = course.questions.get(slug="new")
    assert (question.status, "<math" in question.version.html) == ("ready", True)


def test_every_question_is_accounted_for(course, curator):
    file = (
        "Sky? {T}\n\nSky?   {T}\n\nSky? {F}\n\nBroken {=a ~b\n\nDifferentiate $x^\\{1\\}$. {=$1x^\\{0\\}$}\n"
    )
    upload = read(curator, course, file)
    assert outcomes(upload) == ["new", "duplicate", "new", "skipped", "duplicate"]
    uploads.save_choices(curator, upload, {0: "changed", 1: "new", 2: "left_out"}, {})
    summary = save(upload)
    assert [summary[name] for name in ("new_questions", "duplicates", "left_out", "skipped")] == [1, 2, 1, 1]
    assert (course.questions.count(), outcomes(upload)) == (13, ["skipped"])


def test_topics_and_questions_come_together_or_alone(course, curator):
    topics = "id,name,prerequisites\nseries,Series,limits\n"
    assert save(read(curator, course, HEADER + "n,Sum it.,1,series,1,1\n", topics))["new_topics"] == 1
    assert course.questions.get(slug="n").status == "ready"
    assert save(read(curator, course, topics.replace("Series", "Sums")))["changed_topics"] == 1
    assert course.topics.get(slug="series").name == "Sums"


def test_categories_become_what_the_queue_suggests(course, curator):
    upload = read(curator, course, FILED)
    assert [offer["name"] for offer in upload.offers] == ["Limits", "Series", "Misc"]
    uploads.save_choices(curator, upload, {}, {0: (False, "Limits"), 2: (True, "chain RULE")})
    assert save(upload)["new_topics"] == 1
    new = list(course.questions.filter(labelled=False))
    assert [each.category for each in new] == ["Maths", "Maths / Series", "Misc / Chain rule"]
    samples = [Sample(each.version.content, each.category) for each in new[1:]]
    suggester = Suggester(load_topics(course.pk), [], samples)
    assert [guess.topics[0] for guess in suggester.suggest(samples)] == ["series", "chain-rule"]


def test_an_unknown_label_is_offered_as_a_topic(course, curator):
    upload = read(
        curator, course, HEADER + "a,One,1,series;Chain Rule,1,1\nb,Two,2,typo,1,1\nc,Three,3,x,1,1\n"
    )
    uploads.save_choices(curator, upload, {}, {1: (True, "Limits"), 2: (True, " ")})
    with pytest.raises(Invalid, match="Name a topic for “x”"):
        uploads.confirm_import(curator, upload)
    uploads.save_choices(curator, upload, {}, {2: (False, "")})
    save(upload)
    found = [course.questions.get(slug=slug).version.labels.topics for slug in "abc"]
    assert found == [("series", "chain-rule"), ("limits",), ()]


def test_an_id_replaces_only_a_related_question(course, curator):
    create_question(curator, course, Content(STORY), Labels(("limits",), 2, 3), "pen")
    rows = f"pen,{STORY} Find it.,450,,,\nq1,Differentiate $x^9+1$.,,,,\n"
    rows += "q2,Differentiate $x^{2}$.,$2x^{1}$,,6,\n"
    upload = read(curator, course, HEADER + rows)
    assert outcomes(upload) == ["changed", "new", "changed"]
    save(upload)
    pen, first, second = (course.questions.get(slug=slug) for slug in ("pen", "q1", "q2"))
    assert (pen.version.content.answer, pen.version.labels) == ("450", Labels(("limits",), 2, 3))
    assert (first.version.number, second.bloom, course.questions.count()) == (1, 6, 14)
    assert set(outcomes(read(curator, course, HEADER + rows))) == {"duplicate"}


def test_an_edit_since_the_preview_is_kept_and_nothing_is_saved(course, curator):
    upload = read(curator, course, HEADER + "q2,Differentiate $x^{2}$.,wrong,,,\nn,New,1,series,,\n")
    question = course.questions.get(slug="q2")
    revise_question(curator, question, Content("Edited."), question.version.labels)
    save(upload)
    assert "“q2” was edited after this preview" in upload.job.error
    assert (course.questions.count(), course.topics.count()) == (12, 3)


def test_two_previews_neither_repeat_nor_overwrite_each_other(course, curator):
    first = read(curator, course, HEADER + "a,Shared,1,,,\nb,Mine,1,,,\n")
    second = read(curator, course, HEADER + "c,Shared,1,,,\nb,Theirs,1,,,\n")
    save(first)
    assert save(second)["duplicates"] == 1
    texts = dict(course.questions.filter(labelled=False).values_list("slug", "wording"))
    assert texts == {"a": "Shared", "b": "Mine", "b-2": "Theirs"}


def test_a_question_edited_since_its_import_is_not_put_back(course, curator):
    save(read(curator, course, "Sky? {T}\n"))
    revise_question(curator, course.questions.last(), Content("Better."), Labels())
    assert outcomes(read(curator, course, "Sky? {T}\n")) == ["duplicate"]


def test_an_instructor_only_proposes(course, instructor):
    rows = "q2,Differentiate $x^{2}$.,wrong,limits,1,1\nn,New,1,series,1,1\n"
    upload = read(instructor, course, HEADER + rows, "id,name,prerequisites\nlimits,Renamed,\n")
    uploads.save_choices(instructor, upload, {0: "changed"}, {0: (True, "Series")})
    with pytest.raises(Invalid, match="only a curator"):
        uploads.confirm_import(instructor, upload)
    uploads.save_choices(instructor, upload, {}, {0: (False, "")})
    save(upload)
    assert list(course.questions.filter(drafted_by=instructor).values_list("status")) == [("proposed",)] * 2
    assert course.questions.get(slug="q2").version.number == 1
    assert load_topics(course.pk) == TOPICS


def test_rights_are_checked_at_the_start_and_on_saving(course, curator, outsider):
    with pytest.raises(PermissionDenied):
        read(outsider, course, FILED)
    upload = read(curator, course, FILED)
    set_member(OPERATOR, course, outsider, "curator")
    set_member(OPERATOR, course, curator, "instructor")
    save(upload)
    assert ("Only a curator" in upload.job.error, course.questions.count()) == (True, 12)


def test_our_own_exports_add_nothing(db):
    topics, entries = read_folder(Path(testbank.__file__).parent / "demo")
    course, _ = import_course("DEMO", topics, entries)
    for format in ("moodle-xml", "gift", "canvas-qti12"):
        reading = read_file(WRITERS[format].write(entries, topics, {}, "Demo").data, "export")
        assert importing.import_reading(OPERATOR, course, reading)["duplicates"] == len(reading.entries) > 200
        if format == "moodle-xml":  # as they come back in a backup of the site
            backup = replace(reading, format="moodle-backup")
            assert importing.import_reading(OPERATOR, course, backup)["duplicates"] == len(reading.entries)


def test_awkward_ids_and_images_are_stored(db):
    course = Course.objects.create(code="C", name="C")
    reading = read_file(with_picture().encode(), "quiz.xml")
    entry = Entry(Content("One"), id="same")
    reading.entries += [entry, replace(entry, content=Content("Two")), Entry(Content("Three"), id="a;b")]
    importing.import_reading(OPERATOR, course, reading)
    assert [slug[:2] for slug in course.questions.values_list("slug", flat=True)] == ["q-", "sa", "q-", "q-"]
    assert course.images.get().name in course.questions.first().version.html
    assert (
        importing.import_reading(OPERATOR, course, Reading("spreadsheet", reading.entries))["duplicates"] == 4
    )
