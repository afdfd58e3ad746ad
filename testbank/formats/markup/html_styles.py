"""Tells what an HTML element shows of itself, given its style and its classes."""

import re
from xml.etree.ElementTree import Element

from testbank.formats.markup.html_tree import BLOCKS, split_names
from testbank.formats.markup.paragraphs import strip_unprintable

_BOTTOM_BORDER = re.compile(r"(?<![\w-])border-bottom(?:-style)?:([^;]*)")
_NO_LINE = re.compile(r"none|hidden|transparent|^0(?![.\d])")
_WRAPPERS = split_names("span font b strong i em u")
_HIDING_STYLE = re.compile(r"display:none|visibility:hidden|mso-hide:all")
_HIDING_CLASSES = split_names("accesshide hidden hidden-readable screenreader-only sr-only MathJax_Preview")
_UNSEEN = split_names("head style template title xml rp")


def read_style(element: Element) -> str:
    """Return the element's style attribute in small letters, without spaces."""
    return "".join(element.get("style", "").lower().split())


def is_hidden(element: Element) -> bool:
    """Whether a browser would not show the element."""
    if element.tag in _UNSEEN or not element.attrib:
        return element.tag in _UNSEEN
    classes = element.get("class", "").split()
    hidden = "hidden" in element.attrib or not _HIDING_CLASSES.isdisjoint(classes)
    return hidden or "katex-html" in classes or bool(_HIDING_STYLE.search(read_style(element)))


def is_drawn_blank(element: Element, style: str) -> bool:
    """Whether it is an empty span with a line under it. On a block, the same line is only a rule."""
    line = _BOTTOM_BORDER.search(style)
    if not line or _NO_LINE.search(line[1]) or (element.tag in BLOCKS and "display:inline" not in style):
        return False
    return (
        all(part.tag in _WRAPPERS for part in element.iterfind(".//*")) and not extract_text(element).strip()
    )


def extract_text(element: Element) -> str:
    """Return the element's visible text, with its spaces and line breaks."""
    parts = [element.text or ""]
    for child in element:
        if not is_hidden(child):
            parts += [extract_text(child), "\n" if child.tag in ("br", "div", "p", "tr", "li") else ""]
        parts.append(child.tail or "")
    return strip_unprintable("".join(parts)).replace("\xa0", " ")
