import io
import random
import re
import zipfile
from dataclasses import replace

import pytest

from testbank.content import Choice, Content, Part, Passage
from testbank.part_points import share_points
from testbank.printing import Exam, Item, Layout, Order, key_pdf, paper_pdf, problems, render_html, web
from testbank.printing.languages import LANGUAGES
from testbank.printing.latex.paper import paper_latex
from testbank.printing.parts import count_part_lines
from testbank.printing.passages import PlacedPassage, place_passages
from testbank.printing.word import key_docx, paper_docx
from tests.printing.samples import beyond_the_margins, exam_of, pages_of, picture, text_of
from tests.printing.word_reader import Document, W

STUDY = Passage("Otters swim at $v^2$.\n\n| River | Count |\n|--|--|\n| Wye | 7 |\n\n![Map](images/m)", "s")
PARTS = (Part("Count them.", 1, "Seventeen"), Part("Explain why.", 2, "Fish abound", lines=9))
EXAM = Exam(
    "Midterm",
    "BIO 101",
    [
        Item(Content("Alone?"), 1),
        Item(Content("Where?", passage=STUDY), 1),
        Item(Content("When?", passage=STUDY), 1),
        Item(Content("", parts=PARTS, passage=STUDY), 6),
    ],
    images={"m": picture(90, 40)},
    layout=Layout(marks_table=True),
)


def read_word(data):
    return " ".join(text for _, text in Document(data).lines())


def read_latex(name):
    return zipfile.ZipFile(io.BytesIO(paper_latex(EXAM))).read(name).decode().split(r"\begin{document}")[1]


READERS = {
    "paper.pdf": lambda: text_of(paper_pdf(EXAM)),
    "key.pdf": lambda: text_of(key_pdf(EXAM)),
    "paper.docx": lambda: read_word(paper_docx(EXAM)),
    "key.docx": lambda: read_word(key_docx(EXAM)),
    "paper.tex": lambda: read_latex("paper.tex"),
    "key.tex": lambda: read_latex("key.tex"),
}


@pytest.mark.parametrize("name", READERS)
def test_every_file_has_the_passage_once_and_the_parts_with_their_shares(name):
    text = READERS[name]()
    numbers = r"\ahead{1} to \ahead{3}" if name.endswith("tex") else "2 to 4"
    assert text.count("Otters") == text.count("Wye") == text.count(f"Questions {numbers} refer to this.") == 1
    if name.startswith("key"):
        assert re.search(r"(?s)Otters.*\(a\).*2 points.*Seventeen.*\(b\).*4 points.*Fish abound", text)
    else:
        assert re.search(r"(?s)4a.*4b.*Alone.*Otters.*Where.*\(a\).*2 points.*\(b\).*4 points", text)
        assert "Explain why" in text
        assert not re.search("Seventeen|Fish", text)


def test_the_numbers_in_word_point_at_the_first_and_last_question():
    document = Document(paper_docx(EXAM))
    marked = {
        mark.get(W + "name"): line
        for paragraph, (_, line) in zip(document.paragraphs, document.lines(), strict=True)
        for mark in paragraph.iter(W + "bookmarkStart")
    }
    fields = [field.text.split()[1] for field in document.body.iter(W + "instrText")]
    assert [marked[name][:2] for name in fields] == ["2.", "4."]


def test_a_passage_is_printed_again_when_its_questions_are_apart_or_its_wording_differs():
    passages = [STUDY, None, STUDY, STUDY, replace(STUDY, text="Reworded")]
    placed = place_passages(exam_of(*(Content("Why?", passage=passage) for passage in passages)))
    assert [(one.first, one.last) for one in placed.values()] == [(1, 1), (3, 4), (5, 5)]


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_opening_line_has_a_wording_for_one_two_and_more_questions(code):
    leads = [list(PlacedPassage("", 4, last).split_lead(Layout(language=code))) for last in (4, 5, 6)]
    assert [[piece for piece in lead if isinstance(piece, int)] for lead in leads] == [[4], [4, 5], [4, 6]]
    assert len({tuple(piece for piece in lead if isinstance(piece, str)) for lead in leads}) == 3


@pytest.mark.parametrize("print_pdf", [paper_pdf, key_pdf])
def test_the_end_of_a_passage_shares_a_page_with_its_first_question(print_pdf):
    lengths = range(1, 30, 2)
    contents = [
        Content(f"Ask{n}x", answer=f"Ask{n}x", passage=Passage(("River. " * 45 + "\n\n") * n + f"End{n}x"))
        for n in lengths
    ]
    pdf = print_pdf(exam_of(*contents, points=6))
    for page in pages_of(pdf):
        assert re.findall(r"End(\d+)x", page) == re.findall(r"Ask(\d+)x", page)
        assert page.count("to this.") == page.count("to this. River")
    assert len(re.findall(r"End\d+x", text_of(pdf))) == len(lengths)
    assert not beyond_the_margins(pdf, ink=False)


def test_a_problem_in_a_passage_is_reported_once():
    passage = Passage(r"$\nosuch$ ![a](images/bad)")
    under = Content("Why?", passage=passage)
    found = problems(exam_of(Content("First"), under, under, Content("Apart"), under, images={"bad": b"?"}))
    assert [(one.number, one.message.split(":")[0]) for one in found] == [(2, "In the passage")] * 2


def test_html_has_the_passage_apart_and_the_parts_in_both_halves():
    alone, where, _, parts = render_html([item.content for item in EXAM.items], images=())
    assert alone.passage == ""
    assert "<table>" in where.passage
    assert "Otters" not in where.question
    assert where.warnings == ("In the passage: The image images/m is missing.",)
    assert '<li>Explain why. <span class="points">[2 points]</span></li>' in parts.question
    assert "Fish" not in parts.question
    assert "(b)</strong> [2 points] Fish abound" in parts.key
    assert "(b)</strong> [4 points] Fish abound" in web.render_exam(EXAM)[3].key
    assert render_html([Content("", parts=(Part("Why?"),))])[0].key == ""


@pytest.mark.parametrize(
    ("own", "total", "shares"),
    [
        ((1, 2.25), 3.25, [1, 2.25]),
        ((1, 2), 6, [2, 4]),
        ((1, 1), 5, [2.5, 2.5]),
        ((None, None, None), 10, [3, 3, 4]),
        ((2, None, None), 5, [2, 1.5, 1.5]),
        ((2, None), 2, [1, 1]),
        ((0, 3), 5, [0, 5]),
        ((1, 2), 0, [0, 0]),
    ],
)
def test_points_are_shared(own, total, shares):
    assert share_points([Part("?", points) for points in own], total) == shares


def test_shares_always_add_up_and_leave_no_part_without_points():
    chance = random.Random(12)
    for _ in range(500):
        parts = [Part("?", chance.choice([None, 0.5, 1, 2, 7])) for _ in range(chance.randint(1, 6))]
        total = chance.choice([1, 2.5, 10 / 3, 7, 12.25, 40])
        shares = share_points(parts, total)
        assert sum(shares) == pytest.approx(total, abs=1e-5)
        assert min(shares) > 0


@pytest.mark.parametrize(("room", "lines"), [("by_points", [2, 9]), ("generous", [4, 9]), ("none", [0, 0])])
def test_a_parts_room_goes_by_its_lines_or_its_unscaled_points(room, lines):
    assert (
        count_part_lines(Item(Content("", parts=PARTS), 30, own_points=3), Layout(answer_room=room)) == lines
    )


def test_a_solution_with_a_bullet_for_each_choice_follows_the_shuffle():
    choices = (Choice("Elm", True), Choice("Fern"), Choice("Moss"))
    solution = "- True. It has a trunk.\n- False. It has fronds.\n- False. It has no roots."
    content = Content("Which is a tree?", "multiple_choice", choices, solution=solution)
    (shown,) = web.render_exam(Exam("", "", [Item(content, 1, order=Order((2, 0, 1)))]))
    assert re.findall(r"B\.|roots|trunk|fronds", shown.key) == ["B.", "roots", "trunk", "fronds"]
