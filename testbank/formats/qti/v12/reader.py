"""Reads a QTI 1.2 file: finds its quizzes and banks, and walks their groups."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.common.rating_words import is_difficulty_heading
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.xml_items import parse_number
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.limits import OverLimit
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.qti.difficulties import PackageDifficulties
from testbank.formats.qti.items import add_item
from testbank.formats.qti.v12.item_reader import Qti12ItemReader
from testbank.formats.qti.v12.material import UNIT_FIELD, UNIT_MARK, MaterialConverter, read_metadata
from testbank.formats.reading import Reading

_ROOTS = ("questestinterop",)
_FOLDERS = ("assessment", "objectbank", "section")
_DEFAULT_TITLES = ("", "main", "root_section", "question", "group", "unfiled questions")
_POINTS = (
    "points_possible",
    "respondusapi_qpoints",
    "qmd_absolutescore_max",
    "qmd_weighting",
    "cc_weighting",
)


def recognise(source: Source) -> float:
    """Return 1 if the file is QTI 1.2 or a zip that holds some, and otherwise 0."""
    return float(any(XmlPackage(source).find_documents(_ROOTS)))


def read(source: Source) -> Reading:
    """Return the questions of every quiz and bank. Their instructions and descriptions become notes."""
    reading, package = Reading("canvas-qti12"), XmlPackage(source)
    documents = _drop_second_copies(_parse_documents(package, reading))
    difficulties = PackageDifficulties(package)
    for name, root in documents.items():
        is_lone_item = len(root.findall(".//item")) == 1  # a quiz's difficulty is not each question's
        of_file = difficulties.by_file.get(name, "") if is_lone_item else ""
        for position, (element, category, group_points) in enumerate(_walk_items(root), 1):
            converter = Converter(reading, partial(package.find_image, beside=name))
            item, title = (
                Qti12ItemReader(element, MaterialConverter(converter)),
                _clean_title(element.get("title", "")),
            )
            where = f"{name}, item {position}" + (f" ({title[:60]})" if title else "")
            folders, points = _split_off_unit(category, item), _read_points(item, group_points)
            add_item(
                reading, item, where, title, folders, points, _read_difficulty(item, difficulties) or of_file
            )
        _note_instructions(root, MaterialConverter(Converter(Reading(""))), reading)
    _note_descriptions(package, reading)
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


def _walk_items(root: Element) -> Iterator[tuple[Element, tuple[str, ...], str]]:
    """Yield every item, with the titles of the folders around it and the points that its group gives."""
    waiting: list[tuple[Element, tuple[str, ...], str]] = [(root, (), "")]
    while waiting:
        element, category, points = waiting.pop()
        if element.tag == "item":
            yield element, category, points
            continue
        if element.tag in _FOLDERS:
            title = _clean_title(element.get("title") or read_metadata(element).get("bank_title", ""))
            category += (title,) if title and title not in category else ()
            points = element.findtext("selection_ordering//points_per_item") or points
        waiting.extend((child, category, points) for child in reversed(element))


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


def _note_instructions(root: Element, material: MaterialConverter, reading: Reading) -> None:
    for folder in (element for element in root.iter() if element.tag in _FOLDERS):
        for child in folder:
            if child.tag in ("rubric", "presentation_material", "objectives") and (
                text := material.convert(child)
            ):
                reading.note_text(f"Instructions of “{folder.get('title', 'a section')}”", text)


def _note_descriptions(package: XmlPackage, reading: Reading) -> None:
    """Add a note for each quiz's description, which Canvas keeps in a file of its own."""
    for name, data in package.find_documents(("quiz",)):
        try:
            quiz = parse_xml(data, name)
        except Invalid as error:
            reading.notes.append(f"A quiz's description could not be read. {error}")
            continue
        if text := Converter(Reading("")).from_html(quiz.findtext("description") or ""):
            reading.note_text(f"Description of “{quiz.findtext('title') or name}”", text)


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
