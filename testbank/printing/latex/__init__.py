"""The paper and its key as LaTeX source, for an instructor to edit."""

from testbank.printing.latex.paper import paper_latex

__all__ = ["paper_latex"]
