import datetime
import io
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from pypdf import PdfReader

from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.printing import Exam, Item, key_pdf, paper_pdf, render_html
from testbank.printing.markup import pandoc
from testbank.printing.typst import compiler
from tests.printing.samples import EVERY_TYPE, SLOW_FORMULA, exam_of, pages_of, pdftotext, text_of
from tests.support.needs import require

DRAWING = b"""<svg xmlns="http://www.w3.org/2000/svg" width="4000" height="900">
<text x="3000" y="500" font-size="200" font-family="Libertinus Serif">Drawn</text></svg>"""
RIGHT_MARGIN = 19 / 2.54 * 72


@pytest.fixture(scope="module")
def exam():
    items = [Item(content, 1.5, f"note-{kind}") for kind, content in EVERY_TYPE.items()]
    return Exam("Midterm", "MATH 101", items, datetime.date(2027, 1, 5), 90)


@pytest.fixture(scope="module")
def paper(exam):
    return paper_pdf(exam)


@pytest.fixture(scope="module")
def key(exam):
    return text_of(key_pdf(exam))


def word_boxes(document):
    """Each word with its left, top and right edges."""
    boxes = re.findall(
        r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax=".*?">(.*?)<', pdftotext(document, "-bbox")
    )
    return [(word, float(left), float(top), float(right)) for left, top, right, word in boxes]


def test_the_paper_has_an_exams_furniture(paper):
    pages = pages_of(paper)
    for words in ("MATH 101", "Midterm", "5 January 2027", "1 hour 30 minutes", "13.5 points", "Name:"):
        assert words in pages[0]
    assert re.findall(r"(\d)\. ?\[1\.5 points\]", " ".join(pages)) == list("123456789")
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
    assert "End of paper" in pages[-1]


def test_the_students_copy_is_the_same_whatever_the_key(exam, paper):
    def without_key(content):
        choices = tuple(Choice(choice.text, match=choice.match) for choice in content.choices)
        gaps = tuple(type(gap)(options=gap.options) for gap in content.gaps)
        return Content(content.text, content.type, choices, gaps=gaps)

    items = [Item(without_key(item.content), item.points) for item in exam.items]
    assert paper_pdf(Exam(exam.title, exam.course, items, exam.date, exam.minutes)) == paper


@pytest.mark.parametrize(
    "words",
    [
        "Midterm: answer key",
        "Use the chain rule.",
        "A. 2 C. 11",
        "False",
        "Leibniz rule Also accept: product formula",
        "0.50 ± 0.01",
        "(1) horizontal or flat",
        "Look for epsilon and delta.",
        "note-essay",
    ],
)
def test_the_key_has_answers_solutions_and_notes(key, words):
    assert words in key


def test_the_key_matches_the_letters_on_the_paper(paper, key):
    printed = text_of(paper)
    pairs = re.findall(r"(\d) → ([A-D])\. (\w+)", key)
    assert [(number, city) for number, _, city in pairs] == [("1", "Paris"), ("2", "Nairobi"), ("3", "Lima")]
    assert all(re.search(rf"{letter}\. ?{city}", printed) for _, letter, city in pairs)
    order = re.search(r"[A-D](, [A-D]){3}", key)[0].split(", ")
    planets = dict(re.findall(r"([A-D])\. ?(Mercury|Venus|Earth|Mars)", printed))
    assert [planets[letter] for letter in order] == ["Mercury", "Venus", "Earth", "Mars"]


def test_the_page_and_the_paper_shuffle_alike(paper):
    html = "".join(result.question for result in render_html(list(EVERY_TYPE.values())))
    names = "Paris|Nairobi|Lima|Oslo|Mercury|Venus|Earth|Mars|concave|convex"
    assert re.findall(names, html) == re.findall(names, text_of(paper))


def test_the_key_says_when_there_is_no_answer():
    assert text_of(key_pdf(exam_of(Content("Why?"), Content("How?", answer="So")))).count("No answer in") == 1


def test_short_choices_share_a_line_and_long_ones_do_not():
    def rows(*texts):
        boxes = word_boxes(paper_pdf(exam_of(Content("Pick", "multiple_choice", tuple(map(Choice, texts))))))
        return len({top for word, _, top, _ in boxes if word in ("A.", "B.", "C.", "D.")})

    assert rows("1", "2", "3", "4") == 1
    assert rows(*["a few more words here"] * 4) == 2
    assert rows(*["many words " * 8] * 4) == 4


def test_more_points_give_more_room():
    questions = [Content("Solve it.")] * 12
    assert len(pages_of(paper_pdf(exam_of(*questions, points=8)))) > len(
        pages_of(paper_pdf(exam_of(*questions)))
    )


def test_a_question_stays_with_its_choices():
    choices = tuple(Choice(f"option {'long ' * 20}") for _ in range(5))
    pages = pages_of(paper_pdf(exam_of(*[Content("Stem", "multiple_choice", choices)] * 9)))
    assert len(pages) > 1
    assert all(page.count("option") == 5 * page.count("Stem") for page in pages)


def test_a_question_taller_than_a_page_continues():
    lines = [f"Line {number}." for number in range(120)]
    pages = pages_of(paper_pdf(exam_of(Content("\n\n".join(lines)))))
    assert "Line 0." in pages[0]
    assert len(pages) > 2
    assert re.findall(r"Line \d+\.", " ".join(pages)) == lines


NUMBERS = [str(number) for number in range(70000, 70030)]


@pytest.mark.parametrize(
    "text",
    [
        f"|{'|'.join('h' * 30)}|\n{'|---' * 30}|\n|{'|'.join(NUMBERS)}|",
        f"$${'+'.join(NUMBERS)}$$",
        rf"$\frac{{{'+'.join(NUMBERS)}}}{{2}}$",
        rf"- $\left({'+'.join(NUMBERS)}\right)$",
        f"```\n{'_'.join(NUMBERS)}\n```",
        "x".join(NUMBERS),
    ],
    ids=["table", "sum", "fraction", "brackets", "code", "word"],
)
def test_wide_things_stay_within_the_margins(text):
    document = paper_pdf(exam_of(Content(text)))
    printed = text_of(document).replace(" ", "")
    assert all(number in printed for number in NUMBERS)
    assert max(right for *_, right in word_boxes(document)) <= RIGHT_MARGIN + 1


@pytest.mark.parametrize(
    "text",
    [
        '#read("data.json")',
        '#panic("ran") ] @ref <label>',
        '"); #panic() //',
        r"\input{secret} /* open",
        "= Not a heading $5 and $10",
    ],
)
def test_users_text_is_never_run(text, caplog):
    content = Content(text, "multiple_choice", (Choice(text, correct=True), Choice("other")))
    exam = Exam(text, text, [Item(content, 1, text)])
    for document in (paper_pdf(exam), key_pdf(exam)):
        assert text_of(document).replace(" ", "").count(text.replace(" ", "")) == 4
    # LaTeX outside dollar signs prints as it was typed, and its author is told so.
    assert set(caplog.messages) == ({"Question 1 will not print as written"} if "\\" in text else set())


def test_raw_blocks_and_maths_text_are_never_run(caplog):
    texts = ["```{=typst}\n#panic(1)\n```", "`#panic(2)`{=typst}", r'$\text{" #panic(3) "}$']
    printed = text_of(paper_pdf(exam_of(*map(Content, texts))))
    assert re.findall(r"#panic\((\d)\)", printed) == ["1", "2", "3"]
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"$A\cap B\otimes C\odot\llbracket x\rrbracket$", "A∩B⊗C⊙⟦x⟧"),
        (r"$\begin{vmatrix}a&b\\c&d\end{vmatrix}\begin{Vmatrix}e\end{Vmatrix}$", "d"),
        (r"$\begin{cases}a&b\\c\end{cases}\begin{aligned}a&=b\\&=z\end{aligned}$", "=z"),
        (r"$x\tag{7}{\rm kg}{a\over b}\degree\ce{H2O}\textdollar$", "(7)kg"),
        (r"$\vec v\bar x\overline{AB}\underbrace{a}_b\boxed{q}\binom12\big(f''\sqrt[3]{x}\sum_{}^{}{}$", "q"),
        ("above\n\n---\n\nbelow", "abovebelow"),
        ("[somewhere](#nowhere) [site](https://example.org)", "somewheresite(https://example.org)"),
        ("Привет, κόσμε", "Привет,κόσμε"),
    ],
)
def test_known_traps_print(text, shown, caplog):
    assert shown in text_of(paper_pdf(exam_of(Content(text)))).replace(" ", "")
    assert caplog.messages == []


def test_dfrac_keeps_its_size_and_bars_hug_their_contents():
    document = paper_pdf(exam_of(Content(r"Compare $\frac{77}{2}$ with $\dfrac{88}{2}$ and $|99|$ here")))
    widths = {word: right - left for word, left, _, right in word_boxes(document)}
    assert widths["88"] > 1.15 * widths["77"]
    assert widths["|99|"] < 1.6 * widths["88"]


def test_chinese_and_arabic_use_the_systems_fonts():
    listing = subprocess.run(["fc-list"], capture_output=True, text=True) if shutil.which("fc-list") else None
    require(
        listing and "CJK" in listing.stdout and "Arabic" in listing.stdout, "Noto fonts are not installed"
    )
    printed = text_of(paper_pdf(exam_of(Content("中文 $\\text{速度}$\n\nمرحبا"))))
    assert set("中文速度مرحبا") <= set(printed)


def test_a_large_image_is_scaled_to_the_page(caplog):
    document = paper_pdf(exam_of(Content("![A plan](images/my%20plan.svg)"), images={"my plan.svg": DRAWING}))
    assert [right <= RIGHT_MARGIN for word, *_, right in word_boxes(document) if word == "Drawn"] == [True]
    assert caplog.messages == []


def test_bad_images_and_formulas_never_lose_the_paper(monkeypatch, caplog):
    monkeypatch.setattr(pandoc, "SECONDS_PER_REQUEST", 1.5)
    texts = [
        "![absent](images/absent.png)",
        "![remote](https://example.org/a.png)",
        "![broken](images/broken.png) **still set**",
        "![good](images/good.svg)",
        r"$\nosuch$",
        SLOW_FORMULA,
    ]
    images = {"broken.png": b"\x89PNG\r\n\x1a\nnonsense", "good.svg": DRAWING}
    printed = text_of(paper_pdf(exam_of(*map(Content, texts), images=images)))
    assert re.findall(r"Image not available: (\w+)", printed) == ["absent", "remote", "broken"]
    for words in ("] still set", "Drawn", r"$\nosuch$", r"$\left(x^{"):
        assert words in printed
    assert {message.split()[1].rstrip(":") for message in caplog.messages} == set("12356")


def refuse(monkeypatch, marker):
    """Make the typesetter fail on any document whose data holds the marker."""

    real = compiler._compile

    def compile(folder, template, data, kind):
        if marker in str(data):
            raise compiler.TypstFailed("no good")
        return real(folder, template, data, kind)

    monkeypatch.setattr(compiler, "_compile", compile)


def test_a_question_that_the_typesetter_refuses_is_printed_as_typed(monkeypatch):
    refuse(monkeypatch, "'sqrt'")
    printed = text_of(paper_pdf(exam_of(Content("**Fine**"), Content(r"Find $\sqrt{2}$"))))
    assert r"Find $\sqrt{2}$" in printed
    assert "**" not in printed


def test_what_cannot_be_recovered_names_its_question(monkeypatch):
    refuse(monkeypatch, "Hopeless")
    with pytest.raises(Invalid, match="Question 2 cannot be printed: no good"):
        paper_pdf(exam_of(Content("Fine"), Content("Hopeless"), Content("Fine")))


@pytest.mark.parametrize("points", [-1, float("nan"), float("inf")])
def test_impossible_points_are_refused(points):
    with pytest.raises(Invalid, match="Question 1 cannot be worth"):
        paper_pdf(exam_of(Content("Why?"), points=points))


def test_an_empty_untitled_exam_prints():
    assert "0 points" in text_of(paper_pdf(Exam("", "", [])))
    assert PdfReader(io.BytesIO(key_pdf(Exam("", "", [])))).metadata.title == "Answer key"


def test_threads_get_their_own_papers():
    with ThreadPoolExecutor(4) as pool:
        papers = list(pool.map(paper_pdf, [exam_of(Content(f"Task {number}")) for number in range(4)]))
    assert [re.findall(r"Task (\d)", text_of(paper)) for paper in papers] == [["0"], ["1"], ["2"], ["3"]]


def test_a_word_too_long_for_a_line_leaves_other_words_searchable():
    text = pdftotext(paper_pdf(exam_of(Content("abcdefgh" * 30), Content("The right height"))), "-raw")
    assert "The right height" in text
    assert "\u200b" not in text


@pytest.mark.parametrize("wrapping", ["{}", "```\n{}\n```"])
def test_a_long_sequence_of_unbroken_lines_prints_whole(wrapping, caplog):
    sequence = "\n".join(["GATTACA" * 10] * 120)
    printed = text_of(paper_pdf(exam_of(Content(wrapping.format(sequence)))))
    assert printed.count("G") == sequence.count("G")
    assert caplog.messages == []
