"""Exams typed as plain text or Markdown, or pasted."""

from testbank.formats.text.reader import read, recognise

__all__ = ["read", "recognise"]
