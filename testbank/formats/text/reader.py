"""Reads typed text and Markdown: each line becomes a block."""

import re

from testbank.formats.documents import read_document
from testbank.formats.documents.blocks import Document
from testbank.formats.documents.outline import Outline
from testbank.formats.files.source import Source
from testbank.formats.reading import Reading
from testbank.formats.text.strip_markup import exam_lines

_OTHER_TEXT = re.compile(r'\s*+(?:<!doctype html|<html|\{\s*+"|\[\s*+\{)', re.IGNORECASE)
_SAMPLE = 100_000


def recognise(source: Source) -> float:
    """Return how surely the file is numbered text. It is never as sure as a format with its own syntax."""
    if not source.is_plain_text or _OTHER_TEXT.match(source.text):
        return 0
    blocks = Outline(exam_lines(source.text[:_SAMPLE])).blocks
    if any(block.number and (block.has_options or block.answered or block.keyed_choices) for block in blocks):
        return 0.6
    return 0.2 if blocks else 0


def read(source: Source) -> Reading:
    """Return the questions of a text file."""
    blocks = exam_lines(source.text)
    return read_document(Document("numbered-text", f"{source.name}, line", blocks, source.find_image))
