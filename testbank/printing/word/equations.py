"""Turns MathML into OMML, the equations that Word can edit.

pandoc can do this too, but it gives a binomial coefficient a fraction bar and drops a gap inside a formula.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from testbank.printing.markup.mathml import (
    APPLY_FUNCTION,
    BARS,
    CLOSING,
    LINE_MARKS,
    OPENING,
    SCRIPTED,
    get_base,
    has_stretched_arrow,
    is_fenced,
    is_function,
    is_stretchy,
)
from testbank.printing.word.ooxml import estimate_ems, flag, make_text, node, value
from testbank.printing.word.styles import make_font

BLANK = "\u00a0" + "_" * 12
_NOTHING = "\u200b"  # Word draws a dotted box, and LibreOffice an error, where an operand is missing
_RELATIONS = set("=<>≤≥≠≈≡→⇒⇔∈")
_BETWEEN_TERMS = _RELATIONS | set("+−±,;")
_OPERATORS = _RELATIONS | set("+−-±∓×⋅·÷/*∗∘∪∩∧∨∼⊂⊆∉∖")
_LARGE = set("∑∏∐∫∬∭∮⋃⋂")
_ACCENTS = {"‾": "\u0305", "→": "\u20d7", "←": "\u20d6", "↔": "\u20e1", "^": "\u0302", "~": "\u0303"}
_LONG_ARROWS = {"→": "⟶", "←": "⟵", "↔": "⟷"}
_TALL = {"mfrac", "mtable", "msqrt", "mroot", "munder", "munderover"}
_BRACES = set("⏞⏟⎴⎵")
_RESERVED = OPENING | CLOSING | BARS | set("#&%^_{}~`'\\.∣")  # syntax to Word or LibreOffice


def convert_formula(math: Element, room: float, size: int) -> list[Element]:
    """Turn a formula into one `m:oMath`, or several if it is wider than `room` ems.

    `size` is that of the type, in half-points. A piece that is still too wide gets smaller type.
    """
    row = list(math[0] if len(math) == 1 and math[0].tag == "mrow" and not is_fenced(math[0]) else math)
    made = []
    for piece in _split_to_fit(row, room):
        equation = node("m:oMath", *_convert_row(piece))
        if (needed := sum(map(estimate_maths_ems, piece))) > room:
            for properties in equation.iter("w:rPr"):
                properties.append(node("w:sz", val=max(int(size * room / needed), 8)))
        made.append(equation)
    return made


def find_lone_script(math: Element) -> tuple[str, str] | None:
    """Return the text and position of a formula that is only a script, as in m$^2$, or else None."""
    if len(math) != 1 or math[0].tag not in ("msup", "msub"):
        return None
    base, script = math[0]
    if "".join(base.itertext()) or any(part.tag not in ("mrow", "mn", "mo", "mi") for part in script.iter()):
        return None
    return "".join(script.itertext()), "superscript" if math[0].tag == "msup" else "subscript"


def estimate_maths_ems(element: Element) -> float:
    """Estimate the width of a piece of MathML, in ems."""
    tag, parts = element.tag, [estimate_maths_ems(child) for child in element]
    if tag == "mtable":
        return max((sum(estimate_maths_ems(cell) + 0.8 for cell in row) for row in element), default=0)
    if tag == "mfrac":
        return max(parts) + 0.3
    if tag in SCRIPTED:
        return parts[0] + 0.7 * max(parts[1:])
    if element.get("class") == "gap":
        return estimate_ems(f"{element.text}{BLANK}")
    own = (
        1.25
        if element.text in _OPERATORS | _LARGE
        else estimate_ems((element.text or "").strip(APPLY_FUNCTION))
    )
    return own + sum(parts) + (tag in ("msqrt", "mroot"))


def _split_to_fit(row: list[Element], room: float) -> list[list[Element]]:
    if sum(map(estimate_maths_ems, row)) <= room:
        return [row]
    terms: list[list[Element]] = [[]]
    for child in row:
        terms[-1].append(child)
        if child.text in _BETWEEN_TERMS and child.get("form") != "prefix":
            terms.append([])
    pieces, used = [terms[0]], sum(map(estimate_maths_ems, terms[0]))
    for term in filter(None, terms[1:]):
        if used + (needed := sum(map(estimate_maths_ems, term))) > room:
            pieces.append([])
            used = 0
        pieces[-1] += term
        used += needed
    return pieces


def _make_run(text: str, *, upright: bool = False, literal: bool = False) -> Element:
    style = node("m:nor") if literal else value("m:sty", "p" if upright else "")
    properties = None if style is None else node("m:rPr", style)
    return node("m:r", properties, node("w:rPr", make_font("Cambria Math")), make_text("m:t", text))


def _make_part(tag: str, *children: Element) -> Element:
    return node(tag, *_convert_row(children))


def _get_sign(element: Element) -> str:
    return (element.text or "") if element.tag in ("mo", "mi") else ""


def _convert_row(children: Sequence[Element]) -> list[Element]:
    made: list[Element] = []
    index, awaits_operand = 0, True
    while index < len(children):
        child, end = children[index], index + 1
        is_operator = _get_sign(child) in _OPERATORS
        if is_operator and awaits_operand and _get_sign(child) not in "+−-±":
            made.append(_make_run(_NOTHING, literal=True))
        if _get_sign(get_base(child)) in _LARGE:
            end = _find_end_of_term(children, end)
            made.append(_convert_large_operator(child, children[index + 1 : end]))
        elif closing := _find_closing_bracket(children, index):
            end, last = closing + 1, children[closing]
            fenced = _put_in_brackets(
                _get_sign(child), children[index + 1 : closing], _get_sign(get_base(last))
            )
            made += [_convert_scripts(last, fenced)] if last.tag in SCRIPTED else fenced
        else:
            made += _convert_element(child)
        index, awaits_operand = end, is_operator or (awaits_operand and child.tag == "mspace")
    return [*made, _make_run(_NOTHING, literal=True)] if awaits_operand else made


def _get_depth_change(element: Element) -> int:
    """Return 1 for an opening bracket, -1 for a closing one, and 0 for anything else."""
    sign = _get_sign(get_base(element))
    if sign in BARS:
        return {"prefix": 1, "postfix": -1}.get(get_base(element).get("form", ""), 0)
    return (sign in OPENING) - (sign in CLOSING)


def _find_closing_bracket(children: Sequence[Element], start: int) -> int | None:
    """Return the index at which the bracket at `start` closes. None if it is no bracket or never closes."""
    if children[start].tag in SCRIPTED or _get_depth_change(children[start]) != 1:
        return None
    depth = 0
    for index in range(start, len(children)):
        if not (depth := depth + _get_depth_change(children[index])):
            return index
    return None


def _find_end_of_term(children: Sequence[Element], start: int) -> int:
    depth = 0
    for index in range(start, len(children)):
        depth += _get_depth_change(children[index])
        if depth < 0 or (not depth and index > start and _get_sign(children[index]) in _BETWEEN_TERMS):
            return index
    return len(children)


def _put_in_brackets(opening: str, inside: Sequence[Element], closing: str) -> list[Element]:
    """Put brackets around a row.

    They grow only around what is tall, since LibreOffice draws a growing bracket as thin as a bar.
    """
    parts = (part for child in inside for part in child.iter())
    if opening not in "([" or closing not in ")]" or any(p.tag in _TALL or p.text in _LARGE for p in parts):
        return [_make_growing_brackets(opening, inside, closing)]
    is_interval = opening + closing not in ("()", "[]")  # as [0, 1), which LibreOffice takes for a mistake
    return [
        _make_run(opening, literal=is_interval),
        *_convert_row(inside),
        _make_run(closing, literal=is_interval),
    ]


def _make_growing_brackets(opening: str, inside: Sequence[Element], closing: str) -> Element:
    opening, closing = (sign.replace("∣", "|").replace("∥", "‖")[:1] for sign in (opening, closing))
    signs = node("m:dPr", node("m:begChr", val=opening), node("m:endChr", val=closing))
    return node("m:d", signs, _make_part("m:e", *inside))


def _get_limits(element: Element) -> tuple[Element | None, Element | None]:
    """Return what stands below an element and what stands above it."""
    if element.tag not in SCRIPTED:
        return None, None
    below = None if element.tag in ("msup", "mover") else element[1]
    return below, None if element.tag in ("msub", "munder") else element[-1]


def _convert_large_operator(element: Element, operand: Sequence[Element]) -> Element:
    below, above = _get_limits(element)
    properties = node(
        "m:naryPr",
        value("m:chr", get_base(element).text),
        value("m:limLoc", "undOvr" if element.tag.startswith(("mu", "mov")) else "subSup"),
        value("m:subHide", "1" if below is None else ""),
        value("m:supHide", "1" if above is None else ""),
    )
    limits = (
        node(tag) if limit is None else _make_part(tag, limit)
        for tag, limit in (("m:sub", below), ("m:sup", above))
    )
    return node("m:nary", properties, *limits, _make_part("m:e", *operand))


def _convert_scripts(element: Element, base: list[Element]) -> Element:
    below, above = _get_limits(element)
    body, mark = node("m:e", *base), _get_sign(element[1])
    if element.tag.startswith("ms"):
        tag = {"msub": "m:sSub", "msup": "m:sSup", "msubsup": "m:sSubSup"}[element.tag]
        scripts = (("m:sub", below), ("m:sup", above))
        return node(tag, body, *(_make_part(name, script) for name, script in scripts if script is not None))
    side, other = ("bot", "top") if above is None else ("top", "bot")
    if len(element) == 2 and mark in LINE_MARKS:
        return node("m:bar", node("m:barPr", value("m:pos", side)), body)
    if len(element) == 2 and mark in _BRACES:
        properties = value("m:chr", mark), value("m:pos", side), value("m:vertJc", other)
        return node("m:groupChr", node("m:groupChrPr", *properties), body)
    if below is None and len(mark) == 1 and element[1].get("accent") == "true":
        return node("m:acc", node("m:accPr", value("m:chr", _ACCENTS.get(mark, mark))), body)
    for tag, limit in (("m:limLow", below), ("m:limUpp", above)):
        if limit is not None:
            body = node("m:e", node(tag, body, _make_part("m:lim", limit)))
    return body[0]


def _convert_element(element: Element) -> list[Element]:
    tag, children = element.tag, list(element)
    if tag in ("mi", "mn", "mo", "mtext", "ms"):
        return _convert_token(element)
    if tag == "mspace":
        length = element.get("width", "0")
        space = "\u2009" if length.startswith(("0.1", "0.2")) else " " if length[0] == "0" else "\u2003"
        return [] if length.startswith(("-", "0em")) else [_make_run(space, literal=True)]
    if tag in ("msup", "msubsup") and (primes := _get_sign(children[-1])) and not primes.strip("′″‴"):
        primed = [
            *_convert_row(children[:1]),
            _make_run(primes, upright=True),
        ]  # the font's prime is raised already
        return (
            primed
            if tag == "msup"
            else [node("m:sSub", node("m:e", *primed), _make_part("m:sub", children[1]))]
        )
    if has_stretched_arrow(element):
        arrow = children[0].text or ""
        return [_convert_scripts(element, [_make_run(_LONG_ARROWS.get(arrow, arrow), literal=True)])]
    if tag in SCRIPTED:
        return [_convert_scripts(element, _convert_row(children[:1]))]
    if tag == "mfrac":
        bar = node("m:fPr", value("m:type", "noBar" if element.get("linethickness") == "0" else "bar"))
        return [node("m:f", bar, _make_part("m:num", children[0]), _make_part("m:den", children[1]))]
    if tag == "msqrt":
        return [
            node("m:rad", node("m:radPr", value("m:degHide", 1)), node("m:deg"), _make_part("m:e", *children))
        ]
    if tag == "mroot":
        return [node("m:rad", _make_part("m:deg", children[1]), _make_part("m:e", children[0]))]
    if tag == "mtable":
        return [_convert_matrix(element)] if any(map(len, element)) else []
    if tag == "mphantom":
        return [_make_run("\u2002" * round(2 * estimate_maths_ems(element)), literal=True)]
    if tag == "menclose":
        return [_convert_enclosure(element)]
    if is_function(element):
        return [_make_run("".join(children[0].itertext()), literal=True)]
    if tag == "mrow" and is_fenced(element):
        opening = _get_sign(children.pop(0)) if is_stretchy(children[0]) else ""
        closing = _get_sign(children.pop()) if is_stretchy(children[-1]) else ""
        return [_make_growing_brackets(opening, children, closing)]
    return _convert_row(children)


def _convert_token(element: Element) -> list[Element]:
    text = (element.text or "").replace(APPLY_FUNCTION, "")
    text += "".join(f"{gap.text}{BLANK}{gap.tail or ''}" for gap in element)
    is_name = element.tag != "mn" and len(text) > 1
    literal = element.tag == "mtext" or is_name or text in _RESERVED
    return [_make_run(text, upright=element.get("mathvariant") == "normal", literal=literal)] if text else []


def _convert_enclosure(element: Element) -> Element:
    notation = element.get("notation", "box")
    properties = node(
        "m:borderBoxPr",
        *(flag(f"m:hide{side}", "strike" in notation) for side in ("Top", "Bot", "Left", "Right")),
        flag("m:strikeBLTR", "updiagonal" in notation),
        flag("m:strikeTLBR", "downdiagonal" in notation),
    )
    return node("m:borderBox", properties, _make_part("m:e", *element))


def _convert_matrix(table: Element) -> Element:
    widest = max(table, key=len)
    sides = (value("m:mcJc", cell.get("columnalign", "center")) for cell in widest)
    columns = (node("m:mc", node("m:mcPr", value("m:count", 1), side)) for side in sides)
    # Equations aligned at "&" have only an operator's space between their halves.
    joined = any("padding" in cell.get("style", "") for cell in widest)
    gap = (value("m:cGpRule", 3), value("m:cGp", 60)) if joined else ()
    matrix = node("m:m", node("m:mPr", value("m:plcHide", 1), *gap, node("m:mcs", *columns)))
    for row in table:
        cells = [*row, *[Element("mtd")] * (len(widest) - len(row))]
        matrix.append(node("m:mr", *(_make_part("m:e", *cell) for cell in cells)))
    return matrix
