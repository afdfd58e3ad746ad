"""Reads a QTI 1.2 file: finds its quizzes and banks, and walks their groups."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.common.passages.descriptions import Description, Descriptions, Place
from testbank.formats.common.rating_words import is_difficulty_heading
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.xml_items import parse_number
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.limits import OverLimit
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.qti.difficulties import PackageDifficulties
from testbank.formats.qti.items import Placing, add_item
from testbank.formats.qti.v12.item_reader import Qti12ItemReader
from testbank.formats.qti.v12.material import (
    UNIT_FIELD,
    UNIT_MARK,
    MaterialConverter,
    find_mislabelled_items,
    read_metadata,
)
from testbank.formats.reading import Reading

_ROOTS = ("questestinterop",)
_FOLDERS = ("assessment", "objectbank", "section")
_PARENT = "parent_stimulus_item_ident"  # New Quizzes puts it on an item or on its group
_OWN_IDENT = re.compile(r"g[0-9a-f]{32}_\d+")  # what our export gives a question
_DEFAULT_TITLES = ("", "main", "root_section", "question", "group", "unfiled questions")
_POINTS = (
    "points_possible",
    "respondusapi_qpoints",
    "qmd_absolutescore_max",
    "qmd_weighting",
    "cc_weighting",
)

_Placed = tuple[Element, tuple[str, ...], str, tuple[Element, ...]]


def recognise(source: Source) -> float:
    """Return 1 if the file is QTI 1.2 or a zip that holds some, and otherwise 0."""
    return float(any(XmlPackage(source).find_documents(_ROOTS)))


def read(source: Source) -> Reading:
    """Return the questions of every quiz and bank. Other texts become passages or notes."""
    reading, package = Reading("canvas-qti12"), XmlPackage(source)
    documents = _drop_second_copies(_parse_documents(package, reading))
    difficulties = PackageDifficulties(package)
    of_quizzes = _read_quiz_descriptions(package, reading)
    for name, root in documents.items():
        is_lone_item = len(root.findall(".//item")) == 1  # a quiz's difficulty is not each question's
        of_file = difficulties.by_file.get(name, "") if is_lone_item else ""
        make_converter = partial(Converter, reading, partial(package.find_image, beside=name))
        descriptions, mislabelled = Descriptions(reading), find_mislabelled_items(root)
        for position, (element, category, group_points, groups) in enumerate(_walk_items(root), 1):
            item = Qti12ItemReader(element, MaterialConverter(make_converter(), element in mislabelled))
            title = _clean_title(element.get("title", ""))
            parents = (item.metadata.get(_PARENT), *(group.get(_PARENT) for group in groups))
            placing = Placing(
                f"{name}, item {position}" + (f" ({title[:60]})" if title else ""),
                title,
                _split_off_unit(category, item),
                _read_points(item, group_points),
                _read_difficulty(item, difficulties) or of_file,
                groups,
                element.get("ident", ""),
                next(filter(None, parents), ""),
            )
            reading.is_own_export |= bool(_OWN_IDENT.fullmatch(placing.id))
            add_item(reading, descriptions, item, placing)
        for folder in (element for element in root.iter() if element.tag in _FOLDERS):
            if folder.tag == "assessment" and (found := of_quizzes.pop(folder.get("ident", ""), None)):
                descriptions.add(replace(found, group=folder))
            for description in _read_instructions(folder, make_converter):
                descriptions.add(description)
        descriptions.attach()
    for description in of_quizzes.values():
        reading.note_text(description.lead, description.text)
    _note_absent_banks(list(documents.values()), reading)
    if not (reading.entries or reading.skipped):
        reading.notes.append("The file holds no questions.")
    return reading


def _parse_documents(package: XmlPackage, reading: Reading) -> dict[str, Element]:
    documents, errors = {}, []
    for name, data in package.find_documents(_ROOTS):
        try:
            documents[name] = parse_xml(data, name)
        except OverLimit:
            raise
        except Invalid as error:
            errors.append(error)
            reading.skip(name, f"None of its questions could be read. {error}")
    if not documents:
        raise errors[0] if errors else Invalid(f"{package.source.name} holds no QTI 1.2 quiz or bank.")
    return documents


def _drop_second_copies(documents: dict[str, Element]) -> dict[str, Element]:
    """Keep the longer copy of each quiz.

    A course export holds it twice: in full, and cut down to Common Cartridge's kinds.
    """
    quizzes = {name: root.find("assessment") for name, root in documents.items()}
    idents = {name: quiz.get("ident") for name, quiz in quizzes.items() if quiz is not None}
    full = {ident: name for name, ident in idents.items() if "non_cc_assessments/" in name}
    dropped = set()
    for name, ident in idents.items():
        twin = full.get(ident, name)
        if twin != name:
            dropped.add(min(name, twin, key=lambda each: len(documents[each].findall(".//item"))))
    return {name: root for name, root in documents.items() if name not in dropped}


def _walk_items(root: Element) -> Iterator[_Placed]:
    """Yield every item, with its folders' titles, the points that its group gives, and those folders."""
    waiting: list[_Placed] = [(root, (), "", (root,))]
    while waiting:
        element, category, points, groups = waiting.pop()
        if element.tag == "item":
            yield element, category, points, groups
            continue
        if element.tag in _FOLDERS:
            title = _clean_title(element.get("title") or read_metadata(element).get("bank_title", ""))
            category += (title,) if title and title not in category else ()
            points = element.findtext("selection_ordering//points_per_item") or points
            groups += (element,)
        waiting.extend((child, category, points, groups) for child in reversed(element))


def _clean_title(text: str) -> str:
    return "" if text.strip().lower() in _DEFAULT_TITLES else text.strip()


def _split_off_unit(category: tuple[str, ...], item: Qti12ItemReader) -> tuple[str, ...]:
    """Return the folders, with a group that we exported as "Unit / Topic" as two."""
    unit = item.metadata.get(UNIT_FIELD)
    if unit and category and category[-1].startswith(unit + UNIT_MARK):
        return (*category[:-1], unit, category[-1].removeprefix(unit + UNIT_MARK))
    return category


def _read_difficulty(item: Qti12ItemReader, package: PackageDifficulties) -> str:
    """Return the difficulty in the item's metadata, Brightspace's extension or Blackboard's categories."""
    fields = item.metadata
    stated = (
        text for name, text in fields.items() if text and is_difficulty_heading(name.removeprefix("qmd_"))
    )
    return (
        next(stated, "")
        or item.element.findtext("itemproc_extension/difficulty")
        or (package.by_blackboard_id.get(fields.get("bbmd_asi_object_id", ""), "") if item.blackboard else "")
    )


def _read_points(item: Qti12ItemReader, group_points: str) -> float | None:
    given = map(parse_number, (group_points, *(item.metadata.get(name) for name in _POINTS)))
    return next((float(value) for value in given if value is not None and value >= 0), None)


def _read_instructions(folder: Element, make_converter: Callable[[], Converter]) -> Iterator[Description]:
    """Yield the texts at the head of a quiz or section. Only those that students see can be passages."""
    place = Place.HEAD_OF_SECTION if folder.tag == "section" else Place.HEAD_OF_QUIZ
    lead, title = (
        f"Instructions of “{folder.get('title', 'a section')}”",
        _clean_title(folder.get("title", "")),
    )
    for child in folder:
        if child.tag in ("rubric", "presentation_material", "objectives"):
            converter = make_converter()
            is_shown = child.tag != "objectives" and child.get("view", "All") in ("All", "Candidate")
            if text := MaterialConverter(converter).convert(child):
                yield Description(
                    text, lead, folder if is_shown else None, title, "", converter.warnings, place
                )


def _read_quiz_descriptions(package: XmlPackage, reading: Reading) -> dict[str, Description]:
    """Return each quiz's description, which Canvas keeps in a file of its own, by the quiz's ident."""
    found = {}
    for name, data in package.find_documents(("quiz",)):
        try:
            quiz = parse_xml(data, name)
        except Invalid as error:
            reading.notes.append(f"A quiz's description could not be read. {error}")
            continue
        converter = Converter(reading, partial(package.find_image, beside=name))
        if text := converter.from_html(quiz.findtext("description") or ""):
            title, ident = quiz.findtext("title") or name, quiz.get("identifier", name)
            found[name if ident in found else ident] = Description(
                text, f"Description of “{title}”", None, title, "", converter.warnings, Place.HEAD_OF_QUIZ
            )
    return found


def _note_absent_banks(roots: list[Element], reading: Reading) -> None:
    held = {each.get(key) for root in roots for each in root.iter() for key in ("ident", "label")} - {None}
    for root in roots:
        wanted = [entry.get("sourcebank_ref") for entry in root.iter("bankentry_item")]
        wanted += [reference.get("linkrefid") for reference in root.iter("itemref")]
        for group in root.iter("section"):
            if group.find("item") is None:
                wanted += [
                    (ref.text or "").strip() for ref in group.iterfind("selection_ordering//sourcebank_ref")
                ]
        if any(ident not in held for ident in wanted):
            title = next((quiz.get("title") for quiz in root.iter("assessment")), None) or "The quiz"
            reading.notes.append(
                f"“{title}” points to a question bank that is not in this file, so the questions drawn "
                "from there are missing. Export the bank itself or the whole course, and import that."
            )
