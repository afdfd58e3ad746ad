"""Converts between other tools' HTML or MathML and our Markdown."""
