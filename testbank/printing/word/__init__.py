"""The paper and its key as Word files, with native equations, automatic numbering and named styles."""

from testbank.printing.word.key import key_docx
from testbank.printing.word.paper import paper_docx

__all__ = ["key_docx", "paper_docx"]
