"""GIFT, the text format of Moodle."""

from testbank.formats.gift.reader import read, recognise
from testbank.formats.gift.writer import write

__all__ = ["read", "recognise", "write"]
