"""Reads the questions of a Word document."""

from testbank.formats.files.source import Source
from testbank.formats.office.to_blocks import read_questions
from testbank.formats.reading import Reading
from testbank.formats.word.document import WordFile, find_main_part
from testbank.formats.word.old_format import convert_old_document, is_old_document


def recognise(source: Source) -> float:
    """Return 1 if the file is a Word document, and otherwise 0."""
    return 1 if is_old_document(source) or (source.archive and find_main_part(source.archive)) else 0


def read(source: Source) -> Reading:
    """Return the document's questions, as it reads with all tracked changes accepted."""
    if is_old_document(source):
        source = convert_old_document(source)
    assert source.archive is not None
    return read_questions(WordFile(source.archive, source.name).to_document())
