"""Reads a QTI 2 or 3 file: finds its items, in the order and the sections of its tests."""

import re
from functools import partial
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.common.passages.descriptions import Description, Descriptions, Place
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.limits import OverLimit
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.qti.difficulties import PackageDifficulties
from testbank.formats.qti.items import Placing, add_item
from testbank.formats.qti.v21.item_reader import Qti21ItemReader, prepare_pictures
from testbank.formats.qti.v21.shared_texts import SharedTexts
from testbank.formats.reading import Reading

_ITEMS = ("assessmentItem", "qti-assessment-item")
_TESTS = ("assessmentTest", "qti-assessment-test", "assessmentSection", "qti-assessment-section")
_PASSAGES = ("assessmentStimulus", "qti-assessment-stimulus")
_GROUPS = ("assessmentTest", "testPart", "assessmentSection")

_Folders = tuple[tuple[str, ...], tuple[Element | str, ...]]  # the titles around an item, and what has them


def recognise(source: Source) -> float:
    """Return how surely the file is QTI 2 or 3. A zip that also holds QTI 1.2 is read as that."""
    return 0.99 if any(XmlPackage(source).find_documents(_ITEMS + _TESTS)) else 0.0


def read(source: Source) -> Reading:
    """Return the file's questions, with their sections as categories, and their passages."""
    reading, package = Reading("qti21"), XmlPackage(source)
    items = dict(package.find_documents(_ITEMS))
    difficulties = PackageDifficulties(package).by_file
    categories: dict[str, _Folders] = {}
    descriptions, shared = Descriptions(reading), SharedTexts(package, reading, _parse)
    for name, data in package.find_documents(_TESTS):
        try:
            _read_test(_parse(data, name), name, package, categories, descriptions, reading)
        except Invalid as error:
            if source.archive is None or isinstance(error, OverLimit):
                raise
            reading.notes.append(f"The order and sections of a test could not be read. {error}")
    for name in {**categories, **items}:
        if name not in items:
            continue
        try:
            root = _parse(items[name], name)
        except Invalid as error:
            if source.archive is None or isinstance(error, OverLimit):
                raise
            reading.skip(name, str(error))
        else:
            converter = Converter(reading, partial(package.find_image, beside=name))
            passage, warnings = shared.take_passage(root, name)
            converter.warnings += warnings
            item, title = Qti21ItemReader(root, converter), root.get("title", "").strip()
            category, groups = categories.get(name, ((), ("no test",)))
            placing = Placing(
                name, title, category, item.key.read_points(), difficulties.get(name, ""), groups
            )
            add_item(reading, descriptions, item, placing, passage)
    descriptions.attach()
    for name, _ in package.find_documents(_PASSAGES):
        if name not in shared.used:
            passage, warnings = shared.read_file(name)
            reading.note_text(
                f"{name} holds text that is not a question", passage.text if passage else " ".join(warnings)
            )
    if not items:
        reading.notes.append("The file holds no questions.")
    return reading


def _parse(data: bytes, name: str) -> Element:
    """Return the root element with version 2's names: qti-choice-interaction becomes choiceInteraction."""
    root = parse_xml(data, name)
    for element in root.iter():
        if element.tag.startswith("qti-"):
            element.tag = _camel_case(element.tag.removeprefix("qti-"))
            element.attrib = {_camel_case(key): value for key, value in element.attrib.items()}
    return root


def _camel_case(name: str) -> str:
    return re.sub(r"-(\w)", lambda letter: letter[1].upper(), name)


def _read_test(
    root: Element,
    name: str,
    package: XmlPackage,
    categories: dict[str, _Folders],
    descriptions: Descriptions,
    reading: Reading,
) -> None:
    absent, archive = [], package.source.archive
    prepare_pictures(root)
    waiting: list[tuple[Element, tuple[str, ...], tuple[Element, ...]]] = [(root, (), ())]
    while waiting:
        element, category, groups = waiting.pop()
        if element.tag == "assessmentItemRef":
            href = element.get("href", "")
            if found := archive and archive.find(href, name):
                categories.setdefault(found, (category, groups))
            else:
                absent.append(href)
        elif element.tag == "rubricBlock":
            converter = Converter(reading, partial(package.find_image, beside=name))
            if text := converter.from_element(element):
                lead, holder = f"{name} holds text that is not a question", groups[-1]
                group = holder if "candidate" in element.get("view", "candidate") else None
                place = Place.HEAD_OF_SECTION if holder.tag == "assessmentSection" else Place.HEAD_OF_QUIZ
                title = holder.get("title", "").strip()
                descriptions.add(Description(text, lead, group, title, "", converter.warnings, place))
        else:
            title = element.get("title", "").strip()
            category += (title,) if title and title not in category else ()
            groups += (element,) if element.tag in _GROUPS else ()
            waiting.extend((child, category, groups) for child in reversed(element))
    if absent:
        reading.notes.append(
            f"{name} points to questions that are not in this file ({len(absent):,}, such as {absent[0]}). "
            "Import the whole package as a zip."
        )
