import csv
import io
import shutil
import subprocess

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from testbank.errors import Invalid
from testbank.formats.gradebooks import Columns, Site, fill_column, read_gradebook
from tests.formats.gradebooks.samples import BLACKBOARD, CANVAS, MOODLE, MOODLE_IN_FINNISH
from tests.support.needs import require


def read(text, encoding="utf-8", name="class.csv", chosen=None):
    return read_gradebook(text.encode(encoding), name, chosen)


def list_students(book):
    return [(one.name, *one.ids) for one in book.students]


def test_canvas_gives_the_sis_id_first_and_leaves_out_rows_that_are_no_students():
    book = read(CANVAS)
    assert book.site is Site.CANVAS
    assert list_students(book) == [
        ("Lée, Ann", "001001", "alee", "1002"),
        ("Bo, Ben", "001002", "bbo", "1001"),
        ("Chu, Cy", "", "cchu", "1003"),
    ]
    assert [(one.title, one.out_of) for one in book.grade_columns] == [("Quiz", 10), ("Midterm", 50)]


@pytest.mark.parametrize("text", [MOODLE, MOODLE_IN_FINNISH])
def test_moodle_is_known_in_any_language(text):
    book = read(text)
    assert (book.site, book.is_guess) == (Site.MOODLE, False)
    assert list_students(book)[0] == ("Ann Lée", "001001", "ann@example.org")
    assert [one.column for one in book.grade_columns] == [6]


def test_blackboard_comes_back_in_utf16_with_its_column_id_and_one_cell_changed():
    book = read(BLACKBOARD, "utf-16", "gc.xls")
    assert list_students(book)[0] == ("Ann Lée", "001001", "alee")
    assert [(one.column, one.out_of) for one in book.grade_columns] == [(7, 100)]
    filled = fill_column(book, 7, {2: 87.505}, 100)
    assert filled.name == "gc - filled.xls"
    assert filled.data == BLACKBOARD.replace('""\t""\r\n', '""\t"87.51"\r\n').encode("utf-16")


@pytest.mark.parametrize(
    ("text", "students", "is_guess"),
    [
        ("Week 3\n\nName;Vorname;Matrikelnummer\nLée;Ann;007\n", [("Ann Lée", "007")], False),
        ('学号,姓名\n="007",李安\n', [("李安", "007")], False),
        ("1,Ann Lee,20071\n2,Ben Bo,20072\n", [("Ann Lee", "20071"), ("Ben Bo", "20072")], True),
        ("Kto,Indeks\nAnn Lee,071\nBen Bo,072\n", [("Ann Lee", "071"), ("Ben Bo", "072")], True),
        ("Ann Lee\nBen Bo\n", [("Ann Lee",), ("Ben Bo",)], True),
    ],
)
def test_a_plain_list_is_read_by_its_headings_or_else_its_cells(text, students, is_guess):
    book = read(text)
    assert (list_students(book), book.is_guess) == (students, is_guess)


def test_canvas_is_read_alike_with_its_columns_moved():
    csv.writer(file := io.StringIO()).writerows(row[::-1] for row in csv.reader(io.StringIO(CANVAS)))
    assert list_students(read(file.getvalue())) == list_students(read(CANVAS))


def test_chosen_columns_overrule_those_that_are_found():
    assert list_students(read("a,b,c\nx,y,z\n", chosen=Columns(1, [2], [1, 0]))) == [("y x", "z")]
    with pytest.raises(Invalid, match="only 3 columns"):
        read("a,b,c\nx,y,z\n", chosen=Columns(1, [3], []))


def test_a_new_canvas_column_has_its_points_possible_and_every_row_is_as_wide():
    rows = list(csv.reader(io.StringIO(fill_column(read(CANVAS), "Exam, 2", {4: 0}, 20).data.decode())))
    assert [row.pop() for row in rows] == ["Exam, 2", "", "20", "0", "", "", ""]
    assert rows == list(csv.reader(io.StringIO(CANVAS)))


@pytest.mark.parametrize("heading", ["My Final Score", "Exam (2025)", "midterm", "Section", "=1+1", " "])
def test_a_heading_that_canvas_would_drop_or_mistake_is_refused(heading):
    with pytest.raises(Invalid) as refusal:
        fill_column(read(CANVAS), heading, {}, 20)
    assert list(refusal.value.errors) == ["heading"]


@pytest.mark.parametrize("column", [1, 8])
def test_ids_and_totals_cannot_be_filled(column):
    with pytest.raises(Invalid, match="cannot take grades"):
        fill_column(read(CANVAS), column, {4: 1}, 20)


def test_canvas_gets_utf8_csv_whatever_a_spreadsheet_saved():
    filled = fill_column(read("sep=,\n" + CANVAS, "utf-16"), 6, {4: 40}, 50)
    assert filled.data.decode("utf-8-sig").splitlines()[3].startswith('"Lée, Ann",1002,001001,alee,')
    assert filled.data.decode("utf-8-sig").splitlines()[3].endswith(",7.50,40,75.00,12.50")


def test_a_workbook_comes_back_as_csv_in_which_text_is_no_formula():
    book, file = Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(MOODLE.replace("Ben", "@SUM(1)"))):
        book.active.append(row)
    book.save(file)
    filled = fill_column(read_gradebook(file.getvalue(), "grades.xlsx"), 6, {3: 1.5}, 2)
    assert filled.name == "grades - filled.csv"
    assert filled.data.decode("utf-8-sig").splitlines()[1:] == [
        "Ann,Lée,001001,,,ann@example.org,-,-,-,1760000000",
        "'@SUM(1),Bo,001002,,,ben@example.org,1.5,F,3.00,1760000000",
    ]


def test_a_list_with_semicolons_keeps_its_code_page_and_gets_decimal_commas():
    filled = fill_column(read("Name;ID\r\nJürgen Müller;7\r\n", "cp1252"), "Punkte", {2: 1.5}, 2)
    assert filled.data == "Name;ID;Punkte\r\nJürgen Müller;7;1,5\r\n".encode("cp1252")


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.text('ab ,;"\n\t', max_size=6), st.booleans()), min_size=1, max_size=5),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
)
def test_each_grade_lands_in_its_own_students_row_whatever_the_other_cells_hold(notes, delimiter, line_end):
    def write(grade_of):
        writer = csv.writer(file := io.StringIO(), delimiter=delimiter, lineterminator=line_end)
        writer.writerow(["Name", "ID", "Note", "Exam"])
        for number, (note, gap) in enumerate(notes, 1):
            writer.writerows([*[[]] * gap, ["Ann", number, note, grade_of(number)]])
        return file.getvalue()

    book = read(write(lambda _: ""))
    filled = fill_column(book, 3, {one.row: int(one.ids[0]) for one in book.students}, 9)
    assert filled.data.decode() == write(str)


@pytest.mark.parametrize(
    "data",
    [b"%PDF-1.7 Ann", b"", b"Name,ID\n", b'Name,ID\n"Ann,1\n', b"<html>Ann</html>", b"\xef\xbb\xbfAnn\xff"],
)
def test_a_refusal_names_no_student(data):
    with pytest.raises(Invalid) as refusal:
        read_gradebook(data, "class.csv")
    assert "class.csv" in str(refusal.value)
    assert "Ann" not in str(refusal.value)


def test_rounded_and_repeated_ids_are_noted_by_row():
    notes = read("Name,ID\nAnn,1.23457E+11\nBen,7\nCy,7\n").notes
    assert [note.rpartition(": ")[2] for note in notes] == ["row 2.", "rows 3, 4."]


@pytest.mark.parametrize("change", [str.lower, str.upper])
def test_canvas_is_known_whatever_the_case_of_its_headings(change):
    headings, _, rest = CANVAS.partition("\n")
    book = read(f"{change(headings)}\n{rest}")
    assert (book.site, list_students(book)) == (Site.CANVAS, list_students(read(CANVAS)))
    assert [(one.column, one.out_of) for one in book.grade_columns] == [(5, 10), (6, 50)]


def test_a_canvas_column_with_full_width_brackets_is_filled_and_gets_its_own_back():
    book = read(CANVAS.replace("(42)", "（42）"))
    assert [(one.title, one.out_of) for one in book.grade_columns] == [("Quiz", 10), ("Midterm", 50)]
    assert fill_column(book, 6, {4: 40}, 50).data == fill_column(read(CANVAS), 6, {4: 40}, 50).data


@pytest.mark.parametrize("last", ["Total,,", "Total,,2", "TOTAL:,2,", ",,Total", "Class average,,", "合计,,"])
def test_a_row_of_totals_is_no_student(last):
    book = read(f"First name,Last name,ID\nMax,,007\nAnn,Total,008\n{last}\n")
    assert list_students(book) == [("Max", "007"), ("Ann Total", "008")]
    assert fill_column(book, "Exam", {3: 1}, 2).data.decode().endswith(f"008,1\n{last},\n")


def test_ods_and_xls_are_read_and_filled_as_the_same_table_in_csv_is(tmp_path):
    require(shutil.which("soffice"), "LibreOffice is not installed")
    workbook = Workbook()
    for row in csv.reader(io.StringIO(CANVAS)):
        workbook.active.append([int(cell) if cell.isdigit() and cell[0] != "0" else cell for cell in row])
    workbook.save(tmp_path / "book.xlsx")
    command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--convert-to"]
    for ending in ("ods", "xls"):
        subprocess.run([*command, ending, "book.xlsx"], cwd=tmp_path, check=True, timeout=120)
        book = read_gradebook((tmp_path / f"book.{ending}").read_bytes(), f"book.{ending}")
        assert list_students(book) == list_students(read(CANVAS))
        filled = fill_column(book, 6, {book.students[0].row: 40}, 50)
        expected = [line.strip() for line in CANVAS.replace("7.50,", "7.50,40").splitlines()]
        assert filled.data.decode("utf-8-sig").splitlines() == expected
