"""Converts a question's texts to our Markdown, however its file writes them."""

import base64
import re
from collections.abc import Callable
from copy import copy
from urllib.parse import unquote, unquote_to_bytes
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.files.archives import REMOTE
from testbank.formats.markup.formula_pictures import extract_latex
from testbank.formats.markup.html_reading import BlockConverter
from testbank.formats.markup.html_tree import holds_html, parse_html, serialise_contents
from testbank.formats.markup.html_writing import to_html
from testbank.formats.markup.maths_delimiters import CODE_OR_ESCAPE, OPENER, Formula, FormulaFinder
from testbank.formats.markup.paragraphs import ParagraphBuilder, join_blocks, strip_unprintable
from testbank.formats.reading import Reading

_ORDINARY = re.compile(r"(?!\w+[.)])[^\W_]++(?:[,.?!:;'\"()/%=+-]*+ ?[^\W_]++)*+[.?!:)]*")
_PLAIN_TOKEN = re.compile(rf"\n[ \t]*|\\[\\$]|(?P<opener>{OPENER})")
_MARKDOWN_IMAGE = re.compile(
    rf"""{CODE_OR_ESCAPE}|!\[(?P<alt>[^\[\]]*+)\]\((?P<address>[^\s()]++)(?:\s+"[^"\n]*+")?\)""", re.DOTALL
)
_UNDERLINING = re.compile(r"<u[\s>]|:\s?underline", re.IGNORECASE)
_MENTIONS_UNDERLINING = re.compile(r"underlined", re.IGNORECASE)


class Converter:
    """Converts one question's texts to our Markdown, and collects warnings about them.

    Pictures go into `reading.images`, and nothing is ever fetched.
    """

    def __init__(self, reading: Reading, find_image: Callable[[str], bytes | None] = lambda _: None) -> None:
        self.warnings: list[str] = []
        self.marked_passages: list[str] = []  # the Markdown of each <div class="passage">
        # That of each <ol class="parts">, with each item's Markdown and points.
        self.marked_lists: list[tuple[str, list[tuple[str, str]]]] = []
        self._reading = reading
        self._find_image = find_image

    def from_html(self, text: str) -> str:
        """Convert HTML."""
        if _ORDINARY.fullmatch(words := text.removeprefix("<p>").removesuffix("</p>")):
            return words
        if _MENTIONS_UNDERLINING.search(text) and _UNDERLINING.search(text):
            self.warnings.append("Underlined words are in italics here. Check the question's wording.")
        tree = parse_html(text)
        for element in tree:
            if (element.tag, element.get("class")) == ("div", "passage"):
                self.marked_passages.append(self._convert_tree(element))
            elif (element.tag, element.get("class")) == ("ol", "parts"):
                holder = Element("div")
                holder.append(copy(element))
                holder[0].tail = None
                items = [(self._convert_tree(item), item.get("data-points", "")) for item in element]
                self.marked_lists.append((self._convert_tree(holder), items))
        return self._convert_tree(tree)

    def _convert_tree(self, tree: Element) -> str:
        return join_blocks(BlockConverter(self._convert_picture, self.warnings).convert(tree))

    def from_element(self, element: Element) -> str:
        """Convert the XHTML and MathML inside an XML element."""
        if element.tag in ("math", "img", "object", "table", "ol", "ul", "pre"):
            whole = Element(element.tag, element.attrib)
            whole.text, whole[:] = element.text, list(element)
            element = Element("div")
            element.append(whole)
        return self.from_html(serialise_contents(element))

    def from_markdown(self, text: str) -> str:
        """Convert another system's Markdown, which may hold HTML and links to its own pictures."""
        text = strip_unprintable(text).strip()
        if "<" in text and holds_html(re.sub(CODE_OR_ESCAPE, "", text, flags=re.DOTALL)):
            return self.from_html(to_html(text, lambda name: f"images/{name}", keep_html=True))
        return _MARKDOWN_IMAGE.sub(
            lambda found: (
                self._add_linked_image(found["address"], found["alt"]) if found["address"] else found[0]
            ),
            text,
        )

    def from_plain(self, text: str) -> str:
        """Convert text in which every character stands for itself, but for LaTeX in its delimiters."""
        if _ORDINARY.fullmatch(text):
            return text
        text = strip_unprintable(text).strip()
        paragraph, formulas, place = ParagraphBuilder(), FormulaFinder(text), 0
        while token := _PLAIN_TOKEN.search(text, place):
            paragraph.add_text(text[place : token.start()])
            place = token.end()
            if token[0][0] == "\n":
                paragraph.start_line()
                paragraph.add_text("\xa0" * len(token[0][1:].expandtabs(4)))
            elif token["opener"] and (formula := formulas.match(token.start(), token[0])):
                paragraph.add_piece(formula)
                place = formula.end
            else:
                paragraph.add_text("$" if token[0] == "\\$" else token[0])
        paragraph.add_text(text[place:])
        return join_blocks(paragraph.to_markdown())

    def from_html_or_plain(self, text: str) -> str:
        """Convert text as HTML if it seems to be written in HTML, and otherwise as plain text."""
        return (holds_html(text) and self.from_html(text)) or self.from_plain(text)

    def add_image(self, data: bytes, alt: str) -> str:
        """Store a picture, and return its Markdown. One that cannot be used gives a warning instead."""
        try:
            name, data = self._reading.prepare_image(data)
        except Invalid as error:
            return self._leave_image_out(alt, f"An image was left out. {error}")
        self._reading.images[name] = data
        return f"![{_escape_alt(alt) or 'Image'}](images/{name})"

    def _convert_picture(self, element: Element) -> str | Formula:
        if element.tag == "svg":
            return self.add_image(
                strip_unprintable(element.text or "").encode(), element.get("aria-label", "")
            )
        if tex := extract_latex(element):
            return Formula(tex, False, 0)
        alt = element.get("alt") or element.get("title") or element.text or ""
        return self._add_linked_image((element.get("src") or element.get("data") or "").strip(), alt)

    def _add_linked_image(self, address: str, alt: str) -> str:
        if address.lower().startswith("data:"):
            kind, _, payload = strip_unprintable(address).partition(",")
            data = unquote_to_bytes(payload)
            try:
                return self.add_image(base64.b64decode(data + b"==") if "base64" in kind else data, alt)
            except ValueError:
                return self._leave_image_out(alt, "An embedded image is damaged and was left out.")
        if found := self._find_image(address):
            return self.add_image(found, alt)
        if REMOTE.match(address):
            warning = f"The image at {address[:200]} is remote and was not fetched. Add it by hand."
        else:
            warning = f"The image “{unquote(address)[-200:]}” is missing from the file. Add it by hand."
        return self._leave_image_out(alt or unquote(address).partition("?")[0].rpartition("/")[2], warning)

    def _leave_image_out(self, alt: str, warning: str) -> str:
        self.warnings.append(warning)
        return f"[Image not available: {_escape_alt(alt)}]" if _escape_alt(alt) else "[Image not available]"


def _escape_alt(alt: str) -> str:
    words = " ".join(strip_unprintable(alt).translate(str.maketrans("[]|", "()/")).split())[:500]
    return re.sub(r"[\\`*$]|(?<![^\W_])_|&(?=#?\w+;)", r"\\\g<0>", words)
