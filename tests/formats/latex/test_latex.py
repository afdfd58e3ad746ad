import io
import random
import zipfile
from contextlib import suppress

import pytest
from PIL import Image

from testbank.content import Gap
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.files.limits import OverLimit
from testbank.printing import render_html


def write_document(body, preamble="", kind="article"):
    return f"\\documentclass{{{kind}}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def read(body, preamble="", kind="article"):
    return read_file(write_document(body, preamble, kind).encode(), "exam.tex")


def read_exam(body, preamble=""):
    return read(f"\\begin{{questions}}\n{body}\n\\end{{questions}}", preamble, "exam").entries


def read_zip(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return read_file(data.getvalue(), "exam.zip")


def draw(kind):
    Image.new("RGB", (72, 36), "red").save(data := io.BytesIO(), kind)
    return data.getvalue()


def list_choices(entry):
    return ["*" * choice.correct + choice.text for choice in entry.content.choices]


EXAM = r"""
\titledquestion{Tides}[2\half] What pulls the sea?
\begin{oneparcheckboxes}\choice Wind \CorrectChoice The Moon\end{oneparcheckboxes}
\begin{solution}[1in]Gravity.\end{solution}
% \question Dropped.
\bonusquestion Water boils at \fillin[100][1in] degrees.
\uplevel{Use this for the next two questions: a cart has a mass of 2 kg.}
\question The cart is pushed.
\begin{parts}
\part[1] Find its weight. \begin{solution}20 N\end{solution}
\part Name the forces \begin{subparts}\subpart[1] at rest, \subpart[2] in motion.\end{subparts}
\end{parts}
\question Is it heavy? \begin{choices}\choice Yes \choice No\end{choices} \answerline[B]
"""
AMC = r"""
\element{rocks}{\begin{questionmult}{r1}\bareme{MAX=2} Which are igneous?
\begin{reponses}[o]\bonne{Basalt}\mauvaise{Chalk}\end{reponses}\explain{It cooled.}\end{questionmult}}
\element{sums}{A die is thrown.
\begin{questionmultx}{n} Its mean?\AMCnumericChoices{3.5}{digits=2,decimals=1,exact=1}\end{questionmultx}
\begin{question}{o} Why?\AMCOpen{lines=2}{\wrongchoice[W]{w}\scoring{0}\correctchoice[C]{c}\scoring{3}}
\end{question}}
\onecopy{2}{Name: \insertgroup{rocks}}
"""
DAMAGE = r"""
{ } $ $$ [ ] & \\ % # #1 \item \begin \end \def \let \fi \else \ifx \ifnum \ifcase \part \choice \verb
\begin{tabular}{ll} \end{tabular} \begin{enumerate} \end{enumerate} \newcommand \csname \SI \' \section
\foreach \begin{align} \uplevel \ref \sol \caption \expandafter \newenvironment \question \multicolumn
\element
"""
MOODLE = r"""
\begin{quiz}[points=2]{Unit/Week}
\begin{multi}[multiple,shuffle=false]{a} Primes? \item* 2 \item[feedback={Even, so no}] 4 \item[fraction=50] 5
\end{multi}
\begin{truefalse}{b} Ice sinks. \item \item* \end{truefalse}
\begin{numerical}[tolerance=0.1]{c} Root of 2? \item 1.4 \item[fraction=0] * \end{numerical}
\begin{shortanswer}{d} Our star? \item Sun \item Sol \end{shortanswer}
\begin{matching}{e} Pair. \item H \answer 1 \item He \answer 2 \item \answer 3 \end{matching}
\begin{cloze}{f} Ice is \begin{multi}\item* cold \item hot\end{multi}.\end{cloze}
\begin{essay}[points=5]{g} Discuss. \item Wants a reason. \end{essay}
\end{quiz}
"""


def test_the_exam_class_gives_choices_keys_points_parts_and_passages():
    tides, boiling, cart, heavy = read_exam(EXAM)
    assert (tides.labels.points, list_choices(tides)) == (2.5, ["Wind", "*The Moon"])
    assert tides.content.solution == "Gravity."
    assert boiling.content.answer == "100"
    assert "100" not in boiling.content.text
    assert [(part.points, part.answer) for part in cart.content.parts] == [(1, "20 N"), (3, "")]
    assert "in motion" in cart.content.parts[1].text
    assert "2 kg" in cart.content.passage.text
    assert (heavy.content.passage, boiling.content.passage) == (cart.content.passage, None)
    assert list_choices(heavy) == ["Yes", "*No"]


def test_text_after_the_choices_or_the_solution_joins_neither():
    [entry] = read_exam(
        r"\question Pick. \begin{choices}\choice x \choice y\end{choices} Explain."
        r"\begin{solution}Secret\end{solution} Be brief."
    )
    assert list_choices(entry) == ["x", "y"]
    assert (entry.content.text, entry.content.solution) == ("Pick.\n\nExplain.\n\nBe brief.", "Secret")


def test_parts_with_choices_are_questions_under_a_passage():
    speed, mass, other = read_exam(
        r"\question[4] A ball falls. \begin{parts}"
        r"\part Its speed \begin{choices}\CorrectChoice rises \choice drops\end{choices} (no air)"
        r"\part Its mass \begin{choices}\choice rises \CorrectChoice stays\end{choices}"
        r"\end{parts} \question Define mass."
    )
    assert (list_choices(speed), list_choices(mass)) == (["*rises", "drops"], ["rises", "*stays"])
    assert (speed.content.text, speed.labels.points) == ("Its speed\n\n(no air)", 2)
    assert (mass.content.passage.text, other.content.passage) == ("A ball falls.", None)


def test_an_exercises_numbered_items_are_its_parts():
    [entry] = read(
        r"\begin{exercice} Soit $f$. \begin{enumerate}\item Calculer. \begin{solution}4\end{solution}"
        r"\item Conclure.\end{enumerate} Soit $g$. \begin{enumerate}\item Tracer. \item Lire.\end{enumerate}"
        r"\end{exercice}"
    ).entries
    assert [(part.text, part.answer) for part in entry.content.parts] == [
        ("Calculer.", "4"),
        ("Conclure.", ""),
        ("Soit $g$.\n\nTracer.", ""),
        ("Lire.", ""),
    ]


def test_numbered_statements_before_choices_stay_in_the_stem():
    [entry] = read_exam(
        r"\question Which hold? \begin{enumerate}\item Ice floats. \item Lead floats.\end{enumerate}"
        r"\begin{choices}\CorrectChoice The first \choice Both\end{choices}"
    )
    assert "2. Lead floats." in entry.content.text
    assert list_choices(entry) == ["*The first", "Both"]


def test_choices_before_parts_are_a_list_to_pick_from():
    [entry] = read_exam(
        r"\question Name each. \begin{choices}\choice Cat \choice Dog\end{choices}"
        r"\begin{parts}\part Barks \answerline[B] \part Purrs \answerline[A]\end{parts}"
    )
    assert "B: Dog" in entry.content.text
    assert [(part.text, part.answer) for part in entry.content.parts] == [("Barks", "B"), ("Purrs", "A")]


@pytest.mark.parametrize(
    "choices",
    [
        r"\begin{enumerate}\item 4 \item \textbf{5} \item 6\end{enumerate}",
        r"\begin{enumerate}[label=\Alph*),nosep]\item 4 \item {\bf 5} \item 6\end{enumerate}",
        r"\begin{multicols}3\begin{enumerate}[(a)]\item4\item\textbf5\item6\end{enumerate}\end{multicols}",
        r"\begin{tasks}(3)\task 4 \task \textbf{5} \task 6\end{tasks}",
        r"\begin{itemize}\item[a)] 4 \item[b)] \textbf{5} \item[c)] 6\end{itemize}",
        r"\begin{tabular}{lll}(A) 4 & (B) \textbf{5} & (C) 6\end{tabular}",
    ],
)
def test_plain_lists_get_their_printed_labels(choices):
    [entry] = read(rf"\begin{{enumerate}}\item Which is a prime? {choices}\end{{enumerate}}").entries
    assert list_choices(entry) == ["4", "*5", "6"]


@pytest.mark.parametrize(
    ("preamble", "form"),
    [
        (r"\newtheorem{z}{Exercice}", r"\begin{z}[4 points] TEXT \end{z}"),
        (r"\usepackage{exsheets}", r"\begin{question}{4} TEXT \end{question}"),
        (r"\usepackage{xsim}", r"\begin{exercise}[points=4] TEXT \end{exercise}"),
        (
            r"\newcounter{n}\newcommand\nq[1]{\stepcounter{n}\textbf{Aufgabe \then} (#1 Punkte)}",
            r"\nq{4} TEXT",
        ),
        (
            r"\newenvironment{problem}[1]{\textbf{Problem.} [#1 pts]}{\vfill}",
            r"\begin{problem}4 TEXT\end{problem}",
        ),
        ("", r"\section{4 points} TEXT"),
        (r"\newcommand\exo[1]{\subsection*{Exercice 1 \hfill #1 points}}", r"\exo4 TEXT"),
    ],
)
def test_environments_macros_and_sections_are_questions(preamble, form):
    texts = ["Prove the rule.", "State the law."]
    entries = read("\n\n".join(form.replace("TEXT", text) for text in texts), preamble).entries
    assert [(entry.content.text, entry.labels.points) for entry in entries] == [(text, 4) for text in texts]


@pytest.mark.parametrize(
    ("preamble", "typed", "expected"),
    [
        (r"\newcommand{\p}[2][2]{#2^{#1}}", r"$\p{x}+\p[3]y$", "$x^{2}+y^{3}$"),
        (r"\def\pair(#1,#2){#2 and #1}\let\both\pair", r"\both(a,b)", "b and a"),
        (r"\DeclareMathOperator{\rk}{rk}", r"$\rk A$", r"$\operatorname{rk}A$"),
        (r"\newcommand\prob[1]{P(#1)}", r"$\prob A$", "$P(A)$"),
        (r"\let\old\hat\renewcommand\hat[1]{\old{\mathbf #1}}", r"$\hat u$", r"$\hat{\mathbf u}$"),
        (r"\excludecomment{draft}", r"a\begin{draft}b\end{draft}", "a"),
        (r"\newif\iflong\longtrue", r"\iflong long\else short\fi", "long"),
        (r"\def\v{2}", r"\ifnum\v>1 b\else a\fi \ifthenelse{\equal{\v}{2}}{c}{d}", "bc"),
        ("", r"caf\'e na\"{\i}ve \c ca---``so''", "café naïve ça—“so”"),
        ("", r"\verb|a%b| or \texttt{x\_y}", "`a%b` or `x_y`"),
        (r"\newcommand\hs{\lstinline[language=C]}", r"\hs|a+b|", "`a+b`"),
        ("", r"\SI{3e8}{\kilo\metre\per\second\squared}", r"$3\times10^{8}\,\mathrm{km/s^2}$"),
        ("", r"\ce{H2O}", r"$\ce{H2O}$"),
        ("", r"$\mbox{if $x$ is}{\rm d}$", r"$\text{if }x\text{ is}{\mathrm{d}}$"),
        ("", "a\\begin{comment}\nb\n\\end{comment}\\iffalse c\\fi", "a"),
        ("", r"\eqref{e} \begin{equation}\label{e}x\end{equation}", r"(1) $$x\quad(\text{1})$$"),
    ],
)
def test_text_reads_as_it_prints(preamble, typed, expected):
    [entry] = read_exam(rf"\question Explain {typed}", preamble)
    assert (entry.content.text, entry.warnings) == (f"Explain {expected}", ())


def test_the_formulas_typeset():
    entries = read_exam(
        r"\question \begin{eqnarray*}x&=&\bm v\nonumber\\y&=&\ang{30}\end{eqnarray*} at \SI{5}{\celsius},"
        r"\[\begin{array}{@{}*2c}\color{red}1&\nicefrac12\end{array}\buildrel a\over=\si{\micro\ohm}\]"
    )
    [shown] = render_html([entries[0].content])
    assert (shown.question.count("<math"), shown.warnings) == (3, ())


def test_tables_and_listings_keep_their_shape():
    [entry] = read_exam(
        "\\question Trace.\\begin{tabular}{cc}\\hline n & $f$\\\\\\hline 1 & 2\\\\\\hline\\end{tabular}\n"
        "\\begin{lstlisting}[language=Python]\nif n % 2:\n    f()\n\\end{lstlisting}\n"
    )
    assert "| n | $f$ |\n| --- | --- |\n| 1 | 2 |" in entry.content.text
    assert entry.content.text.endswith("```\nif n % 2:\n    f()\n```")


def test_what_only_the_teachers_copy_prints_is_the_solution():
    entries = read_exam(
        r"\question Add 2 and 2. \ifsolutions Four.\else\vspace{2cm}\fi \question Add 1 and 2. \sol{Three.}",
        r"\newif\ifsolutions \newcommand{\sol}[1]{}",
    )
    assert [(each.content.text, each.content.solution) for each in entries] == [
        ("Add 2 and 2.", "Four."),
        ("Add 1 and 2.", "Three."),
    ]


@pytest.mark.parametrize(
    ("typed", "warning"),
    [
        (r"\begin{tikzpicture}\draw (0,0);\end{tikzpicture}", "drawing"),
        (r"\includegraphics{gone}", "gone"),
        (r"\input{gone}", "gone"),
        (r"\mystery", "mystery"),
        (r"$\mystery$", "mystery"),
        (r"\def\a{\a}\a", "uses itself"),
    ],
)
def test_a_loss_is_warned_of_on_its_question(typed, warning):
    first, second = read_exam(f"\\question Explain it.\n\n{typed}\n\n\\question Define mass.")
    assert warning in " ".join(first.warnings)
    assert not second.warnings


def test_a_file_outside_the_upload_is_not_read(tmp_path):
    (outside := tmp_path / "outside.tex").write_text("Private")
    [entry] = read_exam(rf"\question Explain \input{{{outside}}}")
    assert entry.content.text == "Explain"
    assert "not in the upload" in entry.warnings[0]


def test_a_zip_gives_included_files_once_with_their_figures():
    reading = read_zip(
        {
            "a/one.tex": r"\question Name \thing. \includegraphics{plot} \includegraphics{photo.eps}",
            "b/main.tex": write_document(
                r"\begin{questions}\input{../a/one}\end{questions}", r"\usepackage{own}\graphicspath{{figs/}}"
            ),
            "b/own.sty": r"\newcommand\thing{the curve}",
            "b/figs/plot.pdf": draw("PDF"),
            "b/figs/photo.png": draw("PNG"),
        }
    )
    [entry] = reading.entries
    assert entry.content.text.startswith("Name the curve.")
    assert not entry.warnings
    assert sorted(Image.open(io.BytesIO(data)).width for data in reading.images.values()) == [72, 240]


def test_an_included_file_comes_once_from_a_zip_that_holds_other_formats():
    files = {"main.tex": write_document(r"\input{one}"), "one.tex": r"\question Define mass."}
    reading = read_zip(files | {"more.gift": "Ice floats. {T}"})
    assert [entry.content.text for entry in reading.entries] == ["Define mass.", "Ice floats."]


def test_a_declared_code_page_is_used():
    text = write_document(
        r"\begin{questions}\question Co to łuk?\end{questions}", r"\usepackage[latin2]{inputenc}"
    )
    assert read_file(text.encode("latin2"), "exam.tex").entries[0].content.text == "Co to łuk?"


def test_auto_multiple_choice():
    rocks, mean, why = read(AMC, r"\usepackage{automultiplechoice}").entries
    assert (rocks.content.type, list_choices(rocks)) == ("multiple_answer", ["*Basalt", "Chalk"])
    assert (rocks.category, rocks.labels.points, rocks.content.shuffle) == (("rocks",), 2, False)
    assert (rocks.content.solution, rocks.content.passage) == ("It cooled.", None)
    assert (mean.content.answer, mean.content.tolerance) == ("3.5", "0.1")
    assert (why.content.type, why.labels.points, why.content.passage.text) == ("essay", 3, "A die is thrown.")


def test_every_type_of_moodle_sty():
    multi, truth, number, short, pairs, cloze, essay = read(MOODLE, r"\usepackage{moodle}").entries
    assert (list_choices(multi), multi.content.choices[1].feedback) == (["*2", "4", "*5"], "Even, so no")
    assert (multi.category, multi.labels.points, essay.labels.points) == (("Unit", "Week"), 2, 5)
    assert [each.content.answer for each in (truth, number, short)] == ["False", "1.4", "Sun"]
    assert (number.content.tolerance, short.content.alternatives) == ("0.1", ("Sol",))
    assert [(each.text, each.match) for each in pairs.content.choices] == [("H", "1"), ("He", "2"), ("", "3")]
    assert (cloze.content.text, cloze.content.gaps) == ("Ice is [[1]].", (Gap(("cold",), ("cold", "hot")),))
    assert essay.content.solution == "Wants a reason."


@pytest.mark.parametrize("body", [r"\def\a{\a\a}\a", r"\def\a#1{\a{#1#1}}\a x", "{" * 300, r"\sol{" * 60])
def test_endless_growth_is_refused(body):
    with pytest.raises(OverLimit, match=r"exam\.tex: .*limit"):
        read_exam(rf"\question Explain. {body}")


def test_damaged_latex_gives_a_reading_or_a_clear_error():
    chance = random.Random(1)
    readings = 0
    for _ in range(100):
        text = chance.choice([f"\\begin{{questions}}{EXAM}", AMC, MOODLE])
        for _ in range(chance.randint(1, 8)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(DAMAGE.split()) + " " + text[at + chance.randint(0, 9) :]
        with suppress(Invalid):
            readings += bool(read(text).entries)
    assert readings > 70


@pytest.mark.parametrize(
    ("inside", "after"),
    [
        (r"{\renewcommand\gas{argon}\gas}", "neon"),
        (r"\begin{center}\def\gas{argon}\gas\end{center}", "neon"),
        (r"{\gdef\gas{argon}\gas}", "argon"),
        (r"{\def\gas{x}{\global\def\gas{argon}\gas}}", "argon"),
    ],
)
def test_a_macro_changed_inside_a_group_is_itself_again_after_it(inside, after):
    first, second = read_exam(rf"\question Name {inside} \question Name \gas.", r"\newcommand\gas{neon}")
    assert (first.content.text.endswith("argon"), second.content.text) == (True, f"Name {after}.")


def test_several_correct_choices_need_no_warning():
    choices = r"\CorrectChoice Neon \choice Iron \CorrectChoice Argon"
    for kind in ("choices", "checkboxes"):
        [entry] = read_exam(rf"\question Which are gases? \begin{{{kind}}} {choices} \end{{{kind}}}")
        assert [choice.correct for choice in entry.content.choices] == [True, False, True]
        assert entry.warnings == ()
