import pytest

from testbank.content import Choice, Content, Gap
from testbank.formats.detect import read_file
from testbank.zips import pack
from tests.formats.strategies import png


def declare(*values, name="R", cardinality="single", base="identifier", extra=""):
    right = "".join(f"<value>{value}</value>" for value in values)
    return (
        f'<responseDeclaration identifier="{name}" cardinality="{cardinality}" baseType="{base}">'
        f"<correctResponse>{right}</correctResponse>{extra}</responseDeclaration>"
    )


def interaction(kind, inner="", name="R"):
    return f'<{kind}Interaction responseIdentifier="{name}">{inner}</{kind}Interaction>'


def options(tag, *names):
    return "".join(f'<{tag} identifier="{name}">{name}</{tag}>' for name in names)


def item(head, body, tail=""):
    return f"<assessmentItem>{head}<itemBody>{body}</itemBody>{tail}</assessmentItem>".encode()


def only(data):
    (entry,) = read_file(data, "item.xml").entries
    return entry.content


PICK = interaction("choice", "<prompt>Which?</prompt>" + options("simpleChoice", "a", "b"))
B_IS_RIGHT = Content("Which?", "multiple_choice", (Choice("a"), Choice("b", True)))


def test_the_key_may_be_only_in_the_mapping():
    mapping = (
        '<mapping><mapEntry mapKey="a" mappedValue="-1"/><mapEntry mapKey="b" mappedValue="1"/></mapping>'
    )
    assert only(item(declare(extra=mapping), PICK)) == B_IS_RIGHT


def test_the_key_and_tolerance_may_be_only_in_the_processing():
    processing = (
        "<responseProcessing><responseCondition><responseIf>"
        '<equal toleranceMode="absolute" tolerance="0.1 0.1">'
        '<variable identifier="R"/><baseValue>0.50</baseValue></equal><setOutcomeValue identifier="SCORE">'
        "<baseValue>1</baseValue></setOutcomeValue></responseIf></responseCondition></responseProcessing>"
    )
    content = only(item(declare(base="float"), f"<p>Half?</p><p>{interaction('textEntry')}</p>", processing))
    assert content == Content("Half?", "numerical", answer="0.50", tolerance="0.1")


def test_version_3():
    data = (
        b'<qti-assessment-item><qti-response-declaration identifier="R">'
        b"<qti-correct-response><qti-value>b</qti-value>"
        b"</qti-correct-response></qti-response-declaration><qti-item-body>"
        b'<qti-choice-interaction response-identifier="R">'
        b'<qti-prompt>Which?</qti-prompt><qti-simple-choice identifier="a">a</qti-simple-choice>'
        b'<qti-simple-choice identifier="b">b</qti-simple-choice>'
        b"</qti-choice-interaction></qti-item-body></qti-assessment-item>"
    )
    assert only(data) == B_IS_RIGHT


def test_ordering():
    content = only(item(declare("b", "a", cardinality="ordered"), PICK.replace("choiceInter", "orderInter")))
    assert content == Content("Which?", "ordering", (Choice("b"), Choice("a")))


def test_words_to_drag_become_gaps():
    body = interaction("gapMatch", options("gapText", "hot", "cold") + '<p>Ice is <gap identifier="G"/>.</p>')
    content = only(item(declare("cold G", cardinality="multiple"), body))
    assert content == Content("Ice is [[1]].", "cloze", gaps=(Gap(("cold",), ("hot", "cold")),))


def test_every_part_of_an_item_is_kept():
    body = PICK + f"<p>Spell it: {interaction('textEntry', name='S')}</p>"
    content = only(item(declare("b") + declare("bee", name="S", base="string"), body))
    assert content.gaps == (Gap(("b",), ("a", "b")), Gap(("bee",)))


def test_feedback_and_marking_notes_stay_out_of_the_question():
    body = '<rubricBlock view="scorer">Be kind.</rubricBlock>' + PICK.replace(
        ">a<", '>a<feedbackInline identifier="x">No.</feedbackInline><'
    )
    content = only(item(declare("b"), body))
    assert (content.text, content.solution) == ("Which?", "Be kind.")
    assert content.choices[0] == Choice("a", feedback="No.")


@pytest.mark.parametrize("kind", ["hotspot", "graphicOrder", "drawing", "custom"])
def test_what_cannot_be_printed_is_reported(kind):
    reading = read_file(item(declare("a"), "<p>Where?</p>" + interaction(kind)), "item.xml")
    assert (len(reading.entries), len(reading.skipped)) == (0, 1)


def test_a_package_follows_its_test():
    references = "".join(f'<assessmentItemRef href="items/{name}.xml"/>' for name in ("z", "a", "gone"))
    picture = PICK.replace(">a<", '><object type="image/png" data="../p.png">Red</object><')
    files = {
        "test.xml": (
            f'<assessmentTest><assessmentSection title="Part">{references}'
            "</assessmentSection></assessmentTest>"
        ).encode(),
        "items/a.xml": item(declare("b"), PICK),
        "items/z.xml": item(declare("b"), picture),
        "items/broken.xml": item(declare("b"), PICK)[:-5],
        "p.png": png("red"),
    }
    reading = read_file(pack(files), "test.zip")
    assert [(each.where, each.category) for each in reading.entries] == [
        ("items/z.xml", ("Part",)),
        ("items/a.xml", ("Part",)),
    ]
    assert reading.entries[0].content.choices[0].text == f"![Red](images/{next(iter(reading.images))})"
    assert [each.where for each in reading.skipped] == ["items/broken.xml"]
    assert "items/gone.xml" in reading.notes[0]


@pytest.mark.parametrize(("key", "marks"), [("c002", [False, True]), ("c20", [False, False])])
def test_a_key_that_names_no_choice_exactly_is_flagged(key, marks):
    body = "<p>Which?</p>" + interaction("choice", options("simpleChoice", "c1", "c2"))
    (entry,) = read_file(item(declare(key), body), "item.xml").entries
    assert [choice.correct for choice in entry.content.choices] == marks
    assert key in entry.warnings[0]
