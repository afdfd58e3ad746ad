"""Exams typed in Word."""

from testbank.formats.word.reader import read, recognise

__all__ = ["read", "recognise"]
