"""Renders questions as HTML, and exams as PDF, Word and LaTeX files. No Django.

`markup` parses the Markdown, and `question` arranges it in printed order. Every output (`web`, `pdf`, `word`
and `latex`) starts from that arrangement, and imports no other output. Only `answer_formats` names the types
of question.
"""

from testbank.printing.exam import Exam, Item, Order, Section
from testbank.printing.fonts import math_font_path
from testbank.printing.layout import Layout
from testbank.printing.pdf import key_pdf, paper_pages, paper_pdf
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
