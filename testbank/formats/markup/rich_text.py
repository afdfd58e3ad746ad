"""A question's texts, however its file writes them, as our Markdown."""

import base64
import re
from collections.abc import Callable
from urllib.parse import unquote, unquote_to_bytes
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.files.archives import REMOTE
from testbank.formats.files.images import prepare
from testbank.formats.markup.formula_pictures import latex_of
from testbank.formats.markup.html_reading import Blocks
from testbank.formats.markup.html_tree import as_html, holds_html, parse_html
from testbank.formats.markup.html_writing import to_html
from testbank.formats.markup.maths_delimiters import CODE_OR_ESCAPE, OPENER, Formula, Formulas
from testbank.formats.markup.paragraphs import Paragraph, join_blocks, printable
from testbank.formats.reading import Reading

_ORDINARY = re.compile(r"(?!\w+[.)])[^\W_]++(?:[,.?!:;'\"()/%=+-]*+ ?[^\W_]++)*+[.?!:)]*")
_PLAIN_TOKEN = re.compile(rf"\n[ \t]*|\\[\\$]|(?P<opener>{OPENER})")
_MARKDOWN_IMAGE = re.compile(
    rf"""{CODE_OR_ESCAPE}|!\[(?P<alt>[^\[\]]*+)\]\((?P<address>[^\s()]++)(?:\s+"[^"\n]*+")?\)""", re.DOTALL
)
_UNDERLINING = re.compile(r"<u[\s>]|:\s?underline", re.IGNORECASE)
_MENTIONS_UNDERLINING = re.compile(r"underlined", re.IGNORECASE)


class Converter:
    """One for each question. Pictures go into `reading.images`, and nothing is ever fetched."""

    def __init__(self, reading: Reading, find_image: Callable[[str], bytes | None] = lambda _: None) -> None:
        self.warnings: list[str] = []
        self._reading = reading
        self._find_image = find_image

    def html(self, text: str) -> str:
        if _ORDINARY.fullmatch(words := text.removeprefix("<p>").removesuffix("</p>")):
            return words
        if _MENTIONS_UNDERLINING.search(text) and _UNDERLINING.search(text):
            self.warnings.append("Underlined words are in italics here. Check the question's wording.")
        return join_blocks(Blocks(self._picture, self.warnings).of(parse_html(text)))

    def element(self, element: Element) -> str:
        """The XHTML and MathML inside an XML element."""
        if element.tag in ("math", "img", "object", "table", "ol", "ul", "pre"):
            whole = Element(element.tag, element.attrib)
            whole.text, whole[:] = element.text, list(element)
            element = Element("div")
            element.append(whole)
        return self.html(as_html(element))

    def markdown(self, text: str) -> str:
        """Other systems' Markdown may hold HTML, and links to their own pictures."""
        text = printable(text).strip()
        if "<" in text and holds_html(re.sub(CODE_OR_ESCAPE, "", text, flags=re.DOTALL)):
            return self.html(to_html(text, lambda name: f"images/{name}", keep_html=True))
        return _MARKDOWN_IMAGE.sub(
            lambda found: self._linked(found["address"], found["alt"]) if found["address"] else found[0], text
        )

    def plain(self, text: str) -> str:
        """Every character stands for itself, but for LaTeX in its delimiters."""
        if _ORDINARY.fullmatch(text):
            return text
        text = printable(text).strip()
        paragraph, formulas, place = Paragraph(), Formulas(text), 0
        while token := _PLAIN_TOKEN.search(text, place):
            paragraph.text(text[place : token.start()])
            place = token.end()
            if token[0][0] == "\n":
                paragraph.new_line()
                paragraph.text("\xa0" * len(token[0][1:].expandtabs(4)))
            elif token["opener"] and (formula := formulas.at(token.start(), token[0])):
                paragraph.piece(formula)
                place = formula.end
            else:
                paragraph.text("$" if token[0] == "\\$" else token[0])
        paragraph.text(text[place:])
        return join_blocks(paragraph.markdown())

    def guess(self, text: str) -> str:
        return (holds_html(text) and self.html(text)) or self.plain(text)

    def image(self, data: bytes, alt: str) -> str:
        try:
            name, data = self._prepared(data)
        except Invalid as error:
            return self._left_out(alt, f"An image was left out. {error}")
        self._reading.images[name] = data
        return f"![{_label(alt) or 'Image'}](images/{name})"

    def _prepared(self, data: bytes) -> tuple[str, bytes]:
        """A picture that many questions share is checked once."""
        known = self._reading.prepared
        if data not in known:
            known[data] = prepare(data)
        return known[data]

    def _picture(self, element: Element) -> str | Formula:
        if element.tag == "svg":
            return self.image(printable(element.text or "").encode(), element.get("aria-label", ""))
        if tex := latex_of(element):
            return Formula(tex, False, 0)
        alt = element.get("alt") or element.get("title") or element.text or ""
        return self._linked((element.get("src") or element.get("data") or "").strip(), alt)

    def _linked(self, address: str, alt: str) -> str:
        if address.lower().startswith("data:"):
            kind, _, payload = printable(address).partition(",")
            data = unquote_to_bytes(payload)
            try:
                return self.image(base64.b64decode(data + b"==") if "base64" in kind else data, alt)
            except ValueError:
                return self._left_out(alt, "An embedded image is damaged and was left out.")
        if found := self._find_image(address):
            return self.image(found, alt)
        if REMOTE.match(address):
            warning = f"The image at {address[:200]} is remote and was not fetched. Add it by hand."
        else:
            warning = f"The image “{unquote(address)[-200:]}” is missing from the file. Add it by hand."
        return self._left_out(alt or unquote(address).partition("?")[0].rpartition("/")[2], warning)

    def _left_out(self, alt: str, warning: str) -> str:
        self.warnings.append(warning)
        return f"[Image not available: {_label(alt)}]" if _label(alt) else "[Image not available]"


def _label(alt: str) -> str:
    words = " ".join(printable(alt).translate(str.maketrans("[]|", "()/")).split())[:500]
    return re.sub(r"[\\`*$]|(?<![^\W_])_|&(?=#?\w+;)", r"\\\g<0>", words)
