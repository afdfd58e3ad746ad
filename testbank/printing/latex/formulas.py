"""Finds the LaTeX behind each formula of a parsed text, and estimates how wide things print."""

import json
import re
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, tostring

from testbank.content import Content
from testbank.printing.latex.allowed_maths import sanitise_formula
from testbank.printing.markup import pandoc, trees
from testbank.printing.markup.pandoc import Fragment
from testbank.printing.question import PrintedQuestion, make_stem_fragment

IMAGE_WIDTH = 24
GAP_WIDTH = 16
_GAP = re.compile(r'<span class="gap">\((\d+)\)</span>')
_BREAKS = set("+−=<>≤≥≠≈×⋅→⇒")
_SCRIPTS = {"msub", "msup", "msubsup"}
_STACKS = {"mfrac", "mtable", "munder", "mover", "munderover"}


class Formulas:
    """The LaTeX of one question's formulas. A tree holds only MathML, so each is looked up by that."""

    def __init__(self) -> None:
        self._typed: dict[object, str] = {}
        self._tex: dict[object, str] = {}

    def add_spellings(self, math: Element, *spellings: str) -> None:
        """Record ways to write a formula in LaTeX. The first one that is safe is kept."""
        shape = _make_lookup_key(math)
        self._typed.setdefault(shape, spellings[0])
        if shape not in self._tex and (tex := next(filter(None, map(sanitise_formula, spellings)), None)):
            self._tex[shape] = tex

    def get_tex(self, math: Element) -> str | None:
        """Return a formula's safe LaTeX, or None if it has none."""
        return self._tex.get(_make_lookup_key(math))

    def get_typed_text(self, math: Element) -> str:
        """Return a formula as its author typed it, between dollar signs. The caller must escape it."""
        typed = self._typed.get(_make_lookup_key(math)) or "".join(math.itertext())
        return "${}$".format(typed.replace("\ufdd0", "[[").replace("\ufdd1", "]]"))


def read_formulas(contents: Sequence[Content], questions: Sequence[PrintedQuestion]) -> list[Formulas]:
    """Find the LaTeX of each question's formulas: the author's if it is safe, or else pandoc's."""
    everyone = list(_read_authored_formulas(contents))
    lacking = [
        [math for tree in question.trees for math in tree.iter("math") if known.get_tex(math) is None]
        for question, known in zip(questions, everyone, strict=True)
    ]
    respelt = pandoc.convert_fragments(
        [[_make_mathml_fragment(math) for math in some] for some in lacking], "mathml_to_tex.lua"
    )
    for spellings, some, known in zip(respelt, lacking, everyone, strict=True):
        for math, tex in zip(some, spellings or (), strict=False):
            known.add_spellings(math, tex)
    return everyone


def _read_authored_formulas(contents: Sequence[Content]) -> Iterator[Formulas]:
    found = [
        dict.fromkeys(tuple(formula) for answer in answers or () for formula in json.loads(answer))
        for answers in pandoc.convert_fragments(
            [_list_fragments_with_maths(content) for content in contents], "find_formulas.lua"
        )
    ]
    alone = [
        [_make_formula_fragment(displayed, typed) for displayed, typed, _ in formulas] for formulas in found
    ]
    for parsed, formulas, fragments in zip(trees.parse_fragments(alone, None), found, alone, strict=True):
        known = Formulas()
        for (_, typed, repaired), fragment in zip(formulas, fragments, strict=True):
            for math in parsed.trees[fragment].iter("math"):
                known.add_spellings(math, typed, repaired)
        yield known


def _list_fragments_with_maths(content: Content) -> list[Fragment]:
    _, *others = content.texts()
    stem = make_stem_fragment(content)
    fragments = [stem, *(trees.make_fragment(text, short=True) for text in others)]
    return [fragment for fragment in fragments if "$" in fragment.text or "\\" in fragment.text]


def _make_mathml_fragment(math: Element) -> Fragment:
    return Fragment(
        _GAP.sub("\ufdd0\\1\ufdd1", tostring(math, "unicode").rpartition("</math>")[0]) + "</math>"
    )


def estimate_width(element: Element) -> float:
    """Estimate how many letters wide an element is on one line."""
    if element.tag == "img":
        return IMAGE_WIDTH
    if element.get("class") == "gap":
        return GAP_WIDTH
    parts = [estimate_width(child) for child in element]
    own = _estimate_text_width((element.text or "") + "".join(child.tail or "" for child in element))
    if element.tag in _STACKS:
        return max(parts, default=0) + 1
    if element.tag in _SCRIPTS and parts:
        return parts[0] + 0.75 * max(parts[1:], default=0)
    if element.tag == "mo" and element.text in _BREAKS:
        return 2.7
    return own * (1.15 if element.tag in ("mi", "code", "strong") else 1) + sum(parts) + _get_padding(element)


def estimate_widest_piece(math: Element) -> float:
    """Estimate the width of the longest stretch of a formula in which TeX cannot break a line."""
    row = math[0] if len(math) == 1 and math[0].tag == "mrow" else math
    if len(row) and row[0].get("stretchy") == "true":
        return estimate_width(row)
    pieces = [0.0]
    for child in row:
        pieces[-1] += estimate_width(child)
        if child.text in _BREAKS:
            pieces.append(0)
    return max(pieces)


def _get_padding(element: Element) -> float:
    return {"msqrt": 2, "mroot": 2, "mtd": 2, "mspace": 1}.get(element.tag, 0)


def _estimate_text_width(text: str) -> float:
    return sum(2 if sign >= "\u2e80" else 1.4 if sign.isupper() else 1 for sign in text)


def _make_formula_fragment(displayed: bool, typed: str) -> Fragment:
    return Fragment(f"$${typed}$$" if displayed else f"\\({typed}\\)", is_phrase=True)


def _make_lookup_key(element: Element) -> object:
    return element.tag, element.text or "", tuple(element.items()), tuple(map(_make_lookup_key, element))
