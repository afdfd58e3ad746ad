"""In every type, version and output, the key leads to the right text and references keep their targets.

Each check reads the output itself, and compares it with what is known from how the question was made.
"""

import html
import io
import itertools
import random
import re
import zipfile
from xml.etree.ElementTree import fromstring, tostring

import pytest

from testbank.actions.printouts import quizzes
from testbank.choice_order import decision
from testbank.printing import Exam, Item, key_pdf, paper_pdf
from testbank.printing.latex import paper_latex
from testbank.printing.shuffle.versions import order_items, shuffle_versions
from testbank.printing.web import render_exam
from testbank.printing.word import key_docx, paper_docx
from testbank.question_types import KeyKind, QuestionType
from tests.choice_order.random_questions import Maker
from tests.printing.samples import pdftotext
from tests.printing.word_reader import Document

SEEDS, VERSIONS = (1, 2), 3


def make_versions(seed):
    """Return each version's exam, with its cases in printed order."""
    cases = Maker(random.Random(seed)).make_cases()
    items = [Item(case.content, 3, f"id{case.name[2:]}") for case in cases]
    return [
        (Exam("Quiz", "Course", order_items(items, version)), [cases[index] for index, _ in version])
        for version in shuffle_versions(items, VERSIONS, seed)
    ]


def unzip(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def read_pdf(exam):
    return [pdftotext(write(exam), "-raw") for write in (paper_pdf, key_pdf)]


def read_word(exam):
    return [Document(write(exam)).text for write in (paper_docx, key_docx)]


def read_latex(exam):
    def flatten(source):
        source = source.partition(r"\begin{document}")[2].replace(r"\rightarrow", "→")
        source = re.sub(r"\{([A-Z])\}\{", r" \1. ", source)
        return re.sub(r"\\[a-zA-Z]+|[{}$~]|\\[() ]", " ", source)

    files = unzip(paper_latex(exam))
    return flatten(files["paper.tex"]), flatten(files["key.tex"])


def read_html(exam):
    def letter_list(found):
        return "".join(f" {chr(65 + n)}. {text}" for n, text in enumerate(found[1].split("<li>")[1:]))

    def flatten(page):
        page = re.sub(r'<ol class="(?:choices|matching-right)">(.*?)</ol>', letter_list, page, flags=re.S)
        return html.unescape(re.sub("<[^>]*>", " ", page))

    shown = list(zip(exam.items, render_exam(exam), strict=True))
    # Each question comes with its passage, which a page shows once for a run of them.
    runs = itertools.groupby((one for _, one in shown), lambda one: one.passage)
    paper = flatten("".join(passage + "".join(one.question for one in run) for passage, run in runs))
    return paper, " ".join(f"{flatten(one.key)} {item.id}" for item, one in shown)


def sort_as_found(texts, page):
    """Return the texts in the order in which a page first shows them. Each must be there."""
    return sorted(texts, key=page.index)


def cut_at(marks, page):
    """Return what a page has before the first mark, and from each mark to the next."""
    page = " ".join(page.split())
    starts = [page.index(mark) for mark in marks]
    assert starts == sorted(starts)
    return [page[start:end] for start, end in zip([0, *starts], [*starts, None], strict=True)]


def read_letters(texts, page):
    """Return the letter that a page prints before each of the texts."""
    return {text: re.search(rf"\b([A-E])\. ?{re.escape(text)}", page)[1] for text in texts}


def check_references(case, written, shown, key):
    assert [shown[index] for index in case.stays] == [written[index] for index in case.stays]
    if case.remarks:
        assert sort_as_found(case.remarks, key) == [case.remarks[written.index(text)] for text in shown]


def check_printed(case, paper, key):
    content = case.content
    kind = content.type.key_kind
    texts = [choice.match or choice.text for choice in content.choices]
    letters = read_letters(texts, paper)
    assert sorted(letters.values()) == list("ABCDE"[: len(texts)])
    if kind is KeyKind.CORRECT_CHOICES:
        keyed = [text for text in texts if re.search(rf"\b[A-E]\. ?{re.escape(text)}", key)]
        assert keyed == [choice.text for choice in content.choices if choice.correct]
        assert read_letters(keyed, key) == {text: letters[text] for text in keyed}
        for choice in content.choices:
            assert not choice.feedback or re.search(rf"{letters[choice.text]} ?: {choice.feedback[:10]}", key)
    elif kind is KeyKind.MATCHES:
        items = sort_as_found([pair.text for pair in content.choices], paper)
        keyed = {items[int(number) - 1]: letter for number, letter in re.findall(r"(\d) ?→ ?([A-E])", key)}
        assert keyed == {pair.text: letters[pair.match] for pair in content.choices}
    elif kind is KeyKind.ORDER:
        assert ", ".join(letters[text] for text in texts) in key
    elif kind is KeyKind.GAPS:
        [gap] = content.gaps
        assert [option for option in gap.options if option in key] == list(gap.answers)
        return check_references(case, gap.options, sort_as_found(gap.options, paper), key)
    elif content.parts:
        for page, words in (
            (paper, [p.text for p in content.parts]),
            (key, [p.answer for p in content.parts]),
        ):
            assert sort_as_found(words, page) == words
    else:
        assert content.answer in key
    return check_references(case, texts, sorted(texts, key=letters.get), key)


def check_paper(exam, cases, read):
    paper, key = read(exam)
    before, *questions = cut_at([case.name for case in cases], paper)
    keys = cut_at([item.id for item in exam.items], key)  # a question's id ends its entry
    for case, question, entry in zip(cases, questions, keys, strict=False):
        check_printed(case, question, entry)
    passages = [case.content.passage for case in cases]
    for passage in set(filter(None, passages)):
        first = passages.index(passage)
        assert passages[first : first + 3] == [passage] * 3
        assert paper.count(passage.text) == 1
        assert passage.text in [before, *questions][first]


def read_moodle(data):
    """Yield each question's source, its right answers, and whether the site may shuffle its options."""
    for question in fromstring(data).iter("question"):
        source = tostring(question, encoding="unicode")
        right = [one.findtext("text") for one in question.findall("answer") if float(one.get("fraction")) > 0]
        right += re.findall(r"[:~](?:=|%100%)([^~}#]*)", question.findtext("questiontext/text") or "")
        right += [one.findtext("text") + one.findtext("answer/text") for one in question.iter("subquestion")]
        may_shuffle = question.findtext("shuffleanswers") not in ("false", "0")
        yield source, right, "MULTICHOICE_S" in source if question.get("type") == "cloze" else may_shuffle


def read_canvas(data):
    files = [fromstring(re.sub(r' xmlns="[^"]*"', "", text).encode()) for text in unzip(data).values()]
    [setting] = [one.text for file in files for one in file.iter("shuffle_answers")]
    for item in (item for file in files for item in file.iter("item")):
        right = []
        for condition in item.iter("respcondition"):
            wrong = [test for negation in condition.iter("not") for test in negation]
            tests = [test for test in condition.iter("varequal") if test not in wrong]
            for test in tests if condition.find("setvar") is not None else ():
                holder = item.find(f".//response_lid[@ident='{test.get('respident')}']")
                if holder is None:
                    right.append(test.text)
                else:
                    label = holder.find(f".//response_label[@ident='{test.text}']")
                    right.append((holder.findtext("material/mattext") or "") + "".join(label.itertext()))
        yield tostring(item, encoding="unicode"), right, setting != "false"


def read_gift(data):
    for block in re.split(r"\n\n+", data.decode()):
        right = re.findall(r"(?<!\\)(?:=|~%\d[\d.]*%|\{#)((?:\\.|[^=~#}\\])*)|\{\s*(TRUE|FALSE|T|F)\b", block)
        yield block, [text or {"T": "true", "F": "false"}[truth[0]] for text, truth in right], None


SITES = {"moodle-xml": read_moodle, "canvas-qti12": read_canvas, "gift": read_gift}


def check_quiz(exam, cases, site):
    quiz = quizzes.build_quiz(exam, site)
    questions = list(SITES[site](quiz.data))
    for case, item in zip(cases, exam.items, strict=True):
        content = case.content
        found = [question for question in questions if case.name in question[0]]
        if not found:
            number = exam.items.index(item) + 1
            assert content.type is QuestionType.ORDERING
            assert any(line.startswith(f"Question {number} is left out") for line in quiz.left_out)
            continue
        [(source, right, may_shuffle)] = found
        if content.type.picks_choices or content.gaps:
            texts = [choice.text for choice in content.choices] or list(content.gaps[0].options)
            correct = [one.text for one in content.choices if one.correct] or list(content.gaps[0].answers)
            assert [text for text in texts if any(text in answer for answer in right)] == correct
            shown = sort_as_found(texts, source)
            assert shown == [texts[index] for index in item.order.choices or item.order.gaps[0]]
            check_references(case, texts, shown, source)
            if may_shuffle is None:  # GIFT cannot say, so the instructor is told
                assert not case.is_tied or any("shuffl" in loss for loss in quiz.losses)
            else:
                assert may_shuffle == (site == "moodle-xml" and not case.is_tied)
        elif content.type is QuestionType.MATCHING:
            for pair in content.choices:
                [answer] = [answer for answer in right if pair.text in answer]
                if letter := re.search(r"\b[A-E]\b", answer):  # the matches are listed in the text
                    assert re.search(rf"{letter[0]}\.\S* {pair.match}", source)
                else:
                    assert pair.match in answer
        elif content.type is QuestionType.ORDERING or content.parts:
            texts = [one.text for one in content.choices or content.parts]
            assert sort_as_found(texts, source) == texts or (site == "canvas-qti12" and content.choices)
            assert all(part.answer in source for part in content.parts)
        elif content.type is QuestionType.ESSAY:
            assert content.answer in source
        else:
            assert any(content.answer.lower() in answer.lower() for answer in right)
    for passage in {case.content.passage for case in cases} - {None}:
        whole = " ".join(question[0] for question in questions)
        first = next(case for case in cases if case.content.passage == passage and case.name in whole)
        assert whole.index(passage.text) < whole.index(first.name)


@pytest.fixture(autouse=True)
def _offer_every_site(monkeypatch):
    """A paper is not offered as GIFT, so its writer is reached by the same road as the others."""
    monkeypatch.setattr(quizzes, "FORMATS", {site: site for site in SITES})


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("read", [read_pdf, read_word, read_latex, read_html])
def test_a_printed_key_is_true_in_every_version(read, seed):
    for exam, cases in make_versions(seed):
        check_paper(exam, cases, read)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("site", SITES)
def test_an_exported_key_is_true_in_every_version(site, seed):
    for exam, cases in make_versions(seed):
        check_quiz(exam, cases, site)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_versions_cover_every_type_and_do_differ(seed):
    versions = make_versions(seed)
    assert {case.content.type for case in versions[0][1]} == set(QuestionType)
    assert len({tuple(case.name for case in cases) for _, cases in versions}) == VERSIONS
    orders, neighbours = {}, set()
    for exam, cases in versions:
        for number, (item, case) in enumerate(zip(exam.items, cases, strict=True)):
            if case.content.type.picks_choices and not case.stays:
                orders.setdefault(case.name, set()).add(item.order)
            if case.follows_previous:
                neighbours.add(cases[number - 1].name)
    assert min(map(len, orders.values())) > 1
    assert len(neighbours) == 1


@pytest.mark.parametrize(
    ("owner", "name", "broken"),
    [
        (decision.References, "names_others", lambda *_: False),
        (decision.References, "find_in_note", lambda *_: set()),
        (decision, "find_entries", lambda _: None),
    ],
)
def test_the_checks_fail_when_the_decision_is_broken(monkeypatch, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    exam, cases = make_versions(SEEDS[0])[1]
    with pytest.raises(AssertionError):
        check_paper(exam, cases, read_html)
    with pytest.raises(AssertionError):
        check_quiz(exam, cases, "moodle-xml")
