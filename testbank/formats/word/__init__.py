"""Word exams: the document becomes lines, which are then read as numbered text is."""

from testbank.formats.files.source import Source
from testbank.formats.numbered.reader import read_lines
from testbank.formats.reading import Reading
from testbank.formats.word.document import Document, main_part

__all__ = ["read", "recognise"]


def recognise(source: Source) -> float:
    return 1 if source.archive is not None and main_part(source.archive) else 0


def read(source: Source) -> Reading:
    assert source.archive is not None
    document = Document(source.archive, source.name)
    reading = read_lines(document.lines(), f"{source.name}, paragraph", document.image, in_word=True)
    if not (reading.entries or reading.skipped):
        reading.notes.insert(
            0, "No questions were recognised. Number them (1., 2., …), with any lettered choices below."
        )
    reading.notes += document.notes
    return reading
