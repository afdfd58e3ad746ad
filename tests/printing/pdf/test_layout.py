import datetime
import io
import re
from dataclasses import replace

import pytest
from PIL import Image
from pypdf import PdfReader

from testbank.content import Choice, Content
from testbank.printing import Exam, Item, Layout, Order, Section, key_pdf, paper_pages, paper_pdf
from testbank.printing.layout import WORDS
from tests.printing.samples import (
    EVERY_TYPE,
    beyond_the_margins,
    exam_of,
    pages_of,
    pdftotext,
    picture,
    text_of,
)

ORDERS = {
    "multiple_choice": Order((3, 2, 0, 1)),
    "multiple_answer": Order((4, 2, 1, 3, 0)),
    "matching": Order((3, 2, 0, 1)),
    "ordering": Order((2, 0, 3, 1)),
    "cloze": Order(gaps=((), (1, 0), ())),
}
SECTIONS = {
    "multiple_choice": Section("Choices", "Circle **one** letter."),
    "short_answer": Section("Written"),
}
EXAM = Exam(
    "Midterm",
    "MATH 101",
    [
        Item(content, 2, f"secret-{kind}", "Secret topic", 4, ORDERS.get(kind), SECTIONS.get(kind))
        for kind, content in EVERY_TYPE.items()
    ],
    datetime.date(2027, 1, 5),
    61,
    {"logo.png": picture(900, 200)},
    Layout(marks_table=True, institution="Hill College", logo="logo.png", instructions="Take $g=9.8$."),
    form=2,
    version="B",
)


def laid_out(exam, **layout):
    return replace(exam, layout=replace(exam.layout, **layout))


@pytest.fixture(scope="module")
def paper():
    return paper_pdf(EXAM)


@pytest.fixture(scope="module")
def key():
    return key_pdf(EXAM)


def test_the_first_page_has_the_heading_instructions_and_marks(paper):
    first = pages_of(paper)[0]
    for words in ("Hill College", "1 hour 1 minute", "9.8", "Choices 6 points", "Circle one letter."):
        assert words in first
    assert "Question 1 2 3 4 5 6 7 8 9 Total Points 2 2 2 2 2 2 2 2 2 18 Score" in first
    assert "Written 12 points" in text_of(paper)
    assert len(PdfReader(io.BytesIO(paper)).pages[0].images) == 1


def test_every_page_names_its_form_and_version(paper, key):
    assert len(pages_of(paper)) > 1
    for page in pages_of(paper) + pages_of(key):
        assert re.search(r"Form 2 · Version B ?Page", page)


def test_the_key_follows_the_stored_order(paper, key):
    printed, marked = text_of(paper).replace(" ", ""), text_of(key).replace(" ", "")
    assert "C.cos2xD.2cos2x" in printed
    assert "A.21B.11C.9D.15E.2" in printed
    assert "A.OsloB.LimaC.ParisD.Nairobi" in printed
    assert "A.EarthB.MercuryC.MarsD.Venus" in printed
    assert "convex/concave" in printed
    assert "Answersataglance1.D2.B,E3.FalseChoices6points" in marked
    for answer in ("D.2cos2x", "B.11E.2", "1→C.Paris2→D.Nairobi3→B.Lima", "B,D,A,C", "(2)concave"):
        assert answer in marked


def test_the_students_copy_holds_nothing_secret(paper, key):
    reader = PdfReader(io.BytesIO(paper))
    everything = text_of(paper) + str(reader.metadata) + reader.xmp_metadata.stream.get_data().decode()
    for secret in ("secret-", "Secret topic", "Analyse", "chain rule", "Forgets", "Leibniz", "0.50", "flat"):
        assert secret in text_of(key)
        assert secret not in everything
        assert secret.encode() not in paper
    assert paper_pdf(EXAM) == paper


def test_a_negative_key_has_a_true_minus():
    exam = exam_of(Content("How cold?", "numerical", answer="-2.5e-3"), Content("Flag?", answer="-v"))
    assert re.findall(r"[-−]\S+", text_of(key_pdf(exam))) == ["−2.5e−3", "-v"]


def test_every_fixed_word_can_be_changed():
    words = {name: f"ж{number}ж" for number, name in enumerate(WORDS)}
    items = [*(Item(content, 2) for content in EVERY_TYPE.values()), Item(Content("Why?"), 1)]
    exam = laid_out(replace(EXAM, items=items), words=words, date_text="5 января")
    printed = text_of(paper_pdf(exam)) + text_of(paper_pdf(replace(exam, items=[], minutes=122)))
    unused = {name for name, word in words.items() if word not in printed.lower()}
    assert unused == {"answer_sheet", "fill_in", "on_the_paper"}
    assert "5 января" in printed
    fixed = printed.replace("Name the rule", "")
    assert [name for name, word in WORDS.items() if word[0].isupper() and word in fixed] == []
    assert f"3. {words['false']}" in text_of(key_pdf(exam))


def test_users_text_stays_text_in_the_headings(caplog):
    text = '#panic("x") ] @a <b> \\c //'
    layout = Layout(institution=text, instructions=text, date_text=text, words={"name": text, "end": text})
    exam = Exam(text, text, [Item(Content("Why?"), 1, opens=Section(text, text))], layout=layout)
    assert text_of(paper_pdf(exam)).count(text) == 9
    assert text_of(key_pdf(exam)).count(text) == 5
    assert caplog.messages == []


def test_answer_room_is_none_by_points_or_generous():
    exam = exam_of(*[EVERY_TYPE[kind] for kind in ("essay", "numerical", "short_answer")] * 4, points=4)
    rooms = ("none", "by_points", "generous")
    none, usual, generous = (len(pages_of(paper_pdf(laid_out(exam, answer_room=room)))) for room in rooms)
    assert 1 == none < usual < generous


NUMBERS = [str(number) for number in range(70000, 70090)]
WIDE = [
    f"|{'|'.join('h' * 20)}|\n{'|---' * 20}|\n|{'|'.join(NUMBERS[:20])}|",
    f"|{'|'.join('h' * 6)}|\n{'|---' * 6}|\n{'|electroencephalography' * 6}|",
    f"$${'+'.join(NUMBERS[20:40])}$$",
    f"```\n{'_'.join(NUMBERS[40:60])}\n```",
    r"$$\begin{aligned}" + r"\\".join(rf"x&=\frac{{{n}}}{{2}}" for n in NUMBERS[60:]) + r"\end{aligned}$$",
    "![wide](images/wide.png) ![tall](images/tall.png)",
]


@pytest.mark.parametrize(
    ("size", "large", "width"),
    [("a4", False, 595), ("letter", True, 612), ("a4", True, 595)],
)
def test_nothing_is_missing_or_beyond_the_margins(size, large, width, caplog):
    contents = [Content(text, solution=text) for text in WIDE]
    contents.append(Content("Pick", "multiple_choice", tuple(Choice(text, True) for text in WIDE)))
    contents.append(Content("Pair", "matching", (Choice("electroencephalography", match="W" * 23),) * 2))
    exam = replace(
        laid_out(EXAM, page_size=size, large_print=large, answer_room="generous", institution="Hill " * 30),
        title="A very long title " * 10,
        course="A very long course " * 10,
        items=[*EXAM.items, *(Item(content, 10.25) for content in contents), Item(EVERY_TYPE["essay"], 50)],
        images={**EXAM.images, "wide.png": picture(3000, 300), "tall.png": picture(300, 3000)},
    )
    for document in (paper_pdf(exam), key_pdf(exam)):
        assert round(PdfReader(io.BytesIO(document)).pages[0].mediabox.width) == width
        assert beyond_the_margins(document) == []
        printed = re.sub(r"\s|\u200b", "", pdftotext(document, "-raw"))
        assert [number for number in NUMBERS if printed.count(number) < 2] == []
    assert caplog.messages == []


def test_large_print_is_eighteen_point():
    sizes = set()

    def note(text, matrix, text_matrix, font, size):
        if "Why" in text:
            sizes.add(round(size))

    document = paper_pdf(exam_of(Content("Why?"), layout=Layout(large_print=True)))
    PdfReader(io.BytesIO(document)).pages[0].extract_text(visitor_text=note)
    assert sizes == {18}


def test_very_long_fixed_words_stay_within_the_margins():
    assert beyond_the_margins(paper_pdf(laid_out(EXAM, words=dict.fromkeys(WORDS, "long words " * 7)))) == []


@pytest.mark.parametrize("large", [False, True])
def test_the_marks_table_copes_with_200_questions(large):
    layout = Layout(marks_table=True, answer_room="none", large_print=large)
    document = paper_pdf(exam_of(*[Content("Why?")] * 200, points=2.5, layout=layout))
    rows = re.findall(
        r"^ *Question +([\d ]*)", pdftotext(document, "-layout").replace("\f", ""), re.MULTILINE
    )
    assert " ".join(rows).split() == [str(number) for number in range(1, 201)]
    assert beyond_the_margins(document) == []


def test_a_section_heading_never_ends_a_page():
    items = [
        Item(Content("Stem." + "\n\nMore." * (number * 7 % 60)), 1, opens=Section("Heading", "Advice."))
        for number in range(18)
    ]
    for document in (paper_pdf(Exam("T", "C", items)), key_pdf(Exam("T", "C", items))):
        for page in pdftotext(document, "-raw").split("\f"):
            assert re.findall(r"Heading|\[1", page) == ["Heading", "[1"] * page.count("Heading")


def test_a_question_stays_whole_when_only_its_room_is_too_tall():
    exam = exam_of(Content("First", "essay"), Content("Line.\n\n" * 30, "essay"), points=8)
    assert [page.count("Line.") for page in pages_of(paper_pdf(exam)) if "Line." in page] == [30]


def test_an_arabic_question_runs_from_the_right():
    choices = (Choice("اثنان"), Choice("ثلاثة"))
    document = paper_pdf(exam_of(Content("ما هي $x$ هنا؟", "multiple_choice", choices)))
    boxes = re.findall(r'xMin="(.*?)".*>\.?([AB])\.?<', pdftotext(document, "-bbox"))
    left_of = {letter: float(left) for left, letter in boxes}
    assert left_of["A"] > left_of["B"] > 300
    assert beyond_the_margins(document) == []


def test_the_preview_has_an_image_of_each_page(paper):
    pages = [Image.open(io.BytesIO(page)) for page in paper_pages(EXAM)]
    assert [page.format for page in pages] == ["PNG"] * len(pages_of(paper))
    assert all(page.convert("L").getextrema()[0] < 64 for page in pages)
    assert len(paper_pages(exam_of(Content("Why?")))) == 1
