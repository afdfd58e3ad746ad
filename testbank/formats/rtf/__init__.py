"""Exams in Rich Text Format, as Word and ExamView save them."""

from testbank.formats.rtf.reader import read, recognise

__all__ = ["read", "recognise"]
