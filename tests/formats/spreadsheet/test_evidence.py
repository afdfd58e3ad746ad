"""A key needs evidence from the whole sheet, and only choices become choices."""

import pytest

from testbank.formats.detect import read_file
from tests.formats.shortcuts import marked

ROWS = [
    ("Which of these is a grain?", "Kale", "Oats", "Plum", 2),
    ("Which of these is a fruit?", "Leek", "Rye", "Fig", 3),
    ("Which of these is a nut?", "Pecan", "Pea", "Yam", 1),
]
EXPECTED = [
    (text, ["*" * (n == key) + one for n, one in enumerate(choices, 1)]) for text, *choices, key in ROWS
]
# A header, and the pattern of a row: {q} is the question, {c} its choices, and {n}, {z}, {l} and {t} its key.
SHEETS = {
    "key with a dash": ("Question,Option 1,Option 2,Option 3,Answer", "{q},{c},Option – {n}"),
    "key in Spanish": ("Pregunta,A,B,C,Respuesta", "{q},{c},Opción {l}"),
    "key is a heading": ("Question,Chaguo 1,Chaguo 2,Chaguo 3,Answer", "{q},{c},Chaguo {n}"),
    "key is a field's name": ("question,option_a,option_b,option_c,correct_option_id", "{q},{c},option_{l}"),
    "number and text": ("Question,A,B,C,Answer", "{q},{c},{n}. {t}"),
    "key twice": ("Question,A,B,C,Correct option,Correct answer", "{q},{c},{z},{t}"),
    "key and its reason": ("Question,A,B,C,Answer,Key", "{q},{c},Because it is so,{l}"),
    "helper columns": ("Question,Option 1,Option 2,Option 3,Correct,_Opt1,_Opt2,_Opt3", "{q},{c},{n},3,1,2"),
    "all called distractors": ("Domanda,Distrattore 1,Distrattore 2,Distrattore 3,Chiave", "{q},{c},{t}"),
    "time limit": ("", "{i},{q},{c},20,{n}"),
    "picture's name": ("", "{q},{c},p{i}.png,{l}"),
    "stray delimiters": ("", "{q},{c},{l};;"),
    "unknown header": ("Swali,Machaguo,Jibu,Picha", "{q},{p},{t},P-{i}"),
    "only the question known": ("Question,Moja,Mbili,Tatu,Jibu", "{q},{c},{l}"),
    "type is a topic": ("Tipo,Pregunta,A,B,C,Correcta", "Tema {i},{q},{c},{l}"),
    "type with a private name": ("Type,Question,A,B,C,Key", "{k},{q},{c},{l}"),
    "typed numbers": ("Question,A,B,C,Answer", "{i}. {q},{c},{l}"),
    "two header rows": ("No,Question,Options,,,Answer\n,,A,B,C,", "{i},{q},{c},{l}"),
    "Socrative": (
        "1. Quiz Name:,Plants\n2. Question Type:,3. Question:,4. Enter answers below,,,"
        "5. Optional: Choose correct answer(s)\n,,Answer A:,Answer B:,Answer C:,",
        "Multiple choice,{q},{c},{l}",
    ),
    "Quizizz": (
        "Question Text,Question Type,Option 1,Option 2,Option 3,Correct Answer,Time in seconds\n"
        "Text of it (required),Question Type (default is choice),Text for option 1,Text for option 2,"
        "Text for option 3,A number,Time in seconds (optional)",
        "{q},Multiple Choice,{c},{n},30",
    ),
}


def read(text, columns=None):
    return read_file(text.encode(), "f.csv", columns)


def write_sheet(header, pattern):
    rows = (
        pattern.format(
            k=("pickOne", "MC")[i % 2],
            i=i,
            q=q,
            c=",".join(c),
            p=" | ".join(c),
            n=n,
            z=n - 1,
            l="ABC"[n - 1],
            t=c[n - 1],
        )
        for i, (q, *c, n) in enumerate(ROWS, 1)
    )
    return "\n".join([header, *rows])


@pytest.mark.parametrize("name", SHEETS)
def test_sheets_come_in_right_and_with_no_doubt_of_the_key(name):
    reading = read(write_sheet(*SHEETS[name]))
    assert [
        (entry.content.text.split("\n")[0], marked(entry.content)) for entry in reading.entries
    ] == EXPECTED
    assert reading.skipped == []
    assert [one for entry in reading.entries for one in entry.warnings if "image" not in one] == []


@pytest.mark.parametrize(
    ("table", "warned"),
    [
        ("Question,A,B,C,Answer\nOne?,x,y,z,1\nTwo?,x,y,z,2", [True, True]),  # from 0 or from 1
        ("Question,A,B,C,Answer\nOne?,x,y,z,1\nTwo?,x,y,z,3", [False, False]),
        ("Question,Option 1,Option 2,Option 3,Answer\nOne?,x,y,z,1\nTwo?,x,y,z,2", [False, False]),
        ("Question,Option 1,Option 2,Answer\nOne?,2,1,1\nTwo?,1,2,2", [True, False]),  # text or number
        ("Question,A,B,Answer\nOne?,B,A,A\nTwo?,A,B,B", [True, False]),  # text or letter
        ("Question,A,B,Answer\nOne?,B,A,A\nTwo?,x,y,B", [False, False]),
        ("Вопрос,A,B,C,Ответ\nОдин?,x,y,z,А\nДва?,x,y,z,В", [False, True]),  # the second or third letter
        ("Is it one?,x,y,z,1,3\nIs it two?,p,q,r,3,2", [True, True]),  # either column may be a level
        ("Is it one?,x,y\nIs it two?,p,q", [True, True]),  # an answer and a remark, or two choices
    ],
)
def test_a_key_that_can_be_read_two_ways_is_warned_of(table, warned):
    assert [any("Check the key" in one for one in entry.warnings) for entry in read(table).entries] == warned


def test_choosing_how_keys_count_ends_the_doubt():
    table = "Question,A,B,C,Answer\nOne?,x,y,z,1\nTwo?,x,y,z,2"
    entry, _ = read(table, ["text", "choice", "choice", "choice", "answer_index"]).entries
    assert (marked(entry.content), entry.warnings) == (["x", "*y", "z"], ())


@pytest.mark.parametrize("pattern", ["{q},{c},See page {i}0,", "{q},{c},{l},Leek"])
def test_a_key_that_is_not_understood_marks_nothing(pattern):
    entries = read(write_sheet("Question,A,B,C,Correct option,Correct answer", pattern)).entries
    assert marked(entries[1].content) == ["Leek", "Rye", "Fig"]
    assert "none is marked right" in entries[1].warnings[0]


def test_an_answer_before_choices_that_it_never_names_is_the_right_choice():
    entries = read(write_sheet("Question,Answer,Option 2,Option 3,Option 4", "{q},Thing {i}x,{c}")).entries
    assert marked(entries[0].content) == ["*Thing 1x", "Kale", "Oats", "Plum"]


def test_every_row_is_a_question_or_is_listed():
    reading = read(
        "Plants\nNo,Question,A,B,Answer\nExample,Is it so?,x,y,A\n1,Is 2*3 even?,Yes,No,A\n,Part two,,,\n"
        "2,Is 5 even?,Yes,No,B\n3,,,,\nGood luck,,,,"
    )
    assert [(one.reason, one.excerpt[0], one.position) for one in reading.left_out] == [
        ("Above the table", "Plants", 0),
        ("A template's example", "Example", 0),
        ("A heading", "Part two", 1),
        ("A row with no question", "Good luck", 2),
    ]
    assert reading.entries[0].excerpt[1:3] == ("**Question**: Is 2\\*3 even?", "**A**: Yes")


def test_pictures_under_an_unknown_heading_are_missed_aloud():
    entry, *_ = read(write_sheet("Question,A,B,C,Key,Picha", "{q},{c},{l},p{i}.png")).entries
    assert "p1.png" in entry.warnings[0]


def test_a_first_question_that_is_only_a_picture_is_not_part_of_the_header():
    (entry,) = read("Question,A,B,C,Key,Image\n,15,16,17,3,q1.png").entries
    assert marked(entry.content) == ["15", "16", "*17"]


def test_terms_without_a_header_are_asked_and_their_definitions_answer():
    entry, _ = read("cell\tthe smallest unit of life\ngene\ta length of DNA with one job").entries
    assert (entry.content.text, entry.content.answer) == ("cell", "the smallest unit of life")


def test_a_column_of_letters_for_true_and_false():
    entries = read("Pregunta,Respuesta\nEl sol es una estrella,V\nLa luna es un planeta,F").entries
    assert [(one.content.type, one.content.answer) for one in entries] == [
        ("true_false", "True"),
        ("true_false", "False"),
    ]
