"""Word's equations as MathML, which `mathml` turns into LaTeX."""

import re
from xml.etree.ElementTree import Element

from testbank.formats.markup.mathml import to_latex
from testbank.formats.word.styles import attribute, is_on

_SHAPES = {
    "f": ("mfrac", "num", "den"),
    "sSup": ("msup", "e", "sup"),
    "sSub": ("msub", "e", "sub"),
    "sSubSup": ("msubsup", "e", "sub", "sup"),
    "limLow": ("munder", "e", "lim"),
    "limUpp": ("mover", "e", "lim"),
}
_TOKEN = re.compile(r"(?:arc)?(?:sin|cos|tan)h?|cot|sec|csc|ln|log|exp|lim|max|min|det|gcd|[\d.]+|\S")
_SPACING_ACCENTS = {"\u0307": "˙", "\u0308": "¨", "\u20d1": "→"}
_FONTS = ("double-struck", "script", "fraktur")


def latex(equation: Element) -> str:
    return to_latex(_node("math", _row(equation)))


def take_marks(equation: Element) -> frozenset[str]:
    """Bold or highlight over a whole equation may mark a right answer, so it must stay out of the LaTeX."""
    runs = list(equation.iter("r"))
    marks = {"highlight"} if all(is_on(run.find("rPr/highlight")) for run in runs) else set()
    weights = [run.find("rPr/sty") for run in runs]
    if all(attribute(weight) == "bi" or (attribute(weight) == "b" and len(runs) > 1) for weight in weights):
        marks.add("bold")
        for weight in equation.iter("sty"):
            weight.attrib.clear()
    return frozenset(marks)


def _node(tag: str, *children: Element, text: str = "", **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.text = text
    node.extend(children)
    return node


def _row(element: Element | None) -> Element:
    children = element if element is not None else ()
    parts = [
        _part(child)
        for child in children
        if not child.tag.endswith("Pr") and child.tag not in ("del", "moveFrom")
    ]
    if len(parts) == 1:
        return parts[0] if len(parts[0]) or parts[0].tag == "mrow" else _node("mrow", parts[0])
    return _node("mrow", *parts)


def _argument(element: Element, name: str) -> Element:
    return _row(element.find(name))


def _part(element: Element) -> Element:
    tag = element.tag

    def setting(name: str, default: str = "") -> str:
        found = element.find(f"{tag}Pr/{name}")
        return default if found is None else attribute(found)

    if tag == "r":
        return _run(element)
    if tag == "f" and setting("type") == "lin":
        return _node("mrow", _argument(element, "num"), _node("mo", text="/"), _argument(element, "den"))
    if tag in _SHAPES:
        shape, *names = _SHAPES[tag]
        thickness = "0" if setting("type") == "noBar" else ""
        return _node(shape, *(_argument(element, name) for name in names), linethickness=thickness)
    if tag == "d":
        separator = setting("sepChr", "|")
        insides = map(_row, element.iterfind("e"))
        return _node(
            "mfenced",
            *insides,
            open=setting("begChr", "("),
            close=setting("endChr", ")"),
            separators=separator,
        )
    if tag in ("m", "eqArr"):
        rows = [row.findall("e") for row in element.iterfind("mr")] or [
            [row] for row in element.iterfind("e")
        ]
        return _node("mtable", *(_node("mtr", *(_node("mtd", _row(cell)) for cell in row)) for row in rows))
    if tag not in ("rad", "nary", "acc", "bar", "groupChr", "sPre", "func", "borderBox", "phant"):
        return _node("mrow", _row(element))
    base = _argument(element, "e")
    if tag == "rad":
        degree = _argument(element, "deg")
        return _node("mroot", base, degree) if _has_text(degree) else _node("msqrt", base)
    if tag == "nary":
        operator = _node("mo", text=setting("chr", "∫"))
        limits = {name: limit for name in ("sub", "sup") if _has_text(limit := _argument(element, name))}
        return _node(
            "mrow", _node("m" + "".join(limits), operator, *limits.values()) if limits else operator, base
        )
    if tag == "sPre":
        scripts = _argument(element, "sub"), _argument(element, "sup")
        return _node("mmultiscripts", base, _node("mprescripts"), *scripts)
    if tag == "func":
        return _node("mrow", _argument(element, "fName"), base)
    if tag in ("borderBox", "phant"):
        return _node("menclose", base, notation="box") if tag == "borderBox" else base
    sign = setting("chr", {"acc": "\u0302", "bar": "¯", "groupChr": "⏟"}[tag])
    above = tag == "acc" or setting("pos") == "top"
    return _node("mover" if above else "munder", base, _node("mo", text=_SPACING_ACCENTS.get(sign, sign)))


def _has_text(element: Element) -> bool:
    return bool("".join(element.itertext()).strip(" \u200b"))


def _run(run: Element) -> Element:
    text = "".join(part.text or "" for part in run.iter("t"))
    if is_on(run.find("rPr/nor")):
        return _node("mrow", _node("mtext", text=text))
    style, script = attribute(run.find("rPr/sty")), attribute(run.find("rPr/scr"))
    if style == "p" and len(text) > 1 and text.isalpha():
        return _node("mrow", _node("mi", text=text))
    variant = script if script in _FONTS else "bold" if style == "b" else ""
    tokens = _TOKEN.findall(text.replace("&", ""))  # "&" only aligns the rows of an array
    return _node("mrow", *(_node("mi", text=token, mathvariant=variant) for token in tokens))
