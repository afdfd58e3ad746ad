"""Reads Moodle XML, from version 1.9 on."""

from testbank.content import Entry, Labels
from testbank.errors import Invalid
from testbank.formats.common import moodle_tags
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


def read(source: Source) -> Reading:
    """Return the file's questions, with their categories, ids and tags. Descriptions become notes."""
    if source.xml is None or source.xml.tag != "quiz":
        raise Invalid(f"{source.name} is not Moodle XML, which is held in a <quiz> element.")
    reading = Reading("moodle-xml")
    category: tuple[str, ...] = ()
    unused_tags: set[str] = set()
    number = 0
    for element in source.xml.iter("question"):
        kind = element.get("type", "").strip().lower()
        if kind == "category":
            category = moodle_tags.read_category(read_raw_text(element.find("category")))
            continue
        title = " ".join(read_raw_text(element.find("name")).split())
        fields = QuestionFields(element, reading, source)
        if kind == "description":
            reading.note_text(f"The description “{title}” is not a question", fields.read_stem())
            continue
        number += 1
        where = f"{source.name}, question {number}" + (f" ({title[:60]})" if title else "")
        try:
            content = read_content(fields, kind)
        except Invalid as error:
            reading.skip(where, str(error))
            continue
        labels = Labels(points=fields.read_points())
        entry = Entry(
            content, labels, read_raw_text(element.find("idnumber")), where, title=title, category=category
        )
        tags = [read_raw_text(tag) for tag in element.iterfind("tags/tag")]
        entry, difficulty = moodle_tags.apply_tags(entry, tags, unused_tags)
        reading.add(entry, fields.warnings, difficulty)
    reading.notes += moodle_tags.describe_unused_tags(unused_tags)
    return reading
