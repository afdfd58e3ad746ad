"""Exams in PDF files that have a text layer."""

from testbank.formats.pdf.reader import read, recognise

__all__ = ["read", "recognise"]
