"""Anki's plain text export."""

from testbank.formats.anki.reader import read, recognise

__all__ = ["read", "recognise"]
