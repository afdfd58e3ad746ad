"""Finds the LaTeX behind each formula of a parsed text, and guesses how wide things print."""

import json
from collections.abc import Sequence
from xml.etree.ElementTree import Element

from testbank.printing import markup, pandoc
from testbank.printing.latex_standard import standard
from testbank.printing.pandoc import Fragment

IMAGE_BREADTH = 24
GAP_BREADTH = 16
_BREAKS = set("+−=<>≤≥≠≈×⋅→⇒")
_SCRIPTS = {"msub", "msup", "msubsup"}
_STACKS = {"mfrac", "mtable", "munder", "mover", "munderover"}


class Formulas:
    """One question's formulas. A tree holds only MathML, so each is known by the MathML that it makes."""

    def __init__(self) -> None:
        self._known: dict[object, tuple[str | None, str]] = {}

    def learn(self, math: Element, spellings: Sequence[str]) -> None:
        """The author's spelling comes first; the others serve where LaTeX would refuse it."""
        tex = next(filter(None, map(standard, spellings)), None)
        self._known.setdefault(_shape(math), (tex, spellings[0]))

    def tex(self, math: Element) -> str | None:
        return self._known.get(_shape(math), (None, ""))[0]

    def as_typed(self, math: Element) -> str:
        _, typed = self._known.get(_shape(math), (None, "".join(math.itertext())))
        return "${}$".format(typed.replace("\ufdd0", "[[").replace("\ufdd1", "]]"))


def read_formulas(questions: Sequence[Sequence[Fragment]]) -> list[Formulas]:
    found = [
        [formula for answer in answers or () for formula in json.loads(answer)]
        for answers in pandoc.convert(questions, "formulas.lua")
    ]
    alone = [[_alone(displayed, typed) for displayed, typed, *_ in formulas] for formulas in found]
    everyone = []
    for formulas, fragments, parsed in zip(found, alone, markup.parse(alone, None), strict=True):
        everyone.append(known := Formulas())
        for (_, *spellings), fragment in zip(formulas, fragments, strict=True):
            for math in parsed.trees[fragment].iter("math"):
                known.learn(math, spellings)
    return everyone


def breadth(element: Element) -> float:
    """Roughly how many letters wide it is on one line."""
    if element.tag == "img":
        return IMAGE_BREADTH
    if element.get("class") == "gap":
        return GAP_BREADTH
    parts = [breadth(child) for child in element]
    own = _letters((element.text or "") + "".join(child.tail or "" for child in element))
    if element.tag in _STACKS:
        return max(parts, default=0) + 1
    if element.tag in _SCRIPTS and parts:
        return parts[0] + 0.75 * max(parts[1:], default=0)
    if element.tag == "mo" and element.text in _BREAKS:
        return 2.7
    return own * (1.15 if element.tag in ("mi", "code", "strong") else 1) + sum(parts) + _padding(element)


def widest_piece(math: Element) -> float:
    """The breadth of the longest stretch in which TeX cannot break a line."""
    row = math[0] if len(math) == 1 and math[0].tag == "mrow" else math
    if len(row) and row[0].get("stretchy") == "true":
        return breadth(row)
    pieces = [0.0]
    for child in row:
        pieces[-1] += breadth(child)
        if child.text in _BREAKS:
            pieces.append(0)
    return max(pieces)


def _padding(element: Element) -> float:
    return {"msqrt": 2, "mroot": 2, "mtd": 2, "mspace": 1}.get(element.tag, 0)


def _letters(text: str) -> float:
    return sum(2 if sign >= "\u2e80" else 1.4 if sign.isupper() else 1 for sign in text)


def _alone(displayed: bool, typed: str) -> Fragment:
    return Fragment(f"$${typed}$$" if displayed else f"\\({typed}\\)", is_phrase=True)


def _shape(element: Element) -> object:
    return element.tag, element.text or "", tuple(element.items()), tuple(map(_shape, element))
