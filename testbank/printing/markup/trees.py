"""Turns users' Markdown into trees of HTML and MathML elements, which pages and PDFs are both made from."""

import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError, SubElement, fromstring

from testbank.content import GAP_MARK
from testbank.printing.markup import mathml, pandoc
from testbank.printing.markup.pandoc import Fragment

BLOCKS = {"blockquote", "div", "hr", "ol", "p", "pre", "table", "ul"}
LIST_MARKERS = {"OneParen": "{})", "TwoParens": "({})"}  # by pandoc's names for them
DEEPEST_NESTING = 60
TOO_TANGLED = "The formatting or maths is too tangled to typeset, so the question is shown as plain text."

# A gap crosses pandoc between two code points that Unicode keeps out of text; lua/tex.lua knows them too.
_GAP = re.compile("\ufdd0(\\d+)\ufdd1")
_NOT_TEXT = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufdd0\ufdd1\ufffe\uffff]")
_MATHML_WRAPPING = re.compile(r'</?semantics>|<annotation .*?</annotation>| xmlns="[^"]*"', re.DOTALL)
_REPAIRED = re.compile(r"(?s)(\$+)%typed:([^\n]*)\n.*")  # see lua/tex.lua
_IMAGE = re.compile(r"images/(?!\.\.?$)([^/\\?#]+)")


@dataclass(frozen=True)
class Parsed:
    """One question's fragments, each a `div` of blocks or, for a phrase, a `span`."""

    trees: dict[Fragment, Element]
    warnings: tuple[str, ...]


def clean(text: str) -> str:
    """Without control characters, which no output can hold."""
    return _NOT_TEXT.sub(" ", text.replace("\r\n", "\n").replace("\r", "\n"))


def fragment(text: str, *, short: bool = False, gaps: bool = False) -> Fragment:
    """Prepare a text for parsing. A short one, such as a choice, is a phrase if it has one line."""
    text = clean(text)
    if gaps:
        text = GAP_MARK.sub("\ufdd0\\1\ufdd1", text)
    is_phrase = short and "\n" not in text.strip()
    return Fragment(text.strip() if is_phrase else text, is_phrase)


def parse(questions: Sequence[Sequence[Fragment]], images: Container[str] | None) -> Iterator[Parsed]:
    """Parse each question's fragments. With `images` None, no image counts as missing."""
    for pieces, fragments in zip(pandoc.convert(questions, "html.lua"), questions, strict=True):
        trees = None if pieces is None else _read_trees(pieces)
        if trees is None:
            yield as_plain_text(fragments)
            continue
        warnings = [warning for tree in trees for warning in _tidy(tree, images)]
        yield Parsed(
            {part: _finish(part, tree) for part, tree in zip(fragments, trees, strict=True)},
            tuple(dict.fromkeys(warnings)),
        )


def as_plain_text(fragments: Sequence[Fragment]) -> Parsed:
    """The fragments as they were typed."""
    trees = {}
    for part in fragments:
        tree = Element("div")
        paragraph = SubElement(tree, "p")
        paragraph.text, *lines = part.text.strip().split("\n")
        for line in lines:
            SubElement(paragraph, "br").tail = line
        trees[part] = _finish(part, tree)
    return Parsed(trees, (TOO_TANGLED,))


def code_text(element: Element, blank: str = "_" * 10) -> str:
    """A gap in code is drawn in characters, to keep the columns."""
    own = (element.text or "") + (blank if element.get("class") == "gap" else "")
    return own + "".join(code_text(child, blank) + (child.tail or "") for child in element)


def image_name(image: Element) -> str | None:
    """The NAME of an `img` whose source is images/NAME."""
    found = _IMAGE.fullmatch(unquote(image.get("src", "")))
    return found[1] if found else None


def _read_trees(pieces: list[str]) -> list[Element] | None:
    try:
        trees = [
            fromstring(f"<div>{_MATHML_WRAPPING.sub('', _without_controls(html))}</div>") for html in pieces
        ]
    except ParseError:
        return None
    level = trees
    for _ in range(DEEPEST_NESTING):
        if not (level := [child for element in level for child in element]):
            return trees
    return None


def _without_controls(html: str) -> str:
    """An entity such as `&#1;` brings back the control characters that `clean` took out."""
    return _NOT_TEXT.sub(lambda found: found[0] if found[0] in "\ufdd0\ufdd1" else " ", html)


def _tidy(tree: Element, images: Container[str] | None) -> Iterator[str]:
    for element in list(tree.iter()):
        if element.tag == "math":
            mathml.respace(element)
        elif element.tag == "span" and element.get("class", "").startswith("math"):
            yield _show_as_source(element)
        elif element.tag == "img" and (warning := _check_image(element, images)):
            yield warning
        elif element.tag in ("td", "th") and (style := element.attrib.pop("style", "")):
            element.set("align", style.removeprefix("text-align: ").rstrip(";"))


def _show_as_source(formula: Element) -> str:
    """pandoc leaves a formula that it cannot read in a `span`."""
    source = _REPAIRED.sub(r"\1\2\1", formula.text or "")
    formula.tag, formula.text, formula.attrib = "code", source, {}
    return f"The formula {_shorten(source)} cannot be typeset and is shown as typed."


def _check_image(image: Element, images: Container[str] | None) -> str:
    name, source = image_name(image), _shorten(image.get("src", ""))
    image.set("alt", _GAP.sub("…", image.get("alt", "")))
    if name and (images is None or name in images):
        return ""
    image.tag, image.text, image.attrib = "em", missing_image_note(image), {}
    if name:
        return f"The image {source} is missing."
    return f"The image {source} is not stored in the bank and will not be shown or printed."


def missing_image_note(image: Element) -> str:
    return f"[Image not available: {image.get('alt') or _shorten(image.get('src', ''))}]"


def _shorten(text: str) -> str:
    text = " ".join(_GAP.sub(r"[[\1]]", text).split())
    return text if len(text) <= 80 else f"{text[:79]}…"


def _finish(part: Fragment, tree: Element) -> Element:
    if "\ufdd0" in part.text:
        _open_gaps(tree)
    if not part.text.isascii():
        for paragraph in tree.iter("p"):
            if reads_right_to_left(prose(paragraph)):
                paragraph.set("dir", "rtl")
    if part.is_phrase and len(tree) == 1 and tree[0].tag == "p":
        tree = tree[0]
        tree.tag, tree.tail = "span", None
    return tree


def prose(tree: Element) -> str:
    """The text of a tree without its maths."""
    parts = (("" if child.tag == "math" else prose(child)) + (child.tail or "") for child in tree)
    return (tree.text or "") + "".join(parts)


def reads_right_to_left(text: str, *, default: bool = False) -> bool:
    """As its first letter does."""
    directions = map(unicodedata.bidirectional, text)
    return next((direction != "L" for direction in directions if direction in ("L", "R", "AL")), default)


def _open_gaps(tree: Element) -> None:
    for parent in list(tree.iter()):
        parent.text, children = _split_at_gaps(parent.text)
        for child in parent:
            child.tail, gaps = _split_at_gaps(child.tail)
            children += [child, *gaps]
        parent[:] = children


def _split_at_gaps(text: str | None) -> tuple[str, list[Element]]:
    first, *rest = _GAP.split(text or "")
    gaps = []
    for number, after in zip(rest[::2], rest[1::2], strict=True):
        gap = Element("span", {"class": "gap"})
        gap.text, gap.tail = f"({int(number)})", after
        gaps.append(gap)
    return first, gaps
