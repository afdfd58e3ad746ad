"""Reads Blackboard's older pool XML, alone or in its zip."""

from dataclasses import replace
from functools import partial
from html import escape
from xml.etree.ElementTree import Element

from testbank.content import Choice, Content, Entry
from testbank.formats.common import xml_items
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import drop_repeats, join_paragraphs
from testbank.formats.common.xml_items import UnreadableItem
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.reading import Reading
from testbank.question_types import QuestionType

_ROOTS = ("POOL",)


def recognise(source: Source) -> float:
    """Return 1 if the file is a pool or a zip that holds one, and otherwise 0."""
    return float(any(XmlPackage(source).find_documents(_ROOTS)))


def read(source: Source) -> Reading:
    """Return the questions of every pool, with the pool's title as the category."""
    reading, package = Reading("blackboard-pool"), XmlPackage(source)
    for name, data in package.find_documents(_ROOTS):
        root = parse_xml(data, name)
        category = drop_repeats(title.get("value", "").strip() for title in root.findall("TITLE"))
        for place, element in enumerate((each for each in root if each.tag.startswith("QUESTION_")), 1):
            where = f"{name}, question {place}"
            converter = Converter(reading, partial(package.find_image, beside=name))
            try:
                content = _read_content(element, converter)
            except UnreadableItem as reason:
                reading.skip(where, str(reason))
                continue
            warnings = (*xml_items.warn_of_missing_key(content), *converter.warnings)
            reading.add(Entry(content, where=where, category=category), warnings)
    return reading


def _read_text(holder: Element, converter: Converter) -> str:
    literal = holder.find("FLAGS/ISHTML[@value='false']") is not None
    text = (converter.from_plain if literal else converter.from_html_or_plain)(holder.findtext("TEXT") or "")
    addresses = drop_repeats(image.get("value", "") for image in holder.findall("IMAGE"))
    return join_paragraphs(text, *(converter.from_html(f'<img src="{escape(each)}">') for each in addresses))


def _read_content(element: Element, converter: Converter) -> Content:
    kind = element.tag.removeprefix("QUESTION_")
    stem = join_paragraphs(*(_read_text(body, converter) for body in element.findall("BODY")))
    answers, offered = (
        {each.get("id", ""): _read_text(each, converter) for each in element.findall(tag)}
        for tag in ("ANSWER", "CHOICE")
    )
    key = {each.get("answer_id", ""): each.get("choice_id", "") for each in element.iter("CORRECTANSWER")}
    if kind in ("TRUEFALSE", "MULTIPLECHOICE", "MULTIPLEANSWER"):
        choices = [Choice(text, ident in key) for ident, text in answers.items()]
        content = xml_items.build_choice_question(
            stem, choices, kind == "MULTIPLEANSWER", kind == "TRUEFALSE"
        )
    elif kind == "MATCH":
        pairs = [(text, offered.get(key.get(ident, ""), "")) for ident, text in answers.items()]
        content = xml_items.build_matching_question(stem, pairs, offered.values())
    elif kind == "ORDER":
        if key.keys() != answers.keys():
            raise UnreadableItem("The file does not give the right order of all its items.")
        content = Content(stem, QuestionType.ORDERING, tuple(Choice(answers[ident]) for ident in key))
    elif kind == "FILLINBLANK":
        accepted = drop_repeats(answers.values())
        content = Content(
            stem, QuestionType.SHORT_ANSWER, answer="".join(accepted[:1]), alternatives=accepted[1:]
        )
    elif kind == "ESSAY":
        content = Content(stem, QuestionType.ESSAY, answer=join_paragraphs(*answers.values()))
    else:
        raise UnreadableItem(f"Its kind, “{kind[:60]}”, is not one that can be read.")
    right, wrong = (
        converter.from_html_or_plain(element.findtext(f"GRADABLE/FEEDBACK_WHEN_{when}") or "")
        for when in ("CORRECT", "INCORRECT")
    )
    return replace(
        content, solution=join_paragraphs(right, "" if wrong in ("", right) else f"If wrong: {wrong}")
    )
