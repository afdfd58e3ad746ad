"""Questions and topics in a table, in anyone's column layout."""

from testbank.formats.spreadsheet.reader import read
from testbank.formats.spreadsheet.recognition import recognise
from testbank.formats.spreadsheet.roles import ROLES

__all__ = ["ROLES", "read", "recognise"]
