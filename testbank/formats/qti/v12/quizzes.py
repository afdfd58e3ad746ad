"""Find the quizzes and banks of a QTI 1.2 file, and walk their groups."""

from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

from testbank.content import Entry, Labels
from testbank.errors import Invalid
from testbank.formats.files.limits import OverLimit
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.markup.rich_text import Converter
from testbank.formats.qti.packages import Package
from testbank.formats.qti.questions import Unreadable, number
from testbank.formats.qti.v12.items import Item
from testbank.formats.qti.v12.material import Material, metadata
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
    return float(any(Package(source).documents(_ROOTS)))


def read(source: Source) -> Reading:
    reading, package = Reading("canvas-qti12"), Package(source)
    documents = _without_twins(_parsed(package, reading))
    for name, root in documents.items():
        for position, (element, category, group_points) in enumerate(_items(root), 1):
            converter = Converter(reading, partial(package.image, beside=name))
            where = f"{name}, item {position}"
            _add(Item(element, Material(converter)), where, category, group_points, reading)
        _note_instructions(root, Material(Converter(Reading(""))), reading)
    _note_descriptions(package, reading)
    _note_absent_banks(list(documents.values()), reading)
    if not (reading.entries or reading.skipped):
        reading.notes.append("The file holds no questions.")
    return reading


def _parsed(package: Package, reading: Reading) -> dict[str, Element]:
    documents, errors = {}, []
    for name, data in package.documents(_ROOTS):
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


def _without_twins(documents: dict[str, Element]) -> dict[str, Element]:
    """A course export holds each quiz twice: in full, and cut down to Common Cartridge's kinds."""
    quizzes = {name: root.find("assessment") for name, root in documents.items()}
    idents = {name: quiz.get("ident") for name, quiz in quizzes.items() if quiz is not None}
    full = {ident: name for name, ident in idents.items() if "non_cc_assessments/" in name}
    dropped = set()
    for name, ident in idents.items():
        twin = full.get(ident, name)
        if twin != name:
            dropped.add(min(name, twin, key=lambda each: len(documents[each].findall(".//item"))))
    return {name: root for name, root in documents.items() if name not in dropped}


def _items(root: Element) -> Iterator[tuple[Element, tuple[str, ...], str]]:
    """Every item, with the titles of the folders around it and the points that its group gives."""
    waiting: list[tuple[Element, tuple[str, ...], str]] = [(root, (), "")]
    while waiting:
        element, category, points = waiting.pop()
        if element.tag == "item":
            yield element, category, points
            continue
        if element.tag in _FOLDERS:
            title = _title(element.get("title") or metadata(element).get("bank_title", ""))
            category += (title,) if title and title not in category else ()
            points = element.findtext("selection_ordering//points_per_item") or points
        waiting.extend((child, category, points) for child in reversed(element))


def _title(text: str) -> str:
    return "" if text.strip().lower() in _DEFAULT_TITLES else text.strip()


def _add(item: Item, where: str, category: tuple[str, ...], group_points: str, reading: Reading) -> None:
    title = _title(item.element.get("title", ""))
    where += f" ({title[:60]})" if title else ""
    try:
        content = item.content()
    except Unreadable as reason:
        reading.skip(where, str(reason))
        return
    if content is None:
        reading.note_text(f"{where} is text, not a question", item.stem())
        return
    given = map(number, (group_points, *(item.metadata.get(name) for name in _POINTS)))
    points = next((float(value) for value in given if value is not None and value >= 0), None)
    entry = Entry(content, Labels(points=points), where=where, title=title, category=category)
    reading.add(entry, (*item.warnings, *item.material.converter.warnings))


def _note_instructions(root: Element, material: Material, reading: Reading) -> None:
    for folder in (element for element in root.iter() if element.tag in _FOLDERS):
        for child in folder:
            if child.tag in ("rubric", "presentation_material", "objectives") and (
                text := material.of(child)
            ):
                reading.note_text(f"Instructions of “{folder.get('title', 'a section')}”", text)


def _note_descriptions(package: Package, reading: Reading) -> None:
    """Canvas keeps a quiz's description in a file of its own."""
    for name, data in package.documents(("quiz",)):
        try:
            quiz = parse_xml(data, name)
        except Invalid as error:
            reading.notes.append(f"A quiz's description could not be read. {error}")
            continue
        if text := Converter(Reading("")).html(quiz.findtext("description") or ""):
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
