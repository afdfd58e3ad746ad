import random

import pytest

from testbank.formats.documents.blocks import Role
from testbank.formats.pdf.process import read_pdf
from tests.formats.pdf.typeset import blocks_of, read_typeset, show, texts_of, typeset
from tests.formats.strategies import png

WORDS = "river official microscope balance considerable energy of the in population differently a".split()  # noqa: SIM905
FONTS = ["Libertinus Serif", "New Computer Modern"]
BOXES = """#let square(fill) = box(rect(width: 8pt, height: 8pt, stroke: 0.5pt, fill: fill))
#let round(fill) = box(circle(radius: 4pt, stroke: 0.5pt, fill: fill))
"""


@pytest.mark.parametrize("seed", range(18))
def test_random_exams_come_back_word_for_word(seed):
    chance = random.Random(seed)
    source = f"""#set page(paper: "{chance.choice(["a4", "us-letter"])}", columns: {chance.choice([1, 2])},
      header: [Biology #h(1fr) Spring], footer: context align(center, counter(page).display()))
    #set text({chance.choice([9, 11, 12])}pt, font: "{chance.choice(FONTS)}")
    #set par(justify: {chance.choice(["true", "false"])})
    """
    across, expected = chance.choice([1, 2]), []
    for number in range(1, 36):
        stem = f"Which {' '.join(chance.choices(WORDS, k=chance.randint(3, 30)))}?"
        choices = [f"{letter}. {chance.choice(WORDS)}" for letter in "ABCD"]
        cells = ", ".join(f"[{choice}]" for choice in choices)
        source += f"\n\n{number}\\. {stem}\n#grid(columns: (1fr,) * {across}, gutter: 7pt, {cells})"
        expected += [f"{number}. {stem}", *choices]
    assert texts_of(source) == expected


def test_a_paragraph_runs_past_the_furniture_onto_the_next_page():
    source = """#set page(header: [Physics 12], footer: context [Page #counter(page).display() of 2])
    1\\. Explain why a ball that is thrown straight upwards slows down, stops for a time and then falls to the
    #pagebreak()
    ground again.

    2\\. Define work."""
    blocks = read_pdf(typeset(source))[0]
    furniture = [block.text for block in blocks if block.role is Role.FURNITURE]
    assert furniture == ["Physics 12", "Page 1 of 2", "Physics 12", "Page 2 of 2"]
    first, second = read_typeset(source).entries
    assert first.content.text.endswith("falls to the ground again.")
    assert second.where.startswith("exam.pdf, page 2")


def test_choices_that_wrap_side_by_side_stay_apart_and_in_order():
    long = "is long enough to wrap onto a second line of its cell, and does"
    source = (
        f"#grid(columns: (1fr, 1fr), gutter: 12pt, [A. one {long}], [C. three {long}], [B. two], [D. four])"
    )
    assert texts_of(source) == [f"A. one {long}", "B. two", f"C. three {long}", "D. four"]


def test_points_in_the_margin_follow_their_paragraph():
    stem = "Describe how a river shapes its valley over many thousands of years, and give two examples of it."
    source = f"#grid(columns: (9cm, 1fr), [1\\. {stem}], align(right)[[4 marks]])"
    assert texts_of(source) == [f"1. {stem} [4 marks]"]


def test_a_footnote_follows_the_question_that_refers_to_it():
    texts = texts_of("1\\. Define a mole.#footnote[Not the animal.]\n\n2\\. Define an ion.")
    assert [text[-6:] for text in texts] == ["mole.1", "nimal.", "n ion."]


def test_right_to_left_text_is_in_typed_order():
    text = "1. מהי בירת צרפת (בשנת 1990) לפי UN Data היום?"
    assert texts_of(f'#set text(lang: "he")\n#"{text}"') == [text]


def test_a_latin_line_on_a_right_to_left_page_is_not_turned():
    source = '#set text(lang: "he")\nמה מחזירה השאילתה אם הטבלה ריקה?\n\n#text(dir: ltr, "SELECT f(x) + 1")'
    assert texts_of(source)[1] == "SELECT f(x) + 1"


def test_a_loose_accent_joins_its_letter():
    assert texts_of("caf´#h(-0.39em)e noir") == ["café noir"]


def test_code_keeps_its_layout():
    code = 'for i in range(3):\n    print(i,  "a")\n\ndone()'
    (entry,) = read_typeset(f"1\\. What does this short program print?\n```\n{code}\n```").entries
    assert f"```\n{code}\n```" in entry.content.text


@pytest.mark.parametrize(
    ("markup", "mark"),
    [
        ("*x*", "bold"),
        ("_x_", "italic"),
        ("#text(red)[x]", "colour"),
        ("#highlight[x]", "highlight"),
        ("#underline[x]", "underline"),
        ("#strike[x]", "strike"),
        ("m#super[2]", "sup"),
        ("H#sub[2]", "sub"),
    ],
)
def test_styles_are_kept(markup, mark):
    (block,) = blocks_of(f"Some words and {markup}")
    assert (block.looks[0].marks, block.looks[-1].marks) == (set(), {mark})


@pytest.mark.parametrize("shape", ["square", "round"])
@pytest.mark.parametrize("between", ["\\", "#h(1cm)"])
def test_a_filled_box_among_empty_ones_is_the_key(shape, between):
    choices = f"#{shape}(none) two {between} #{shape}(black) four {between} #{shape}(none) five"
    (entry,) = read_typeset(f"{BOXES}1\\. Which is even and not prime?\n\n{choices}").entries
    assert [(choice.text, choice.correct) for choice in entry.content.choices] == [
        ("two", False),
        ("four", True),
        ("five", False),
    ]


def test_filled_boxes_alone_are_bullets():
    assert texts_of(f"{BOXES}#square(black) two \\ #square(black) four") == ["• two", "• four"]


def test_a_rule_in_a_sentence_is_a_blank_and_rules_to_write_on_are_nothing():
    source = (
        "The capital is #box(width: 3cm, stroke: (bottom: 0.5pt)) today.\n"
        + "#v(1cm) #line(length: 100%)" * 3
    )
    assert texts_of(source) == ["The capital is _____ today."]


@pytest.mark.parametrize("stroke", ["0.5pt", "none"])
def test_a_table_is_a_table(stroke):
    source = (
        f"#table(columns: 2, inset: (x: 9pt), stroke: {stroke}, [Metal], [Mass], [tin], [12], [lead], [30])"
    )
    assert texts_of(source) == ["Metal|Mass / tin|12 / lead|30"]


@pytest.mark.parametrize(
    ("formula", "tex"),
    [
        ("(x+1)/(x-1)", r"\frac{x+1}{x-1}"),
        ("sqrt(3)/2", r"\frac{\sqrt{3}}{2}"),
        ("y_i^2 <= 3", r"y_{i}^{2}\le 3"),
        ("e^(-x^2)", "e^{-x^{2}}"),
        ("2 sin x", r"2\sin x"),
        ("arrow(v)", r"\vec{v}"),
        ("overline(A B)", r"\overline{AB}"),
    ],
)
def test_simple_maths_becomes_latex(formula, tex):
    assert texts_of(f"1\\. Work out ${formula}$, with care.") == [f"1. Work out ${tex}$, with care."]


@pytest.mark.parametrize(
    "markup",
    [
        "$mat(1, 2; 3, 4)$",
        "$binom(n, k)$",
        "$sum_(i=1)^n i$",
        "$display(integral_0^1 x dif x)$",
        "$display(lim_(n -> oo) a_n)$",
        "$root(3, x)$",
        '$f(x) = cases(x "if" x > 0, 0 "otherwise")$',
        "#box(polygon(stroke: 1pt, (0pt, 40pt), (20pt, 0pt), (40pt, 40pt)))",
    ],
)
def test_what_text_cannot_hold_is_a_picture_with_a_warning(markup):
    (block,) = blocks_of(f"A. {markup}")
    assert show(block) == "A. [picture]"
    assert "kept as a picture" in block.warnings[0]


def test_a_drawing_takes_its_labels_with_it():
    source = """1\\. Find the longest side of the triangle below.
    #block(inset: 15pt, {
      polygon(stroke: 1pt, (0pt, 80pt), (0pt, 0pt), (120pt, 80pt))
      place(top + left, dx: -10pt, dy: 35pt)[3]
      place(top + left, dx: 55pt, dy: 84pt)[4]
    })
    A. five"""
    assert texts_of(source) == ["1. Find the longest side of the triangle below.", "[picture]", "A. five"]


def test_watermarks_and_white_text_are_left_out():
    source = """#set page(background: rotate(-45deg, text(80pt, gray)[DRAFT]))
    1\\. Name a gas. #text(white)[Neon]"""
    assert texts_of(source) == ["1. Name a gas."]


def test_the_title_of_a_solution_at_the_top_of_a_page_is_no_header():
    source = "\n#pagebreak()\n".join(
        f"Solution to Problem {n}\n\nIt {v}." for n, v in ((1, "falls"), (4, "rises"))
    )
    assert texts_of(source)[::2] == ["Solution to Problem 1", "Solution to Problem 4"]


@pytest.mark.parametrize("line", ["Answer: A", "100{}. What is left?"])
def test_an_answer_or_a_long_number_at_the_top_of_each_page_is_no_header(line):
    tops = [line.format(page) for page in range(3)]
    pages = (
        f'#"{top}"\n\n#v(30pt) It {verb}.'
        for top, verb in zip(tops, ("falls", "rises", "stays"), strict=True)
    )
    assert texts_of("\n#pagebreak()\n".join(pages))[::2] == tops


def test_a_rule_made_of_tiny_pictures_is_no_figure():
    tile = f"box(image(bytes({tuple(png('red'))}), width: 5pt, height: 5pt))"
    source = f"1\\. Why?\n\n#for _ in range(60) {{ {tile} }}\n\n2\\. How?"
    assert texts_of(source) == ["1. Why?", "2. How?"]


def test_a_question_in_the_corner_between_two_pictures_stays_text():
    picture = f'image(bytes({tuple(png("red"))}), fit: "stretch", width: {{}}pt, height: {{}}pt)'
    source = f"""#place({picture.format(300, 100)}) #place(dx: 290pt, dy: 90pt, {picture.format(100, 120)})
    #v(120pt) 1\\. Why?\n\n a) Heat\n\n b) Light"""
    assert [text for text in texts_of(source) if "[picture]" not in text] == [
        "1. Why?",
        "a) Heat",
        "b) Light",
    ]


def test_two_pages_on_one_sheet_are_read_in_turn():
    left = [
        "7. Explain why the sky is blue at noon.",
        "8. Explain why ice floats on a lake.",
        "9. Define work.",
    ]
    right = [
        "Part II: Waves",
        "1. Explain why an echo comes back late.",
        "2. Explain why a prism splits light.",
    ]
    pages = ["\n\n".join(side).replace(". E", "\\. E").replace(". D", "\\. D") for side in (left, right)]
    source = '#set page(paper: "a4", flipped: true, columns: 2)\n' + "\n#colbreak()\n".join(pages)
    assert texts_of(source) == [*left, *right]


def test_a_numbered_rule_at_the_foot_of_every_page_is_furniture():
    asked = [f"{number}. Define {word}." for number, word in enumerate(("work", "power", "heat"), 1)]
    source = "#set page(footer: [2\\. Calculators are not allowed.])\n"
    assert texts_of(source + "\n#pagebreak()\n".join(text.replace(".", "\\.", 1) for text in asked)) == asked


def test_a_watermark_behind_few_sentences_is_no_figure():
    source = """#set page(background: circle(radius: 280pt, fill: luma(235)))
    #v(200pt)
    #pad(left: 60pt)[1\\. Explain why the sky is blue on a clear day in the summer.

    2\\. Explain why the sea is salty although the rivers are not.]"""
    assert [text[:10] for text in texts_of(source)] == ["1. Explain", "2. Explain"]


def test_a_name_line_and_a_copyright_line_need_not_recur():
    source = """1\\. Define work.
    #place(bottom)[© 2020 The Physics Department]
    #pagebreak()
    Name: #box(width: 60pt, repeat[\\_]) Student number: #box(width: 60pt, repeat[\\_])

    2\\. Define power."""
    assert texts_of(source) == ["1. Define work.", "2. Define power."]
