"""Moodle XML."""

from testbank.formats.moodle_xml.reader import read, recognise
from testbank.formats.moodle_xml.writer import write

__all__ = ["read", "recognise", "write"]
