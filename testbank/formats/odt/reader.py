"""Reads the questions of an OpenDocument text."""

from testbank.formats.files.source import Source
from testbank.formats.odt.document import OdtFile
from testbank.formats.office.to_blocks import read_questions
from testbank.formats.reading import Reading


def recognise(source: Source) -> float:
    """Return 1 if the file is an OpenDocument text, and otherwise 0."""
    if source.archive is None or "mimetype" not in source.archive.names:
        return 0
    return 1 if source.archive.read("mimetype").startswith(b"application/vnd.oasis.opendocument.text") else 0


def read(source: Source) -> Reading:
    """Return the document's questions, as it reads with all tracked changes accepted."""
    assert source.archive is not None
    return read_questions(OdtFile(source.archive, source.name).to_document())
