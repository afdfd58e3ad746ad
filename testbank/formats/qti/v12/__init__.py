"""QTI 1.2, as Canvas, Common Cartridge, Respondus, Blackboard and Brightspace write it."""

from testbank.formats.qti.v12.reader import read, recognise
from testbank.formats.qti.v12.writer import write

__all__ = ["read", "recognise", "write"]
