"""Questions that only their arrangement, or a package behind the author's own, shows."""

import pytest

from tests.formats.latex.test_latex import list_choices, read, read_zip, write_document

AMC = r"\usepackage{automultiplechoice}"


def test_moodle_restyled_by_the_authors_package():
    style = r"""\RequirePackage[draft]{moodle}
    \renewenvironment{quiz}[2][]{\my@start}{\my@end}
    \RenewEnviron{numerical}[2][]{\my@print\BODY}"""
    body = r"\begin{quiz}{Sums}\begin{numerical}[]{One} What is $2+3$? \item[] 5\end{numerical}\end{quiz}"
    [entry] = read_zip({"a.tex": write_document(body, r"\usepackage{mine}"), "mine.sty": style}).entries
    assert (entry.content.answer, entry.category) == ("5", ("Sums",))


def test_a_question_that_a_program_writes_is_listed_as_skipped():
    reading = read(r"\element{halves}{Halve \py{n}. \pyc{ask(n)}}", AMC)
    [skipped] = reading.skipped
    assert "halves" in skipped.where
    assert "Halve" in skipped.excerpt[0]


def test_a_box_label_is_the_choice_that_has_no_text():
    choices = r"\begin{choices}\correctchoice[8]{}\wrongchoice[X]{ten}\end{choices}"
    [entry] = read(rf"\begin{{question}}{{a}}Bits in a byte?{choices}\end{{question}}", AMC).entries
    assert list_choices(entry) == ["*8", "ten"]


def test_questions_side_by_side_in_a_table():
    body = r"""\begin{tabular}{l|l} Question 1 (2 points) & Question 2 (3 points) \\
    Expand $(x+1)^2$. & Factor $x^2-1$. \\ \end{tabular}

    Question 3 (4 points) Solve $x=2x$."""
    assert [(entry.content.text[:6], entry.labels.points) for entry in read(body).entries] == [
        ("Expand", 2),
        ("Factor", 3),
        ("Solve ", 4),
    ]


def test_a_table_of_scores_holds_no_questions():
    body = r"""\begin{tabular}{l|l} Question 1 & Question 2 \\ /5 & /5 \end{tabular}
    \begin{enumerate}\item Define mass. \item Define weight.\end{enumerate}"""
    assert [entry.content.text for entry in read(body).entries] == ["Define mass.", "Define weight."]


@pytest.mark.parametrize(("room", "parts"), [(r"\room", 4), (r"\vfill", 4), (r"\vspace{2mm}", 0)])
def test_items_with_room_to_write_are_parts(room, parts):
    items = "".join(rf"\item {name} {room} " for name in ("iron", "gold", "tin", "lead"))
    body = rf"""\begin{{enumerate}}\item Which symbol stands for: \begin{{enumerate}}{items}\end{{enumerate}}
    \item What is an alloy?\end{{enumerate}}"""
    first, _ = read(body, r"\newcommand{\room}{\vspace{0.6in}}").entries
    assert (len(first.content.parts), len(first.content.choices)) == (parts, 4 - parts)


def test_a_sections_model_is_the_passage_of_its_questions():
    asked = r"\begin{enumerate}\item Find the mean.\item Find the variance.\end{enumerate}"
    body = rf"""\section{{Walks}} A walk follows $$y_t = y_{{t-1}} + u_t$$ {asked}
    \section{{Noise}} Consider a fair die. {asked} \section{{Rest}} Answer briefly. {asked}"""
    passages = [entry.content.passage for entry in read(body).entries]
    assert [passage and passage.text[:6] for passage in passages] == ["A walk"] * 2 + ["Consid"] * 2 + [
        None
    ] * 2
