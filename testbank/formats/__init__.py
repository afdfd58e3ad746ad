"""Reads files as plain questions and marks, and writes them back.

No Django. Each format is a package that offers `recognise` and `read` (see `detect.Format`), and `write` if
it can be exported (see `writers.Writer`). Formats build on files/, markup/ and common/, not on one another,
but for two: spreadsheet/ also reads the layout of bank_files/, and word/ hands its lines to numbered/.
"""
