"""Turns Word's equations, which RTF files hold too, into MathML and so into LaTeX."""

import re
from xml.etree.ElementTree import Element

from testbank.formats.markup.mathml import to_latex
from testbank.formats.markup.maths_delimiters import Formula
from testbank.formats.office.attributes import get_attribute, is_on
from testbank.formats.office.characters import is_coloured_text
from testbank.formats.office.content import Paragraph

_SHAPES = {
    "f": ("mfrac", "num", "den"),
    "sSup": ("msup", "e", "sup"),
    "sSub": ("msub", "e", "sub"),
    "sSubSup": ("msubsup", "e", "sub", "sup"),
    "limLow": ("munder", "e", "lim"),
    "limUpp": ("mover", "e", "lim"),
}
_FUNCTION = r"(?:arc)?(?:sin|cos|tan)h?|cot|sec|csc|ln|log|exp|lim|max|min|det|gcd"
# A function's name, unless it only starts a word; a number; a space after a word; any other sign.
_TOKEN = re.compile(
    rf"((?:{_FUNCTION})(?!(?![a-z]{{0,2}}(?:{_FUNCTION}))[a-z]{{3}})) *|([\d.]+|(?<=[^\W\d]{{2}}) |\S)"
)
_SPACING_ACCENTS = {"\u0307": "˙", "\u0308": "¨", "\u20d1": "→"}
_FONTS = ("double-struck", "script", "fraktur")


def add_equation(paragraph: Paragraph, element: Element) -> None:
    """Add an `oMath`, or each one of an `oMathPara`, with any space that was typed inside its ends."""
    for equation in [element] if element.tag == "oMath" else element.findall("oMath"):
        typed = "".join(text.text or "" for text in equation.iter("t"))
        marks = _take_marks(equation)
        for last in list(equation.iter("t"))[-1:]:
            last.text = (last.text or "").rstrip()
        paragraph.add_text(" " * typed[:1].isspace())
        if tex := to_latex(make_node("math", _convert_row(equation))):
            paragraph.add_thing(Formula(tex, element.tag == "oMathPara" and not paragraph.label, 0), marks)
            paragraph.add_text(" " * typed[-1:].isspace())


def split_into_signs(text: str, variant: str = "") -> Element:
    """Return typed mathematics as a MathML row of numbers, letters and functions' names."""
    tokens = (name or sign for name, sign in _TOKEN.findall(text))
    signs = (
        make_node("mspace", width="0.3em")
        if token == " "
        else make_node("mi", text=token, mathvariant=variant)
        for token in tokens
    )
    return make_node("mrow", *signs)


def _take_marks(equation: Element) -> frozenset[str]:
    """Return the marks over a whole equation. They may show a right answer, so they stay out of the LaTeX."""
    runs = list(equation.iter("r"))
    marks = {"highlight"} if all(is_on(run.find("rPr/highlight")) for run in runs) else set()
    if all(is_coloured_text(get_attribute(run.find("rPr/color"))) for run in runs):
        marks.add("colour")
    weights = [run.find("rPr/sty") for run in runs]
    if all(
        get_attribute(weight) == "bi" or (get_attribute(weight) == "b" and len(runs) > 1)
        for weight in weights
    ):
        marks.add("bold")
        for weight in equation.iter("sty"):
            weight.attrib.clear()
    return frozenset(marks)


def make_node(tag: str, *children: Element, text: str = "", **attributes: str) -> Element:
    """Return a MathML element."""
    node = Element(tag, attributes)
    node.text = text
    node.extend(children)
    return node


def _convert_row(element: Element | None) -> Element:
    children = element if element is not None else ()
    parts = [
        _convert_part(child)
        for child in children
        if not child.tag.endswith("Pr") and child.tag not in ("del", "moveFrom")
    ]
    if len(parts) == 1:
        return parts[0] if len(parts[0]) or parts[0].tag == "mrow" else make_node("mrow", parts[0])
    return make_node("mrow", *parts)


def _convert_argument(element: Element, name: str) -> Element:
    return _convert_row(element.find(name))


def _convert_part(element: Element) -> Element:
    tag = element.tag

    def get_setting(name: str, default: str = "") -> str:
        found = element.find(f"{tag}Pr/{name}")
        return default if found is None else get_attribute(found)

    if tag == "r":
        return _convert_run(element)
    if tag == "f" and get_setting("type") == "lin":
        return make_node(
            "mrow",
            _convert_argument(element, "num"),
            make_node("mo", text="/"),
            _convert_argument(element, "den"),
        )
    if tag in _SHAPES:
        shape, *names = _SHAPES[tag]
        thickness = "0" if get_setting("type") == "noBar" else ""
        return make_node(
            shape, *(_convert_argument(element, name) for name in names), linethickness=thickness
        )
    if tag == "d":
        separator = get_setting("sepChr", "|")
        insides = map(_convert_row, element.iterfind("e"))
        return make_node(
            "mfenced",
            *insides,
            open=get_setting("begChr", "("),
            close=get_setting("endChr", ")"),
            separators=separator,
        )
    if tag in ("m", "eqArr"):
        rows = [row.findall("e") for row in element.iterfind("mr")] or [
            [row] for row in element.iterfind("e")
        ]
        return make_node(
            "mtable",
            *(make_node("mtr", *(make_node("mtd", _convert_row(cell)) for cell in row)) for row in rows),
        )
    if tag not in ("rad", "nary", "acc", "bar", "groupChr", "sPre", "func", "borderBox", "phant"):
        return make_node("mrow", _convert_row(element))
    base = _convert_argument(element, "e")
    if tag == "rad":
        degree = _convert_argument(element, "deg")
        return make_node("mroot", base, degree) if _has_text(degree) else make_node("msqrt", base)
    if tag == "nary":
        operator = make_node("mo", text=get_setting("chr", "∫"))
        limits = {
            name: limit for name in ("sub", "sup") if _has_text(limit := _convert_argument(element, name))
        }
        return make_node(
            "mrow", make_node("m" + "".join(limits), operator, *limits.values()) if limits else operator, base
        )
    if tag == "sPre":
        scripts = _convert_argument(element, "sub"), _convert_argument(element, "sup")
        return make_node("mmultiscripts", base, make_node("mprescripts"), *scripts)
    if tag == "func":
        return make_node("mrow", _convert_argument(element, "fName"), base)
    if tag in ("borderBox", "phant"):
        return make_node("menclose", base, notation="box") if tag == "borderBox" else base
    sign = get_setting("chr", {"acc": "\u0302", "bar": "¯", "groupChr": "⏟"}[tag])
    above = tag == "acc" or get_setting("pos") == "top"
    return make_node(
        "mover" if above else "munder", base, make_node("mo", text=_SPACING_ACCENTS.get(sign, sign))
    )


def _has_text(element: Element) -> bool:
    return bool("".join(element.itertext()).strip(" \u200b"))


def _convert_run(run: Element) -> Element:
    text = "".join(part.text or "" for part in run.iter("t"))
    if is_on(run.find("rPr/nor")):
        return make_node("mrow", make_node("mtext", text=text))
    style, script = get_attribute(run.find("rPr/sty")), get_attribute(run.find("rPr/scr"))
    if style == "p" and len(text) > 1 and text.isalpha():
        return make_node("mrow", make_node("mi", text=text))
    variant = script if script in _FONTS else "bold" if style == "b" else ""
    return split_into_signs(text.replace("&", ""), variant)  # "&" only aligns the rows of an array
