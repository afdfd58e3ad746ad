import random
import re
from contextlib import suppress

import pytest

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.rtf import syntax
from testbank.formats.rtf.document import RtfFile
from tests.formats.strategies import png
from tests.formats.word.writing import choices

HEADER = (
    r"{\rtf1\ansi\ansicpg1251{\fonttbl{\f0 Times;}{\f1\fcharset2 Symbol;}{\f2\fcharset128 Mincho;}}"
    r"{\colortbl;\red255\green0\blue0;\red0\green0\blue0;}{\stylesheet{\s1 heading 1;}}{\info{\title Old}}"
)
EXAM = rf"""\pard\s1 Trees\par{{\header Spring term\par}}
\pard{{\listtext 1.\tab}}Is H{{\sub 2}}O {{\field{{\*\fldinst EQ \\f(1,2)}}{{\fldrslt}}}} or
 {{\mmath{{\*\moMath{{\mrad{{\mradPr{{\mdegHide on}}}}{{\mdeg}}{{\me{{\mr x}}}}}}}}
{{\mmathPict{{\pict 00}}}}}}?
{{\*\shppict{{\pict\pngblip {png("red").hex()}}}}}{{\nonshppict{{\pict\wmetafile8 00}}}}\par
\trowd\pard\intbl a.\cell Oak\cell c.\cell Ash\cell\row
\trowd\pard\intbl b.\cell Elm\cell d.\cell Yew\cell\row
\pard ANS: C\tab PTS: 2\par
2. Read {{\deleted no }}the table.{{\footnote In metres.}}\par
\pard\intbl x\cell y\cell\row\pard\intbl 1\cell 0.5\cell\row\pard\par"""


def write(body):
    return f"{HEADER}{body}}}".encode()


def test_an_exam_with_formulas_a_picture_and_tables():
    reading = read_file(write(EXAM), "e.rtf")
    first, second = reading.entries
    [name] = reading.images
    assert first.content.text == rf"Is H₂O $\frac{{1}}{{2}}$ or $\sqrt{{x}}$?![Image](images/{name})"
    assert choices(first) == [("Oak", False), ("Elm", False), ("Ash", True), ("Yew", False)]
    assert (first.category, first.labels.points) == (("Trees",), 2)
    assert second.content.text == "Read the table. (In metres.)\n\n| x | y |\n| --- | --- |\n| 1 | 0.5 |"


@pytest.mark.parametrize(
    ("written", "text"),
    [
        (r"\'e4\'e0", "да"),
        (r"{\f2 \'95\\\'8e\'a6}", "表示"),
        (r"{\f1 a\'b3}b", "α≥b"),
        (r"\u945?\u946\'3f!", "αβ!"),
        (r"{\uc2\u20013\'d6\'d0}\u955?x", "中λx"),
        (r"\u-10187?\u-9147?", "\U0001d445"),
        (r"a{\*\unknown b}{\v c}\{d\}", "a{d}"),
        (r"a\par}b\par", "a b"),
        (r"{\mmath{\*\moMath}a\par b", "b"),
    ],
)
def test_characters(written, text):
    assert " ".join(block.text for block in RtfFile(write(written), "e").to_document().blocks) == text


@pytest.mark.parametrize(
    ("look", "is_key"), [("b", True), ("cf1", True), ("highlight1", True), ("ul", True), ("cf2", False)]
)
def test_a_marked_choice_is_right(look, is_key):
    [entry] = read_file(write(rf"1. Which?\par a) Oak\par b) {{\{look} Elm}}\par"), "e.rtf").entries
    assert choices(entry) == [("Oak", False), ("Elm", is_key)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1251"])
def test_characters_that_were_not_escaped(encoding):
    [entry] = read_file(f"{HEADER}1. Что такое дуб?}}".encode(encoding), "e.rtf").entries
    assert entry.content.text == "Что такое дуб?"


def test_a_file_cut_short_or_past_a_limit_is_refused(monkeypatch):
    with pytest.raises(Invalid, match="cut short"):
        read_file(write(EXAM)[:-9], "e.rtf")
    with pytest.raises(Invalid, match="nested more than 100"):
        read_file(write("{" * 200), "e.rtf")
    monkeypatch.setattr(syntax, "MAX_TOKENS", 50)
    with pytest.raises(Invalid, match="more than 50 codes"):
        read_file(write(EXAM), "e.rtf")


def test_a_damaged_file_is_read_or_refused():
    chance, read_well = random.Random(1), 0
    tokens = re.findall(r"\\[a-zA-Z]+-?\d* ?|[^\\{}]+|.", write(EXAM).decode(), re.DOTALL)
    strays = [
        r"{",
        r"}",
        r"\bin9",
        r"\bin-1",
        r"\u-1",
        r"\uc99",
        r"\itap99",
        r"\nestcell",
        r"\nestrow",
        r"\row",
        r"{\shp",
        r"{\object",
        r"{\field",
        r"\'",
        r"\cf-4",
        r"\f7",
        r"\fs0",
    ]
    for _ in range(300):
        damaged = list(tokens)
        for _ in range(4):
            at = chance.randrange(2, len(damaged))
            damaged[at : at + chance.randrange(3)] = [chance.choice(chance.choice([tokens, strays])) + " "]
        with suppress(Invalid):
            reading = read_file("".join(damaged).encode(), "e.rtf")
            assert reading.entries or reading.skipped or reading.notes
            read_well += 1
    assert read_well > 250
