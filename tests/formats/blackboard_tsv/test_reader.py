import csv
import io
import random

import pytest

from testbank.content import Choice, Content, Gap
from testbank.formats import blackboard_tsv
from testbank.formats.detect import read_file
from testbank.formats.files.source import Source

SOUND = "MC|Which?|x|Correct|y|INCORRECT"
PICKS = (Choice("x", True), Choice("y"))
KINDS = {
    SOUND: Content("Which?", "multiple_choice", PICKS),
    "MA|Which?|x|correct|y|incorrect||incorrect": Content("Which?", "multiple_answer", PICKS),
    "mc|Which?||x|correct||y|incorrect": Content("Which?", "multiple_choice", PICKS),
    "MC|Which?|x|correct|y|correct": Content(
        "Which?", "multiple_choice", PICKS, solution="Also marked correct: y"
    ),
    "TF|So.|FALSE": Content("So.", "true_false", answer="False"),
    "ESS|<p>Say <b>why</b></p>|Thus, so": Content("Say **why**", "essay", answer="Thus, so"),
    "SR|Why?|So": Content("Why?", "short_answer", answer="So"),
    "FIL|Send it": Content("Send it", "essay"),
    "ORD|Sort|b|a": Content("Sort", "ordering", (Choice("b"), Choice("a"))),
    "MAT|Pair|a|1||2": Content("Pair", "matching", (Choice("a", match="1"), Choice("", match="2"))),
    'FIB|"Who" is it?|007|"Bond"': Content('"Who" is it?', answer="007", alternatives=('"Bond"',)),
    "NUM|Half?|0.50|0.010": Content("Half?", "numerical", answer="0.50", tolerance="0.010"),
    "NUM|Wide?|０．５": Content("Wide?", "numerical", answer="0.5"),
    "NUM|Many?|12,000|0": Content("Many?", "numerical", answer="12,000"),
    "FIB_PLUS|[b] in v[0] [a]|a|1|one||b|a": Content(
        "[[1]] in v[0] [[2]]", "cloze", gaps=(Gap(("a",)), Gap(("1", "one")))
    ),
    "FIB_PLUS|[a] [b]|a|1|b|2": Content("[[1]] [[2]]", "cloze", gaps=(Gap(("1",)), Gap(("2",)))),
    "JUMBLED_SENTENCE|[a] [b]|up|a|b||down": Content(
        "[[1]] [[2]]", "cloze", gaps=(Gap(("up",), ("up", "down")),) * 2
    ),
    "QUIZ_BOWL|It is red|what|who|Mars": Content("It is red", answer="Mars"),
    "QUIZ_BOWL|It is red|name||Mars": Content("It is red", answer="Mars"),
}


def source(*rows):
    return Source("\n".join(rows).replace("|", "\t").encode(), "pool.txt")


def contents(reading):
    return [entry.content for entry in reading.entries]


@pytest.mark.parametrize("row", KINDS)
def test_each_kind(row):
    assert contents(blackboard_tsv.read(source(row + "|||"))) == [KINDS[row]]


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
@pytest.mark.parametrize("delimiter", "\t,;")
def test_saved_by_a_spreadsheet(quoting, delimiter):
    rows = [["Type", "Question"], *(row.split("|") for row in KINDS), ["ESS", "One\nmore"]]
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, quoting=quoting).writerows(
        row + [""] * (12 - len(row)) for row in rows
    )
    reading = read_file(file.getvalue().encode("utf-16"), "pool.txt")
    assert contents(reading) == [*KINDS.values(), Content("One  \nmore", "essay")]
    assert (reading.format, reading.skipped, len(reading.notes)) == ("blackboard-tsv", [], 1)


def test_text_survives():
    texts = ["<class 'int'>", "a<b", "0.50", '"x"', '""', r"$\frac{1}{2}$", "{}", "correct"]
    row = "MC|Which?|" + "|incorrect|".join(texts) + "|correct"
    (found,) = contents(read_file(source(row).data, "pool.txt"))
    assert [choice.text for choice in found.choices] == texts


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("OP|Do you agree?", "opinion"),
        ("CALC|What is x?|2", "not a Blackboard question type"),
        ("MC Which? x correct y incorrect", "no tabs"),
        ("MC|Which?|x|right|y|incorrect", "“right”"),
        ('MC|"Which?|x|correct|y', "followed by nothing"),
        ("TF|So.|perhaps", "true or false"),
        ("NUM|Many?|ten", "not a number"),
        ("MAT|Pair|a|1|b", "pair up"),
        ("FIB_PLUS|[a]|b|1", "not in the text"),
        ("ESS", "no text"),
    ],
)
def test_a_bad_row_is_reported_and_blocks_nothing(row, cause):
    reading = blackboard_tsv.read(source(SOUND, row, "", SOUND))
    assert contents(reading) == [KINDS[SOUND]] * 2
    (skipped,) = reading.skipped
    assert (skipped.where, cause in skipped.reason) == ("pool.txt, line 2", True)


def test_a_row_broken_over_lines_is_one_question():
    reading = blackboard_tsv.read(source("MC|Look.", "Which?|x|correct|y|incorrect"))
    assert contents(reading) == [Content("Look.  \nWhich?", "multiple_choice", PICKS)]
    assert "joined" in reading.entries[0].warnings[0]


def test_a_spreadsheet_with_the_same_codes_is_not_taken():
    assert blackboard_tsv.recognise(source("Type|Question|A|B|Key", "MC|Which?|x|y|A", "TF|So.|||true")) == 0
    assert blackboard_tsv.recognise(source("TF|So.|true", "ESS|Why?")) == 0.9


def test_every_mangled_row_is_read_or_reported():
    chance = random.Random(4)
    cells = [*"|".join(KINDS).split("|"), "", "", '"', '""', "[", "<p", "$", "\\("]
    for _ in range(500):
        rows = [row.split("|") for row in chance.sample(list(KINDS), 6)]
        for row in rows:
            at = chance.randrange(1, len(row) + 1)
            row[at : at + chance.randrange(3)] = chance.sample(cells, chance.randrange(3))
        file = source(*("|".join(row) + "|" for row in rows))
        reading = blackboard_tsv.read(file)
        assert 0 <= blackboard_tsv.recognise(file) <= 1
        assert len(reading.entries) + len(reading.skipped) == len(rows)


def test_spot_facts(shared):
    def first(name):
        return read_file((shared / "corpus/blackboard-tsv" / name).read_bytes(), name).entries[0]

    blood = first("biology-blood-types.txt").content.choices
    assert (len(blood), [each.text for each in blood if each.correct]) == (
        4,
        ["Type O blood", "Type A blood"],
    )
    dilution = first("biology-dilution-numeric.txt").content
    assert (float(dilution.answer), float(dilution.tolerance)) == (30, 0.9)
    assert all("\\frac" in choice.text for choice in first("biology-mathml.txt").content.choices)
    assert "several choices" in first("generator-sample.txt").warnings[0]
