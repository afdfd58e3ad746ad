"""Reads the text, images and metadata of QTI 1.2 elements."""

import base64
import re
from collections.abc import Collection, Iterator, Mapping
from html import escape
from xml.etree.ElementTree import Element

from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.markup.html_tree import holds_html

TEXTS = ("mattext", "matemtext", "mat_formattedtext", "mat_formatted_text")
PIECES = (*TEXTS, "matimage", "matapplication", "mataudio", "matvideo")
NAMED_GAP = re.compile(r"\[([^\[\]]{1,100})\]")
# Canvas has no groups within groups. So a group is named "Unit / Topic", and each item names the unit.
UNIT_FIELD, UNIT_MARK = "testbank_unit", " / "
_IMAGE_ENDINGS = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp", ".bmp")
_WRAPPED = re.compile(r"\s*<(?:p|div|span|table|html)[\s>].*>\s*", re.DOTALL | re.IGNORECASE)
_MARKUP = re.compile(
    r"</math>|<img [^<>]{0,500}src=|\w<su[bp]>|\S<br ?/?>|&#x?\w{1,6};|&nbsp;", re.IGNORECASE
)
_ABOUT_MARKUP = re.compile(r"\b(?:x?html\d?|xml|tags?|markup|entity|browser)\b", re.IGNORECASE)
_MISLABELLED = "The file calls its text plain, but it is HTML and was read as that."


def find_outermost(element: Element, tags: Collection[str]) -> Iterator[Element]:
    """Yield the descendants with these tags, in order, without looking inside them."""
    waiting = list(reversed(element))
    while waiting:
        child = waiting.pop()
        if child.tag in tags:
            yield child
        elif child.tag != "altmaterial" and child.get("class") != "RIGHT_MATCH_BLOCK":
            waiting.extend(reversed(child))


def read_metadata(element: Element) -> dict[str, str]:
    """Return the element's own metadata fields, by name."""
    found = {}
    for holder in (child for child in element if child.tag in ("itemmetadata", "qtimetadata")):
        for field in holder.iter():
            if (label := field.findtext("fieldlabel")) is not None:
                name, _, inline = label.partition("=")  # Respondus writes name=value in the label
                found[name.strip().lower()] = (field.findtext("fieldentry") or inline).strip()
            elif field.tag.startswith(("bbmd_", "qmd_")):
                found[field.tag] = (field.text or "").strip()
    return found


def find_mislabelled_items(root: Element) -> set[Element]:
    """Return the items whose HTML is marked as plain text.

    Only stems count as evidence: a choice that is marked plain may well be a tag, in a quiz about HTML.
    A file that does this and marks nothing as HTML does it throughout.
    """
    items = list(root.iter("item"))
    found = {item for item in items if any(map(_is_html_marked_plain, _find_stem_texts(item)))}
    kinds = (piece.get("texttype", "").lower() for piece in root.iter("mattext"))
    return set(items) if found and not any("html" in kind for kind in kinds) else found


def _find_stem_texts(item: Element) -> Iterator[Element]:
    for presentation in item.iter("presentation"):
        pieces = find_outermost(presentation, ("mattext", "response_lid", "response_grp"))
        yield from (piece for piece in pieces if piece.tag == "mattext")


def _is_html_marked_plain(piece: Element) -> bool:
    text = piece.text or ""
    if "plain" not in piece.get("texttype", "").lower() or not holds_html(text):
        return False
    words = re.sub(r"<[^<>]*>", " ", text)
    return bool(_WRAPPED.fullmatch(text) or (_MARKUP.search(text) and not _ABOUT_MARKUP.search(words)))


class MaterialConverter:
    """Converts one item's material, QTI's word for its texts and media, to Markdown."""

    def __init__(self, converter: Converter, mislabelled: bool = False) -> None:
        self.converter = converter
        self._mislabelled = mislabelled  # whether what is marked as plain text may be HTML

    def convert(self, element: Element) -> str:
        """Return all the material within an element, as paragraphs."""
        return join_paragraphs(*(self.convert_piece(piece) for piece in find_outermost(element, PIECES)))

    def convert_piece(self, piece: Element, gaps: Mapping[str, int] | None = None) -> str:
        """Return one text or picture. `gaps` numbers the names that stand in square brackets."""
        if piece.tag not in TEXTS:
            return self._media(piece)
        if len(piece):
            for inner in piece.iter():
                inner.text, inner.tail = _number_gaps(inner.text, gaps), _number_gaps(inner.tail, gaps)
            return self.converter.from_element(piece)
        text, kind = (
            _number_gaps(piece.text, gaps),
            (piece.get("texttype") or piece.get("type") or "").lower(),
        )
        if "html" in kind or kind == "smart_text":
            return self.converter.from_html(text)
        if "plain" in kind:
            if not (self._mislabelled and holds_html(text)):
                return self.converter.from_plain(text)
            self.converter.warnings.append(_MISLABELLED)
        return self.converter.from_html_or_plain(text)

    def _media(self, piece: Element) -> str:
        address, label = piece.get("uri", ""), piece.get("label", "")
        if piece.tag == "matimage" and (piece.text or "").strip():
            try:
                return self.converter.add_image(base64.b64decode(piece.text or ""), label)
            except ValueError:
                self.converter.warnings.append("An embedded image is damaged and was left out.")
                return ""
        if address and (piece.tag == "matimage" or address.lower().endswith(_IMAGE_ENDINGS)):
            return self.converter.from_html(f'<img src="{escape(address)}" alt="{escape(label)}">')
        if address:
            self.converter.warnings.append(f"The attached file “{address[:100]}” cannot be printed.")
        return ""


def _number_gaps(text: str | None, gaps: Mapping[str, int] | None) -> str:
    if not gaps:
        return text or ""
    return NAMED_GAP.sub(lambda found: f"[[{gaps[found[1]]}]]" if found[1] in gaps else found[0], text or "")
