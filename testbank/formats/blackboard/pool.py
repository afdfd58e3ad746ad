"""Reads Blackboard's older pool XML, alone or in its zip."""

from dataclasses import replace
from functools import partial
from html import escape
from xml.etree.ElementTree import Element

from testbank.content import Choice, Content, Entry
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.markup.rich_text import Converter
from testbank.formats.qti import questions
from testbank.formats.qti.packages import Package
from testbank.formats.qti.questions import Unreadable, distinct, paragraphs
from testbank.formats.reading import Reading

_ROOTS = ("POOL",)


def recognise(source: Source) -> float:
    return float(any(Package(source).documents(_ROOTS)))


def read(source: Source) -> Reading:
    reading, package = Reading("blackboard-pool"), Package(source)
    for name, data in package.documents(_ROOTS):
        root = parse_xml(data, name)
        category = distinct(title.get("value", "").strip() for title in root.findall("TITLE"))
        for place, element in enumerate((each for each in root if each.tag.startswith("QUESTION_")), 1):
            where = f"{name}, question {place}"
            converter = Converter(reading, partial(package.image, beside=name))
            try:
                content = _content(element, converter)
            except Unreadable as reason:
                reading.skip(where, str(reason))
                continue
            warnings = (*questions.key_warnings(content), *converter.warnings)
            reading.add(Entry(content, where=where, category=category), warnings)
    return reading


def _text(holder: Element, converter: Converter) -> str:
    literal = holder.find("FLAGS/ISHTML[@value='false']") is not None
    text = (converter.plain if literal else converter.guess)(holder.findtext("TEXT") or "")
    addresses = distinct(image.get("value", "") for image in holder.findall("IMAGE"))
    return paragraphs((text, *(converter.html(f'<img src="{escape(each)}">') for each in addresses)))


def _content(element: Element, converter: Converter) -> Content:
    kind = element.tag.removeprefix("QUESTION_")
    stem = paragraphs(_text(body, converter) for body in element.findall("BODY"))
    answers, offered = (
        {each.get("id", ""): _text(each, converter) for each in element.findall(tag)}
        for tag in ("ANSWER", "CHOICE")
    )
    key = {each.get("answer_id", ""): each.get("choice_id", "") for each in element.iter("CORRECTANSWER")}
    if kind in ("TRUEFALSE", "MULTIPLECHOICE", "MULTIPLEANSWER"):
        choices = [Choice(text, ident in key) for ident, text in answers.items()]
        content = questions.choice_question(stem, choices, kind == "MULTIPLEANSWER", kind == "TRUEFALSE")
    elif kind == "MATCH":
        pairs = [(text, offered.get(key.get(ident, ""), "")) for ident, text in answers.items()]
        content = questions.matching_question(stem, pairs, offered.values())
    elif kind == "ORDER":
        if key.keys() != answers.keys():
            raise Unreadable("The file does not give the right order of all its items.")
        content = Content(stem, "ordering", tuple(Choice(answers[ident]) for ident in key))
    elif kind == "FILLINBLANK":
        accepted = distinct(answers.values())
        content = Content(stem, "short_answer", answer="".join(accepted[:1]), alternatives=accepted[1:])
    elif kind == "ESSAY":
        content = Content(stem, "essay", answer=paragraphs(answers.values()))
    else:
        raise Unreadable(f"Its kind, “{kind[:60]}”, is not one that can be read.")
    right, wrong = (
        converter.guess(element.findtext(f"GRADABLE/FEEDBACK_WHEN_{when}") or "")
        for when in ("CORRECT", "INCORRECT")
    )
    return replace(
        content, solution=paragraphs((right, "" if wrong in ("", right) else f"If wrong: {wrong}"))
    )
