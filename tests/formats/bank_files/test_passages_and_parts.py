from io import BytesIO
from zipfile import ZipFile

import pytest

from testbank.content import Choice, Content, Entry, Part, Passage
from testbank.errors import Invalid
from testbank.formats.bank_files.part_cells import read_parts
from testbank.formats.bank_files.reader import read_folder, read_questions
from testbank.formats.bank_files.writer import write_csv, write_xlsx
from testbank.formats.detect import read_file
from testbank.formats.files.images import prepare_image
from testbank.zips import pack
from tests.formats.strategies import png

TIDES = Passage("The tide at the pier rose by 3 m between six o'clock and noon.", "tides", "Tides", 1.5)
CHOICES = (Choice("Up", correct=True), Choice("Down"))
CONTENTS = [
    Content("Which way?", "multiple_choice", CHOICES, passage=TIDES, shuffle=False),
    Content("And later?", "multiple_choice", CHOICES, passage=TIDES, shuffle=True),
    Content("", "essay", parts=(Part("How fast?", 2, "0.5 m/h"), Part("Why?\n\nSay more.", 0.5, lines=0))),
    Content("Look.", parts=(Part("Pick:\n(b) this\nAnswer: here", None, " x"), Part("Is it [2 points]"))),
    Content("Who?", passage=Passage("A long tale, " * 12 + "ends.")),
    Content("What?", passage=Passage("  =1+1\x0b\n", "odd")),
    Content("Sum?", passage=Passage("'=A1 is a formula", "quoted")),
]


def unpack(data, folder):
    ZipFile(BytesIO(data)).extractall(folder)
    return folder


@pytest.mark.parametrize("write", [write_csv, write_xlsx])
def test_an_export_comes_back_whole(write):
    reading = read_file(write([Entry(content) for content in CONTENTS], [], {}, "").data, "bank")
    assert [entry.content for entry in reading.entries] == CONTENTS
    assert not reading.skipped
    assert not any(entry.warnings for entry in reading.entries)


def test_an_unpacked_export_is_a_bank_folder(tmp_path):
    data = write_csv([Entry(content) for content in CONTENTS], [], {}, "").data
    assert [entry.content for entry in read_folder(unpack(data, tmp_path))[1]] == CONTENTS


def test_a_bank_without_them_has_no_new_file_or_column():
    archive = ZipFile(BytesIO(write_csv([Entry(Content("Why?"))], [], {}, "").data))
    assert sorted(archive.namelist()) == ["questions.csv", "topics.csv"]
    assert archive.read("questions.csv").splitlines()[0].endswith(b'"source"')


def test_two_versions_of_a_passage_each_keep_their_text_and_picture():
    name, picture = prepare_image(png("blue"))
    later = Passage(f"![A pier](images/{name})", "tides")
    entries = [Entry(Content("Why?", passage=passage)) for passage in (TIDES, later)]
    reading = read_file(write_csv(entries, [], {name: picture}, "").data, "bank")
    assert [entry.content.passage.text for entry in reading.entries] == [TIDES.text, later.text]
    assert list(reading.images) == [name]


def test_parts_are_read_as_people_type_them():
    typed = "a) Add. (1,5 marks)\nanswer: 3\nb) Show that\n(i) it is odd;\n(ii) it is prime. [4 lines]"
    assert read_parts(typed) == (
        Part("Add.", 1.5, "3"),
        Part("Show that\n(i) it is odd;\n(ii) it is prime.", lines=4),
    )


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("Why?,,tieds,", "row 2, passage: No passage has the id “tieds”"),
        ('Which?,"x\ny",,(a) Why?', "row 2, parts: A question of type multiple choice has no parts."),
        ("Why?,,,First this", "row 2, parts: “First this” belongs to no part."),
        ('Why?,,,"(a) One\n(c) Two"', "row 2, parts: “(c) Two” is out of turn."),
    ],
)
def test_a_mistake_is_named_by_its_row(row, message):
    data = f"text,choices,passage,parts\n{row}\n".encode()
    with pytest.raises(Invalid) as error:
        read_questions(data)
    assert message in str(error.value)
    (skipped,) = read_file(data, "questions.csv").skipped
    assert message in f"{skipped.where}, {skipped.reason}"


def test_bad_and_unused_passages_are_listed(tmp_path):
    files = {
        "topics.csv": b"id,name\n",
        "questions.csv": b"text,passage\nWhy?,a\n",
        "passages.csv": b"id,text,minutes\na,One tale.,\nb,Two tales.,soon\nc,Three tales.,\n",
    }
    with pytest.raises(Invalid, match=r"passages\.csv, row 3, minutes"):
        read_folder(unpack(pack(files), tmp_path))
    reading = read_file(pack(files), "bank.zip")
    assert [entry.content.passage for entry in reading.entries] == [Passage("One tale.", "a")]
    assert "passages.csv, row 3, minutes" in reading.notes[0]
    assert reading.notes[1] == "Passages with no question were left out: “c”."


def test_a_column_that_names_a_section_or_counts_parts_is_not_taken_for_them():
    data = b"text,part,parts,shuffle\nWhy?,Section B,3,TRUE\n"
    for entries in (read_questions(data), read_file(data, "questions.csv").entries):
        assert [entry.content for entry in entries] == [Content("Why?")]


@pytest.mark.parametrize("heading", ["Passage", "Stimulus", "Context"])
def test_another_tools_column_of_passages(heading):
    rows = f"{heading},Instructions,Question,Answer,Shuffle\n"
    rows += f"{TIDES.text},Be brief.,How far?,3 m,no\nSea,,Why?,Moon,\n"
    reading = read_file(rows.encode(), "quiz.csv")
    assert [column.role for column in reading.columns] == ["passage", "lead_in", "text", "answer", "shuffle"]
    first, second = (entry.content for entry in reading.entries)
    assert (first.passage, first.text, first.shuffle) == (Passage(TIDES.text), "Be brief.\n\nHow far?", False)
    assert (second.passage, second.text) == (None, "Sea\n\nWhy?")
