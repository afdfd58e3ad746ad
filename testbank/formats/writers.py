"""The formats that questions can be exported in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from testbank.content import Entry, TopicEntry
from testbank.formats import gift, moodle_xml, qti12
from testbank.formats.reading import Written


@dataclass(frozen=True)
class Writer:
    label: str
    ending: str  # with its dot
    media_type: str
    write: Callable[[Sequence[Entry], Sequence[TopicEntry], Mapping[str, bytes], str], Written]


WRITERS: dict[str, Writer] = {
    "moodle-xml": Writer("Moodle XML", ".xml", "application/xml", moodle_xml.write),
    "gift": Writer("GIFT", ".gift.txt", "text/plain; charset=utf-8", gift.write),
    "canvas-qti12": Writer("Canvas QTI 1.2", ".zip", "application/zip", qti12.write),
}
