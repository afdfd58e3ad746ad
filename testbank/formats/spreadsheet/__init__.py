"""Questions and topics in a table, in anyone's column layout."""

from testbank.formats.reading import Reading
from testbank.formats.source import Source
from testbank.formats.spreadsheet.roles import ROLES

__all__ = ["ROLES", "read", "recognise"]


def recognise(source: Source) -> float:
    return 0


def read(source: Source) -> Reading:
    raise NotImplementedError
