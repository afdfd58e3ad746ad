"""Exercises for R/exams, in Markdown (.Rmd) or LaTeX (.Rnw), that compute nothing."""

from testbank.formats.rexams.reader import read, recognise

__all__ = ["read", "recognise"]
