from html import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbank.content import Choice, Content, Entry, Gap, Labels
from testbank.formats.detect import read_file
from testbank.formats.files.source import Source
from testbank.formats.qti import v12
from testbank.zips import pack
from tests.formats import strategies


def material(text):
    return f'<material><mattext texttype="text/html">{escape(text)}</mattext></material>'


def menu(*texts, ident="r", prompt="", cardinality="Single", tag="response_lid"):
    labels = "".join(
        f'<response_label ident="{n}">{material(t)}</response_label>'
        for n, t in zip("abcd", texts, strict=False)
    )
    return (
        f'<{tag} ident="{ident}" rcardinality="{cardinality}">{material(prompt)}'
        f"<render_choice>{labels}</render_choice></{tag}>"
    )


def equal(value, response="r"):
    return f'<varequal respident="{response}">{value}</varequal>'


def rule(test, score=None, shows="", variable="SCORE"):
    change = "" if score is None else f'<setvar varname="{variable}" action="Add">{score}</setvar>'
    return (
        f"<respcondition><conditionvar>{test}</conditionvar>{change}"
        f'<displayfeedback linkrefid="{shows}"/></respcondition>'
    )


def item(body, rules="", kind="", field="question_type", stem="Which?", extra=""):
    about = (
        f"<qtimetadatafield><fieldlabel>{field}</fieldlabel><fieldentry>{kind}"
        "</fieldentry></qtimetadatafield>"
    )
    return (
        f"<item><itemmetadata><qtimetadata>{about}</qtimetadata></itemmetadata>"
        f"<presentation>{material(stem)}{body}</presentation><resprocessing>{rules}"
        f"</resprocessing>{extra}</item>"
    )


def quiz(*items):
    return (
        f'<questestinterop><assessment ident="q" title="Quiz">{"".join(items)}</assessment></questestinterop>'
    ).encode()


def only(xml):
    (entry,) = read_file(quiz(xml), "quiz.xml").entries
    return entry


def right(entry):
    return [choice.text for choice in entry.content.choices if choice.correct]


BOX = '<response_str ident="r"><render_fib/></response_str>'


def test_only_what_scores_is_the_key():
    rules = (
        rule(equal("a"), shows="f") + rule(equal("b"), 0) + rule(equal("c") + f"<not>{equal('d')}</not>", 100)
    )
    entry = only(
        item(
            menu("w", "x", "y", "z"), rules, extra=f'<itemfeedback ident="f">{material("No")}</itemfeedback>'
        )
    )
    assert right(entry) == ["y"]
    assert entry.content.choices[0].feedback == "No"


def test_no_key_is_invented():
    entry = only(item(menu("x", "y"), rule(equal("a"), 0)))
    assert right(entry) == []
    assert "no key" in entry.warnings[0]


def test_partial_credit_is_flagged():
    entry = only(item(menu("x", "y"), rule(equal("a"), 33) + rule(equal("b"), 100)))
    assert right(entry) == ["y"]
    assert "part of the points" in entry.warnings[0]


def test_common_cartridge_names_the_kind():
    content = only(item(BOX, rule(equal("007"), 100), "cc.fib.v0p1", "cc_profile")).content
    assert (content.type, content.answer) == ("short_answer", "007")


def test_a_range_becomes_a_tolerance():
    bounds = '<vargte respident="r">1</vargte><varlte respident="r">2</varlte>'
    content = only(item(BOX, rule(bounds, 100), "numerical_question")).content
    assert (content.answer, content.tolerance) == ("1.5", "0.5")


@pytest.mark.parametrize(
    "rules",
    [
        rule(equal("c") + equal("a") + equal("b"), 100),
        "".join(
            rule(equal(place, name), 1, variable="D2L_Correct")
            for place, name in ((2, "a"), (3, "b"), (1, "c"))
        ),
    ],
    ids=["canvas", "brightspace"],
)
def test_ordering(rules):
    content = only(item(menu("x", "y", "z", cardinality="Ordered"), rules)).content
    assert (content.type, [choice.text for choice in content.choices]) == ("ordering", ["z", "x", "y"])


def test_categories_become_pairs():
    body = "".join(menu("2", "3", "4", ident=name, prompt=name) for name in ("even", "odd"))
    rules = rule(equal("a", "even") + equal("c", "even"), 50) + rule(equal("b", "odd"), 50)
    choices = only(item(body, rules, "categorization_question")).content.choices
    assert {choice.text: choice.match for choice in choices} == {"2": "even", "3": "odd", "4": "even"}


def test_blackboard_keeps_the_sides_of_pairs_outside_the_response():
    lefts = "".join(f"<flow>{menu('', '', ident=name)}{material(name)}</flow>" for name in ("cat", "dog"))
    rules = rule(equal("b", "cat"), shows="correct") + rule(equal("a", "dog"), shows="correct")
    content = only(
        "<item><itemmetadata><bbmd_questiontype>Matching</bbmd_questiontype></itemmetadata><presentation>"
        f'<flow class="QUESTION_BLOCK">{material("Match.")}</flow><flow class="RESPONSE_BLOCK">{lefts}</flow>'
        f'<flow class="RIGHT_MATCH_BLOCK"><flow>{material("woof")}</flow>'
        f"<flow>{material('miaow')}</flow></flow>"
        f"</presentation><resprocessing>{rules}</resprocessing></item>"
    ).content
    assert content == Content(
        "Match.", "matching", (Choice("cat", match="miaow"), Choice("dog", match="woof"))
    )


def test_gaps_between_pieces_of_text():
    body = BOX + material("and") + BOX.replace('"r"', '"s"')
    content = only(item(body, rule(equal("salt"), 50) + rule(equal("pepper", "s"), 50), stem="Add")).content
    assert content == Content("Add [[1]] and [[2]]", "cloze", gaps=(Gap(("salt",)), Gap(("pepper",))))


def test_every_item_is_accounted_for():
    kinds = [
        "calculated_question",
        "hot_spot_question",
        "novel_question",
        "text_only_question",
        "file_upload_question",
    ]
    reading = read_file(quiz(*(item("", kind=kind, stem="Read this.") for kind in kinds)), "quiz.xml")
    assert [entry.content.type for entry in reading.entries] == ["essay"]
    assert len(reading.skipped) == 3
    assert "Read this." in reading.notes[0]


def test_a_bank_is_explained_only_when_it_is_absent():
    files = {"quiz.xml": quiz('<section><bankentry_item sourcebank_ref="b"/></section>')}
    assert "bank that is not in this file" in read_file(pack(files), "a.zip").notes[0]
    files["bank.xml.qti"] = (
        f'<questestinterop><objectbank ident="b">{item(BOX)}</objectbank></questestinterop>'.encode()
    )
    reading = read_file(pack(files), "a.zip")
    assert (len(reading.entries), reading.notes) == (1, [])


def test_a_broken_quiz_does_not_block_the_others():
    reading = read_file(pack({"a.xml": quiz(item(BOX))[:-9], "b.xml": quiz(item(BOX))}), "a.zip")
    assert (len(reading.entries), [each.where for each in reading.skipped]) == (1, ["a.xml"])


def fits_canvas(entry):
    """Whether its gaps are all of one kind, with no tolerance. tests/formats/sites has the others."""
    gaps = entry.content.gaps
    return len({bool(gap.options) for gap in gaps}) < 2 and not any(gap.tolerance for gap in gaps)


@settings(max_examples=120)
@given(st.lists(strategies.entries(typed=True).filter(fits_canvas), min_size=1, max_size=3))
def test_export_then_import_gives_the_same_questions(entries):
    written = v12.write(entries, strategies.TOPICS, strategies.IMAGES, "Bank")
    reading = read_file(written.data, "bank.zip")
    folders = {(topic.id,): tuple(filter(None, (topic.unit, topic.name))) for topic in strategies.TOPICS}
    for before, after in zip(entries, reading.entries, strict=True):
        assert after.content == before.content
        assert (after.title, after.labels.points) == (before.title, before.labels.points)
        assert after.category == ("Bank", *folders.get(before.labels.topics[:1], ()))
        assert after.labels.rating == before.labels.rating
        assert all(reading.images[name] == strategies.IMAGES[name] for name in before.content.image_names)


def test_the_manifest_lists_every_file_and_losses_are_named():
    entry = Entry(Content(strategies.PICTURES[0], answer="$x^2$"), Labels(bloom=2), id="q7")
    written = v12.write([entry], [], strategies.IMAGES, "Bank")
    archive = Source(written.data, "bank.zip").archive
    manifest = archive.read("imsmanifest.xml").decode()
    assert [name for name in archive.names if f'<file href="{name}"' not in manifest] == ["imsmanifest.xml"]
    assert any("Bloom" in loss and "q7" in loss for loss in written.losses)
    assert any("an essay to mark by hand" in loss for loss in written.losses)
