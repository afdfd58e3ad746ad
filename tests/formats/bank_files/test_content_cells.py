import pytest

from testbank.content import Choice, Gap
from testbank.errors import Invalid
from testbank.formats.bank_files.content_cells import read_content


def read(kind="", choices="", answer="", text="Question", solution=""):
    return read_content(text, kind, choices, answer, solution)


@pytest.mark.parametrize(
    ("kind", "choices", "answer", "right"),
    [
        ("multiple_choice", "x\ny\nz", "y", [1]),
        ("multiple_choice", "x\ny\nz", "(c)", [2]),
        ("multiple_choice", "B\nA", "A", [1]),
        ("multiple_choice", "a; b\na\nb", "a; b", [0]),
        ("multiple_choice", "True\nFalse\nNeither", "FALSE", [1]),
        ("Multiple choice", "x\ny", "", []),
        ("multiple_answer", "x\ny\nz", "x\nz", [0, 2]),
        ("multiple_answer", "$f(x;y)$\ny\nz", "$f(x;y)$; z", [0, 2]),
        ("multiple_answer", "p; q\ny\nz", "p; q\ny", [0, 1]),
        ("multiple_answer", "x\ny\nz", "A, c", [0, 2]),
    ],
)
def test_the_key_is_marked_on_the_choices(kind, choices, answer, right):
    content, warnings = read(kind, choices, answer)
    assert [place for place, choice in enumerate(content.choices) if choice.correct] == right
    assert (content.answer, warnings) == ("", ())


@pytest.mark.parametrize(
    ("choices", "answer", "key"),
    [("", "TRUE", "True"), ("", "f", "False"), ("", "Yes.", "True"), ("", "0", "False"), ("", "", ""),
     ("False\nTrue", "B", "True"), ("True\nFalse", "false", "False")],
)  # fmt: skip
def test_true_false(choices, answer, key):
    content, _ = read("True/False", choices, answer)
    assert (content.type, content.choices, content.answer) == ("true_false", (), key)


@pytest.mark.parametrize(
    ("typed", "answer", "tolerance"),
    [
        ("0.50 ± 0.010", "0.50", "0.010"),
        ("1,5+/-2%", "1,5", "2%"),
        ("±2", "±2", ""),
        ("$1 ± 2$", "$1 ± 2$", ""),
    ],
)
def test_numerical_is_kept_as_typed(typed, answer, tolerance):
    content, _ = read("numerical", answer=typed)
    assert (content.answer, content.tolerance) == (answer, tolerance)


def test_matching():
    content, _ = read("matching", "$x -> 0$ -> zero\n`p -> q`->pointer\n$5 -> $6\n-> spare")
    assert [(choice.text, choice.match) for choice in content.choices] == [
        ("$x -> 0$", "zero"),
        ("`p -> q`", "pointer"),
        ("$5", "$6"),
        ("", "spare"),
    ]


@pytest.mark.parametrize(("kind", "choices"), [("matching", "a -> b"), ("ordering", "x\ny")])
def test_a_spare_answer_is_kept_in_the_solution(kind, choices):
    content, warnings = read(kind, choices, "See notes", solution="Why")
    assert (content.answer, content.solution) == ("", "See notes\n\nWhy")
    assert "moved to the solution" in warnings[0]


@pytest.mark.parametrize("answer", ["y; z; x", "B, C, A"])
def test_an_answer_that_gives_the_order_is_followed(answer):
    content, warnings = read("ordering", "x\ny\nz", answer)
    assert content.choices == (Choice("y"), Choice("z"), Choice("x"))
    assert "order that the answer gives" in warnings[0]


@pytest.mark.parametrize(
    ("text", "answer"), [("[[1]] and [[2]]", "a\nb"), ("___ and _____", "a; b"), (r"\_\_\_ and ___", "a;b")]
)
def test_cloze(text, answer):
    content, _ = read("cloze", answer=answer, text=text)
    assert (content.text, content.answer) == ("[[1]] and [[2]]", "")
    assert content.gaps == (Gap(("a",)), Gap(("b",)))


def test_cloze_without_a_key():
    assert read("cloze", text="[[1]] but not ____")[0].gaps == (Gap(),)


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        ({"choices": "x\ny", "answer": "x"}, "multiple_choice"),
        ({"choices": "p -> q\nq -> p", "answer": "B"}, "multiple_choice"),
        ({"choices": "x\ny", "answer": "x;y"}, "multiple_answer"),
        ({"choices": "a -> b\nc -> d"}, "matching"),
        ({"choices": "True\nFalse"}, "true_false"),
        ({"answer": "false"}, "true_false"),
        ({"answer": "2.5 ± 0.1"}, "numerical"),
        ({"text": "A [[1]]"}, "cloze"),
        ({"text": "What is `x[[1]]`?"}, "short_answer"),
    ],
)
def test_a_missing_type_is_inferred(cells, kind):
    assert read(**cells)[0].type == kind


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (("riddle",), "type: “riddle” is not a question type"),
        (("multiple_choice", "x\ny", "C"), "answer: “C” matches no choice"),
        (("multiple_answer", "x\ny", "x;w"), "answer: “x;w” matches no choice"),
        (("multiple_choice", "x\ny", "x;y"), "choices: Several"),
        (("multiple_choice", "x;y", "x"), "choices: There is only one choice"),
        (("essay", "x\ny"), "choices: .* has no choices"),
        (("true_false", "", "maybe"), "answer: .* True or False"),
        (("numerical", "", "2 ±"), "answer: .* no tolerance"),
        (("matching", "a - b"), "choices: .* not a pair"),
        (("matching", "a -> b -> c"), "choices: .* several arrows"),
        (("cloze", "", "a"), "text: .* at least one gap"),
        (("cloze", "", "a", "[[1]] [[2]]"), "answer: .* Gaps in the text: 2. Answers: 1"),
        (("cloze", "", "", "[[1]] [[3]]"), "text: Gap 2 is not marked"),
        (("", "x\n" * 60_000), "text: .* the limit is 50,000"),
    ],
)
def test_mistakes_name_their_column(cells, message):
    with pytest.raises(Invalid, match=message):
        read(*cells)
