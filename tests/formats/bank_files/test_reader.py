import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st

from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.formats.bank_files.reader import MAX_BYTES, read_folder, read_questions, read_topics

TOPICS = b"id,name,prerequisites\na,Alpha,\n"
QUESTIONS = b"id,text\nq1,Why?\n"


def refusal(reader, data):
    with pytest.raises(Invalid) as caught:
        reader(data)
    return caught.value.lines


@pytest.mark.parametrize(
    ("bank", "counts"),
    [
        ("calculus", (45, 1996)),
        ("elementary-algebra", (200, 2091)),
        ("metacademy", (409, 596)),
        ("simulated-206", (18, 206)),
        ("simulated-5000", (33, 5000)),
    ],
)
def test_real_banks_read_cell_for_cell(shared, bank, counts):
    folder = shared / "banks" / bank
    topics, entries = read_folder(folder)
    assert (len(topics), len(entries)) == counts
    with (folder / "topics.csv").open(encoding="utf-8", newline="") as file:
        expected = [
            (row["id"], row["name"], row["prerequisites"], row.get("unit", ""))
            for row in csv.DictReader(file)
        ]
    assert [(topic.id, topic.name, ";".join(topic.prerequisites), topic.unit) for topic in topics] == expected
    assert all(topic.unit for topic in topics) == (bank in ("calculus", "elementary-algebra"))
    with (folder / "questions.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    for row, entry in zip(rows, entries, strict=True):
        content = entry.content
        assert (entry.id, entry.warnings, content.type) == (row["id"], (), row["type"])
        assert (content.text, content.solution) == (row["text"], row["solution"])
        assert "\n".join(choice.text for choice in content.choices) == row["choices"]
        key = content.answer or "".join(choice.text for choice in content.choices if choice.correct)
        assert key == (row["answer"].title() if content.type == "true_false" else row["answer"])
        numbers = (float(row[column]) for column in ("bloom", "steps", "points", "minutes"))
        assert entry.labels == Labels(tuple(row["topics"].split(";")), *numbers, row["source"])


def test_only_text_is_required():
    assert read_questions(b"text\nWhy?") == [Entry(Content("Why?"), where="questions.csv, row 2")]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_a_european_spreadsheet(encoding):
    text = 'Banque;;\r\n\r\nID;Text;Topic;Bloom;Steps;Points\r\n007;Dérivée, où ?;"b; a;b;";Apply;2,0;1,5\r\n'
    assert read_questions(text.encode(encoding), "mine.csv") == [
        Entry(Content("Dérivée, où ?"), Labels(("b", "a"), 3, 2, 1.5), "007", "mine.csv, row 4")
    ]


@pytest.mark.parametrize(
    ("typed", "level"),
    [("Analyze", 4), ("analysing", 4), ("KNOWLEDGE", 1), ("Synthesis", 6), ("3 - Apply", 3), ("2.0", 2)],
)
def test_bloom(typed, level):
    assert read_questions(f"text,bloom\nWhy?,{typed}".encode())[0].labels.bloom == level


def test_every_bad_row_is_listed_with_its_field():
    rows = [
        "a,Why?,9,1",
        "a,,2 Apply,1.5",
        "b;c,Why?,-1,0",
        f"{'d' * 201},Why?,1,1",
        "e\tf,Why?,1,1",
        "g,a,1,1,x",
    ]
    lines = refusal(read_questions, "\n".join(["id,text,bloom,steps", *rows]).encode())
    assert [line.partition(":")[0].removeprefix("questions.csv, row ") for line in lines] == [
        *("2, bloom", "3, id", "3, text", "3, bloom", "3, steps"),
        *("4, id", "4, bloom", "4, steps", "5, id", "6, id", "7"),
    ]
    assert lines[1] == "questions.csv, row 3, id: “a” is already the id of row 2."


def test_columns_that_were_not_read_are_named_once():
    first, second = read_questions(b",text,Author,Unused\n0,Why?,me,\n1,How?,me,")
    assert "not read: column 1 (no heading), “Author”." in first.warnings[0]
    assert second.warnings == ()


def test_a_topic_needs_only_an_id_or_a_name():
    assert read_topics(b"id,name,prerequisites\na,,\n,Chain rule,a; a") == [
        TopicEntry("a", "a", (), "topics.csv, row 2"),
        TopicEntry("Chain rule", "Chain rule", ("a",), "topics.csv, row 3"),
    ]


@pytest.mark.parametrize(
    ("reader", "data", "message"),
    [
        (read_topics, QUESTIONS, "wrong way round"),
        (read_questions, TOPICS, "wrong way round"),
        (read_questions, b"id,prompt\n1,Why?", "row 1: There is no “text” column"),
        (read_questions, b"text,Text\na,b", "row 1, text: Two columns"),
        (read_topics, b"id,name,needs\nb,B,a", "no “prerequisites” column"),
        (read_topics, TOPICS + b",,a", "row 3, id: The topic has neither"),
        (read_topics, TOPICS + b",a,", "row 3, id: “a” is already"),
        (read_topics, TOPICS + b"b," + b"n" * 201, "row 3, name: The name has 201"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(reader, data, message):
    assert message in refusal(reader, data)[0]


def test_limits():
    most = "\n".join(["id", *map(str, range(2000))]).encode()
    assert len(read_topics(most)) == 2000
    assert "more than 2,000 rows" in refusal(read_topics, most + b"\nextra")[0]
    assert "more than 100,000 rows" in refusal(read_questions, b"text" + b"\na" * 100_001)[0]
    assert "larger than 50 MB" in refusal(read_questions, bytes(MAX_BYTES + 1))[0]


def test_folder(tmp_path):
    assert "does not exist" in refusal(read_folder, tmp_path / "absent")[0]
    (tmp_path / "Topics.CSV").write_bytes(TOPICS)
    assert "is a file, not a folder" in refusal(read_folder, tmp_path / "Topics.CSV")[0]
    assert refusal(read_folder, tmp_path) == [f"There is no file questions.csv in {tmp_path}."]
    (tmp_path / "questions.csv").write_bytes(QUESTIONS)
    topics, entries = read_folder(tmp_path)
    assert (topics[0].name, entries[0].id) == ("Alpha", "q1")


PIECES = [*b', , , " \n ; -> [[1]] ___ $ A 1 cloze matching ordering \xe9 \xff\xfe \0'.split(b" "), b" "]


@given(st.lists(st.sampled_from(PIECES), max_size=30))
def test_a_mangled_file_is_read_soundly_or_refused_by_name(pieces):
    try:
        entries, lines = read_questions(b"text,type,choices,answer,bloom\n" + b"".join(pieces)), []
    except Invalid as error:
        entries, lines = [], error.lines
    assert all(line.startswith("questions.csv") for line in lines)
    assert not any(entry.content.problems() or entry.labels.problems() for entry in entries)
