"""Reads Moodle XML, from version 1.9 on."""

from testbank.content import Entry, Labels
from testbank.errors import Invalid
from testbank.formats.files.source import Source
from testbank.formats.moodle_xml import filing
from testbank.formats.moodle_xml.fields import Fields, raw_text
from testbank.formats.moodle_xml.questions import read_content
from testbank.formats.reading import Reading


def recognise(source: Source) -> float:
    root = source.xml
    if root is None or root.tag != "quiz":
        return 0
    return 1 if root.find("question[@type]") is not None else 0.6


def read(source: Source) -> Reading:
    if source.xml is None or source.xml.tag != "quiz":
        raise Invalid(f"{source.name} is not Moodle XML, which is held in a <quiz> element.")
    reading = Reading("moodle-xml")
    category: tuple[str, ...] = ()
    unused_tags: set[str] = set()
    number = 0
    for element in source.xml.iter("question"):
        kind = element.get("type", "").strip().lower()
        if kind == "category":
            category = filing.read_category(raw_text(element.find("category")))
            continue
        title = " ".join(raw_text(element.find("name")).split())
        fields = Fields(element, reading, source)
        if kind == "description":
            reading.note_text(f"The description “{title}” is not a question", fields.stem())
            continue
        number += 1
        where = f"{source.name}, question {number}" + (f" ({title[:60]})" if title else "")
        try:
            content = read_content(fields, kind)
        except Invalid as error:
            reading.skip(where, str(error))
            continue
        labels = Labels(points=fields.points())
        entry = Entry(
            content, labels, raw_text(element.find("idnumber")), where, title=title, category=category
        )
        tags = map(raw_text, element.iterfind("tags/tag"))
        reading.add(filing.with_tags(entry, tags, unused_tags), fields.warnings)
    reading.notes += filing.unused_tag_notes(unused_tags)
    return reading
