"""R that only lists and shuffles the choices is read, and any other is skipped."""

import random

import pytest

from tests.formats.latex.test_latex import list_choices
from tests.formats.rexams.test_rexams import read

LISTS = """texts <- paste(c("Mars", "Io (a moon) #1", "Sun")) # the second is right
right <- c(F, TRUE, rep(FALSE, 1))
"""
SHUFFLE = "o <- sample(1:3); texts <- texts[o]\n"
QUESTION = 'Which is a moon?\n\n```{r, results = "asis"}\nanswerlist(texts, markup = "markdown")\n```'
META = "extype: schoice\nexsolution: `r mchoice2string(right, single = TRUE)`"


@pytest.mark.parametrize("rest", ["", SHUFFLE + "right <- right[o]"])
def test_listed_choices_keep_their_key(rest):
    [entry] = read(QUESTION, META, chunk=LISTS + rest).entries
    assert [choice[0] for choice in list_choices(entry)] == ["M", "*", "S"]


@pytest.mark.parametrize(
    "rest",
    [
        SHUFFLE,
        SHUFFLE + "right <- right[sample(1:3)]",
        "right <- !right",
        "right[1] <- TRUE",
        "right <- right[c(2, 1, 3)]",
        'texts <- paste(texts, "x")',
        "if (runif(1) > 0.5) right <- c(T, F, F)",
        "right <- " + "c(" * 500,
    ],
)
def test_anything_more_is_skipped(rest):
    reading = read(QUESTION, META, chunk=LISTS + rest)
    assert not reading.entries
    assert "computes with R" in reading.skipped[0].reason


def test_damaged_programs_give_a_question_or_a_reason():
    chance, program = random.Random(1), LISTS + SHUFFLE + "right <- right[o]"
    for _ in range(100):
        at = chance.randrange(len(program))
        damaged = program[:at] + chance.choice('()[]",=:\\1 ') + program[at + chance.randrange(4) :]
        reading = read(QUESTION, META, chunk=damaged)
        assert len(reading.entries) + len(reading.skipped) == 1
