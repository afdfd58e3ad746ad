"""The text, images and metadata of QTI 1.2 elements."""

import base64
import re
from collections.abc import Collection, Iterator, Mapping
from html import escape
from xml.etree.ElementTree import Element

from testbank.formats.markup.rich_text import Converter
from testbank.formats.qti.questions import paragraphs

TEXTS = ("mattext", "matemtext", "mat_formattedtext", "mat_formatted_text")
PIECES = (*TEXTS, "matimage", "matapplication", "mataudio", "matvideo")
NAMED_GAP = re.compile(r"\[([^\[\]]{1,100})\]")
_IMAGE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".bmp")


def outermost(element: Element, tags: Collection[str]) -> Iterator[Element]:
    """Descendants with these tags, in order, without looking inside them."""
    waiting = list(reversed(element))
    while waiting:
        child = waiting.pop()
        if child.tag in tags:
            yield child
        elif child.tag != "altmaterial" and child.get("class") != "RIGHT_MATCH_BLOCK":
            waiting.extend(reversed(child))


def metadata(element: Element) -> dict[str, str]:
    found = {}
    for holder in (child for child in element if child.tag in ("itemmetadata", "qtimetadata")):
        for field in holder.iter():
            if (label := field.findtext("fieldlabel")) is not None:
                name, _, inline = label.partition("=")  # Respondus writes name=value in the label
                found[name.strip().lower()] = (field.findtext("fieldentry") or inline).strip()
            elif field.tag.startswith(("bbmd_", "qmd_")):
                found[field.tag] = (field.text or "").strip()
    return found


class Material:
    """Turns one item's material into Markdown."""

    def __init__(self, converter: Converter) -> None:
        self.converter = converter

    def of(self, element: Element) -> str:
        return paragraphs(self.piece(piece) for piece in outermost(element, PIECES))

    def piece(self, piece: Element, gaps: Mapping[str, int] | None = None) -> str:
        """`gaps` numbers the names that stand in square brackets."""
        if piece.tag not in TEXTS:
            return self._media(piece)
        if len(piece):
            for inner in piece.iter():
                inner.text, inner.tail = _marked(inner.text, gaps), _marked(inner.tail, gaps)
            return self.converter.element(piece)
        text, kind = _marked(piece.text, gaps), (piece.get("texttype") or piece.get("type") or "").lower()
        if "html" in kind or kind == "smart_text":
            return self.converter.html(text)
        return self.converter.plain(text) if "plain" in kind else self.converter.guess(text)

    def _media(self, piece: Element) -> str:
        address, label = piece.get("uri", ""), piece.get("label", "")
        if piece.tag == "matimage" and (piece.text or "").strip():
            try:
                return self.converter.image(base64.b64decode(piece.text or ""), label)
            except ValueError:
                self.converter.warnings.append("An embedded image is damaged and was left out.")
                return ""
        if address and (piece.tag == "matimage" or address.lower().endswith(_IMAGE_ENDINGS)):
            return self.converter.html(f'<img src="{escape(address)}" alt="{escape(label)}">')
        if address:
            self.converter.warnings.append(f"The attached file “{address[:100]}” cannot be printed.")
        return ""


def _marked(text: str | None, gaps: Mapping[str, int] | None) -> str:
    if not gaps:
        return text or ""
    return NAMED_GAP.sub(lambda found: f"[[{gaps[found[1]]}]]" if found[1] in gaps else found[0], text or "")
