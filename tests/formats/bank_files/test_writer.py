import csv
import shutil
import subprocess
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from testbank.content import ESTIMABLE, Choice, Content, Entry, Gap, Labels, TopicEntry
from testbank.errors import Invalid
from testbank.formats.bank_files.images import load_images
from testbank.formats.bank_files.reader import QUESTION_COLUMNS, read_folder, read_questions, read_topics
from testbank.formats.bank_files.rows import DETAILS, read_row, write_row
from testbank.formats.bank_files.writer import MAX_CELL, write_csv, write_xlsx
from testbank.formats.detect import read_file
from testbank.formats.files.formula_guard import guard_formula, unguard_formula
from tests.formats.strategies import IMAGES, PICTURES, TOPICS, entries, png
from tests.support.needs import require

RISKY = ["=1+1", "+2", "-3", "@SUM(1)", "-f'(x)", "'=2", "'tis", "'+' joins", "#N/A", "_x0041_", "a;=1+1"]
odd_texts = st.lists(
    st.sampled_from(
        [*RISKY, *" \t\r\n\x01\x85\ufeff\uffff\u2028\"',;±😀", "    ", "->", "[[1]]", "___", "A"]
    ),
    max_size=4,
).map("".join)


@st.composite
def odd_entries(draw):
    """Any type, with what the ordinary cells cannot say put anywhere."""
    entry = draw(entries())

    def odd(text):
        return draw(st.just(text) | odd_texts.map(lambda start: start + text))

    old = entry.content
    content = replace(
        old,
        text=odd(old.text),
        solution=odd(old.solution),
        answer=old.answer if old.type == "true_false" else odd(old.answer),
        choices=tuple(
            replace(choice, text=odd(choice.text), fixed=draw(st.booleans())) for choice in old.choices
        ),
    )
    labels = replace(entry.labels, minutes=draw(st.none() | st.floats(0, 10_000)), source=odd(""))
    guessed = [name for name in ESTIMABLE if getattr(labels, name) and draw(st.booleans())]
    labels = replace(labels, estimated=tuple(guessed))
    return replace(
        entry,
        content=content,
        labels=labels,
        title=odd(entry.title),
        category=draw(st.sampled_from([(), ("a", "b")])),
    )


banks = st.lists(entries() | odd_entries(), min_size=1, max_size=4).map(
    lambda bank: [replace(entry, id=f"-q{number}") for number, entry in enumerate(bank)]
)


def placeless(items):
    return [replace(item, where="") for item in items]


@settings(max_examples=100)
@given(banks)
def test_the_csv_files_give_back_everything(bank):
    written = write_csv(bank, TOPICS, IMAGES, "Calculus")
    archive = ZipFile(BytesIO(written.data))
    assert placeless(read_questions(archive.read("questions.csv"))) == bank
    assert placeless(read_topics(archive.read("topics.csv"))) == TOPICS
    shown = {f"images/{name}": IMAGES[name] for entry in bank for name in entry.content.image_names}
    assert {name: archive.read(name) for name in archive.namelist()[2:]} == shown
    assert (written.skipped, written.losses) == ([], [])


@pytest.mark.parametrize(("write", "name"), [(write_csv, "bank.zip"), (write_xlsx, "bank.xlsx")])
@settings(max_examples=40)
@given(banks)
def test_the_importer_gives_back_everything(write, name, bank):
    topics = [
        *TOPICS,
        TopicEntry("-x", "=Signs", ("limits", "rates")),
        TopicEntry("'=y", "'tis", ("-x",), unit="=1"),
    ]
    reading = read_file(write(bank, topics, IMAGES, "Calculus").data, name)
    assert (placeless(reading.entries), placeless(reading.topics), reading.skipped) == (bank, topics, [])
    if write is write_csv:
        assert reading.images == {name: IMAGES[name] for entry in bank for name in entry.content.image_names}
        assert reading.notes == []


def test_new_columns_follow_the_released_ones_and_only_where_needed():
    def headers(entry, topic):
        archive = ZipFile(BytesIO(write_csv([entry], [topic], {}, "").data))
        texts = (archive.read(name).decode("utf-8-sig") for name in ("questions.csv", "topics.csv"))
        return [text.splitlines()[0].replace('"', "") for text in texts]

    released = [
        "id,text,type,choices,answer,solution,topics,bloom,steps,points,minutes,source",
        "id,name,prerequisites",
    ]
    assert headers(Entry(Content("Why?")), TopicEntry("a", "A")) == released
    entry = Entry(
        Content("Why?"), Labels(bloom=1, rating="easy", estimated=("bloom",)), title="Q1", category=("a",)
    )
    assert headers(entry, TopicEntry("a", "A", unit="One")) == [
        f"{released[0]},details_json,rating,name,estimated",
        f"{released[1]},unit",
    ]


def test_a_name_in_the_details_gives_way_to_the_name_cell():
    row = {"text": "Why?", DETAILS: '{"title": "Old"}'}
    assert [read_row(row | cells, "").title for cells in ({}, {"name": "New"})] == ["Old", "New"]


def test_a_real_bank_comes_back_the_same(shared):
    topics, bank = read_folder(shared / "banks" / "calculus")
    archive = ZipFile(BytesIO(write_csv(bank, topics, {}, "").data))
    back = read_questions(archive.read("questions.csv"))
    assert [(e.id, e.content, e.labels) for e in back] == [(e.id, e.content, e.labels) for e in bank]


@given(st.text("'=+-@\t\rf( ", max_size=6))
@example("-f'(x)")
@example("''-f'")
def test_the_apostrophe_is_reversible(cell):
    assert not guard_formula(cell).startswith(tuple("=+-@\t\r"))
    assert unguard_formula(guard_formula(cell)) == cell


def test_an_ordinary_file_keeps_its_apostrophes():
    texts = ["'tis the season", "'+' joins what?", "'-1' or -1?", "''"]
    assert [e.content.text for e in read_questions("\n".join(["text", *texts]).encode())] == texts


def test_edited_cells_win_over_the_details():
    choices = (Choice("One\n\nmore", True, feedback="Yes"), Choice("Two", feedback="No", fixed=True))
    row = write_row(Entry(Content(" Which? ", "multiple_choice", choices)))
    reworded = read_row(row | {"text": "Which one?"}, "")
    assert (reworded.content, reworded.warnings) == (Content("Which one?", "multiple_choice", choices), ())
    rekeyed = read_row(row | {"choices": "One more\nTwo\nThree", "answer": "Three"}, "")
    assert rekeyed.content.choices == (replace(choices[0], correct=False), choices[1], Choice("Three", True))
    assert "were edited" in rekeyed.warnings[0]
    gaps = (Gap(("a", "b")), Gap(("c",), ("c", "d")))
    row = write_row(Entry(Content("[[1]] [[2]]", "cloze", gaps=gaps)))
    assert read_row(row | {"answer": "a\ne"}, "").content.gaps == (gaps[0], Gap(("e",)))


@pytest.mark.parametrize(
    "cell", ["{", "[]", '{"text": 1}', '{"key": {"choices": [{"x": 1}]}}', '{"title": "\\ud800"}', "[" * 9999]
)
def test_damaged_details_are_named(cell):
    with pytest.raises(Invalid, match=DETAILS):
        read_row({"text": "Why?", DETAILS: cell}, "")


def test_what_is_lost_is_listed():
    bank = [
        Entry(Content(PICTURES[0]), id="picture"),
        Entry(Content("Bell\x07"), id="bell"),
        Entry(Content("x" * MAX_CELL), id="fits"),
        Entry(Content("😀" * (MAX_CELL // 2 + 1)), id="long"),
    ]
    written = write_xlsx(bank, TOPICS, IMAGES, "")
    assert [(each.where, "32,767" in each.reason) for each in written.skipped] == [("long", True)]
    assert [loss.split(" are ")[0] for loss in written.losses] == ["Images", "Control characters"]
    book = load_workbook(BytesIO(written.data))
    assert book.sheetnames == ["questions", "topics"]
    assert [cell.value for cell in book["questions"]["B"]] == ["text", PICTURES[0], "Bell", "x" * MAX_CELL]
    assert write_csv(bank, TOPICS, {}, "").losses == ["An image is missing from the bank (1 question)."]


def test_libreoffice_takes_no_cell_for_a_formula(tmp_path):
    require(shutil.which("soffice"), "LibreOffice is not installed")
    bank = [Entry(Content(text, answer=text), Labels(bloom=1), f"q{n}") for n, text in enumerate(RISKY)]
    (tmp_path / "ours.csv").write_bytes(
        ZipFile(BytesIO(write_csv(bank, [], {}, "").data)).read("questions.csv")
    )
    (tmp_path / "book.xlsx").write_bytes(write_xlsx(bank, [TopicEntry("a", "=A")], {}, "").data)
    (tmp_path / "unguarded.csv").write_text("text,answer\n=1+1,x\n")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--convert-to"]
    command += ["csv:Text - txt - csv (StarCalc):44,34,76", "--outdir", "saved"]
    for files in (["--infilter=CSV:44,34,76", "ours.csv", "unguarded.csv"], ["book.xlsx"]):  # 76 is UTF-8
        subprocess.run([*command, *files], cwd=tmp_path, check=True, timeout=120)
    saved = tmp_path / "saved"
    assert read_questions((saved / "unguarded.csv").read_bytes())[0].content.text == "2"
    assert placeless(read_questions((saved / "ours.csv").read_bytes())) == bank
    header, *rows = csv.reader((saved / "book.csv").read_text().splitlines())
    assert (tuple(header), [row[1] for row in rows]) == (QUESTION_COLUMNS, RISKY)


def test_a_folders_own_pictures_are_checked_and_renamed(tmp_path):
    (tmp_path / "images").mkdir()
    (tmp_path / "images" / "größe.png").write_bytes(png("red"))
    (tmp_path / "images" / "bad.png").write_text("Not a picture")
    rest = "![B](images/bad.png) ![C](images/absent.png) ![D](images/..)"
    (entry,), images = load_images(tmp_path, [Entry(Content(rest, solution="![A graph](images/größe.png)"))])
    assert entry.content == Content(rest, solution=PICTURES[0])
    assert list(images.values()) == [png("red")]
    assert [warning.split()[0] for warning in entry.warnings] == ["images/..", "images/bad.png:"]
