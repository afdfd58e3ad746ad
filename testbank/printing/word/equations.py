"""Turns MathML into OMML, the equations that Word can edit.

pandoc can do this too, but it gives a binomial coefficient a fraction bar and drops a gap inside a formula.
"""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from testbank.printing.markup.mathml import (
    APPLY_FUNCTION,
    BARS,
    CLOSING,
    OPENING,
    SCRIPTED,
    base_of,
    is_function,
)
from testbank.printing.word.ooxml import ems, flag, node, value, words
from testbank.printing.word.styles import font

BLANK = "\u00a0" + "_" * 12
_NOTHING = "\u200b"  # Word draws a dotted box, and LibreOffice an error, where an operand is missing
_RELATIONS = set("=<>≤≥≠≈≡→⇒⇔∈")
_BETWEEN_TERMS = _RELATIONS | set("+−±,;")
_OPERATORS = _RELATIONS | set("+−-±∓×⋅·÷/*∗∘∪∩∧∨∼⊂⊆∉∖")
_LARGE = set("∑∏∐∫∬∭∮⋃⋂")
_ACCENTS = {"‾": "\u0305", "→": "\u20d7", "←": "\u20d6", "↔": "\u20e1", "^": "\u0302", "~": "\u0303"}
_LINES = {"¯", "_", "\u0332", "\u0305"}
_TALL = {"mfrac", "mtable", "msqrt", "mroot", "munder", "munderover"}
_BRACES = set("⏞⏟⎴⎵")
_RESERVED = OPENING | CLOSING | BARS | set("#&%^_{}~`'\\.∣")  # syntax to Word or LibreOffice


def equations(math: Element, room: float, size: int) -> list[Element]:
    """One `m:oMath`, or several if the formula is wider than `room` ems. `size` is in half-points."""
    row = list(math[0] if len(math) == 1 and math[0].tag == "mrow" and not _is_fenced(math[0]) else math)
    made = []
    for piece in _pieces(row, room):
        equation = node("m:oMath", *_row(piece))
        if (needed := sum(map(width, piece))) > room:
            for properties in equation.iter("w:rPr"):
                properties.append(node("w:sz", val=max(int(size * room / needed), 8)))
        made.append(equation)
    return made


def lone_script(math: Element) -> tuple[str, str] | None:
    """The text and position of a script on the word before the formula, as in m$^2$ or H$_2$O."""
    if len(math) != 1 or math[0].tag not in ("msup", "msub"):
        return None
    base, script = math[0]
    if "".join(base.itertext()) or any(part.tag not in ("mrow", "mn", "mo", "mi") for part in script.iter()):
        return None
    return "".join(script.itertext()), "superscript" if math[0].tag == "msup" else "subscript"


def width(element: Element) -> float:
    """Roughly, in ems."""
    tag, parts = element.tag, [width(child) for child in element]
    if tag == "mtable":
        return max((sum(width(cell) + 0.8 for cell in row) for row in element), default=0)
    if tag == "mfrac":
        return max(parts) + 0.3
    if tag in SCRIPTED:
        return parts[0] + 0.7 * max(parts[1:])
    if element.get("class") == "gap":
        return ems(f"{element.text}{BLANK}")
    own = 1.25 if element.text in _OPERATORS | _LARGE else ems((element.text or "").strip(APPLY_FUNCTION))
    return own + sum(parts) + (tag in ("msqrt", "mroot"))


def _pieces(row: list[Element], room: float) -> list[list[Element]]:
    if sum(map(width, row)) <= room:
        return [row]
    terms: list[list[Element]] = [[]]
    for child in row:
        terms[-1].append(child)
        if child.text in _BETWEEN_TERMS and child.get("form") != "prefix":
            terms.append([])
    pieces, used = [terms[0]], sum(map(width, terms[0]))
    for term in filter(None, terms[1:]):
        if used + (needed := sum(map(width, term))) > room:
            pieces.append([])
            used = 0
        pieces[-1] += term
        used += needed
    return pieces


def _run(text: str, *, upright: bool = False, literal: bool = False) -> Element:
    style = node("m:nor") if literal else value("m:sty", "p" if upright else "")
    properties = None if style is None else node("m:rPr", style)
    return node("m:r", properties, node("w:rPr", font("Cambria Math")), words("m:t", text))


def _part(tag: str, *children: Element) -> Element:
    return node(tag, *_row(children))


def _sign(element: Element) -> str:
    return (element.text or "") if element.tag in ("mo", "mi") else ""


def _row(children: Sequence[Element]) -> list[Element]:
    made: list[Element] = []
    index, awaits_operand = 0, True
    while index < len(children):
        child, end = children[index], index + 1
        is_operator = _sign(child) in _OPERATORS
        if is_operator and awaits_operand and _sign(child) not in "+−-±":
            made.append(_run(_NOTHING, literal=True))
        if _sign(base_of(child)) in _LARGE:
            end = _end_of_term(children, end)
            made.append(_large_operator(child, children[index + 1 : end]))
        elif closing := _closing(children, index):
            end, last = closing + 1, children[closing]
            fenced = _bracketed(_sign(child), children[index + 1 : closing], _sign(base_of(last)))
            made += [_scripts(last, fenced)] if last.tag in SCRIPTED else fenced
        else:
            made += _convert(child)
        index, awaits_operand = end, is_operator or (awaits_operand and child.tag == "mspace")
    return [*made, _run(_NOTHING, literal=True)] if awaits_operand else made


def _nesting(element: Element) -> int:
    sign = _sign(base_of(element))
    if sign in BARS:
        return {"prefix": 1, "postfix": -1}.get(base_of(element).get("form", ""), 0)
    return (sign in OPENING) - (sign in CLOSING)


def _closing(children: Sequence[Element], start: int) -> int | None:
    """Where the bracket at `start` closes, if it is one and does."""
    if children[start].tag in SCRIPTED or _nesting(children[start]) != 1:
        return None
    depth = 0
    for index in range(start, len(children)):
        if not (depth := depth + _nesting(children[index])):
            return index
    return None


def _end_of_term(children: Sequence[Element], start: int) -> int:
    depth = 0
    for index in range(start, len(children)):
        depth += _nesting(children[index])
        if depth < 0 or (not depth and index > start and _sign(children[index]) in _BETWEEN_TERMS):
            return index
    return len(children)


def _bracketed(opening: str, inside: Sequence[Element], closing: str) -> list[Element]:
    """Brackets grow only around what is tall, since LibreOffice draws a growing one as thin as a bar."""
    parts = (part for child in inside for part in child.iter())
    if opening not in "([" or closing not in ")]" or any(p.tag in _TALL or p.text in _LARGE for p in parts):
        return [_brackets(opening, inside, closing)]
    is_interval = opening + closing not in ("()", "[]")  # as [0, 1), which LibreOffice takes for a mistake
    return [_run(opening, literal=is_interval), *_row(inside), _run(closing, literal=is_interval)]


def _brackets(opening: str, inside: Sequence[Element], closing: str) -> Element:
    opening, closing = (sign.replace("∣", "|").replace("∥", "‖")[:1] for sign in (opening, closing))
    signs = node("m:dPr", node("m:begChr", val=opening), node("m:endChr", val=closing))
    return node("m:d", signs, _part("m:e", *inside))


def _stretches(element: Element) -> bool:
    return element.tag == "mo" and element.get("stretchy") == "true" and not element.get("minsize")


def _is_fenced(row: Element) -> bool:
    return len(row) > 1 and (_stretches(row[0]) or _stretches(row[-1]))


def _limits(element: Element) -> tuple[Element | None, Element | None]:
    """What stands below and above."""
    if element.tag not in SCRIPTED:
        return None, None
    below = None if element.tag in ("msup", "mover") else element[1]
    return below, None if element.tag in ("msub", "munder") else element[-1]


def _large_operator(element: Element, operand: Sequence[Element]) -> Element:
    below, above = _limits(element)
    properties = node(
        "m:naryPr",
        value("m:chr", base_of(element).text),
        value("m:limLoc", "undOvr" if element.tag.startswith(("mu", "mov")) else "subSup"),
        value("m:subHide", "1" if below is None else ""),
        value("m:supHide", "1" if above is None else ""),
    )
    limits = (
        node(tag) if limit is None else _part(tag, limit)
        for tag, limit in (("m:sub", below), ("m:sup", above))
    )
    return node("m:nary", properties, *limits, _part("m:e", *operand))


def _scripts(element: Element, base: list[Element]) -> Element:
    below, above = _limits(element)
    body, mark = node("m:e", *base), _sign(element[1])
    if element.tag.startswith("ms"):
        tag = {"msub": "m:sSub", "msup": "m:sSup", "msubsup": "m:sSubSup"}[element.tag]
        scripts = (("m:sub", below), ("m:sup", above))
        return node(tag, body, *(_part(name, script) for name, script in scripts if script is not None))
    side, other = ("bot", "top") if above is None else ("top", "bot")
    if len(element) == 2 and mark in _LINES:
        return node("m:bar", node("m:barPr", value("m:pos", side)), body)
    if len(element) == 2 and mark in _BRACES:
        properties = value("m:chr", mark), value("m:pos", side), value("m:vertJc", other)
        return node("m:groupChr", node("m:groupChrPr", *properties), body)
    if below is None and len(mark) == 1 and element[1].get("accent") == "true":
        return node("m:acc", node("m:accPr", value("m:chr", _ACCENTS.get(mark, mark))), body)
    for tag, limit in (("m:limLow", below), ("m:limUpp", above)):
        if limit is not None:
            body = node("m:e", node(tag, body, _part("m:lim", limit)))
    return body[0]


def _convert(element: Element) -> list[Element]:
    tag, children = element.tag, list(element)
    if tag in ("mi", "mn", "mo", "mtext", "ms"):
        return _token(element)
    if tag == "mspace":
        length = element.get("width", "0")
        space = "\u2009" if length.startswith(("0.1", "0.2")) else " " if length[0] == "0" else "\u2003"
        return [] if length.startswith(("-", "0em")) else [_run(space, literal=True)]
    if tag in ("msup", "msubsup") and (primes := _sign(children[-1])) and not primes.strip("′″‴"):
        primed = [*_row(children[:1]), _run(primes, upright=True)]  # the font's prime is raised already
        return (
            primed if tag == "msup" else [node("m:sSub", node("m:e", *primed), _part("m:sub", children[1]))]
        )
    if tag in SCRIPTED:
        return [_scripts(element, _row(children[:1]))]
    if tag == "mfrac":
        bar = node("m:fPr", value("m:type", "noBar" if element.get("linethickness") == "0" else "bar"))
        return [node("m:f", bar, _part("m:num", children[0]), _part("m:den", children[1]))]
    if tag == "msqrt":
        return [node("m:rad", node("m:radPr", value("m:degHide", 1)), node("m:deg"), _part("m:e", *children))]
    if tag == "mroot":
        return [node("m:rad", _part("m:deg", children[1]), _part("m:e", children[0]))]
    if tag == "mtable":
        return [_matrix(element)] if any(map(len, element)) else []
    if tag == "mphantom":
        return [_run("\u2002" * round(2 * width(element)), literal=True)]
    if tag == "menclose":
        return [_enclosed(element)]
    if is_function(element):
        return [_run("".join(children[0].itertext()), literal=True)]
    if tag == "mrow" and _is_fenced(element):
        opening = _sign(children.pop(0)) if _stretches(children[0]) else ""
        closing = _sign(children.pop()) if _stretches(children[-1]) else ""
        return [_brackets(opening, children, closing)]
    return _row(children)


def _token(element: Element) -> list[Element]:
    text = (element.text or "").replace(APPLY_FUNCTION, "")
    text += "".join(f"{gap.text}{BLANK}{gap.tail or ''}" for gap in element)
    is_name = element.tag != "mn" and len(text) > 1
    literal = element.tag == "mtext" or is_name or text in _RESERVED
    return [_run(text, upright=element.get("mathvariant") == "normal", literal=literal)] if text else []


def _enclosed(element: Element) -> Element:
    notation = element.get("notation", "box")
    properties = node(
        "m:borderBoxPr",
        *(flag(f"m:hide{side}", "strike" in notation) for side in ("Top", "Bot", "Left", "Right")),
        flag("m:strikeBLTR", "updiagonal" in notation),
        flag("m:strikeTLBR", "downdiagonal" in notation),
    )
    return node("m:borderBox", properties, _part("m:e", *element))


def _matrix(table: Element) -> Element:
    widest = max(table, key=len)
    sides = (value("m:mcJc", cell.get("columnalign", "center")) for cell in widest)
    columns = (node("m:mc", node("m:mcPr", value("m:count", 1), side)) for side in sides)
    # Equations aligned at "&" have only an operator's space between their halves.
    joined = any("padding" in cell.get("style", "") for cell in widest)
    gap = (value("m:cGpRule", 3), value("m:cGp", 60)) if joined else ()
    matrix = node("m:m", node("m:mPr", value("m:plcHide", 1), *gap, node("m:mcs", *columns)))
    for row in table:
        cells = [*row, *[Element("mtd")] * (len(widest) - len(row))]
        matrix.append(node("m:mr", *(_part("m:e", *cell) for cell in cells)))
    return matrix
