"""The Aiken format: a question, lettered choices and an ANSWER line."""

from testbank.formats.aiken.reader import read, recognise

__all__ = ["read", "recognise"]
