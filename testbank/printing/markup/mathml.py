"""Helps every output to read pandoc's MathML, and gives it the spacing that TeX would."""

import re
from itertools import pairwise
from xml.etree.ElementTree import Element

APPLY_FUNCTION = "\u2061"
THIN_SPACE = "0.167em"
SCRIPTED = {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
OPENING = set("([{⟨⌊⌈⟦")
CLOSING = set(")]}⟩⌋⌉⟧")
BARS = set("|‖")
LINE_MARKS = {"¯", "_", "\u0332", "\u0305"}  # what an overline or an underline is drawn with
_ARROWS = set("→←↔⇌⇄⥂⥄")
_BINARY = set("+−±×⋅÷")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_ROWS = {"math", "mrow", "mtd", "msqrt", "mstyle"}
_ENDS_A_VALUE = CLOSING | set("!%′″‴°…⋯")


def fix_spacing(math: Element) -> None:
    """Change a formula in place, so that its numbers, bars, signs and functions are spaced as in TeX."""
    for row in [element for element in math.iter() if element.tag in _ROWS and len(element) > 1]:
        if not is_function(row):
            _join_thousands(row)
            _pair_bars(row)
            _mark_signs(row)
            _space_functions(row)


def stretch_arrows(math: Element) -> None:
    """Let an arrow stretch under or over a label that has a space at each end, as a reaction's has."""
    for element in list(math.iter("munder")):
        if element[0].tag == "mover" and _is_padded_arrow(element[0]):
            (arrow, above), below = element[0], element[1]
            element.tag, element[:] = "munderover", [arrow, below, above]
    for element in math.iter():
        if element.tag in ("munder", "mover", "munderover") and _is_padded_arrow(element):
            element[0].set("stretchy", "true")


def _is_padded_arrow(element: Element) -> bool:
    label = element[-1]
    return element[0].text in _ARROWS and len(label) > 2 and label[0].tag == label[-1].tag == "mspace"


def has_stretched_arrow(element: Element) -> bool:
    """Tell whether an element is a labelled arrow that `stretch_arrows` has marked."""
    return element.tag in SCRIPTED and element[0].text in _ARROWS and is_stretchy(element[0])


def adapt_for_browsers(element: Element) -> Element:
    """Return the element, or a stand-in if Chromium would draw it badly."""
    if len(element) != 2 or element[1].tag not in ("mo", "mi"):
        return element
    base, mark = element
    if element.tag == "msup" and mark.text and not mark.text.strip("′″‴"):
        # The font's prime is raised already, and would float above the line as a superscript.
        stand_in, sign = Element("mrow"), Element("mo", lspace="0.05em", rspace="0")
        sign.text = mark.text
    elif element.tag == "mover" and mark.text == "¯":
        stand_in, sign = Element("mover", accent="true"), Element("mo")
        sign.text = "‾"  # this one stretches
    else:
        return element
    stand_in.extend((base, sign))
    return stand_in


def get_base(element: Element) -> Element:
    """Return what a subscript, superscript or limit is attached to. Any other element is its own base."""
    return element[0] if element.tag in SCRIPTED else element


def is_function(element: Element) -> bool:
    """Tell whether an element is a function's name, such as sin or lim."""
    return element.tag == "mrow" and len(element) == 2 and element[1].text == APPLY_FUNCTION


def is_stretchy(element: Element) -> bool:
    """Tell whether an element is a bracket or a bar that grows with what it encloses."""
    return element.tag == "mo" and element.get("stretchy") == "true" and not element.get("minsize")


def is_fenced(row: Element) -> bool:
    """Tell whether a row has a growing bracket at either end."""
    return len(row) > 1 and (is_stretchy(row[0]) or is_stretchy(row[-1]))


def _get_innermost_base(element: Element) -> Element:
    while element.tag in SCRIPTED:
        element = element[0]
    return element


def _join_thousands(row: Element) -> None:
    """Join "2", "," and "771" into one number. In brackets it may be a point, so there it needs ",0"."""
    joined: list[Element] = []
    depth = 0
    for child in row:
        depth += (child.text in OPENING) - (child.text in CLOSING)
        if child.tag == "mn" and len(joined) > 1 and joined[-1].text == "," and joined[-2].tag == "mn":
            number = f"{joined[-2].text},{child.text}"
            if _THOUSANDS.fullmatch(number) and (depth <= 0 or ",0" in number):
                joined.pop()
                joined[-1].text = number
                continue
        joined.append(child)
    row[:] = joined


def _pair_bars(row: Element) -> None:
    """Mark the bars of |x| as opening and closing.

    pandoc makes both open, and so takes a plus after them for a sign.
    """
    opened: list[Element] = []
    children = list(row)
    for index, bar in enumerate(map(_get_innermost_base, children)):
        if bar.text not in BARS or bar.tag == "mtext" or bar.get("stretchy") == "true":
            continue
        closes = opened and opened[-1].text == bar.text and not _is_operator(children[index - 1])
        bar.tag = "mo"
        bar.attrib.update(stretchy="false", form="postfix" if closes else "prefix")
        if not closes:
            opened.append(bar)
            continue
        opened.pop()
        for following in children[index + 1 : index + 2]:
            if following.tag == "mi" and following.text in _BINARY:
                following.tag = "mo"


def _is_operator(element: Element) -> bool:
    return element.tag == "mo" and element.text not in _ENDS_A_VALUE and element.get("form") != "postfix"


def _mark_signs(row: Element) -> None:
    """Mark a plus or minus after an operator as a sign, so that "= -3" has no space before the 3."""
    for before, element in pairwise(row):
        if element.text in ("−", "+", "±") and element.tag != "mtext" and _is_operator(before):
            element.tag = "mo"
            element.set("form", "prefix")


def _starts_with_bracket(element: Element) -> bool:
    element = _get_innermost_base(element)
    return (
        _starts_with_bracket(element[0])
        if element.tag == "mrow" and len(element)
        else element.text in OPENING
    )


def _space_functions(row: Element) -> None:
    """Put a thin space on each side of a function's name that needs one, as in "2 sin x"."""
    children = list(row)
    spaced = children[:1]
    for left, right in pairwise(children):
        after = (
            is_function(_get_innermost_base(left))
            and not _starts_with_bracket(right)
            and right.text not in CLOSING
        )
        before = is_function(_get_innermost_base(right)) and not _is_operator(_get_innermost_base(left))
        if (after or before) and "mspace" not in (left.tag, right.tag):
            spaced.append(Element("mspace", width=THIN_SPACE))
        spaced.append(right)
    row[:] = spaced
