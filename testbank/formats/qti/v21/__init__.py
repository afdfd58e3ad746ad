"""QTI 2.0 to 3.0: lone items and packages."""

from testbank.formats.qti.v21.reader import read, recognise

__all__ = ["read", "recognise"]
