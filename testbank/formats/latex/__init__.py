"""LaTeX exams: the exam class, plain lists, Auto Multiple Choice and moodle.sty. Nothing in them is run."""

from testbank.formats.latex.reader import read, recognise

__all__ = ["read", "recognise"]
