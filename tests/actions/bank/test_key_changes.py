import pytest

from testbank.actions.bank.key_changes import describe_key_change
from testbank.content import Choice, Content, Gap, Part


def pick(*choices, type="multiple_choice"):
    return Content("Which?", type, tuple(Choice(each.lstrip("*"), each.startswith("*")) for each in choices))


def write(answer, **more):
    return Content("What?", answer=answer, **more)


def pair(**pairs):
    return Content("Match.", "matching", tuple(Choice(left, match=right) for left, right in pairs.items()))


def parts(**answers):
    return Content("", parts=tuple(Part(text, answer=answer) for text, answer in answers.items()))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (pick("*Paris", "Rome"), pick("Rome", "*Paris")),
        (pick("*the mitocondria", "Rome"), pick("Oslo", "*The mitochondria.")),
        (pick("*seperate", "joined"), pick("*separate", "joined")),
        (pick("*$x+1$", "$x$"), pick("*$x + 1$", "$x$")),
        (write("recieve"), write("receive", solution="It is so.")),
        (write("one", alternatives=("1",)), write("$1$", alternatives=("one",))),
        (pair(cat="mew", dog="bark"), pair(dog="bark", cat="mew")),
        (parts(Speed="4", Mass="2"), parts(Mass="2", Speed="4")),
    ],
)
def test_the_key_is_the_same(old, new):
    assert describe_key_change(old, new) == ""


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (
            pick("*alkane", "alkene"),
            pick("alkane", "*alkene"),
            "The right choice was “alkane”; now it is “alkene”.",
        ),
        (pick("*Paris", "Rome"), pick("*Rome", "Paris"), "was “Paris”; now it is “Rome”."),
        (pick("*$2x$", "$x$"), pick("*$3x$", "$x$"), "was “$2x$”; now it is “$3x$”."),
        (pick("*typical", "rare"), pick("*atypical", "rare"), "now it is “atypical”"),
        (pick("*hypertonic", "pure"), pick("*hypotonic", "pure"), "now it is “hypotonic”"),
        (pick("a", "b"), pick("a", "*b"), "No choice was marked right; now “b” is."),
        (pick("*a", "b"), pick("*a", "*b", type="multiple_answer"), "now they are “a” and “b”."),
        (write("alkane"), write("alkene"), "The answer was “alkane”; now it is “alkene”."),
        (write("Co"), write("CO"), "now it is “CO”"),
        (write("4"), write("-4"), "now it is “-4”"),
        (write("1.5"), write("15"), "now it is “15”"),
        (write("4"), write("4", tolerance="0.1"), "now it is “4 ± 0.1”"),
        (
            write("True", type="true_false"),
            write("False", type="true_false"),
            "was “True”; now it is “False”",
        ),
        (
            pair(cat="bark", dog="mew"),
            pair(cat="mew", dog="bark"),
            "“cat” went with “bark”; now it goes with “mew”.",
        ),
        (
            pick("b", "a", type="ordering"),
            pick("a", "b", type="ordering"),
            "was “b”, “a”; now it is “a”, “b”.",
        ),
        (*(Content("[[1]]", "cloze", gaps=(Gap((n,)),)) for n in "12"), "gap 1 was “1”; now it is “2”."),
        (parts(Speed="4", Mass="2"), parts(Speed="4", Mass="3"), "part (b) was “2”; now it is “3”."),
    ],
)
def test_a_changed_key_is_put_into_words(old, new, said):
    assert said in describe_key_change(old, new)
