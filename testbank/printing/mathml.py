"""Gives pandoc's MathML the spacing of TeX, which browsers do not supply."""

from xml.etree.ElementTree import Element

APPLY_FUNCTION = "\u2061"
THIN_SPACE = "0.167em"
SCRIPTED = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
OPENING = set("([{⟨⌊⌈⟦")
CLOSING = set(")]}⟩⌋⌉⟧")
BARS = {"|": "|", "‖": "‖", "∥": "‖"}
_ROWS = {"math", "mrow", "mtd", "msqrt", "mstyle"}
_ENDS_A_VALUE = CLOSING | set("!%′″‴°…⋯")


def respace(math: Element) -> None:
    for row in [element for element in math.iter() if element.tag in _ROWS and len(element) > 1]:
        if not is_function(row):
            _pair_bars(row)
            _mark_signs(row)
            _space_functions(row)


def is_function(element: Element) -> bool:
    """Whether this is a name such as sin or lim."""
    return element.tag == "mrow" and len(element) == 2 and element[1].text == APPLY_FUNCTION


def _base(element: Element) -> Element:
    while element.tag in SCRIPTED:
        element = element[0]
    return element


def _pair_bars(row: Element) -> None:
    """The bars of |x| open and close; pandoc has both open."""
    for sign in BARS:
        bars = [bar for bar in map(_base, row) if bar.text == sign and bar.tag != "mtext"]
        if len(bars) % 2 == 0 and not any(bar.get("stretchy") == "true" for bar in bars):
            for index, bar in enumerate(bars):
                if sign != "∥" or bar.get("form"):
                    bar.tag, bar.text = "mo", BARS[sign]
                    bar.attrib.update(stretchy="false", form="postfix" if index % 2 else "prefix")


def _is_operator(element: Element) -> bool:
    return element.tag == "mo" and element.text not in _ENDS_A_VALUE and element.get("form") != "postfix"


def _mark_signs(row: Element) -> None:
    """The minus of "= -3" hugs its number."""
    for before, element in zip(row, row[1:], strict=False):
        if element.text in ("−", "+", "±") and element.tag != "mtext" and _is_operator(before):
            element.tag = "mo"
            element.set("form", "prefix")


def _opens(element: Element) -> bool:
    element = _base(element)
    return _opens(element[0]) if element.tag == "mrow" and len(element) else element.text in OPENING


def _space_functions(row: Element) -> None:
    children = list(row)
    spaced = children[:1]
    for left, right in zip(children, children[1:], strict=False):
        after = is_function(_base(left)) and not _opens(right) and right.text not in CLOSING
        before = is_function(_base(right)) and not _is_operator(_base(left))
        if (after or before) and "mspace" not in (left.tag, right.tag):
            spaced.append(Element("mspace", width=THIN_SPACE))
        spaced.append(right)
    row[:] = spaced
