import shutil
import subprocess
from datetime import datetime
from io import BytesIO

import pytest
from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.limits import OverLimit
from testbank.formats.files.sheets import read_sheets
from testbank.formats.files.sheets.numbers import format_cell_number
from testbank.formats.files.source import Source
from testbank.zips import pack
from tests.support.needs import require


def saved(book):
    file = BytesIO()
    book.save(file)
    return file.getvalue()


def cells(data):
    return [(row.number, *row.cells) for row in read_sheets(Source(data, "f"))[0].rows]


def formatted():
    book = Workbook()
    book.active.append(["Größe", 0.5, 7, 0.25, 3, True])
    for cell, code in (("B1", "0.00"), ("C1", "000"), ("D1", "0%")):
        book.active[cell].number_format = code
    book.active["B3"] = "two\nlines"
    return saved(book)


FORMATTED = [(1, "Größe", "0.50", "007", "25%", "3", "TRUE"), (3, "", "two\nlines", "", "", "", "")]


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_text_is_split_without_a_header(delimiter):
    text = 'Marks\n\n007~"1,5"~x\n008~2\n'.replace("~", delimiter)
    assert cells(text.encode("utf-16")) == [(1, "Marks", "", ""), (3, "007", "1,5", "x"), (4, "008", "2", "")]


def test_decimal_commas_do_not_part_cells():
    assert cells(b"a;1,5;2,5\nb;0,5;3,0\n") == [(1, "a", "1,5", "2,5"), (2, "b", "0,5", "3,0")]


def test_a_word_that_reads_like_a_heading_does_not_choose_the_delimiter():
    source = Source(b"Time, in physics, is?;a;b\nWhy?;c;d\nHow?;e;f\n", "f")
    assert read_sheets(source, lambda cell: cell == "Time")[0].delimiter == ";"


def test_a_workbook_gives_what_its_cells_show():
    assert cells(formatted()) == FORMATTED


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.1 + 0.2, "General", "0.3"),
        (0.00001, "General", "0.00001"),
        (-1234.5, "#,##0.00;(#,##0.00)", "-1234.50"),
        (2.675, "0.00", "2.68"),
        (0.5, "0.0#", "0.5"),
        (9.8, '0.00" m/s"', "9.80 m/s"),
        (5, "[$€-407]0.00", "€5.00"),
        (1.5, "# ?/?", "1 1/2"),
        (6.02e23, "0.00E+00", "6.02E+23"),
        (45293, "d-mmm", "2024-01-02"),
        (0.4375, "h:mm", "10:30"),
        (1e20, "d-mmm", "100000000000000000000"),
    ],
)
def test_number_formats(value, code, text):
    assert format_cell_number(value, code) == text


def test_powers_formulas_and_dates_are_not_lost_unseen():
    book = Workbook()
    power = CellRichText("x", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    book.active.append([power, "=A1+1", datetime(2024, 1, 2)])
    (sheet,) = read_sheets(Source(saved(book), "f"))
    assert sheet.rows[0].cells == ("x²", "=A1+1", "2024-01-02")
    assert "dates (C1)" in sheet.notes[0]


def test_a_huge_sparse_sheet_is_refused_and_a_long_gap_is_not():
    book = Workbook()
    book.active["A1"], book.active["A1048576"] = "top", "bottom"
    assert cells(saved(book)) == [(1, "top"), (1048576, "bottom")]
    book.active["XFD1048576"] = "stray"
    with pytest.raises(OverLimit, match="beyond column"):
        cells(saved(book))
    with pytest.raises(OverLimit, match="cells"):
        cells(b"x," * 1999 + b"x\n" + b"x,y\n" * 6000)


def test_a_damaged_workbook_says_so():
    archive = Archive(formatted())
    files = {name: archive.read(name) for name in archive.names}
    with pytest.raises(Invalid, match="damaged"):
        cells(pack(files | {"xl/worksheets/sheet1.xml": files["xl/worksheets/sheet1.xml"][:-200]}))
    with pytest.raises(Invalid, match="damaged"):
        cells(b"\xd0\xcf\x11\xe0" + "Workbook\0".encode("utf-16-le"))


def test_an_ods_file_that_repeats_a_cell_without_end_is_refused():
    content = (
        '<office:document-content xmlns:office="o" xmlns:table="t" xmlns:text="x"><office:body>'
        '<office:spreadsheet><table:table table:name="S">'
        '<table:table-row table:number-rows-repeated="999999">'
        '<table:table-cell table:number-columns-repeated="16000" office:value-type="string">'
        "<text:p>x</text:p>"
        "</table:table-cell></table:table-row></table:table></office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    files = {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": b"<m/>"}
    once = content.replace("999999", "1").replace("16000", "2")
    assert cells(pack(files | {"content.xml": once.encode()})) == [(1, "x", "x")]
    with pytest.raises(Invalid, match="spreads over"):
        cells(pack(files | {"content.xml": content.encode()}))


def test_ods_and_xls_as_libreoffice_saves_them(tmp_path):
    require(shutil.which("soffice"), "LibreOffice is not installed")
    (tmp_path / "book.xlsx").write_bytes(formatted())
    for ending in ("ods", "xls"):
        command = ["soffice", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--convert-to"]
        subprocess.run([*command, ending, "book.xlsx"], cwd=tmp_path, check=True, timeout=120)
    assert cells((tmp_path / "book.ods").read_bytes()) == FORMATTED
    (sheet,) = read_sheets(Source((tmp_path / "book.xls").read_bytes(), "f"))
    assert sheet.rows[0].cells == ("Größe", "0.5", "7", "0.25", "3", "TRUE")
    assert "Number formats" in sheet.notes[0]
