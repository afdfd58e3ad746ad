import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from html import unescape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbank.content import Choice, Content, Gap
from testbank.printing import math_font_path, render_html
from testbank.printing.markup import pandoc
from tests.printing.samples import EVERY_TYPE, SLOW_FORMULA
from tests.support.needs import ROOT


def render(text, **fields):
    return render_html([Content(text, **fields)])[0]


def words(html):
    return unescape(re.sub(r"<[^>]*>", "", html)).strip()


def listed(html, name):
    return re.findall(r"<li>(.*?)</li>", re.search(f'<ol class="{name}">(.*?)</ol>', html)[1])


def test_no_questions_give_no_results():
    assert render_html([]) == []


def test_only_the_sites_classes_are_used():
    html = "".join(result.question + result.key for result in render_html(list(EVERY_TYPE.values())))
    assert set(re.findall(r'<(\w+) class="([^"]*)"', html)) == {
        ("ol", "choices"),
        ("div", "matching"),
        ("ol", "matching-left"),
        ("ol", "matching-right"),
        ("span", "gap"),
        ("p", "hint"),
        ("div", "answer"),
        ("div", "solution"),
    }


@pytest.mark.parametrize(
    ("kind", "secret"),
    [
        ("multiple_choice", "chain rule"),
        ("multiple_choice", "Forgets"),
        ("short_answer", "Leibniz"),
        ("short_answer", "product formula"),
        ("numerical", "0.50 ± 0.01"),
        ("cloze", "horizontal or flat"),
        ("essay", "epsilon"),
    ],
)
def test_the_key_holds_what_the_question_hides(kind, secret):
    (result,) = render_html([EVERY_TYPE[kind]])
    assert secret in words(result.key)
    assert secret not in words(result.question)


def test_a_question_without_an_answer_has_no_key():
    assert render("Why?").key == ""
    assert render("Which?", type="multiple_choice", choices=(Choice("a"), Choice("b"))).key == ""


@settings(max_examples=15)
@given(st.lists(st.text("abcxyz", min_size=1, max_size=5), min_size=2, max_size=30, unique=True))
def test_following_the_key_undoes_the_shuffle(names):
    ordering, matching = render_html(
        [
            Content("Order", "ordering", tuple(map(Choice, names))),
            Content("Match", "matching", tuple(Choice(f"left {name}", match=name) for name in names)),
        ]
    )
    letters = [*"ABCDEFGHIJKLMNOPQRSTUVWXYZ", "AA", "AB", "AC", "AD"]
    for result, name in ((ordering, "choices"), (matching, "matching-right")):
        shown = listed(result.question, name)
        assert shown != names
        assert [shown[letters.index(found)] for found in re.findall("[A-Z]+", words(result.key))] == names


def test_a_match_shared_by_two_items_is_offered_once():
    pairs = (Choice("2", match="even"), Choice("3", match="odd"), Choice("4", match="even"))
    result = render("Sort", type="matching", choices=pairs)
    assert sorted(listed(result.question, "matching-right")) == ["even", "odd"]


@pytest.mark.parametrize("text", ["> 5", "- 3", "+", "5.", "A. Smith", "(a)", "# 1", "---"])
def test_a_choice_is_never_taken_for_a_list_or_a_heading(text):
    result = render("Pick", type="multiple_choice", choices=(Choice(text), Choice("other")))
    assert unescape(listed(result.question, "choices")[0]) == text


def test_parts_within_a_sentence_keep_their_brackets():
    assert render("(a) find x, and (b) find y.").question == "<p>(a) find x, and (b) find y.</p>"


@pytest.mark.parametrize("text", ["a [[1]] b", "**[[1]]**", "$x^{[[1]]}$", r"$\text{a [[1]]}$", "`f([[1]])`"])
def test_a_gap_can_stand_anywhere(text):
    result = render(text, type="cloze", gaps=(Gap(("y",)),))
    assert '<span class="gap">(1)</span>' in result.question
    assert result.warnings == ()


def test_double_brackets_are_text_in_other_types():
    assert words(render("m[[1]]").question) == "m[[1]]"


@pytest.mark.parametrize(
    ("text", "html"),
    [
        (r"\(x\)", '<math display="inline">'),
        (r"\[x\]", '<math display="block">'),
        ("a | b\n--|--:\n1 | 2", '<td align="right">2</td>'),
        ("```python\na<b\n```", "<pre><code>a&lt;b</code></pre>"),
        ("~~~\n*a*\n~~~", "<pre><code>*a*</code></pre>"),
        ("~~old~~", "<del>old</del>"),
        ("snake_case_name", "snake_case_name"),
        (r"\$5 and \$6", "$5 and $6"),
        ("Steps:\n- one\n- two", "<li>two</li>"),
        ("#1 is first", "#1 is first"),
        ("3. three\n4. four", 'start="3"'),
        ("Parts:\n\n(a) one\n(b) two", 'type="a"'),
        ("one\\\ntwo", "<br>"),
        ("# Title", "<p><strong>Title</strong></p>"),
        ("مرحبا $x$", '<p dir="rtl">'),
    ],
)
def test_markdown(text, html):
    assert html in render(text).question


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x onerror=alert(1)>",
        "<class 'int'> and a<b",
        "<!--end-->",
        '#read("data.json") @ref',
        r"\input{secret}",
        "$5 and $10",
    ],
)
def test_markup_of_other_languages_stays_text(text):
    html = render(text).question
    assert words(html) == text
    assert re.findall(r"<(\w+)", html) == ["p"]


def test_a_script_link_loses_its_address():
    assert "javascript" not in render("[click](javascript:alert(1))").question


@pytest.mark.parametrize(
    "unclosed", ["```\ncode", "**bold", "$x", "[a]: https://example.org", "- item", "\\"]
)
def test_unclosed_markup_stays_in_its_fragment(unclosed):
    after = "then [a] y$ and b**\n```"
    first, second = render_html([Content(unclosed, solution=after), Content(after)])
    assert second == render(after)
    assert first.key == f'<div class="solution">{second.question}</div>'


def test_control_characters_do_no_harm():
    result = render("a\x01b &#2; \ud800 \ufdd01\ufdd1 😀 $x$")
    assert words(result.question).split() == ["a", "b", "1", "😀", "x"]
    assert result.warnings == ()


@pytest.mark.parametrize(
    ("tex", "shown"),
    [
        (r"x\tag{1}", "x(1)"),
        (r"5{\rm kg}", "5kg"),
        (r"{a\over b}", "ab"),
        (r"30\degree", "30∘"),
        (r"\ce{2H2 + O2 -> 2H2O}", "2H2+O2→2H2O"),
        (r"\textdollar 5+\text{\textdollar}6", "$5+$6"),
        (r"\mathbf{x}", "𝐱"),
        (r"\overline{AB}", "AB‾"),
        (r"50% + 1", "50%+1"),
        (r'"x \leq 1"', '"x≤1"'),
        (r"\frac{\text{a}}{\hbox{b}}\text{c}", "abc"),
        (r"\|v\|", "‖v‖"),
        (r"\text{1,000 or 2{,}000}", "1,000or2,000"),
    ],
)
def test_common_tex_that_pandoc_lacks(tex, shown):
    result = render(f"${tex}$")
    assert result.warnings == ()
    assert "".join(words(result.question).split()) == shown


def test_function_names_are_spaced_as_in_tex():
    assert '<mspace width="0.167em"></mspace><mn>2</mn>' in render(r"$\sin 2x$").question
    assert "mspace" not in render(r"$\sin(x)$").question


def test_a_prime_is_not_raised_twice():
    html = render("$f'(x)$").question
    assert words(html) == "f′(x)"
    assert "msup" not in html


def test_thousands_are_one_number_but_a_point_is_two():
    assert "<mn>2,771</mn>" in render("$x=2,771$").question
    assert "<mn>771</mn>" in render("$(2,771)$").question
    assert "<mn>771</mn>" in render(r"$\left(2,771\right)$").question


@pytest.mark.parametrize("formula", [r"$\nosuch{x}$", r"$5\degree\nosuch$", "$" + "x^{" * 25 + "$"])
def test_an_unreadable_formula_is_named_and_the_rest_is_set(formula):
    result = render(f"$y$ and {formula}")
    assert result.warnings == (f"The formula {formula} cannot be typeset and is shown as typed.",)
    assert f"<code>{formula}</code>" in result.question
    assert "<mi>y</mi>" in result.question


def test_a_slow_formula_costs_only_its_own_question(monkeypatch):
    monkeypatch.setattr(pandoc, "SECONDS_PER_REQUEST", 1.5)
    before, slow, after = render_html([Content("$a$"), Content(f"<b> {SLOW_FORMULA}"), Content("$b$")])
    assert words(slow.question) == f"<b> {SLOW_FORMULA}"
    assert "plain text" in slow.warnings[0]
    assert before == render("$a$")
    assert after == render("$b$")


def test_endless_nesting_is_shown_as_typed():
    result = render("> " * 200 + "deep")
    assert words(result.question).endswith("> > deep")
    assert "plain text" in result.warnings[0]


def test_a_stored_image_is_kept_and_a_missing_one_named():
    content = Content("![A graph](images/graph.png)")
    for images in (None, {"graph.png"}):
        (result,) = render_html([content], images=images)
        assert '<img src="images/graph.png" alt="A graph">' in result.question
        assert result.warnings == ()
    assert render_html([content], images=())[0].warnings == ("The image images/graph.png is missing.",)


@pytest.mark.parametrize(
    "source", ["https://example.org/a.png", "//example.org/a", "images/../a", "images/.."]
)
def test_any_other_image_becomes_a_note(source):
    result = render(f"![A graph]({source})")
    assert result.question == "<p><em>[Image not available: A graph]</em></p>"
    assert source in result.warnings[0]


def test_threads_get_their_own_results():
    with ThreadPoolExecutor(4) as pool:
        results = pool.map(render, [f"Question {number}" for number in range(8)])
    assert [words(result.question) for result in results] == [f"Question {number}" for number in range(8)]


def test_the_maths_font_is_found_without_loading_its_package():
    assert math_font_path().read_bytes()[:4] == b"\0\1\0\0"
    check = "import sys, testbank.printing as p; p.math_font_path(); sys.exit('ziamath' in sys.modules)"
    subprocess.run([sys.executable, "-c", check], cwd=ROOT, check=True)


def test_roman_parts_under_a_letter_keep_their_numbers():
    text = "Find:\n\n(a) the speed over\n\n(i) one hour\n\n(ii) two hours\n\n(b) the distance"
    html = "".join(render_html([Content(text)])[0].question.split())
    assert re.findall(r'<ol[^>]*type="(.)"|(</ol>)', html) == [
        ("a", ""),
        ("i", ""),
        ("", "</ol>"),
        ("", "</ol>"),
    ]


def test_no_temporary_file_is_left_behind(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr("tempfile.tempdir", None)
    assert "<math" in render_html([Content("$x$")])[0].question
    assert list(tmp_path.iterdir()) == []
