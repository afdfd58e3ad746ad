import base64
import re
from html import escape, unescape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from testbank.content import Content
from testbank.formats.common.rich_text import Converter
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.markup.html_writing import to_html
from testbank.formats.reading import Reading
from testbank.printing import render_html
from tests.formats.strategies import IMAGES, paragraphs, png


def converter():
    return Converter(Reading(""), IMAGES.get)


def printed(*texts):
    return [page.question for page in render_html([Content(text) for text in texts])]


@pytest.mark.parametrize(
    "text",
    [
        *(
            "<class 'int'>",
            "{}",
            "$x = 11$",
            ".html",
            "a<b",
            "Type O blood",
            "a<b and c>d",
            "2 * 3 * 4",
            "2**3",
        ),
        *(
            "$5 and $6",
            "snake_case_name",
            "A ____ and a ____.",
            r"C:\temp",
            "R&D",
            "a[0]",
            "[[1]] x",
            "A. Smith",
        ),
        *("#include <stdio.h>", "List<String>", ">", "-3", "0.50", r"$a<b \& c_1 * d_2 * e$", "a&notb"),
    ],
)
def test_text_that_needs_no_escape_gets_none(text):
    for convert in (converter().from_html, converter().from_plain, converter().from_html_or_plain):
        assert convert(text) == text


@pytest.mark.parametrize(
    ("html", "markdown"),
    [
        ("<p>a &lt; b&nbsp;&amp; c</p><p>&nbsp;</p><p>d<br>e", "a < b & c\n\nd  \ne"),
        ("<b>a </b><b>b</b> <i> c</i> <u>d</u> <del>e</del>", "**a b** *c* *d* ~~e~~"),
        ("H<sub>2</sub>O, 10<sup>-3</sup>, 2<sup>nd</sup>, e<sup>2x</sup>", "H₂O, 10⁻³, 2nd, e${}^{2x}$"),
        ("<ul><li>a<li>b<ol type=a start=2><li>c</ol></ul>", "- a\n- b\n\n    (b) c"),
        ("<pre>if a &lt; b:\n  x = '$1$'</pre><code>*p</code>", "```\nif a < b:\n  x = '$1$'\n```\n\n`*p`"),
        ("<table><tr><th>x<th>y<tr><td colspan=2>a|b</table>", "| x | y |\n| --- | --- |\n| a\\|b |  |"),
        ("<table><tr><td>Only</td><td>layout</td></tr></table>", "Only layout"),
        ('<a href="https://example.org/a b">see</a>', "[see](https://example.org/a%20b)"),
        (
            "<!--[if mso]><xml>junk</xml><![endif]--><p class=MsoNormal>a<o:p></o:p></p><style>p{}</style>",
            "a",
        ),
        ('a<span style="display: none">secret</span><span hidden>secret</span>', "a"),
        ("Fill <u>&nbsp;&nbsp;&nbsp;</u> in", "Fill _____ in"),
        ('A <span style="border-bottom: 1px solid; padding: 0 3em"> </span> b', "A _____ b"),
        ('A <span style="width: 4em; border-bottom: 0.5pt dotted"></span> b', "A _____ b"),
        ('A <span style="border-bottom: 1px solid">word</span> b', "A word b"),
        ('A <span style="border-bottom: none"> </span> b<p style="border-bottom: 1px solid"></p>', "A b"),
        (r"\(a<b\) and \(c>d\) [tex]x_1[/tex] \(y\)2", r"$a<b$ and $c>d$ $x_1$ \(y\)2"),
        (r"\[a &amp; b \\<br />c & d\]", r"$$a & b \\ c & d$$"),
        ("<p>5$</p><p>6$</p>", "5$\n\n6$"),
        (r'<img class="equation_image" data-equation-content="a&lt;b" src="/x">', "$a<b$"),
        ('<img src="/equation_images/x%255E2?scale=1">', "$x^2$"),
        (r'<img src="https://latex.codecogs.com/png.latex?\dpi{99}&space;a+b">', "$a+b$"),
        ('<img src="/filter/tex/pix.php/1.png" alt="x^2">', "$x^2$"),
        ('<img data-mathml="«math»«msqrt»«mn»2«/mn»«/msqrt»«/math»">', r"$\sqrt{2}$"),
        (
            '<math><semantics><mi>y</mi><annotation encoding="TeX">x^2</annotation></semantics></math>',
            "$x^2$",
        ),
    ],
)
def test_html_becomes_markdown(html, markdown):
    assert converter().from_html(html) == markdown


def test_mathml_becomes_latex_that_prints():
    body = parse_xml(
        """<prompt xmlns:m="urn:m">Find <m:math><munderover><mo>∑</mo><mi>i</mi><mi>n</mi></munderover>
        <mfrac><msup><mi>x</mi><mn>2</mn></msup><mroot><mi>π</mi><mn>3</mn></mroot></mfrac><mo>&lt;</mo>
        <mfenced open="{" close=""><mtable><mtr><mtd><mi>sin</mi><mover><mi>v</mi><mo>→</mo></mover></mtd>
        <mtd><mtext>if 5%</mtext></mtd></mtr></mtable></mfenced></m:math></prompt>""".encode(),
        "item.xml",
    )
    text = converter().from_element(body)
    assert text == (
        r"Find $\sum_{i}^{n}\frac{x^{2}}{\sqrt[3]{\pi }}<\left\{\begin{matrix} \sin \vec{v} & \text{if 5\%} "
        r"\end{matrix}\right.$"
    )
    assert render_html([Content(text)])[0].warnings == ()


def test_embedded_images_are_kept_and_others_flagged():
    reading = Reading("")
    convert = Converter(reading)
    text = convert.from_html(
        f'<img alt="A [red] box" src="data:image/png;base64,{base64.b64encode(png("red")).decode()}">'
        '<img src="https://example.org/far.png"><img src="gone.png"><audio><source src="a.mp3"></audio>'
    )
    ((name, data),) = reading.images.items()
    assert data == png("red")
    assert text.startswith(f"![A (red) box](images/{name})[Image not available: far.png]")
    for warning, words in zip(convert.warnings, ("not fetched", "missing", "a.mp3"), strict=True):
        assert words in warning


def test_a_mention_of_a_tag_is_not_html():
    assert converter().from_html_or_plain("What does the <p> tag do?") == "What does the <p> tag do?"
    assert converter().from_html_or_plain("<br>") == "<br>"
    assert converter().from_html_or_plain("a <b>b</b>") == "a **b**"


def test_markdown_keeps_its_markup_and_finds_its_pictures():
    name = next(iter(IMAGES))
    assert converter().from_markdown(f"*a* `<b>x</b>` ![b]({name})") == f"*a* `<b>x</b>` ![b](images/{name})"
    assert converter().from_markdown("*a* x<sup>2</sup> $a<b$") == "*a* x² $a<b$"


@pytest.mark.parametrize(
    "piece", ["<b>", "<table><tr><td>", r"\(", "$a ", "<!--", "<svg>", '<a b="', "*a_b["]
)
def test_endless_openings_do_not_stall_or_overflow(piece):
    assert "end" in converter().from_html(piece * 20_000 + " end")


SIGNS = [
    *"*_`~$\\[]()<>&#|!-+=.:@ ",
    " ",
    "**",
    "~~",
    "a",
    "I",
    "1",
    "é",
    "1. ",
    "(a) ",
    "&amp;",
    "---",
    "http:",
]
LINES = st.lists(st.sampled_from(SIGNS), max_size=10).map("".join)
TAGS = st.sampled_from(["{}", "{}", "<b>{}</b>", "<i>{}</i>", "{}<br>", "<p>{}</p>", "<ul><li>{}</li></ul>"])


@settings(max_examples=25, deadline=None)
@given(st.lists(st.lists(st.tuples(TAGS, LINES), min_size=1, max_size=4), min_size=20, max_size=20))
def test_text_stays_text_in_print(documents):
    def as_html(line):
        return escape(line).replace("$", "&#36;").replace("\\", "&#92;")

    texts = [
        converter().from_html("".join(tag.format(as_html(line)) for tag, line in parts) + "<p>end</p>")
        for parts in documents
    ]
    for parts, text, page in zip(documents, texts, printed(*texts), strict=True):
        shown = unescape(re.sub(r"<[^>]*>", "", page))
        assert "".join(shown.split()) == "".join(line for _, line in parts).replace(" ", "") + "end", text


@given(paragraphs())
def test_markdown_comes_back_from_html(text):
    assert converter().from_html(to_html(text, str)) == text


@pytest.mark.parametrize(
    "text",
    [
        r"\$a\$ and $b$",
        "- a\n- b",
        "| x | y |\n| :-- | --: |\n| $|a|$ | 2 |",
        "```\n$a$ <b>\n```",
        r"\\(a)",
        "$$a$$",
    ],
)
def test_structure_comes_back_from_html(text):
    assert converter().from_html(to_html(text, str)) == text


def test_written_html_holds_no_markup_of_the_users():
    assert to_html("<script> $a<b$", str) == r"<p>&lt;script&gt; \(a&lt;b\)</p>"
