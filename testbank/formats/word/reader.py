"""Reads a Word document: it becomes lines, which are then read as numbered text is."""

from testbank.formats.documents import read_document
from testbank.formats.documents.blocks import Document
from testbank.formats.files.source import Source
from testbank.formats.reading import Reading
from testbank.formats.word.document import WordDocument, main_part


def recognise(source: Source) -> float:
    """Return 1 if the file is a Word document, and otherwise 0."""
    return 1 if source.archive is not None and main_part(source.archive) else 0


def read(source: Source) -> Reading:
    """Return the document's questions, as it reads with all tracked changes accepted."""
    assert source.archive is not None
    document = WordDocument(source.archive, source.name)
    reading = read_document(
        Document("numbered-text", f"{source.name}, paragraph", document.lines(), document.image, True)
    )
    if not (reading.entries or reading.skipped):
        reading.notes.insert(
            0, "No questions were recognised. Number them (1., 2., …), with any lettered choices below."
        )
    reading.notes += document.notes
    return reading
