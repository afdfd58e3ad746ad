"""Runs Typst, which typesets every PDF and converts SVG drawings for Word and LaTeX."""
