"""An exported key gives the marks to what a student types, or is left to the marker."""

import pytest

from testbank.content import Content, Gap
from tests.formats.sites.exporting import IMPORTERS, export

pytestmark = pytest.mark.parametrize("site", IMPORTERS)


def short(answer, text="Find it.", **fields):
    return Content(text, answer=answer, **fields)


def numerical(answer, tolerance="", **fields):
    return Content("Find it.", "numerical", answer=answer, tolerance=tolerance, **fields)


@pytest.mark.parametrize(
    ("content", "right", "wrong"),
    [
        (short("$4$"), ["4", "4.0"], ["-4", "44"]),
        (short("$-3.5$"), ["-3.5", "-3.50"], ["3.5"]),
        (short("\u22123"), ["-3"], ["3"]),
        (short("$1{,}000$"), ["1000", "1,000"], ["1"]),
        (short("$1{,}250$", "Multiply 12.5 by 100."), ["1250"], ["1.25"]),
        (short("$1\\,250$"), ["1250"], ["1"]),
        (short("$0{,}125$"), ["0.125"], ["125"]),
        (short("$\\frac{1}{2}$"), ["1/2", "0.5", ".5"], ["1", "1/3", "12"]),
        (short("$\\dfrac{-3}{4}$"), ["-3/4", "-0.75"], ["3/4"]),
        (short("$\\frac13$"), ["1/3"], ["0.3", "1"]),
        (short("$\\frac{1}{2}$", "Convert 0.50."), ["1/2"], ["0.5"]),
        (short("$\\frac{1}{2}$", "Write 50% as a fraction."), ["1/2"], ["0.5"]),
        (short("$25\\%$"), ["25%", "25 %", "25"], ["2.5%"]),
        (short("$30^\\circ$"), ["30", "30°"], ["300"]),
        (short("$x = 4$"), ["4", "x=4", "x = 4"], ["y=4", "x=44"]),
        (short("$5200$", "Write $5.2\\times10^3$ in full."), ["5200", "5,200"], ["5.2e3"]),
        (short("$12345678901234567891$"), ["12345678901234567891"], ["12345678901234567892"]),
        (short("**Mitochondria**."), ["mitochondria"], ["**Mitochondria**"]),
        (short("$\\text{DNE}$"), ["dne"], ["0"]),
        (short("Boyle\u2019s law"), ["Boyle's law", "Boyle\u2019s law"], ["law"]),
        (short("007"), ["007"], ["7"]),
        (short("`a*b`"), ["a*b"], ["ab", "a+b"]),
        (short("$4$", alternatives=("*four*",)), ["4", "four"], ["5"]),
        (numerical("+3", "0,5"), ["3.5", "2.5"], ["3.6"]),
        (numerical("1,5", "0.1"), ["1.45"], ["15", "1"]),
        (numerical("10", "10%", alternatives=("100",)), ["11", "109"], ["12"]),
        (numerical("1", alternatives=("5 ± 1",)), ["1", "6"], ["2"]),
        (numerical("$\\frac{1}{3}$", "0.01"), ["0.33"], ["0.3"]),
        (numerical("$3\\times10^{8}$"), ["300000000"], ["3"]),
    ],
)
def test_a_key_is_typed(site, content, right, wrong):
    (question,), _ = export(site, content)
    assert [typed for typed in right + wrong if question.accepts(typed)] == right


@pytest.mark.parametrize(
    "content",
    [
        *map(
            short,
            ["$\\sqrt{2}$", "$2x+3$", "$ab$", "$2\\frac{1}{2}$", "$\\frac{2}{4}$", "$1{,}250$", "$1,5$"],
        ),
        *map(
            short, ["$1$ and $2$", "$5$ cm", "5 cm", "4,-3", "(x+5)/x", "π", "x²", "Yes. It is continuous."]
        ),
        short("It grows without any bound at all"),
        short("$x = 4$", "Find the vertical asymptote."),
        short("$1{,}000$", "Runde $0{,}9996$."),
        short("$4$", alternatives=("$\\sqrt{16}$",)),
        numerical("3", "a little"),
        numerical("25%", "1%"),
    ],
)
def test_any_other_key_is_shown_to_the_marker(site, content):
    (question,), written = export(site, content)
    assert question.kind == "essay"
    assert content.answer.replace("$", "")[:1] in question.for_marker.replace("<p>", "")
    assert any("mark by hand" in loss and "q1" in loss for loss in written.losses)


def test_one_gap_that_cannot_be_typed_is_marked_by_hand(site):
    (question,), _ = export(site, Content("It is [[1]].", "cloze", gaps=(Gap(("$\\sqrt{2}$",)),)))
    assert question.kind == "essay"
    assert "sqrt{2}" in question.for_marker
    assert "sqrt" not in question.text
