"""The formats that questions can be exported in."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from testbank.content import Entry, TopicEntry
from testbank.formats import gift, moodle_xml
from testbank.formats.bank_files.writer import write_csv, write_xlsx
from testbank.formats.qti import v12
from testbank.formats.reading import Written


@dataclass(frozen=True)
class Writer:
    """An export format: how it is offered to users, and the function that writes it.

    `write` takes the entries, the topics, the images by name, and a title.
    """

    label: str
    purpose: str
    ending: str  # with its dot
    media_type: str
    write: Callable[[Sequence[Entry], Sequence[TopicEntry], Mapping[str, bytes], str], Written]


DEFAULT_FORMAT = "csv"
WRITERS: dict[str, Writer] = {
    "csv": Writer(
        "CSV with images",
        "A zip to keep, or to import into another Testbank.",
        ".zip",
        "application/zip",
        write_csv,
    ),
    "xlsx": Writer(
        "Excel workbook",
        "To read or edit in a spreadsheet. No images.",
        ".xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        write_xlsx,
    ),
    "moodle-xml": Writer(
        "Moodle XML",
        "The best choice for Moodle's question bank.",
        ".xml",
        "application/xml",
        moodle_xml.write,
    ),
    "gift": Writer(
        "GIFT",
        "Plain text that Moodle and others read.",
        ".gift.txt",
        "text/plain; charset=utf-8",
        gift.write,
    ),
    "canvas-qti12": Writer(
        "Canvas QTI 1.2", "For Canvas, as a “QTI .zip file”.", ".qti.zip", "application/zip", v12.write
    ),
}
