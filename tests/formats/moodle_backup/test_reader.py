import gzip
import random
import tarfile
from contextlib import suppress
from html import escape
from io import BytesIO

import pytest

from testbank.content import Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.files import tarballs
from testbank.zips import pack
from tests.formats.shortcuts import marked, read
from tests.formats.strategies import png
from tests.formats.test_corpus import mangled


def record(tag, key, **fields):
    return (
        f'<{tag} id="{key}">'
        + "".join(f"<{k}>{escape(str(v))}</{k}>" for k, v in fields.items())
        + f"</{tag}>"
    )


def answers(*rows):
    listed = (
        record("answer", key, answertext=text, fraction=fraction, feedback="".join(feedback))
        for key, (text, fraction, *feedback) in enumerate(rows, 1)
    )
    return f"<answers>{''.join(listed)}</answers>"


def question(key, kind, text, plugin="", **more):
    fields = record(
        "question", key, qtype=kind, questiontext=text, questiontextformat=1, idnumber="$@NULL@$", **more
    )
    holder = f"plugin_qtype_{kind}_question"
    return fields.replace("</question>", f"<{holder}>{plugin}</{holder}></question>")


def list_files(bank, **others):
    categories = (
        '<question_categories><question_category id="1"><name>top</name><parent>0</parent>'
        "</question_category>"
        f'<question_category id="2"><name>Acids/bases</name><parent>1</parent>{bank}</question_category>'
        "</question_categories>"
    )
    return {"moodle_backup.xml": b"<moodle_backup/>", "questions.xml": categories.encode(), **others}


def old_bank(*questions):
    return f"<questions>{''.join(questions)}</questions>"


def pack_tar(files):
    buffer = BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as tar:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            tar.addfile(member, BytesIO(data))
    return gzip.compress(buffer.getvalue(), mtime=0)


def drag_group(number):
    return f'O:8:"stdClass":2:{{s:9:"draggroup";s:1:"{number}";s:8:"infinite";i:0;}}'


PAIRS = "".join(record("match", n, questiontext=text, answertext=n) for n, text in enumerate(("H", "He"), 1))
EVERY_TYPE = old_bank(
    question(
        1,
        "multichoice",
        "Sour?",
        answers(("Soap", 0), ("Lemon", 1)) + record("multichoice", 1, single=1, shuffleanswers=0),
    ),
    question(
        2,
        "truefalse",
        "Wet?",
        answers(("Falsch", 1), ("Wahr", 0)) + record("truefalse", 1, trueanswer=2, falseanswer=1),
    ),
    question(
        3, "numerical", "pH?", answers(("7", 1)) + record("numerical_record", 1, answer=1, tolerance=0.5)
    ),
    question(
        4,
        "match",
        "Pair",
        f"<matches>{PAIRS}</matches>",
    ),
    question(5, "multianswer", "{#1} then {#2}", record("multianswer", 1, sequence="7,6")),
    question(6, "shortanswer", "{1:SA:=acid}", parent=5),
    question(7, "shortanswer", "{1:SA:=water}", parent=5),
    question(
        8,
        "ddwtos",
        "Add [[3]]",
        answers(("a", 0, drag_group(1)), ("b", 0, drag_group(2)), ("c", 0, drag_group(1))),
    ),
    question(9, "ordering", "Sort", answers(("last", 2), ("first", 1))),
    question(10, "essay", "Why?", record("essay", 1, graderinfo="Ions", responsetemplate="$@NULL@$")),
    question(11, "random", "1", parent=11),
    question(12, "essay", "Deleted?", hidden=1),
    question(13, "calculated", "{a}?"),
)


@pytest.mark.parametrize("packer", [pack, pack_tar])
def test_each_type_comes_as_from_an_export(packer):
    reading = read(packer(list_files(EVERY_TYPE)))
    assert [entry.content for entry in reading.entries] == [
        Content("Sour?", "multiple_choice", (Choice("Soap"), Choice("Lemon", True)), shuffle=False),
        Content("Wet?", "true_false", answer="False"),
        Content("pH?", "numerical", answer="7", tolerance="0.5"),
        Content("Pair", "matching", (Choice("H", match="1"), Choice("He", match="2"))),
        Content("[[1]] then [[2]]", "cloze", gaps=(Gap(("water",)), Gap(("acid",)))),
        Content("Add [[1]]", "cloze", gaps=(Gap(("c",), ("a", "c")),)),
        Content("Sort", "ordering", (Choice("first"), Choice("last"))),
        Content("Why?", "essay", answer="Ions"),
    ]
    assert {(entry.category, entry.id) for entry in reading.entries} == {(("Acids/bases",), "")}
    assert ["calculated" in one.reason for one in reading.skipped] == [True]
    assert "deleted in Moodle were left out (1)" in reading.notes[0]


def test_statements_are_right_where_their_first_column_has_weight():
    rows = "".join(record("row", n, number=n, optiontext=text) for n, text in enumerate("pq", 1))
    weights = "".join(record("weight", n, rownumber=n, columnnumber=3 - n, weight=1) for n in (1, 2))
    bank = old_bank(question(1, "kprime", "Which?", f"<rows>{rows}</rows><weights>{weights}</weights>"))
    assert marked(read(pack_tar(list_files(bank))).entries[0].content) == ["p", "*q"]


def test_latest_versions_come_in_the_order_of_the_quiz_with_its_passage():
    def entry(key, *versions):
        listed = "".join(
            f"<question_versions><version>{number}</version>{old_bank(one)}</question_versions>"
            for number, one in versions
        )
        versioned = f"<question_version>{listed}</question_version>"
        return f'<question_bank_entry id="{key}">{versioned}</question_bank_entry>'

    passage = "Read the following passage. Ten beakers of rain water stood on a roof and grew acid."
    bank = entry(
        1,
        (10, question(1, "essay", "Why did the rain water in the beakers change?")),
        (9, question(2, "essay", "Old?")),
    )
    bank += entry(2, (1, question(3, "description", passage)))
    slots = "".join(
        f"<question_instance><slot>{slot}</slot>"
        f"{record('question_reference', 1, questionbankentryid=key)}</question_instance>"
        for slot, key in ((2, 1), (1, 2))
    )
    quiz = f"<quiz><question_instances>{slots}</question_instances><attempts><not parsed".encode()
    files = list_files(bank) | {"activities/quiz_4/quiz.xml": quiz, "users.xml": b"<not parsed"}
    (only,) = read(pack_tar(files)).entries
    assert (only.content.text[:7], only.content.passage.text) == ("Why did", passage)


def test_pictures_of_one_name_stay_with_their_own_choices():
    link, colours = '<img src="@@PLUGINFILE@@/a%20b.png" alt="x">', {1: "red", 2: "blue"}
    listing = "".join(
        record(
            "file",
            n,
            contenthash=f"ab{n}",
            component="question",
            filearea="answer",
            itemid=n,
            filepath="/",
            filename="a b.png",
        )
        for n in colours
    )
    files = list_files(old_bank(question(1, "multichoice", "Blue?", answers((link, 0), (link, 1)))))
    files |= {"files.xml": f"<files>{listing}</files>".encode()}
    reading = read(pack_tar(files | {f"files/ab/ab{n}": png(colour) for n, colour in colours.items()}))
    choices = reading.entries[0].content.choices
    assert [reading.images[one.text.partition("images/")[2][:-1]] for one in choices] == [
        png("red"),
        png("blue"),
    ]


def test_a_missing_gap_skips_its_question():
    bank = old_bank(question(5, "multianswer", "{#1}", record("multianswer", 1, sequence="7")))
    assert read(pack_tar(list_files(bank))).skipped[0].reason.startswith("Gap 1")


def test_bad_archives_are_explained(monkeypatch):
    monkeypatch.setattr(tarballs, "MAX_UNPACKED_MB", 1)
    monkeypatch.setattr(tarballs, "MAX_MEMBERS", 5)
    causes = {
        "unpacks to more": pack_tar({"a": bytes(2**21)}),
        "more than 5 files": pack_tar(dict.fromkeys("abcdef", b"")),
        "damaged": pack_tar(list_files(""))[:-30],
        "no Moodle backup": pack_tar({"a": b""}),
    }
    for cause, data in causes.items():
        with pytest.raises(Invalid, match=cause):
            read(data)


def test_damage_never_crashes():
    chance, files, count = random.Random(1), list_files(EVERY_TYPE), 0
    tar = gzip.decompress(pack_tar(files))
    for _ in range(100):
        bank = mangled(files["questions.xml"], chance)
        for data in (pack_tar(files | {"questions.xml": bank}), gzip.compress(mangled(tar, chance))):
            with suppress(Invalid):
                count += bool(read(data).entries)
    assert count > 5
