"""Exams typed in LibreOffice Writer, or saved as OpenDocument text."""

from testbank.formats.odt.reader import read, recognise

__all__ = ["read", "recognise"]
