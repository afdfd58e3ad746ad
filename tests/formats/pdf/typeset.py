"""Makes small PDF files with Typst, and reads them."""

import typst

from testbank.formats.detect import read_file
from testbank.formats.documents.blocks import Picture, Table
from testbank.formats.pdf.process import read_pdf


def typeset(source):
    return typst.compile(source.encode(), ignore_system_fonts=True)


def read_typeset(source):
    return read_file(typeset(source), "exam.pdf")


def blocks_of(source):
    return [block for block in read_pdf(typeset(source))[0] if block.role is None]


def show(block):
    """Return a block's text, with its formulas, pictures and tables spelt out."""
    signs = list(block.text)
    for index, look in enumerate(block.looks):
        if isinstance(look.thing, Picture):
            signs[index] = "[picture]"
        elif isinstance(look.thing, Table):
            signs[index] = " / ".join("|".join(map(show, row)) for row in look.thing.rows)
        elif look.thing:
            signs[index] = f"${look.thing.tex}$"
    return "".join(signs)


def texts_of(source):
    return [show(block) for block in blocks_of(source)]
