"""Moodle XML and GIFT on real files, and out and back."""

import contextlib
import json
import random
from collections import Counter
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings

import testbank.demo
from testbank.choice_order import decide_order
from testbank.content import TYPES, Choice, Content, Entry
from testbank.errors import Invalid
from testbank.formats import gift, moodle_xml
from testbank.formats.bank_files.reader import read_folder
from testbank.formats.common.moodle_export import compute_weights
from testbank.formats.common.site_questions import Site, fit_question
from testbank.formats.detect import read_file
from testbank.formats.markup.html_writing import to_html
from tests.formats.strategies import IMAGES, TOPICS, entries

GIFT_TYPES = [kind for kind in TYPES if kind not in ("ordering", "cloze")]


@pytest.fixture(scope="module")
def corpus(shared):
    manifest = json.loads((shared / "corpus/manifest.json").read_text())
    files = manifest["files"] if isinstance(manifest, dict) else manifest
    return [
        (facts, (shared / "corpus" / facts["file"]).read_bytes())
        for facts in files
        if facts["format"] in ("moodle-xml", "gift")
    ]


def test_corpus_counts_and_types(corpus):
    assert len(corpus) == 13
    for facts, data in corpus:
        reading = read_file(data, "upload")
        expected = Counter({kind: count for kind, count in facts["types"].items() if kind in TYPES})
        if facts["file"].endswith("qas-all-types.xml"):
            expected["cloze"] += 1  # words dragged into text can be printed
        assert reading.format == facts["format"]
        assert Counter(entry.content.type for entry in reading.entries) == expected, facts["file"]
        assert len(reading.entries) + len(reading.skipped) == facts["questions"] + facts.get("rejected", 0)


def test_corpus_spot_facts(shared):
    def titled(file):
        return {e.title: e for e in read_file((shared / "corpus" / file).read_bytes(), file).entries}

    def key(entry):
        return [choice.text for choice in entry.content.choices if choice.correct]

    old = titled("moodle-xml/moodle-old-image-tag.xml")
    assert [choice.correct for choice in old["mcq with image"].content.choices] == [False, False, True]
    assert key(old["mcq with image"]) == ["right answer"]
    assert [len(entry.content.image_names) for entry in old.values()] == [1, 1]
    bank = titled("moodle-xml/amc2moodle-bank.xml")
    assert (bank["num:int"].content.answer, bank["num:int"].category[-2:]) == ("150", ("moodle2amc", "num"))
    assert [choice.correct for choice in bank["html layout"].content.choices] == [True] + [False] * 4
    assert len(bank["html layout"].content.image_names) == 2
    fixture = titled("gift/moodle-questions.gift.txt")
    assert key(fixture["colours"]) == ["yellow", "off-beige"]
    pairs = fixture["Moodle activities"].content.choices
    assert (len(pairs), [pair.match for pair in pairs if not pair.text]) == (5, ["Chat"])
    spanish = titled("gift/matematicas-es.gift")
    assert (len(spanish["Ecuaciones"].content.choices), key(spanish["Ecuaciones"])) == (4, ["$x = 11$"])
    assert spanish["Probabilidad"].content.answer == "True"


def test_mangled_files_are_read_or_refused(corpus):
    chance = random.Random(4)
    small = [data for _, data in corpus if len(data) < 7000]
    read = 0
    for _ in range(200):
        data = bytearray(chance.choice(small))
        for _ in range(chance.randint(1, 6)):
            at = chance.randrange(len(data))
            data[at : at + chance.randint(0, 9)] = bytes(chance.choices(b"{}=~#:%\\$\n.0", k=2))
        with contextlib.suppress(Invalid):
            assert not any(entry.content.problems() for entry in read_file(bytes(data), "upload").entries)
            read += 1
    assert read > 100


def meaning(value):
    """Markdown has several spellings of one text, so compare what it shows."""
    if isinstance(value, Content):
        return meaning(value.to_dict())
    if isinstance(value, dict):
        return {name: meaning(each) for name, each in value.items()}
    if isinstance(value, list):
        return [meaning(each) for each in value]
    return " ".join(to_html(value, str).split()) if isinstance(value, str) else value


def with_order_stated(content):
    """Moodle XML says only whether all of the choices are shuffled."""
    is_held = content.type.picks_choices and not decide_order(content).site_may_shuffle
    return replace(content, shuffle=False) if is_held else content


def out_and_back(module, originals, topics=TOPICS):
    written = module.write(originals, topics, IMAGES, "Course")
    reading = read_file(written.data, "export")
    assert (written.skipped, reading.skipped) == ([], [])
    return reading


@settings(max_examples=150)
@given(entries(typed=True))
def test_moodle_xml_out_and_back(entry):
    reading = out_and_back(moodle_xml, [entry])
    (back,) = reading.entries
    assert meaning(back.content) == meaning(with_order_stated(entry.content))
    assert set(reading.images) == entry.content.image_names
    marks = len(entry.content.gaps) or None
    assert back.labels == replace(entry.labels, points=entry.labels.points or marks)
    assert back.title == entry.title or not entry.title


@settings(max_examples=150)
@given(entries(GIFT_TYPES, typed=True))
def test_gift_out_and_back(entry):
    content = entry.content
    if content.type == "essay":
        content = replace(content, answer="", solution=f"{content.answer}\n\n{content.solution}".strip())
    (back,) = out_and_back(gift, [entry]).entries
    assert (meaning(back.content), back.labels) == (meaning(content), entry.labels)
    assert back.title == entry.title or not entry.title


@pytest.mark.parametrize("module", [moodle_xml, gift])
@pytest.mark.parametrize("bank", ["calculus", "elementary-algebra", "metacademy", "demo"])
def test_banks_out_and_back(shared, module, bank):
    folder = Path(testbank.demo.__file__).parent if bank == "demo" else shared / "banks" / bank
    topics, originals = read_folder(folder)
    originals = [e for e in originals if not (e.content.passage or e.content.parts)]
    if module is gift:
        originals = [e for e in originals if e.content.type in GIFT_TYPES]
    for entry, back in zip(originals, out_and_back(module, originals, topics).entries, strict=True):
        fitted = fit_question(entry.content, None, Site())
        expected = as_it_comes_back(entry.content, fitted, module)
        if fitted.gaps:  # whose answers come back as they are typed
            assert [gap.answers[0] for gap in back.content.gaps] == [
                gap.key.numbers[0].value if gap.key.numbers else gap.key.spellings[0] for gap in fitted.gaps
            ]
            expected = replace(expected, gaps=back.content.gaps)
        if module is gift and fitted.content.type == "essay":
            feedback = f"{meaning(expected.answer)} {meaning(expected.solution)}".strip()
            assert meaning(back.content.solution) == feedback
            expected = replace(expected, answer="", solution=back.content.solution)
        assert back.content == expected or meaning(back.content) == meaning(expected)
        assert (back.id, back.labels) == (entry.id, replace(entry.labels, source=""))


def as_it_comes_back(content, fitted, module):
    """A typed key returns in its spellings, and a written question with its own type."""
    expected = replace(fitted.content, type=content.type) if content.type.is_written else fitted.content
    if typed := [number.value for number in fitted.key.numbers] or fitted.key.spellings:
        return replace(expected, answer=typed[0], alternatives=tuple(typed[1:]))
    if fitted.matches:
        pairs = zip(expected.choices, fitted.matches, strict=True)
        expected = replace(expected, choices=tuple(replace(pair, match=match) for pair, match in pairs))
    if module is moodle_xml:
        return with_order_stated(expected)
    return replace(expected, shuffle=None)


def test_what_cannot_be_written_is_listed():
    originals = [
        Entry(Content("Q", kind, (Choice("a"), Choice(last))), id=kind)
        for kind, last in (("ordering", "b"), ("multiple_choice", " "))
    ]
    assert [s.where for s in gift.write(originals, [], {}, "").skipped] == ["ordering", "multiple_choice"]
    assert [s.where for s in moodle_xml.write(originals, [], {}, "").skipped] == ["multiple_choice"]


@pytest.mark.parametrize("count", range(1, 21))
def test_shares_of_the_marks_add_up(count):
    shares = compute_weights(Content("Q", "multiple_answer", (Choice("a", True),) * count))
    assert sum(map(float, shares)) == pytest.approx(100, abs=0.001)
