"""What Canvas's QTI importer demands of a zip, and how Canvas then marks an answer.

A broken condition fails an assertion.
"""

import html
import io
import re
import zipfile
from dataclasses import dataclass
from decimal import Decimal
from xml.etree import ElementTree

NUMBER = r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"  # Ruby reads 1,5 as 1 and anything else as 0


@dataclass
class Question:
    kind: str
    name: str
    id: str
    text: str
    menus: dict  # each response's options, by their ids
    scored: list  # of response and value
    ranges: list
    for_marker: str
    in_group: bool

    def accepts(self, typed):
        if self.kind == "numerical":
            typed = typed.replace(",", "").lstrip("+")
            return bool(re.fullmatch(NUMBER, typed)) and any(a <= Decimal(typed) <= b for a, b in self.ranges)
        return typed.lower() in [value.lower() for _, value in self.scored]


def starts_mathjax(markup):
    return bool(re.search(r"\$\$|\\\(", html.unescape(re.sub("<[^>]*>", "", markup))))


def read_item(item, in_group):
    fields = {
        each.findtext("fieldlabel"): each.findtext("fieldentry") for each in item.iter("qtimetadatafield")
    }
    scoring = [
        rule.find("conditionvar") for rule in item.iter("respcondition") if rule.find("setvar") is not None
    ]
    tests = [
        each
        for rule in scoring
        for path in ("varequal", "and/varequal", "or/varequal")
        for each in rule.findall(path)
    ]
    return Question(
        fields["question_type"].removesuffix("_question"),
        item.get("title"),
        item.get("ident"),
        item.findtext("presentation/material/mattext"),
        {
            menu.get("ident"): {
                label.get("ident"): label.findtext("material/mattext")
                for label in menu.iter("response_label")
            }
            for menu in item.iter("response_lid")
        },
        [(each.get("respident"), each.text) for each in tests],
        [
            (Decimal(bounds.findtext("vargte")), Decimal(bounds.findtext("varlte")))
            for bounds in item.iterfind(".//or/and")
        ],
        item.findtext("itemfeedback[@ident='general_fb']//mattext", ""),
        in_group,
    )


def check(question):
    assert re.fullmatch(r"\w[\w.-]*", question.id, re.ASCII), "it becomes a file's name"
    assert 0 < len(question.name) <= 255
    assert len(question.text) <= 16 * 1024
    assert bool(question.scored) == (question.kind not in ("essay", "text_only"))
    assert all(value and value.strip() for _, value in question.scored)
    for name, options in question.menus.items():
        right = [value for response, value in question.scored if response == name]
        assert right
        assert set(right) <= set(options)
        assert all(ident.isdigit() and text.strip() for ident, text in options.items())
        if question.kind in ("multiple_dropdowns", "fill_in_multiple_blanks"):
            assert f"[{name.removeprefix('response_')}]" in question.text
        if question.kind in ("multiple_dropdowns", "matching"):
            assert len(set(options.values())) == len(options)
            assert not any(re.search(r"<img|\\\(", text) for text in options.values()), "a drop-down is plain"
    if question.kind == "matching":
        assert len({tuple(each) for each in question.menus.values()}) == 1, "only the first menu is read"
    if question.kind == "numerical":
        assert all(re.fullmatch(NUMBER, value) for _, value in question.scored)
        assert all(low <= high for low, high in question.ranges)
    return question


def import_zip(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = {
        name: ElementTree.fromstring(archive.read(name))
        for name in archive.namelist()
        if name.endswith(".xml")
    }
    for element in (each for root in files.values() for each in root.iter()):
        element.tag = element.tag.rpartition("}")[2]
    assert {each.get("href") for each in files["imsmanifest.xml"].iter("file")} <= set(archive.namelist())
    roots = {root.tag: root for root in files.values()}
    assert roots["quiz"].findtext("shuffle_answers") == "false"
    assert 0 < len(roots["quiz"].findtext("title")) <= 255
    questions = []
    for child in roots["questestinterop"].find("assessment/section"):
        items = list(child.iter("item"))
        if in_group := child.tag == "section":
            assert len(child.get("title")) <= 255
            assert int(child.findtext(".//selection_number")) == len(items)
        questions += [check(read_item(item, in_group)) for item in items]
    assert len({question.id.lower() for question in questions}) == len(questions)
    for text in roots["questestinterop"].iterfind(".//mattext[@texttype='text/html']"):
        markup = re.sub(r"<code.*?</code>|<img[^>]*>", "", text.text or "", flags=re.DOTALL)
        assert "\\[" not in markup or starts_mathjax(markup)
        assert {
            f"images/{name}" for name in re.findall(r'FILEBASE\$/images/([^"]+)', text.text or "")
        } <= set(archive.namelist())
    return questions
