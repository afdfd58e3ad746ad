import random
from contextlib import suppress
from io import BytesIO

import pypdfium2
import pytest
from pypdf import PdfWriter
from pypdf.annotations import Ellipse

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.files.limits import OverLimit
from testbank.formats.pdf import reader
from testbank.formats.pdf.drawings import interpret_drawings
from testbank.formats.pdf.furniture import mark_furniture, move_footnotes
from testbank.formats.pdf.lines import find_lines
from testbank.formats.pdf.page import Box, Ink, Kind, Page, Shape, make_glyph
from testbank.formats.pdf.paragraphs import join_paragraphs
from testbank.formats.reading import Doubt
from testbank.printing.pdf import paper_pdf
from tests.formats.pdf.typeset import read_typeset, typeset
from tests.printing.samples import EVERY_TYPE, exam_of

EXAM = "1\\. Which of these is a planet?\n\nA. Vega \\ B. Mars\n\n2\\. Explain why the Moon has phases.\n"
GREY = 'image(bytes((90,) * 4), format: (encoding: "luma8", width: 2, height: 2), width: 100%)'
SCAN = f"#page(margin: 0pt, {GREY})"


def rewrite(source, change):
    writer, file = PdfWriter(clone_from=BytesIO(typeset(source))), BytesIO()
    change(writer)
    writer.write(file)
    return file.getvalue()


def test_our_own_paper_comes_back():
    printed = [EVERY_TYPE[name] for name in ("multiple_choice", "short_answer", "essay")]
    entries = read_file(paper_pdf(exam_of(*printed)), "paper.pdf").entries
    assert [entry.content.text for entry in entries] == [content.text for content in printed]
    assert [choice.text for choice in entries[0].content.choices] == [one.text for one in printed[0].choices]
    assert [entry.labels.points for entry in entries] == [2, 2, 2]


def test_a_picture_prints_at_its_true_size():
    reading = read_typeset("1\\. What is the area of this disc?\n#circle(radius: 50pt, fill: red)")
    printed = pypdfium2.PdfDocument(paper_pdf(exam_of(reading.entries[0].content, images=reading.images)))
    red, green, _ = printed[0].render().to_pil().convert("RGB").split()
    pixels = sum(r - g > 100 for r, g in zip(red.tobytes(), green.tobytes(), strict=True))
    assert pixels == pytest.approx(3.14 * 50**2, rel=0.03)


def test_a_page_that_is_turned_to_stand_upright_is_read():
    source = f"#rotate(-90deg, reflow: true, block(width: 15cm)[{EXAM}])"
    first, _ = read_file(rewrite(source, lambda pdf: pdf.pages[0].rotate(90)), "exam.pdf").entries
    assert first.content.text == "Which of these is a planet?"


def test_a_mark_made_in_a_viewer_raises_a_doubt():
    data = rewrite(EXAM, lambda pdf: pdf.add_annotation(0, Ellipse((65, 730, 85, 745))))
    first, second = read_file(data, "exam.pdf").entries
    assert any(isinstance(warning, Doubt) and "drawn" in warning for warning in first.warnings)
    assert not second.warnings


def test_a_scan_is_refused_and_a_scanned_page_is_named():
    with pytest.raises(Invalid, match=r"exam\.pdf: The PDF is a scan"):
        read_typeset(SCAN)
    reading = read_typeset(EXAM + SCAN)
    assert len(reading.entries) == 2
    assert any("Page 2 is a scan" in note for note in reading.notes)


def test_text_whose_letters_are_unknown_is_refused():
    def forget_letters(pdf):
        for font in pdf.pages[0]["/Resources"]["/Font"].values():
            del font.get_object()["/ToUnicode"]

    with pytest.raises(Invalid, match="do not say which letters"):
        read_file(rewrite(EXAM, forget_letters), "exam.pdf")


def test_only_a_password_to_open_locks_a_file():
    with pytest.raises(Invalid, match="locked with a password"):
        read_file(rewrite(EXAM, lambda pdf: pdf.encrypt("secret")), "exam.pdf")
    assert len(read_file(rewrite(EXAM, lambda pdf: pdf.encrypt("", "owner")), "exam.pdf").entries) == 2


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("#pagebreak()" * 300, "301 pages; the limit is 300"),
        ("#set page(width: 60in)\nWide", "50 inches"),
        ("#set text(2pt)\n#lorem(6000)", "30,000 characters"),
    ],
    ids=["pages", "size", "characters"],
)
def test_a_file_past_a_limit_is_refused(source, cause):
    with pytest.raises(OverLimit, match=cause):
        read_typeset(source)


def test_a_slow_file_is_given_up(monkeypatch):
    monkeypatch.setattr(reader, "MAX_SECONDS", 0.001)
    with pytest.raises(OverLimit, match="too long to read"):
        read_typeset(EXAM)


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_file_is_read_or_refused(seed):
    chance, data = random.Random(seed), bytearray(typeset(EXAM))
    for _ in range(3**seed):
        data[chance.randrange(8, len(data))] = chance.randrange(256)
    with suppress(Invalid):
        assert read_file(bytes(data), "exam.pdf").format == "pdf"


@pytest.mark.parametrize("seed", range(150))
def test_any_jumble_of_glyphs_and_shapes_is_laid_out(seed):
    chance = random.Random(seed)
    page = Page(1, Box(0, 0, 300, 300), [], [])
    for _ in range(chance.randint(1, 40)):
        x, y, size = chance.uniform(0, 200), chance.randrange(20, 280, 4), chance.choice([6, 10, 10, 14])
        kind = chance.choice([Kind.TEXT] * 6 + [Kind.MATHS, Kind.UNKNOWN, Kind.TURNED])
        for sign in chance.choice(["1.", "A)", "(2)", "word", "x", "√", "´", "☐", "אב", "(", "-", "."]):
            height = size * chance.choice([0, 0.7, 0.7, 0.7, 2])
            page.glyphs.append(make_glyph(sign, Box(x, y - height, x + size / 2, y), y, size, kind))
            x += size / 2
        if chance.random() < 0.4:
            box = Box(x - chance.choice([0, 8, 60]), y - chance.choice([0, 8, 60]), x, y + 1)
            page.shapes.append(Shape(box, chance.choice([Ink.RULE, *Ink])))
    lines = find_lines(interpret_drawings(page), 1, 300)
    mark_furniture([(300, lines)])
    move_footnotes(lines)
    for block in join_paragraphs(lines):
        assert len(block.looks) in (0, len(block.text))
