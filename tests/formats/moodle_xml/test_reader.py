import base64

import pytest

from testbank.content import Choice, Gap
from testbank.formats.detect import read_file
from tests.formats.strategies import png


def question(kind, text="Why?", inside="", form="html"):
    stem = f'<questiontext format="{form}"><text><![CDATA[{text}]]></text></questiontext>'
    return f'<question type="{kind}">{stem}{inside}</question>'


def answer(text, weight, inside=""):
    return f'<answer fraction="{weight}"><text><![CDATA[{text}]]></text>{inside}</answer>'


def read(*questions):
    return read_file(f"<quiz>{''.join(questions)}</quiz>".encode(), "quiz.xml")


def content(*args, **kwargs):
    (entry,) = read(question(*args, **kwargs)).entries
    return entry.content


@pytest.mark.parametrize("kind", ["multichoice", "oumultiresponse", "multichoiceset"])
def test_weights_need_not_add_up(kind):
    found = content(kind, inside="".join(map(answer, "abcd", [33, "33,3", 33.33333, -50])))
    assert (found.type, [c.correct for c in found.choices]) == ("multiple_answer", [True, True, True, False])


def test_what_cannot_be_read_is_reported_and_blocks_nothing():
    kinds = ["calculated", "novel", "description", "essay"]
    reading = read(question("numerical", inside=answer("ten", 100)), *map(question, kinds))
    assert [entry.content.type for entry in reading.entries] == ["essay"]
    for word, skipped in zip(["ten", "calculated", "novel"], reading.skipped, strict=True):
        assert word in skipped.reason
    assert "Why?" in reading.notes[0]


def test_numbers_keep_zeros_and_units():
    unit = "<units><unit><multiplier>1</multiplier><unit_name>m</unit_name></unit></units>"
    found = content("numerical", inside=answer("0.50", 100, "<tolerance>0.010</tolerance>") + unit)
    assert (found.answer, found.tolerance, found.solution) == ("0.50", "0.010", "Unit: m.")


def test_each_field_has_its_own_images():
    def file(colour):
        return f'<file name="a b.png" path="/">{base64.b64encode(png(colour)).decode()}</file>'

    image = '<img src="@@PLUGINFILE@@/a%20b.png">'
    feedback = f"<feedback><text><![CDATA[{image}]]></text>{file('green')}</feedback>"
    choices = answer(image, 100, file("red")) + answer(image, 0, file("blue") + feedback)
    assert len(content("multichoice", inside=choices).image_names) == 3


@pytest.mark.parametrize(
    ("gap", "expected"),
    [
        ("{1:SA:=007~%50%7~*#No}", Gap(("007",))),
        ("{:NM:=0.50:0.01}", Gap(("0.50",), tolerance="0.01")),
        ("{2:MCVS:a#No~%100%b}", Gap(("b",), ("a", "b"))),
        ("{1:MULTIRESPONSE_H:%33%a~%33%b~c}", Gap(("a", "b"), ("a", "b", "c"))),
        (r"{1:MC:=\(\frac{1}{2}\)~\(x^{2\}\)}", Gap((r"$\frac{1}{2}$",), (r"$\frac{1}{2}$", "$x^{2}$"))),
    ],
)
def test_gaps(gap, expected):
    found = content("cloze", rf"\(x^{{2}}\) is {gap}.")
    assert (found.text, found.gaps) == ("$x^{2}$ is [[1]].", (expected,))


@pytest.mark.parametrize(("kind", "tag"), [("gapselect", "selectoption"), ("ddwtos", "dragbox")])
def test_a_gap_offers_its_group(kind, tag):
    options = "".join(
        f"<{tag}><text>{t}</text><group>{g}</group></{tag}>" for t, g in ["a1", "b1", "c2", "d2"]
    )
    found = content(kind, "[[4]] or [[1]]", options)
    assert (found.text, found.gaps) == ("[[1]] or [[2]]", (Gap(("d",), ("c", "d")), Gap(("a",), ("a", "b"))))


def test_plug_ins():
    assert content("ordering", inside=answer("b", 2) + answer("a", 1)).choices == (Choice("a"), Choice("b"))
    assert content("gapfill", "A [cat|dog].", "<answerdisplay>gapfill</answerdisplay>").gaps == (
        Gap(("cat", "dog")),
    )
    pair = "<subquestion><text>a</text><answer><text>&lt;b>b&lt;/b></text></answer></subquestion>"
    assert content("ddmatch", inside=pair).choices == (Choice("a", match="**b**"),)
    rows = "".join(f'<row number="{n}"><optiontext><text>s{n}</text></optiontext></row>' for n in (1, 2))
    rows += '<weight rownumber="2" columnnumber="1"><value>1.000</value></weight>'
    assert content("kprime", inside=rows).choices == (Choice("s1"), Choice("s2", True))


def test_categories_and_tags():
    category = '<question type="category"><category><text>$course$/top/A//B/C</text></category></question>'
    tags = (
        "<tags><tag><text>bloom:3</text></tag><tag><text>hard</text></tag><tag><text>2019</text></tag></tags>"
    )
    reading = read(category, question("essay", inside=f"<idnumber>007</idnumber>{tags}"))
    (entry,) = reading.entries
    assert (entry.category, entry.id, entry.labels.bloom) == (("A/B", "C"), "007", 3)
    assert (entry.labels.rating, reading.notes) == ("hard", ["These tags were not kept: 2019."])
