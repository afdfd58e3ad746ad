"""Exams as people type them: numbered questions, with lettered choices below."""

from testbank.formats.numbered.reader import read, recognise

__all__ = ["read", "recognise"]
