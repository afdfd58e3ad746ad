from html import escape

import pytest

from testbank.content import Part
from testbank.formats.common.passages.descriptions import ABSENT
from testbank.zips import pack
from tests.formats.shortcuts import only, read
from tests.formats.strategies import png

TIDE = "The harbour gauge showed a spring tide of five metres on Monday, and a neap tide a week later."
BOX = '<response_str ident="r"><render_fib rows="5"/></response_str>'


def material(text, kind="html"):
    return f'<material><mattext texttype="text/{kind}">{escape(text)}</mattext></material>'


def item(ident, presentation, **fields):
    metadata = "".join(
        f"<qtimetadatafield><fieldlabel>{name}</fieldlabel><fieldentry>{value}</fieldentry></qtimetadatafield>"
        for name, value in fields.items()
    )
    inside = f"<itemmetadata>{metadata}</itemmetadata><presentation>{presentation}</presentation>"
    return f'<item ident="{ident}">{inside}</item>'


def quiz(*children):
    return f'<questestinterop><assessment ident="a">{"".join(children)}</assessment></questestinterop>'


def choices(*texts, kind="plain", shuffle=""):
    labels = (
        f'<response_label ident="c{n}">{material(t, kind)}</response_label>' for n, t in enumerate(texts)
    )
    return (
        f'<response_lid ident="r"><render_choice {shuffle}>{"".join(labels)}</render_choice></response_lid>'
    )


def item2(body, head=""):
    return f'<assessmentItem identifier="i">{head}<itemBody>{body}</itemBody></assessmentItem>'


def passages(reading):
    return [entry.content.passage and entry.content.passage.text for entry in reading.entries]


def test_a_new_quizzes_stimulus_goes_to_just_the_items_and_groups_that_name_it():
    ask = material("In the text, why?") + BOX
    reading = read(
        quiz(
            item("s", material(TIDE), question_type="text_only_question"),
            item("1", ask),
            item("2", ask, parent_stimulus_item_ident="s"),
            f'<section parent_stimulus_item_ident="s">{item("3", ask)}</section>',
            item("4", ask, parent_stimulus_item_ident="gone"),
        )
    )
    assert passages(reading) == [None, TIDE, TIDE, None]
    assert [entry.warnings for entry in reading.entries] == [(), (), (), (ABSENT,)]


@pytest.mark.parametrize(
    ("head", "shown"),
    [
        (f"<presentation_material>{material(TIDE)}</presentation_material>", TIDE),
        (f'<rubric view="Candidate">{material(TIDE)}</rubric>', TIDE),
        (f'<rubric view="Scorer">{material(TIDE)}</rubric>', None),
        (f"<rubric>{material('Answer all questions in the spaces provided.')}</rubric>", None),
    ],
)
def test_a_sections_material_is_the_passage_of_its_items(head, shown):
    ask = item("1", material("In the text, why?") + BOX)
    reading = read(quiz(f"<section>{head}{ask}</section><section>{ask}</section>"))
    assert (passages(reading), len(reading.notes)) == ([shown, None], shown is None)


def test_a_canvas_description_is_a_passage_only_if_questions_point_to_it():
    def read_asking(text):
        about = f'<quiz identifier="a"><description>{TIDE} {TIDE} {TIDE}</description></quiz>'
        files = {"a.xml": quiz(item("1", material(text) + BOX)).encode(), "meta.xml": about.encode()}
        return passages(read(pack(files)))

    assert read_asking("According to the passage, why?") == [f"{TIDE} {TIDE} {TIDE}"]
    assert read_asking("What is a harbour gauge?") == [None]


def test_several_boxes_in_version_1_are_parts():
    body = material("<p>A ball falls.</p><p>(a) Why?</p>") + BOX + material("(b) How fast?") + BOX
    content = only(quiz(item("1", body))).content
    assert (content.text, content.parts) == ("A ball falls.", (Part("Why?"), Part("How fast?")))


@pytest.mark.parametrize(
    "reference",
    [
        ('<assessmentStimulusRef identifier="s" href="texts/s.xml"/>', ""),
        ("", '<object type="text/html" data="texts/s.html"/>'),
        ("", '<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="texts/s.xml"/>'),
    ],
)
def test_a_shared_file_is_the_passage_with_its_picture(reference):
    head, inside = reference
    page = f'<p>{TIDE}</p><p><img src="gauge.png" alt="Gauge"/></p>'
    files = {
        "1.xml": item2(f"{inside}<p>Why?</p><extendedTextInteraction/>", head),
        "texts/s.xml": f"<assessmentStimulus><stimulusBody>{page}</stimulusBody></assessmentStimulus>",
        "texts/s.html": f"<html><head><title>Page</title></head><body>{page}</body></html>",
    }
    reading = read(
        pack({name: text.encode() for name, text in files.items()} | {"texts/gauge.png": png("red")})
    )
    (picture,), (entry,) = reading.images, reading.entries
    assert passages(reading) == [f"{TIDE}\n\n![Gauge](images/{picture})"]
    assert (entry.content.text, entry.warnings) == ("Why?", ())
    assert len(reading.notes) == (".html" in inside)  # the stimulus, if no item refers to it
    assert ABSENT in only(files["1.xml"]).warnings


def test_a_sections_rubric_block_is_its_passage():
    test = (
        f'<assessmentTest><testPart><assessmentSection><rubricBlock view="candidate">{TIDE}</rubricBlock>'
        '<assessmentItemRef href="2.xml"/></assessmentSection><assessmentSection>'
        '<assessmentItemRef href="1.xml"/></assessmentSection></testPart></assessmentTest>'
    )
    ask = item2("<p>In the text, why?</p><extendedTextInteraction/>").encode()
    assert passages(read(pack({"test.xml": test.encode(), "1.xml": ask, "2.xml": ask}))) == [TIDE, None]


def test_several_written_interactions_are_parts_with_their_keys():
    head = (
        '<responseDeclaration identifier="B"><correctResponse><value>9.8</value></correctResponse>'
        '</responseDeclaration><outcomeDeclaration identifier="SCORE_B" normalMaximum="2"/>'
    )
    body = (
        '<p>A ball falls.</p><extendedTextInteraction expectedLines="4"><prompt>Why?</prompt>'
        '</extendedTextInteraction><p>b) How fast? <textEntryInteraction responseIdentifier="B"/></p>'
    )
    entry = only(item2(body, head))
    assert (entry.content.text, entry.warnings) == ("A ball falls.", ())
    assert entry.content.parts == (Part("Why?", lines=4), Part("How fast?", 2, "9.8"))


def test_boxes_in_a_list_are_parts_and_boxes_in_a_sentence_are_gaps():
    box = "<extendedTextInteraction/>"
    listed = only(item2(f"<p>Think.</p><ol><li>Why?{box}</li><li>How?{box}</li></ol>")).content
    assert (listed.text, listed.parts) == ("Think.", (Part("Why?"), Part("How?")))
    gapped = only(item2("<p>From <textEntryInteraction/> to <textEntryInteraction/>.</p>")).content
    assert (gapped.text, gapped.parts) == ("From [[1]] to [[2]].", ())


@pytest.mark.parametrize(("word", "shuffle"), [("No", False), ("no", False), ("Yes", None)])
def test_do_not_shuffle_in_version_1(word, shuffle):
    body = material("Which?") + choices("Up", "Down", shuffle=f'shuffle="{word}"')
    assert only(quiz(item("1", body))).content.shuffle is shuffle


@pytest.mark.parametrize(
    ("attribute", "shuffle"), [('shuffle="false"', False), ('shuffle="true"', None), ("", None)]
)
def test_do_not_shuffle_in_version_2(attribute, shuffle):
    options = '<simpleChoice identifier="a">Up</simpleChoice><simpleChoice identifier="b">Down</simpleChoice>'
    body = f"<p>Which?</p><choiceInteraction {attribute}>{options}</choiceInteraction>"
    assert only(item2(body)).content.shuffle is shuffle


def test_html_that_is_marked_as_plain_text_is_read_as_html():
    stem = "<p>Is <b>this</b>&#x2C; <math><msup><mi>y</mi><mn>4</mn></msup></math>, even?</p>"
    content = only(quiz(item("1", material(stem, "plain") + choices("<i>Yes</i>", "a<b")))).content
    assert content.text == "Is **this**, $y^{4}$, even?"
    assert content.choices[0].text == "*Yes*"


@pytest.mark.parametrize("kind", ["plain", "html"])
def test_a_quiz_about_html_keeps_its_tags(kind):
    body = material("Which is bold?", kind) + choices("<b>x</b>", "<p>x</p>")
    texts = [choice.text.replace("\\", "") for choice in only(quiz(item("1", body))).content.choices]
    assert texts == ["<b>x</b>", "<p>x</p>"]


@pytest.mark.parametrize(
    ("shown", "tex", "formula"),
    [
        ("<mfrac><mi>a</mi><mi>b</mi></mfrac>", r"\frac ab", r"$\frac{a}{b}$"),
        ("<mstyle></mstyle>", r"\(\frac ab\)", r"$\frac ab$"),
        ("<mstyle></mstyle>", r"\\frac ab", r"$\frac ab$"),
    ],
)
def test_brightspaces_json_is_not_taken_for_a_formula(shown, tex, formula):
    note = f'<annotation encoding="latex">{{"version":"1.1","math":"{tex}"}}</annotation>'
    stem = f"<p>Halve <math><semantics>{shown}{note}</semantics></math></p>"
    assert only(quiz(item("1", material(stem) + BOX))).content.text == f"Halve {formula}"
