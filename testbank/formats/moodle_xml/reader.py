"""Reads Moodle XML, from version 1.9 on."""

from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element

from testbank.content import Entry, Labels
from testbank.errors import Invalid
from testbank.formats.common import moodle_tags
from testbank.formats.common.passages.descriptions import Description, Descriptions
from testbank.formats.common.passages.marked import restore_marked
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.files.limits import list_within_limit
from testbank.formats.files.source import Source
from testbank.formats.moodle_xml.fields import QuestionFields, read_raw_text
from testbank.formats.moodle_xml.questions import read_content
from testbank.formats.reading import Reading


def recognise(source: Source) -> float:
    """Return how surely the file is Moodle XML, judged by its root element."""
    root = source.xml
    if root is None or root.tag != "quiz":
        return 0
    return 1 if root.find("question[@type]") is not None else 0.6


def _is_question(element: Element) -> bool:
    return element.get("type") not in ("category", "description")


def read(source: Source) -> Reading:
    """Return the file's questions, with their categories, ids and tags, and descriptions as passages."""
    if source.xml is None or source.xml.tag != "quiz":
        raise Invalid(f"{source.name} is not Moodle XML, which is held in a <quiz> element.")
    reading = Reading("moodle-xml")
    elements = list_within_limit(source.xml.iter("question"), source.name, _is_question)
    read_questions(elements, reading, source.name, source.find_image)
    return reading


def read_questions(
    elements: Iterable[Element], reading: Reading, name: str, find_image: Callable[[str], bytes | None]
) -> None:
    """Add <question> elements to the reading. `find_image` gives the pictures that they do not embed."""
    category: tuple[str, ...] = ()
    unused_tags: set[str] = set()
    descriptions, number = Descriptions(reading), 0
    for element in elements:
        kind = element.get("type", "").strip().lower()
        if kind == "category":
            category = moodle_tags.read_category(read_raw_text(element.find("category")))
            continue
        title = " ".join(read_raw_text(element.find("name")).split())
        fields = QuestionFields(element, reading, find_image)
        key = fields.read_setting("idnumber")
        if kind == "description":
            lead = f"The description “{title}” is not a question"
            text = join_paragraphs(fields.read_stem(), fields.read_old_image())
            descriptions.add(Description(text, lead, category, title, key, fields.warnings))
            continue
        number += 1
        where = f"{name}, question {number}" + (f" ({title[:60]})" if title else "")
        descriptions.count_question(where, (category,), title)
        try:
            content = restore_marked(read_content(fields, kind), fields.converter)
        except Invalid as error:
            reading.skip(where, str(error))
            continue
        labels = Labels(points=fields.read_points())
        entry = Entry(content, labels, key, where, title=title, category=category)
        tags = [read_raw_text(tag) for tag in element.iterfind("tags/tag")]
        entry, difficulty = moodle_tags.apply_tags(entry, tags, unused_tags)
        reading.add(entry, fields.warnings, difficulty)
    descriptions.attach()
    reading.notes += moodle_tags.describe_unused_tags(unused_tags)
