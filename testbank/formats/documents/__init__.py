"""Exams as people type them: numbered questions, with lettered choices below."""

from testbank.formats.documents.reader import read, recognise

__all__ = ["read", "recognise"]
