"""No question, however odd, breaks a condition of Moodle's or Canvas's importer."""

import json
import random
from contextlib import suppress
from pathlib import Path

import pytest

import testbank.demo
from testbank.content import TYPES, Choice, Content, Entry, Gap, Labels, Part, Passage, TopicEntry
from testbank.errors import Invalid
from testbank.formats.bank_files.reader import read_folder
from testbank.formats.detect import read_file
from tests.formats import strategies
from tests.formats.sites import moodle_rules
from tests.formats.sites.exporting import IMPORTERS, export

NUMBERS = [
    "+3",
    "1,5",
    "$-3.5$",
    "$1{,}000$",
    "1e-3",
    ".5",
    "5.",
    "\u22122",
    "٣",
    "$\\frac{1}{3}$",
    "2 ± 1",
    "0",
    "25%",
]
TEXTS = [
    *strategies.WORDS,
    *strategies.SIGNS,
    *strategies.MATHS,
    *strategies.MARKUP,
    *strategies.PICTURES,
    *NUMBERS,
    *[
        "=",
        "%50%",
        "a &",
        "`a\\`",
        "{",
        "}",
        "#",
        "####",
        "*",
        "~",
        "T",
        "[html]",
        "// x",
        "{#1}",
        "{1:SA:=x}",
    ],
    *["\x01", " ", "\u200b", "a\n\nb", "a\r\rb", "\ud800", "]]>", "$$x^2$$", "&&058;", "<b>", "long " * 60],
    *["Both A and B", "None of the above", "$y = [[1]]$", "[[2]]", "| a |\n|---|\n| 1 |", "yes", "no"],
]
TOPICS = [TopicEntry("long", "n" * 300, unit="u/" * 200), TopicEntry("odd", "a\n\n{b}\x02")]


def make_entry(chance):
    def text():
        return " ".join(chance.choices(TEXTS, k=chance.choice([1, 1, 1, 2])))

    def maybe(make=text):
        return make() if chance.random() < 0.3 else ""

    def key():
        return chance.choice(NUMBERS) if chance.random() < 0.5 else text()

    def tolerance():
        return maybe(lambda: chance.choice(["0.1", "0,5", "+1", "-1", "5%", "±2", "some", "0"]))

    def gap():
        options = tuple(text() for _ in range(chance.choice([0, 0, 1, 2, 4])))
        return Gap(options[: chance.randint(1, 2)] or (key(),), options, tolerance())

    kind, fields = chance.choice([*TYPES, "cloze", "matching"]), {"text": f"Q {text()}"}
    size = chance.choice([1, 2, 3, 4, 4, 13, 25])
    if kind == "cloze":
        gaps = tuple(gap() for _ in range(chance.randint(1, 3)))
        fields = {"text": text() + "".join(f" [[{n + 1}]]" for n in range(len(gaps))), "gaps": gaps}
    elif kind == "true_false":
        fields["answer"] = chance.choice(["True", "False", ""])
    elif kind == "matching":
        fields["choices"] = tuple(
            Choice(chance.choice([text(), text(), ""]), match=text()) for _ in range(size)
        )
    elif kind in ("multiple_choice", "multiple_answer", "ordering"):
        right = chance.randint(0, size) if kind == "multiple_answer" else 1
        fields["choices"] = tuple(Choice(text(), n < right, feedback=maybe()) for n in range(size))
    elif chance.random() < 0.3:
        fields["parts"] = tuple(
            Part(text(), chance.choice([None, 0, 0.5, 2, 9999.99]), key()) for _ in range(2)
        )
    else:
        fields |= {"answer": key(), "alternatives": (maybe(key),), "tolerance": tolerance()}
    passage = Passage(f"Read {text()}", chance.choice(["", "p1", "a/b", "p" * 200]), maybe())
    content = Content(
        type=kind,
        solution=maybe(),
        passage=passage if chance.random() < 0.1 else None,
        shuffle=chance.choice([None, None, True, False]),
        **fields,
    )
    labels = Labels(chance.choice([(), ("long",), ("odd",)]), points=chance.choice([None, 0, 2.5, 10_000]))
    return Entry(content, labels, maybe(), title=maybe())


def count_asked(questions):
    return sum(question.kind not in ("description", "text_only") for question in questions)


@pytest.mark.parametrize("site", IMPORTERS)
def test_random_questions_are_imported_or_listed(site):
    chance = random.Random(12)
    entries = [make_entry(chance) for _ in range(700)]
    questions, written = export(site, *entries, topics=TOPICS, title="t" * 300)
    assert count_asked(questions) + len(written.skipped) == len(entries)
    assert count_asked(questions) > len(entries) / 2
    assert len({question.kind for question in questions}) >= 7


@pytest.mark.parametrize("site", IMPORTERS)
def test_the_demo_is_imported(site):
    topics, entries = read_folder(Path(testbank.demo.__file__).parent)
    questions, written = export(site, *entries, topics=topics)
    assert count_asked(questions) == len(entries) - len(written.skipped)
    assert all("GIFT" in one.reason for one in written.skipped)


def test_the_corpus_is_imported(shared):
    entries, images = [], {}
    for record in json.loads((shared / "corpus/manifest.json").read_text(encoding="utf-8")):
        with suppress(Invalid):
            reading = read_file((shared / "corpus" / record["file"]).read_bytes(), "upload")
            entries += reading.entries
            images |= reading.images
    for site in IMPORTERS:
        questions, written = export(site, *entries, images=images)
        assert count_asked(questions) == len(entries) - len(written.skipped) > 0.8 * len(entries)


@pytest.mark.parametrize(
    "question",
    [
        moodle_rules.Question("cloze", text="{1:NUMERICAL:=+3:1}"),
        moodle_rules.Question("cloze", text="{1:MULTICHOICE:=a}"),
        moodle_rules.Question("cloze", text="{1:SHORTANSWER:=a&#126;b}"),
        moodle_rules.Question("matching", pairs=[("a", ""), ("b", "c")]),
        moodle_rules.Question("multichoice", answers=[("a", 0.45, ""), ("b", 0.55, "")], single=False),
        moodle_rules.Question("essay", id="x" * 101),
    ],
)
def test_the_rules_refuse_what_moodle_refuses(question):
    with pytest.raises(AssertionError):
        moodle_rules.check(question)
