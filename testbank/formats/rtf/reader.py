"""Reads the questions of an RTF file."""

import re

from testbank.formats.files.source import Source
from testbank.formats.office.to_blocks import read_questions
from testbank.formats.reading import Reading
from testbank.formats.rtf.document import RtfFile

_START = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,100}\{\\rtf")


def recognise(source: Source) -> float:
    """Return 1 if the file is in Rich Text Format, and otherwise 0."""
    return 1 if _START.match(source.data) else 0


def read(source: Source) -> Reading:
    """Return the document's questions, as it reads with all tracked changes accepted."""
    return read_questions(RtfFile(source.data, source.name).to_document())
