import random
import re
import subprocess
from contextlib import suppress

import pypandoc
import pytest

from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.files.archives import Archive
from testbank.zips import pack
from tests.formats.strategies import png
from tests.formats.word.writing import choices, paragraph, read, run, table


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    """A document that another program wrote."""
    folder = tmp_path_factory.mktemp("word")
    (folder / "red.png").write_bytes(png("red"))
    exam = r"""
# Algebra

1. Is $\frac{x^2}{\sqrt[3]{y_1}} \le \sum_{i=1}^{n} \sin\theta$ for H~2~O, 10^-3^ and e^kt^?

   a. $\left(a+b\right)^2$
   b. **a<b**
   c. ![Red](red.png) square

2. Read the table.

   | x | y    |
   |---|------|
   | 1 | 0.50 |

3. What is printed?

   ```
   if x:
       print(1)
   ```
"""
    command = [pypandoc.get_pandoc_path(), "-o", "exam.docx"]
    subprocess.run(command, input=exam.encode(), cwd=folder, check=True, timeout=60)
    return (folder / "exam.docx").read_bytes()


def test_equations_scripts_pictures_tables_and_code(converted):
    reading = read_file(converted, "exam.docx")
    first, second, third = reading.entries
    assert first.category == ("Algebra",)
    assert first.content.text == (
        r"Is $\frac{x^{2}}{\sqrt[3]{y_{1}}}\le \sum_{i=1}^{n}\sin \theta$"
        r" for H₂O, 10⁻³ and e${}^{\mathrm{kt}}$?"
    )
    [name] = reading.images
    assert choices(first) == [
        (r"${\left(a+b\right)}^{2}$", False),
        ("a<b", True),
        (f"![Red](images/{name}) square", False),
    ]
    assert second.content.text.endswith("| x | y |\n| --- | --- |\n| 1 | 0.50 |")
    assert third.content.text.endswith("```\nif x:\n    print(1)\n```")


@pytest.mark.parametrize(
    "look", ["<w:b/>", '<w:highlight w:val="yellow"/>', '<w:u w:val="single"/>', '<w:color w:val="FF0000"/>']
)
def test_a_marked_choice_is_right_and_its_mark_does_not_show(look):
    question = paragraph("Which?", 0) + paragraph("Oak", 1) + paragraph(run("Elm", look), 1)
    assert list(map(choices, read(question, question).entries)) == [[("Oak", False), ("Elm", True)]] * 2


def test_a_bold_equation_is_right():
    def equation(style):
        return f'<m:oMath><m:r><m:rPr><m:sty m:val="{style}"/></m:rPr><m:t>2x</m:t></m:r></m:oMath>'

    [entry] = read(paragraph("Which?", 0), paragraph(equation("i"), 1), paragraph(equation("bi"), 1)).entries
    assert choices(entry) == [("$2x$", False), ("$2x$", True)]


def test_bold_on_every_choice_or_on_one_word_is_no_key():
    everywhere = [paragraph(run(text, "<w:b/>"), 1) for text in ("Oak", "Elm")]
    stressed = [paragraph(run("It is ") + run("not", "<w:b/>"), 1), paragraph("It is", 1)]
    entries = read(paragraph("Which?", 0), *everywhere, paragraph("Which?", 0), *stressed).entries
    assert [entry.content.has_answer for entry in entries] == [False, False]


def test_tracked_changes_are_accepted():
    edited = run("Is it ") + f"<w:del>{run('cold')}</w:del><w:ins>{run('hot')}</w:ins>" + run("?")
    gone = paragraph(f"<w:del>{run('Old')}</w:del>", 0, "<w:rPr><w:del/></w:rPr>")
    reading = read(gone, paragraph(edited, 0))
    [entry] = reading.entries
    assert (entry.content.text, entry.where.endswith("(question 1)")) == ("Is it hot?", True)
    assert "tracked changes" in reading.notes[0]


@pytest.mark.parametrize(
    "key", [[["Question", "Answer"], ["1", "C"], ["2", "A"]], [["No.", "1", "2"], ["Key", "C", "A"]]]
)
def test_tables_that_lay_out_choices_and_a_key(key):
    grid = table(["a.", "Oak", "c.", "Ash"], ["b.", "Elm", "d.", "Yew"])
    first, second = read(paragraph("Which?", 0), grid, paragraph("Which?", 0), grid, table(*key)).entries
    assert choices(first) == [("Oak", False), ("Elm", False), ("Ash", True), ("Yew", False)]
    assert choices(second)[0] == ("Oak", True)


def test_what_cannot_be_read_is_flagged():
    old = '<w:r><w:object><o:OLEObject ProgID="Equation.DSMT4"/></w:object></w:r>'
    [entry] = read(paragraph(run("Solve ") + old, 0)).entries
    assert entry.content.text == "Solve [Equation not available]"
    assert "MathType" in entry.warnings[0]


def test_a_document_without_questions_says_what_to_do():
    assert "Number them" in read(paragraph("Dear all")).notes[0]


@pytest.mark.parametrize("tags", [["m:oMath", "m:box"], ["m:oMath", "m:d", "m:e"], ["w:sdt", "w:ins"]])
def test_the_deepest_nesting_allowed_is_read(tags):
    path = [tags[0], *(tags[1:] * 140)[:140]]
    nested = "".join(f"<{tag}>" for tag in path) + run("x") + "".join(f"</{tag}>" for tag in reversed(path))
    assert "x" in read(paragraph(nested, 0)).entries[0].content.text


def test_a_document_with_shuffled_parts_is_read_or_refused(converted):
    archive, chance, read_well = Archive(converted), random.Random(4), 0
    files = {
        name: archive.read(name) for name in archive.names if re.search("document|numbering|media", name)
    }
    for _ in range(120):
        name = chance.choice(["word/document.xml", "word/numbering.xml"])
        text = files[name].decode()
        names = sorted(set(re.findall(r"<(\w+:\w+)", text)))
        for old, new in zip(chance.sample(names, 2), chance.sample(names, 2), strict=True):
            text = re.sub(rf"(</?){old}\b", rf"\g<1>{new}", text)
        text = re.sub(
            r'(?<=val=")\w+', lambda found: chance.choice([found[0]] * 20 + ["", "-1", "999999"]), text
        )
        with suppress(Invalid):
            reading = read_file(pack(files | {name: text.encode()}), "exam.docx")
            assert reading.entries or reading.skipped or reading.notes
            read_well += 1
    assert read_well > 100
