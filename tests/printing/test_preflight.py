from dataclasses import replace

from testbank.content import Content
from testbank.printing import Exam, Item, Layout, Problem, Section, key_pdf, paper_pdf, problems
from tests.printing.samples import EVERY_TYPE, exam_of, picture, text_of

UNUSED = "\u0e00"  # Unicode leaves it empty, so no machine has a font for it
DRAWING = b'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="9"><rect width="9" height="9"/></svg>'


def test_the_log_names_a_problems_place_and_none_of_its_text(caplog):
    content = Content(r"$\wombat$ ![wombat](images/wombat.png)", solution=r"$\wombatkey$")
    exam = exam_of(content, layout=Layout(instructions=r"$\wombatfront$"))
    assert "wombatkey" in " ".join(problem.message for problem in problems(exam))
    assert set(caplog.messages) == {
        "Question 1 will not print as written",
        "The heading or instructions will not print as written",
    }


def test_a_sound_paper_has_no_problems():
    contents = [*EVERY_TYPE.values(), Content("Привет ½ ✓ ![a](images/a.jpg)")]
    images = {"a.jpg": picture(50, 50, "JPEG"), "logo.svg": DRAWING}
    assert problems(exam_of(*contents, images=images, layout=Layout(logo="logo.svg"))) == []


def test_each_problem_names_its_question_and_the_paper_still_prints():
    exam = exam_of(
        Content("Fine ![good](images/good.png)"),
        Content(r"Find $\nosuch$ ![gone](images/gone.png)"),
        Content("![cut](images/cut.png) ![good](images/good.png)"),
        Content("Fine too", solution=f"![junk](images/junk.jpg) $\\text{{{UNUSED}}}$"),
        images={"good.png": picture(50, 50), "cut.png": picture(200, 200)[:300], "junk.jpg": b"junk"},
    )
    assert [(problem.number, problem.message) for problem in problems(exam)] == [
        (2, r"The formula $\nosuch$ cannot be typeset and is shown as typed."),
        (2, "The image images/gone.png is missing."),
        (3, "The image images/cut.png is damaged, and a note takes its place."),
        (4, "The image images/junk.jpg is damaged, and a note takes its place."),
        (4, f"No font on the server has “{UNUSED}” (U+0E00). An empty box is printed instead."),
    ]
    printed = text_of(paper_pdf(exam))
    assert "Image not available: cut" in printed
    assert "good" not in printed
    assert "Image not available: junk" in text_of(key_pdf(exam))


def test_problems_outside_the_questions_have_no_number():
    layout = Layout(logo="logo.png", institution=UNUSED, instructions=r"$\nosuch$")
    items = [Item(Content("Why?"), 1, opens=Section("A", "![map](images/map.png)"))]
    exam = Exam("T", "C", items, images={"logo.png": picture(99, 99)[:99], "map.png": b"junk"}, layout=layout)
    found = problems(exam)
    assert [problem.number for problem in found] == [None] * 4
    for problem, words in zip(found, ("logo", "nosuch", "map.png", "U+0E00"), strict=True):
        assert words in problem.message
    assert "Image not available: map" in text_of(paper_pdf(exam))
    assert "Why?" in text_of(paper_pdf(replace(exam, images={"logo.png": b"<svg nonsense"})))


def test_a_paper_that_cannot_print_at_all_says_why():
    assert problems(exam_of(Content("Why?"), points=-1)) == [
        Problem(None, "Question 1 cannot be worth -1 points.")
    ]
