"""Finds the LaTeX behind each formula of a parsed text, and guesses how wide things print."""

import json
import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, tostring

from testbank.content import Content
from testbank.printing.latex.allowed_maths import standard
from testbank.printing.markup import pandoc, trees
from testbank.printing.markup.pandoc import Fragment
from testbank.printing.pdf.typesetting import trees_of
from testbank.printing.question import Question

IMAGE_BREADTH = 24
GAP_BREADTH = 16
_GAP = re.compile(r'<span class="gap">\((\d+)\)</span>')
_BREAKS = set("+−=<>≤≥≠≈×⋅→⇒")
_SCRIPTS = {"msub", "msup", "msubsup"}
_STACKS = {"mfrac", "mtable", "munder", "mover", "munderover"}


class Formulas:
    """One question's formulas. A tree holds only MathML, so each is known by the MathML that it makes."""

    def __init__(self) -> None:
        self._typed: dict[object, str] = {}
        self._tex: dict[object, str] = {}

    def learn(self, math: Element, *spellings: str) -> None:
        """The first spelling that LaTeX can safely take is kept."""
        shape = _shape(math)
        self._typed.setdefault(shape, spellings[0])
        if shape not in self._tex and (tex := next(filter(None, map(standard, spellings)), None)):
            self._tex[shape] = tex

    def tex(self, math: Element) -> str | None:
        return self._tex.get(_shape(math))

    def as_typed(self, math: Element) -> str:
        typed = self._typed.get(_shape(math)) or "".join(math.itertext())
        return "${}$".format(typed.replace("\ufdd0", "[[").replace("\ufdd1", "]]"))


def read_formulas(contents: Sequence[Content], questions: Sequence[Question]) -> list[Formulas]:
    """In the author's spelling, or else in pandoc's."""
    everyone = list(_as_authored(contents))
    lacking = [
        [math for tree in trees_of(question) for math in tree.iter("math") if known.tex(math) is None]
        for question, known in zip(questions, everyone, strict=True)
    ]
    respelt = pandoc.convert([[_as_mathml(math) for math in some] for some in lacking], "respell.lua")
    for spellings, some, known in zip(respelt, lacking, everyone, strict=True):
        for math, tex in zip(some, spellings or (), strict=False):
            known.learn(math, tex)
    return everyone


def _as_authored(contents: Sequence[Content]) -> Iterator[Formulas]:
    found = [
        dict.fromkeys(tuple(formula) for answer in answers or () for formula in json.loads(answer))
        for answers in pandoc.convert([_fragments(content) for content in contents], "formulas.lua")
    ]
    alone = [[_alone(displayed, typed) for displayed, typed, _ in formulas] for formulas in found]
    for parsed, formulas, fragments in zip(trees.parse(alone, None), found, alone, strict=True):
        known = Formulas()
        for (_, typed, repaired), fragment in zip(formulas, fragments, strict=True):
            for math in parsed.trees[fragment].iter("math"):
                known.learn(math, typed, repaired)
        yield known


def _fragments(content: Content) -> list[Fragment]:
    _, *others = content.texts()
    stem = trees.fragment(content.text, gaps=content.type == "cloze")
    fragments = [stem, *(trees.fragment(text, short=True) for text in others)]
    return [fragment for fragment in fragments if "$" in fragment.text or "\\" in fragment.text]


def _as_mathml(math: Element) -> Fragment:
    return Fragment(
        _GAP.sub("\ufdd0\\1\ufdd1", tostring(math, "unicode").rpartition("</math>")[0]) + "</math>"
    )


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
