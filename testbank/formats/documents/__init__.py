"""Finds the questions in a document's blocks, whatever format they came from."""

from testbank.formats.documents.reader import read_document, read_question

__all__ = ["read_document", "read_question"]
