"""Questions as web pages and exams as PDF, Word and LaTeX files, from one reading of their Markdown."""

from testbank.printing.exam import Exam, Item, Order, Section
from testbank.printing.fonts import math_font_path
from testbank.printing.layout import Layout
from testbank.printing.pdf.paper import key_pdf, paper_pages, paper_pdf
from testbank.printing.preflight import Problem, problems
from testbank.printing.web import Rendered, render_html

__all__ = [
    "Exam",
    "Item",
    "Layout",
    "Order",
    "Problem",
    "Rendered",
    "Section",
    "key_pdf",
    "math_font_path",
    "paper_pages",
    "paper_pdf",
    "problems",
    "render_html",
]
