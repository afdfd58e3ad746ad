"""The paper, its key, its answer sheet and its specification table as PDF files, typeset by Typst."""

from testbank.printing.pdf.answer_sheet import answer_sheet_pdf
from testbank.printing.pdf.paper import key_pdf, paper_pages, paper_pdf
from testbank.printing.pdf.specification import specification_pdf

__all__ = ["answer_sheet_pdf", "key_pdf", "paper_pages", "paper_pdf", "specification_pdf"]
