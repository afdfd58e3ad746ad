"""Turns MathML into the nodes that templates/maths.typ typesets.

pandoc can write Typst source itself, but that names symbols which Typst has renamed, misspaces bars and drops
sizes and array columns. Nodes carry the characters themselves, and are never run as code.
"""

import re
from typing import Any
from xml.etree.ElementTree import Element

from testbank.printing.markup.mathml import (
    CLOSING,
    LINE_MARKS,
    OPENING,
    SCRIPTED,
    THIN_SPACE,
    get_base,
    has_stretched_arrow,
    is_fenced,
    is_function,
)

# A string is text; a list is a kind followed by its parts.
Node = str | list[Any]

SHORT_FORMULA = 6  # ems; it fits anywhere
_BREAK_AFTER = set("=<>≤≥≠≈+−±×⋅,;→⇒⇔")
_ACCENTS = {"‾": "\u0304", "→": "\u20d7", "←": "\u20d6", "↔": "\u20e1", "^": "\u0302", "~": "\u0303"}
_SPANS = {"⏞": "overbrace", "⏟": "underbrace", "⎴": "overbracket", "⎵": "underbracket"}
_CLASSES = {"prefix": "opening", "postfix": "closing"}


def convert_formula(math: Element, *, roomy: bool = False) -> Node:
    """Turn a `math` element into a node. A `roomy` one has full-size fractions, but stays in its line."""
    row = math[0] if len(math) == 1 and math[0].tag == "mrow" and not _is_unit(math[0]) else math
    widest = _estimate_most_ems(math)
    pieces = [_convert_row(piece) for piece in _split_at_breaks(row)] if widest > SHORT_FORMULA else []
    style = "block" if math.get("display") == "block" else "roomy" if roomy else "inline"
    return ["math", style, _convert_row(list(row)), pieces, widest]


def _estimate_most_ems(math: Element) -> float:
    """Return an upper bound on a formula's width, so that Typst measures only those that may not fit."""
    ems = 0.0
    for part in math.iter():
        text = part.text or ""
        if part.tag in ("mtable", "span"):  # a grid may be too tall as well; a span is a gap
            ems += 1000
        elif part.tag == "mo":
            ems += 2.5 if "⟵" <= text <= "⟿" else len(text) * (0.7 if text in OPENING | CLOSING else 1.4)
        elif part.tag == "mspace":
            ems += abs(_read_length(part.get("width", "")))
        else:
            ems += len(text) * (0.55 if text.isdigit() else 0.9 if text.islower() else 1.1)
            ems += {"mfrac": 0.3, "msqrt": 1, "mroot": 1, "menclose": 0.6}.get(part.tag, 0)
    return round(ems, 1)


def _is_unit(row: Element) -> bool:
    return is_function(row) or is_fenced(row)


def _split_at_breaks(row: Element) -> list[list[Element]]:
    pieces: list[list[Element]] = [[]]
    for child in row:
        pieces[-1].append(child)
        if child.tag == "mo" and child.text in _BREAK_AFTER and len(pieces[-1]) > 1:
            pieces.append([])
    return [piece for piece in pieces if piece]


def _convert_row(children: list[Element]) -> Node:
    nodes: list[Node] = []
    opened: list[int] = []
    for index, child in enumerate(children):
        neighbours = children[max(index - 1, 0) : index + 2]
        if child.get("width") == THIN_SPACE and any(map(is_function, map(get_base, neighbours))):
            nodes.append(["row"])  # Typst spaces function names itself
            continue
        nodes.append(_convert_element(child))
        if child.tag == "mo" and child.text in OPENING:
            opened.append(len(nodes) - 1)
        elif opened and get_base(child).tag == "mo" and get_base(child).text in CLOSING:
            _grow_brackets(nodes, opened.pop())
    return nodes[0] if len(nodes) == 1 else ["row", *nodes]


def _grow_brackets(nodes: list[Node], start: int) -> None:
    """Make brackets grow around a fraction or a matrix, even where the author did not ask."""
    *inside, last = nodes[start:]
    if any(isinstance(node, list) and node[0] in ("frac", "grid", "fenced") for node in inside):
        if last[0] == "scripts":
            nodes[start:] = [["scripts", ["fenced", *inside, last[1]], *last[2:]]]
        else:
            nodes[start:] = [["fenced", *inside, last]]


def _convert_element(element: Element) -> Node:
    tag, children = element.tag, list(element)
    if tag in ("mi", "mn", "mo"):
        return _convert_token(element)
    if tag == "mtext":
        return _convert_text(element)
    if tag == "mspace":
        return ["space", _read_length(element.get("width", ""))]
    if has_stretched_arrow(element):
        labels = [_convert_element(label) for label in children[1:]]
        below, above = None if tag == "mover" else labels[0], None if tag == "munder" else labels[-1]
        return ["arrow", children[0].text, below, above]
    if tag in SCRIPTED:
        return _convert_scripts(tag, children)
    if tag == "mfrac":
        return ["stack" if element.get("linethickness") == "0" else "frac", *map(_convert_element, children)]
    if tag == "mroot":
        return ["root", *map(_convert_element, children)]
    if tag == "mtable":
        return _convert_table(element)
    if is_function(element):
        return ["function", "".join(children[0].itertext())]
    if tag == "mrow" and is_fenced(element):
        return [
            "fenced",
            *map(_convert_fence, children[:1]),
            _convert_row(children[1:-1]),
            *map(_convert_fence, children[-1:]),
        ]
    wrapper = {
        "msqrt": "sqrt",
        "mphantom": "phantom",
        "menclose": "boxed" if element.get("notation") == "box" else "cancel",
        "mstyle": {"true": "display", "false": "inline"}.get(element.get("displaystyle", "")),
    }.get(tag)
    return [wrapper, _convert_row(children)] if wrapper else _convert_row(children)


def _convert_fence(element: Element) -> Node:
    text = (element.text or "").replace("∣", "|").replace("∥", "‖")
    return ["symbol", text] if element.tag == "mo" and len(text) == 1 else _convert_element(element)


def _convert_token(element: Element) -> Node:
    text = element.text or ""
    if element.tag == "mn":
        return text
    if set(text) == {"′"} or text in ("″", "‴"):
        return ["primes", {"″": 2, "‴": 3}.get(text, len(text))]
    if len(text) != 1:
        return ["function", text] if element.tag == "mo" and text.isalpha() else ["upright", text]
    symbol: Node = ["symbol", text]
    if size := element.get("minsize"):
        return ["big", symbol, _read_length(size) / (100 if size.endswith("%") else 1)]
    if text in "|‖" and element.get("form") in _CLASSES:
        return ["class", _CLASSES[element.attrib["form"]], symbol]
    if text in "/%.":
        return ["class", "normal", symbol]
    return ["upright", symbol] if element.get("mathvariant") == "normal" else symbol


def _convert_text(element: Element) -> Node:
    parts: list[Node] = [["text", element.text or ""]]
    for gap in element:
        parts += [["gap", gap.text], ["text", gap.tail or ""]]
    return ["row", *parts]


def _read_length(length: str) -> float:
    found = re.match(r"-?\d*\.?\d+", length)
    return max(-10.0, min(float(found[0]), 400.0 if length.endswith("%") else 10.0)) if found else 0.0


def _convert_scripts(tag: str, children: list[Element]) -> Node:
    base, *scripts = map(_convert_element, children)
    mark = (children[1].text or "") if children[1].tag == "mo" else ""
    if tag in ("mover", "munder"):
        if mark in _SPANS:
            return ["span", _SPANS[mark], base]
        if mark in LINE_MARKS:
            return ["span", "overline" if tag == "mover" else "underline", base]
        if tag == "mover" and len(mark) == 1 and children[1].get("accent") == "true":
            return ["accent", base, _ACCENTS.get(mark, mark)]
    if tag == "msup" and isinstance(scripts[0], list) and scripts[0][0] == "primes":
        return ["primed", base, scripts[0]]
    below = None if tag in ("msup", "mover") else scripts[0]
    above = None if tag in ("msub", "munder") else scripts[-1]
    return ["scripts" if tag.startswith("ms") else "limits", base, below, above]


def _convert_table(table: Element) -> Node:
    rows = [[_convert_row(list(cell)) for cell in row] for row in table]
    widest = max(table, key=len, default=table)
    # Equations aligned at "&" have no space between their halves.
    joined = any("padding" in cell.get("style", "") for cell in widest)
    return ["grid", [cell.get("columnalign", "center") for cell in widest], joined, rows]
