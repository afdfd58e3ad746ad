import datetime
import io
import re
import zipfile
from dataclasses import replace
from string import Formatter

import pytest
from pypdf import PdfReader

from testbank.content import BLOOM_LEVELS, Content
from testbank.errors import Invalid
from testbank.printing import Exam, Item, Layout, Section, key_pdf, paper_pdf, problems, web, word
from testbank.printing.fonts import needs_system_fonts
from testbank.printing.languages import ENGLISH, LANGUAGES, get_language
from testbank.printing.latex.paper import paper_latex
from testbank.printing.pdf.answer_sheet import answer_sheet_pdf
from testbank.printing.pdf.print_check import require_font
from testbank.printing.pdf.specification import specification_pdf
from testbank.printing.type_sections import describe_type_section, translate_section
from tests.backups.documents import read_document
from tests.printing.samples import EVERY_TYPE, beyond_the_margins, text_of
from tests.printing.word_reader import Document, W
from tests.printing.word_reader import text_of as text_of_part
from tests.support.needs import require

TRANSLATIONS = [code for code in LANGUAGES if code != "en"]
FILLER = "000"  # in place of the author's own text, so that every word that is printed is ours


def list_texts(code):
    return Layout(language=code).list_words()


def list_words(text):
    return set(re.findall(r"[^\W\d_]{2,}", re.sub(r"\{\w+\}", " ", text).lower()))


def hide_words(content):
    def hide(*texts):
        return tuple(f"{FILLER}{number}" if text else "" for number, text in enumerate(texts))

    return replace(
        content,
        text="[[1]] [[2]] [[3]]" if content.gaps else FILLER,
        choices=tuple(
            replace(
                one, text=one.text and f"1{n}", match=one.match and f"2{n}", feedback=one.feedback and "3"
            )
            for n, one in enumerate(content.choices)
        ),
        answer=content.answer if content.type == "true_false" else hide(content.answer)[0],
        solution=hide(content.solution)[0],
        alternatives=hide(*content.alternatives),
        gaps=tuple(
            replace(gap, answers=hide(*gap.answers), options=hide(*gap.options)) for gap in content.gaps
        ),
    )


def make_exam(code):
    """Make an exam that calls for every kind of fixed word."""
    layout = Layout(language=code, marks_table=True)
    items = [
        Item(
            hide_words(content),
            1 + 1.5 * (n % 2),
            topic=str(n),
            bloom=n % 6 + 1,
            opens=translate_section(Section(**describe_type_section(type)), layout),
            unit=str(n // 4),
        )
        for n, (type, content) in enumerate(EVERY_TYPE.items())
    ]
    items.append(Item(Content("![0](images/0)"), 1))
    return Exam("1", "2", items, datetime.date(2027, 3, 1), 122, layout=layout, form=2, version="B")


def read_word(data):
    document = Document(data)
    return f"{document.text} {text_of_part(document.parts['word/footer1.xml'])}"


def read_latex(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        feet = [re.search(r"\\fancyfoot.*", archive.read(name).decode())[0] for name in archive.namelist()]
    text = read_document("latex.zip", data) + re.sub(r"\\[a-zA-Z]+", " ", " ".join(feet))
    return re.sub(r"\d(cm|em|pt)\b", "", text)


def has_font(code):
    try:
        require_font(code)
    except Invalid:
        return False
    return True


@pytest.mark.parametrize("code", TRANSLATIONS)
def test_a_language_has_every_word_with_the_same_placeholders(code):
    def list_placeholders(table):
        return {name: sorted(part[1] for part in Formatter().parse(table[name]) if part[1]) for name in table}

    language = get_language(code)
    assert list_placeholders(language.words) == list_placeholders(ENGLISH.words)
    assert list_placeholders(language.phrases) == list_placeholders(ENGLISH.phrases)
    texts = list_texts(code)
    assert {name for name, text in texts.items() if not text} <= {"after_page_count"}
    assert len(set(texts["months"].split())) == 12
    assert texts["singular"] in ("one", "below two")
    assert re.fullmatch(f"{code}-[A-Z]{{2}}", language.tag)
    assert needs_system_fonts("".join(texts.values())) == (code == "zh")


def test_english_comes_first_and_names_the_levels_as_the_pages_do():
    assert next(iter(LANGUAGES.items())) == ("en", "English")
    assert {level: Layout().word(f"bloom_{level}") for level in BLOOM_LEVELS} == BLOOM_LEVELS
    with pytest.raises(Invalid, match="must be one of: en, de"):
        paper_pdf(Exam("", "", [], layout=Layout(language="tlh")))


@pytest.mark.parametrize(
    ("code", "facts", "small"),
    [
        ("en", ["1 March 2027", "1 hour 30 minutes", "1,200.5 points"], "[1.5 points]"),
        ("de", ["1. März 2027", "1 Stunde 30 Minuten", "1.200,5 Punkte"], "(1,5 Punkte)"),
        ("es", ["1 de marzo de 2027", "1 hora y 30 minutos", "1\xa0200,5 puntos"], "(1,5 puntos)"),
        ("fr", ["1er mars 2027", "1 heure 30 minutes", "1\xa0200,5 points"], "(1,5 point)"),
        ("pt", ["1º de março de 2027", "1 hora e 30 minutos", "1.200,5 pontos"], "(1,5 ponto)"),
        ("zh", ["2027年3月1日", "1小时30分钟", "1,200.5分"], "（1.5分）"),
    ],
)
def test_dates_numbers_and_plurals_follow_the_language(code, facts, small):
    layout = Layout(language=code)
    assert [value for _, value in layout.facts(datetime.date(2027, 3, 1), 90, 1200.5)] == facts
    assert layout.bracket_points(1.5) == small


def test_the_authors_own_words_win():
    layout = Layout(language="de", words={"points": "BE", "name": "{0}"}, date_text="Heute")
    assert layout.facts(datetime.date(2027, 3, 1), None, 2.5) == [("Datum", "Heute"), ("Gesamt", "2,5 BE")]
    assert layout.label("name") == "{0}: "
    assert Exam("{title}", "", [], layout=layout).key_title == "{title}: Musterlösung"


@pytest.mark.parametrize("code", ["de", "fr", "zh"])
def test_no_english_is_left_in_any_output(code):
    require(has_font(code), "there is no font for the language")
    exam = make_exam(code)
    pdfs = [write(exam) for write in (paper_pdf, key_pdf, answer_sheet_pdf, specification_pdf)]
    outputs = [
        *(text_of(pdf).replace("\xad ", "") for pdf in pdfs),
        read_word(word.paper_docx(exam)),
        read_word(word.key_docx(exam)),
        read_latex(paper_latex(exam)),
        re.sub(r"<.*?>", " ", "".join(one.question + one.key for one in web.render_exam(exam))),
    ]
    english = list_words(" ".join(list_texts("en").values()))
    own = list_words(" ".join(text for name, text in list_texts(code).items() if name != "singular"))
    for text in outputs:
        assert list_words(text) & english <= own
        assert list_words(text) & own
        if code == "zh":  # so that English which is in no language's file is caught too
            assert re.findall("[a-z]{2,}", text) == []
    for pdf in pdfs:
        assert PdfReader(io.BytesIO(pdf)).trailer["/Root"]["/Lang"] == get_language(code).tag
        # The empty half of a Chinese bracket may hang in the margin.
        assert [stray for stray in beyond_the_margins(pdf, ink=False) if not stray.endswith("）")] == []


def test_word_and_latex_are_told_the_language():
    german, chinese = (Exam("", "", [], layout=Layout(language=code)) for code in ("de", "zh"))
    for exam, attribute, tag in ((german, "val", "de-DE"), (chinese, "eastAsia", "zh-CN")):
        styles = Document(word.paper_docx(exam)).parts["word/styles.xml"]
        assert styles.find(f".//{W}rPrDefault//{W}lang").get(W + attribute) == tag
    sources = [zipfile.ZipFile(io.BytesIO(paper_latex(exam))).read("key.tex") for exam in (german, chinese)]
    assert rb"\babelprovide[import=de, main]" in sources[0]
    assert b"Noto Serif CJK SC" in sources[1]


def test_a_machine_without_a_chinese_font_says_so(tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><dir>{tmp_path}</dir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    require_font.cache_clear()
    exam = Exam("1", "2", [Item(EVERY_TYPE["true_false"], 1)], layout=Layout(language="zh"))
    for write in (paper_pdf, answer_sheet_pdf):
        with pytest.raises(Invalid, match="no font for the paper's language, 简体中文"):
            write(exam)
    [problem] = problems(exam)
    assert "fonts-noto-cjk" in problem.message
    assert "姓名" in read_word(word.paper_docx(exam))


def test_the_specification_sums_up_each_unit_in_teaching_order():
    labels = [("Areas", "Integrals", 3, 4), ("Continuity", "Limits", 1, 1), ("One-sided", "Limits", 0, 2)]
    items = [
        Item(Content("?"), points, topic=topic, bloom=1, unit=unit, topic_position=position)
        for topic, unit, position, points in [*labels, ("Proofs", "", 2, 3)]
    ]
    assert (
        "Limits 3 3 30.0% One-sided 2 Q3 2 20.0% Continuity 1 Q2 1 10.0% Integrals 4 4 40.0% "
        "Areas 4 Q1 4 40.0% Other topics 3 3 30.0% Proofs 3 Q4 3 30.0% Points 10"
    ) in text_of(specification_pdf(Exam("Final", "", items)))
