"""A difficulty becomes a rating in every format that states one, and is never guessed."""

from dataclasses import replace

import pytest

from testbank.content import Content, Entry, Labels
from testbank.formats.bank_files.reader import read_questions
from testbank.formats.detect import read_file
from testbank.formats.writers import WRITERS
from testbank.zips import pack
from tests.formats.shortcuts import only, read, right
from tests.formats.strategies import TOPICS


def initials(entries):
    return "".join(entry.labels.rating[:1] or "-" for entry in entries)


def sheet(heading, cells):
    rows = (f'Which is {n}?,red,blue,green,B,"{cell}"' for n, cell in enumerate(cells.split("|")))
    return "\n".join([f'Question,A,B,C,Answer,"{heading}"', *rows])


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("Difficulty", "Easy|Moderate|Difficult||VERY HARD|2 - Medium", "emh-hm"),
        ("Level of difficulty", "low|medium|high", "emh"),
        ("Schwierigkeit", "leicht|mittel|sehr schwer", "emh"),
        ("Dificultad", "Fácil|Media|Difícil|baja|alta", "emheh"),
        ("Difficulté", "facile|moyenne|difficile", "emh"),
        ("Сложность", "лёгкий|средний|сложный", "emh"),
        ("难度", "易|中等|较难", "emh"),
        ("난이도", "하|중|상", "emh"),
        ("Level", "Easy|Medium|Hard", "emh"),
        ("Rating", "hard|easy", "he"),
    ],
)
def test_words_need_no_note(heading, cells, expected):
    reading = read(sheet(heading, cells))
    assert (initials(reading.entries), reading.columns[-1].role, reading.notes) == (expected, "rating", [])
    assert all(right(entry) == ["blue"] and not entry.warnings for entry in reading.entries)


@pytest.mark.parametrize(
    ("heading", "cells", "expected", "note"),
    [
        ("Difficulty", "1|2|3|2.0", "emhm", "1 as easy, 2 as medium, 3 as hard"),
        ("Difficulty", "1|2|3|4|5", "eemhh", "1–2 as easy, 3 as medium, 4–5 as hard"),
        ("Difficulty", "3|Level 7|10", "emh", "1–3 as easy, 4–7 as medium, 8–10 as hard"),
        ("Difficulty (1-5)", "1|2|3", "eem", "3 as medium"),
        ("Difficulty", "★☆☆☆☆|★★★☆☆", "em", "3 as medium"),
        ("Difficulty", "E|m|H", "emh", "E as easy, M as medium, H as hard"),
        ("Dificultad", "F|M|D", "emh", "F as easy, M as medium, D as hard"),
        ("Difficulty", "1|1|1", "---", "shows no scale"),
    ],
)
def test_a_scale_is_judged_from_the_whole_column(heading, cells, expected, note):
    reading = read(sheet(heading, cells))
    assert initials(reading.entries) == expected
    assert [note in each for each in reading.notes] == [True]


@pytest.mark.parametrize(
    ("cells", "expected", "warned"),
    [
        ("easy|not hard|easy to medium|moderately difficult", "e---", [1, 2, 3]),
        ("1|2|3|33", "emh-", [3]),
        ("E|M|H|X", "emh-", [3]),
        ("0.35|1|0.8|2", "----", [0]),
        ("35%|80%", "--", [0]),
        ("-1|1|2", "---", [0]),
        ("0|1|2|1|2", "-----", [0]),
        ("1|3|6", "---", [0]),
        ("A|B|C|D|E", "-----", [0]),
        ("Recall|Application", "--", [0]),
    ],
)
def test_what_cannot_be_read_gives_a_warning_and_keeps_the_question(cells, expected, warned):
    entries = read(sheet("Difficulty", cells)).entries
    assert initials(entries) == expected
    assert [n for n, entry in enumerate(entries) if "No rating was set" in "".join(entry.warnings)] == warned


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Level", "1|2|3"),
        ("Level", "low|medium|medium|high|medium"),
        ("Rating", "5|4|1"),
        ("Difficulty index", "0.2|0.9"),
        ("p-value", "0.2|0.9"),
        ("Difficulty (1 = hardest)", "1|2|3"),
    ],
)
def test_a_column_that_could_mean_something_else_is_named_as_not_read(heading, cells):
    reading = read(sheet(heading, cells))
    assert set(initials(reading.entries)) == {"-"}
    assert f"Columns that were not read: “{heading}”" in reading.notes[0]


def test_the_role_can_be_given_and_taken_away():
    roles = ["text", "choice", "choice", "choice", "answer"]
    assert initials(read_file(sheet("Level", "1|2|3").encode(), "a", [*roles, "rating"]).entries) == "emh"
    assert initials(read_file(sheet("Difficulty", "easy|hard").encode(), "a", roles).entries) == "--"


def test_a_table_with_no_headings():
    entries = read(sheet("", "easy|hard|medium").partition("\n")[2]).entries
    assert (initials(entries), [len(entry.content.choices) for entry in entries]) == ("ehm", [3, 3, 3])


@pytest.mark.parametrize("reader", [read_questions, lambda data: read(data).entries])
@pytest.mark.parametrize("heading", ["rating", "Difficulty", "rating,rating", "rating,difficulty"])
def test_a_bank_file_is_never_refused_for_a_rating(reader, heading):
    entries = reader(f"id,text,name,{heading}\na,**Why**?,One,Easy\nb,How?,,hard\nc,Who?,,4.5".encode())
    assert (initials(entries), entries[0].title, entries[0].content.text) == ("eh-", "One", "**Why**?")
    assert "“4.5”" in entries[2].warnings[0]


def test_brightspace_csv():
    rows = (f"NewQuestion,WR\nTitle,Q{n}\nQuestionText,Why {n}?\nDifficulty,{n}\n" for n in (1, 3, 5))
    entries = read("".join(rows)).entries
    assert (initials(entries), entries[0].title) == ("emh", "Q1")


@pytest.mark.parametrize(
    ("tag", "rating"),
    [
        *(("easy", "easy"), ("Very hard", "hard"), ("difficulty:hard", "hard"), ("Difficulty - low", "easy")),
        *(("level_medium", "medium"), ("level of difficulty: high", "hard"), ("dificultad=media", "medium")),
        *(("average", ""), ("media", ""), ("hard water", ""), ("level 2", ""), ("topic:easy", "")),
    ],
)
def test_moodle_tags(tag, rating):
    stem = "<questiontext><text>Why?</text></questiontext>"
    xml = f'<quiz><question type="essay">{stem}<tags><tag><text>{tag}</text></tag></tags></question></quiz>'
    for entry in (only(xml), only(f"// [tag:{tag}]\n::One::Why? {{}}")):
        assert (entry.labels.rating, entry.warnings) == (rating, ())
        assert not (rating and entry.category)


def test_tags_that_disagree_give_a_warning():
    entry = only("// [tag:easy] [tag:difficulty:hard]\n::One::Why? {}")
    assert (entry.labels.rating, "“easy, hard”" in entry.warnings[0]) == ("", True)


def test_anki_tags():
    cards = "#separator:tab\n#tags column:3\nWhy?\tSo.\tbio difficulty::hard\nHow?\tThus.\tbio"
    assert initials(read(cards).entries) == "h-"


def qti12(*insides):
    asked = "<presentation><material><mattext>Why?</mattext></material><response_str/></presentation>"
    items = "".join(f"<item>{inside}{asked}</item>" for inside in insides)
    return (
        f'<questestinterop xmlns:d2l_2p0="http://desire2learn.com/xsd/d2lcp_v2p0">{items}</questestinterop>'
    )


def test_qti_metadata():
    field = "<itemmetadata><qmd_levelofdifficulty>Difficult</qmd_levelofdifficulty></itemmetadata>"
    assert initials(read(qti12(field, "")).entries) == "h-"
    extension = "<itemproc_extension><d2l_2p0:difficulty>{}</d2l_2p0:difficulty></itemproc_extension>"
    assert initials(read(qti12(*map(extension.format, "135"))).entries) == "emh"
    assert initials(read(qti12(*map(extension.format, "111"))).entries) == "---"


def test_blackboards_levels_of_difficulty():
    about = "<bbmd_asi_object_id>{}</bbmd_asi_object_id><bbmd_questiontype>Essay</bbmd_questiontype>"
    category = '<CATEGORY id="{}"><TITLE>{}</TITLE><TYPE>{}</TYPE></CATEGORY>'.format
    link = '<ITEMCATEGORY><CATEGORYID value="{}"/><QUESTIONID value="{}"/></ITEMCATEGORY>'.format
    categories = category("c1", "High", "level_of_difficulty") + category("c2", "Easy", "keyword")
    files = {
        "res00001.dat": qti12(*(f"<itemmetadata>{about.format(id)}</itemmetadata>" for id in ("q1", "q2"))),
        "res00002.dat": f"<CATEGORIES>{categories}</CATEGORIES>",
        "res00003.dat": f"<ITEMCATEGORIES>{link('c2', 'q1')}{link('c1', 'q2')}</ITEMCATEGORIES>",
    }
    assert initials(read(pack({name: text.encode() for name, text in files.items()})).entries) == "-h"


@pytest.mark.parametrize(
    "item",
    [
        qti12(""),
        "<assessmentItem><itemBody><p>Why?</p><extendedTextInteraction/></itemBody></assessmentItem>",
    ],
    ids=["1.2", "2.1"],
)
def test_a_manifests_difficulty_and_a_broken_manifest(item):
    stated = (
        "<difficulty><source>LOMv1.0</source><value><langstring>very easy</langstring></value></difficulty>"
    )
    resource = f'<resource href="q/1.xml"><metadata><lom><educational>{stated}</educational></lom></metadata>'
    for ending, rating in (("</resource></resources></manifest>", "easy"), ("", "")):
        manifest = f"<manifest><resources>{resource}{ending}"
        assert (
            only(pack({"imsmanifest.xml": manifest.encode(), "q/1.xml": item.encode()})).labels.rating
            == rating
        )


@pytest.mark.parametrize(
    "question",
    [
        "{n}. Which?\na) red\n*b) blue\nDifficulty: {level}\n",
        "{n}. Which?\nDifficulty: {level}\na) red\n*b) blue\n",
        "Difficulty: {level}\n{n}. Which?\na) red\n*b) blue\n",
        "Difficulty: {level}\n\n{n}. Which?\na) red\n*b) blue\n",
        "{n}. Which?\na) red\n*b) blue\n\nDifficulty: {level}\n",
        "{n}. Which?\na) red\n*b) blue\nSchwierigkeit: {level}\n",
        "{n}. Which?\na. red\nb. blue\n\nANS: B    PTS: 1    DIF: {level}    TOP: Colours\n",
        "Which?\nA. red\nB. blue\nANSWER: B\nDifficulty: {level}\n",
    ],
)
def test_typed_exams(question):
    entries = read(
        "\n".join(question.format(n=n, level=x) for n, x in enumerate(("Easy", "Hard"), 1))
    ).entries
    assert initials(entries) == "eh"
    assert [(e.content.text, right(e), e.content.solution) for e in entries] == [("Which?", ["blue"], "")] * 2


def test_a_typed_difficulty_that_is_no_rating_stays_in_the_solution():
    entry = only("1. Which?\na. red\nb. blue\nANS: B    DIF: Application")
    assert (entry.labels.rating, entry.content.solution) == ("", "DIF: Application")
    assert "“Application”" in entry.warnings[0]


@pytest.mark.parametrize("name", WRITERS)
def test_every_export_keeps_the_rating_and_the_name_and_confirms_no_estimate(name):
    labels = Labels(("rates",), 2, 3, minutes=1, rating="hard", estimated=("bloom", "steps", "minutes"))
    written = WRITERS[name].write(
        [Entry(Content("Why?", "essay"), labels, "q1", title="Ch2 Q1")], TOPICS, {}, "Bank"
    )
    back = only(written.data)
    assert (back.labels.rating, back.title) == ("hard", "Ch2 Q1")
    if name in ("csv", "xlsx"):
        assert (back.labels, written.losses) == (labels, [])
    else:
        assert replace(back.labels, topics=()) == Labels(rating="hard")
        assert any("estimates" in loss or "Bloom level" in loss for loss in written.losses)
        assert back.category == ("Bank", TOPICS[1].unit, TOPICS[1].name)
