import io
import re
import zipfile
from html import unescape
from xml.etree.ElementTree import fromstring

import pytest

from testbank.content import Content, Gap
from testbank.printing import paper_pdf, problems, render_html
from testbank.printing.latex.paper import paper_latex
from testbank.printing.word import paper_docx
from tests.printing.samples import exam_of, text_of
from tests.printing.word_reader import Document, M

SHAPES = {"msub": "{}_({})", "msup": "{}^({})", "msubsup": "{}_({})^({})", "mfrac": "({})/({})"}
SHAPES |= {"mover": "{}[{}]", "munder": "{}[][{}]", "munderover": "{0}[{2}][{1}]"}
FORMULAS = {
    r"\ce{N2 + H2 ->[Fe] NH3}": "N_(2)+H_(2)→[Fe]NH_(3)",
    r"\ce{A <=>[H+][heat] B <-[][x] C}": "A⇌[H^(+)][heat]B←[][x]C",
    r"\ce{A <-> B <--> C <=>> D <<=> E}": "A↔B⇄C⥂D⥄E",
    r"\ce{A ->[$k_1$][[Cu(CN)2]-] B}": "A→[k_(1)][[Cu(CN)_(2)]^(−)]B",
    r"\ce{Cr2O7^2-(aq) + 6e-}": "Cr_(2)O_(7)^(2−)(aq)+6e^(−)",
    r"\ce{Cl-(aq) + Ag+ -> AgCl v}": "Cl^(−)(aq)+Ag^(+)→AgCl↓",
    r"\ce{2H+ -> H2 ^}": "2H^(+)→H_(2)↑",
    r"\ce{^{235}_{92}U + ^0_-1e}": "_(92)^(235)U+_(−1)^(0)e",
    r"\ce{MgSO4*7H2O}": "MgSO_(4)⋅7H_(2)O",
    r"\ce{MgSO4.7H2O}": "MgSO_(4)⋅7H_(2)O",
    r"\ce{3/2 O2 + 0.5N2}": "(3)/(2)O_(2)+0.5N_(2)",
    r"\ce{CH2=CH-C#N}": "CH_(2)=CH−C≡N",
    r"\ce{C_nH_{2n+2}}": "C_(n)H_(2n+2)",
    r"\ce{C+O2->CO2}": "C+O_(2)→CO_(2)",
    r"\ce{K+Br-}": "K^(+)Br^(−)",
    r"\ce{Mn^{IV}O2}": "Mn^(IV)O_(2)",
    r"\ce{2 $\left(\ce{O2 + $x$ N2}\right)$}": "2(O_(2)+xN_(2))",
    r"\pu{-2.5E-3 kJ mol-1}": "−2.5×10^(−3)kJmol^(−1)",
    r"\pu{4.2 J//g*K}": "4.2(J)/(g⋅K)",
    r"\pu{25 cm3}": "25cm^(3)",
}


def describe(element):
    parts = [describe(child) for child in element]
    shape = SHAPES.get(element.tag)
    return shape.format(*parts) if shape else (element.text or "") + "".join(parts)


def render(*texts):
    return render_html([Content(text) for text in texts])


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", "", html)).split())


@pytest.mark.parametrize("wrapping", ["{}", "${}$", r"\[{}\]"])
def test_formulas_are_typeset_inside_and_outside_maths(wrapping):
    results = render(*map(wrapping.format, FORMULAS))
    assert [describe(fromstring(result.question)) for result in results] == list(FORMULAS.values())
    assert not any(result.warnings for result in results)


def test_every_file_typesets_them():
    exam = exam_of(*map(Content, FORMULAS))
    assert problems(exam) == []
    assert not re.search(r"\\|>", text_of(paper_pdf(exam)))
    document = Document(paper_docx(exam))
    assert len(list(document.body.iter(M + "oMath"))) == len(FORMULAS)
    latex = zipfile.ZipFile(io.BytesIO(paper_latex(exam))).read("paper.tex").decode()
    assert r"\xrightarrow{\;\text{Fe}\;}" in latex
    assert not re.search(r"\\(ce|pu|texttt|inSymbols)\b", latex.split(r"\begin{document}")[1])


def test_chemistry_can_stand_in_words_hold_a_gap_or_be_quoted_as_code():
    in_words, code = render(r"$\text{dry \ce{CO2} gas}$", r"`\ce{CO2}` and ![\ce{CO2}](images/a)")
    assert "<msub><mtext" in in_words.question
    assert code.question.count(r"\ce{CO2}") == 2
    (gap,) = render_html([Content(r"\ce{[[1]] H2 + O2}", "cloze", gaps=(Gap(("2",)),))])
    assert '<span class="gap">(1)</span>' in gap.question
    assert in_words.warnings == code.warnings == gap.warnings == ()


def test_what_is_not_understood_is_shown_as_typed_with_a_warning():
    texts = [
        r"\ce{A --> B}",
        r"$\ce{A => B}$",
        r"\ce{Fe+3}",
        r"\ce{A\bond{?}B}",
        r"\ce{\nosuch}",
        r"\pu{3 <m}",
    ]
    texts += [r"\ce{A ->[open B}", r"\ce{H2O", r"\textbf{bold}", r"Find \alpha.", "$ x^2 $", "$a % b$"]
    for text, result in zip(texts, render(*texts), strict=True):
        assert (words(result.question), len(result.warnings)) == (text, 1)


def test_what_only_looks_like_markdown_is_kept():
    texts = ["[Ag(NH3)2](aq)", "[A]: 0.5 M", "2*3*4 and 2**3**4", r"C:\Users\ada", "[1]: https://example.org"]
    assert [(words(one.question), one.warnings) for one in render(*texts)] == [(text, ()) for text in texts]


def test_what_pandoc_drops_is_warned_of():
    losses = {
        r"$\textcolor{red}{x}$": "colours",
        r"$\begin{array}{c|c}1&2\end{array}$": "lines",
        "a | b\n--|--\n1 | 2 | 3": "more cells",
        "1. one\n3. three": "typed as 3 is shown as 2",
        "Do:\n\n(a) one\n(c) three": "typed as c is shown as b",
    }
    for cause, result in zip(losses.values(), render(*losses), strict=True):
        (warning,) = result.warnings
        assert cause in warning
    whole = render(
        "1. one\n1. two", "| a | b |\n|--|--|\n| $|x|$ | `|` |", "See [it][1].\n\n[1]: https://a.org"
    )
    assert [result.warnings for result in whole] == [()] * 3
    assert 'href="https://a.org"' in whole[2].question
