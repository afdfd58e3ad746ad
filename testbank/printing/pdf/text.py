"""Turns parsed text into the nodes that templates/text.typ typesets."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from xml.etree.ElementTree import Element

from testbank.printing.markup.trees import (
    BLOCKS,
    LIST_MARKERS,
    describe_missing_image,
    get_code_text,
    get_image_name,
    get_printed_address,
    get_prose,
    reads_right_to_left,
)
from testbank.printing.pdf.maths import Node, convert_formula

_STYLES = {"strong", "em", "del"}
_ANY_HEIGHT = {"a", "blockquote", "img", "pre", "table"}
_FEWEST_EMS_IN_A_LINE = 16  # half of a line, since a break can waste the rest
_LINES = {
    **dict.fromkeys(("br", "gap", "msqrt", "mroot", "mover", "munder"), 1.0),
    **dict.fromkeys(("hr", "li", "mfrac", "mtr", "munderover", "p"), 1.5),
    **dict.fromkeys(("mspace", "msub", "msup", "msubsup"), 0.5),
}
_LONG_WORD = re.compile(r"[^\s\u2e80-\ud7ff\uff00-\uffef]{15,}")
_WIDEST_WORD = 11.9  # ems
_UNBROKEN = re.compile("[^\\s\u200b\u2e80-\ud7ff-]+")  # Chinese and its neighbours break anywhere
_HYPHEN_AS_MINUS = re.compile(r"^-(?=[.,]?\d)|(?<=\d[eE])-(?=\d+$)")


def allow_breaks(text: str) -> str:
    """Let a very long word, such as an address, break instead of running off the page."""

    def broken(word: re.Match[str]) -> str:
        return (
            "\u200b".join(re.findall(r".{1,8}", word[0])) if estimate_ems(word[0]) > _WIDEST_WORD else word[0]
        )

    return _LONG_WORD.sub(broken, text)


def estimate_ems(text: str) -> float:
    """Estimate a text's width in ems, which are multiples of the size of its type."""
    return sum(
        1 if unicodedata.east_asian_width(c) in "WF" else 0.8 if c.isupper() or c in "mw" else 0.5
        for c in text
    )


def measure_longest_word(elements: Iterable[Element]) -> float:
    """Estimate the width in ems below which a column of these texts would overflow."""
    words = (word for element in elements for word in _UNBROKEN.findall(allow_breaks(get_prose(element))))
    return max(map(estimate_ems, words), default=0)


def estimate_most_lines(elements: Iterable[Element]) -> int | None:
    """Return an upper bound on the lines of ordinary print that these texts take, or None if unknown.

    Measuring a question costs Typst as much as typesetting it, so this lets it skip the short ones.
    """
    lines = 0.0
    for tree in elements:
        parts = list(tree.iter())
        lists = sum(part.tag in ("ul", "ol") for part in parts)
        if lists > 1 or any(part.tag in _ANY_HEIGHT or part.get("minsize") for part in parts):
            return None
        lines += 2 + estimate_ems("".join(tree.itertext())) / _FEWEST_EMS_IN_A_LINE
        lines += sum(_LINES.get(part.get("class") or part.tag, 0) for part in parts)
        lines += 3 * sum(part.get("display") == "block" for part in parts)
    return math.ceil(lines)


class TextWriter:
    """Turns trees into nodes. `files` maps each image's name to its file; any other image becomes a note."""

    def __init__(self, files: Mapping[str, str], *, rtl: bool = False) -> None:
        self._files, self.rtl = files, rtl

    def match_direction(self, words: str) -> "TextWriter":
        """Return a writer with the direction of `words`, or the same one if they have no letter."""
        return TextWriter(self._files, rtl=reads_right_to_left(words, default=self.rtl))

    def write_blocks(self, elements: Iterable[Element]) -> Node:
        """Turn the elements into one node."""
        return ["row", *(self._write_element(element) for element in elements)]

    def _write_children(self, parent: Element) -> Node:
        roomy = parent.tag in ("p", "span") and _is_only_maths(parent)
        has_blocks = any(child.tag in BLOCKS for child in parent)
        nodes: list[Node] = []

        def add(text: str | None) -> None:
            if text and not (has_blocks and text.isspace()):
                nodes.append(allow_breaks(text.lstrip("\n").replace("\n", " ")))

        is_phrase = parent.tag == "span" and parent.text
        add(_HYPHEN_AS_MINUS.sub("−", parent.text or "") if is_phrase else parent.text)
        for child in parent:
            nodes.append(
                convert_formula(child, roomy=roomy) if child.tag == "math" else self._write_element(child)
            )
            add((child.tail or "").lstrip() if child.get("display") == "block" else child.tail)
        return nodes[0] if len(nodes) == 1 else ["row", *nodes]

    def _write_element(self, element: Element) -> Node:
        tag = element.tag
        if tag in ("br", "hr"):
            return [tag]
        if tag in ("code", "pre"):
            return [tag, allow_breaks(get_code_text(element))]
        if tag == "img":
            file = self._files.get(get_image_name(element) or "")
            return (
                ["image", file, element.get("alt", "")] if file else ["em", describe_missing_image(element)]
            )
        if tag == "table":
            return self._write_table(element)
        if tag == "ul":
            return ["ul", *map(self._write_children, element)]
        if delimiter := element.get("data-delimiter"):
            return self._write_numbered_list(element[0], delimiter)
        if element.get("class") == "gap":
            return ["gap", element.text]
        body = self._write_children(element)
        if tag == "a":
            address = get_printed_address(element)
            return ["row", body, f" ({allow_breaks(address)})"] if address else body
        if tag == "p":
            rtl = self.match_direction(get_prose(element)).rtl
            return ["p", body, None if rtl == self.rtl else "rtl" if rtl else "ltr"]
        return [tag, body] if tag in _STYLES or tag == "blockquote" else body

    def _write_numbered_list(self, items: Element, delimiter: str) -> Node:
        pattern = LIST_MARKERS.get(delimiter, "{}.").format(items.get("type", "1"))
        start = min(abs(int(items.get("start", "1"))), 10**9)
        return ["ol", pattern, start, *map(self._write_children, items)]

    def _write_table(self, table: Element) -> Node:
        rows = list(table.iter("tr"))
        aligns = [cell.get("align", "center") for cell in rows[0]] if rows else []
        cells = [[self._write_children(cell) for cell in row] for row in rows]
        words = [measure_longest_word(column) for column in zip(*rows, strict=False)]
        return ["table", aligns, words, table.find("thead") is not None, cells] if aligns else ["row"]


def _is_only_maths(parent: Element) -> bool:
    words = (parent.text or "") + "".join(child.tail or "" for child in parent)
    return all(child.tag == "math" for child in parent) and not re.search(r"\w{4}", words)
