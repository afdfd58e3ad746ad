"""A Word document's text as lines, as it reads with all tracked changes accepted."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.formats.documents.blocks import (
    OBJECT,
    PLAIN,
    Block,
    CharacterStyle,
    Picture,
    Unreadable,
    joined,
)
from testbank.formats.files.archives import Archive
from testbank.formats.files.xml_files import parse_xml
from testbank.formats.markup.maths_delimiters import Formula
from testbank.formats.markup.paragraphs import strip_unprintable
from testbank.formats.word.equations import latex, take_marks
from testbank.formats.word.styles import Numbering, Styles, attribute, integer
from testbank.formats.word.tables import table_lines

Run = tuple[str, CharacterStyle]
_SIGNS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_GONE = ("del", "moveFrom", "pPr", "rPr", "sdtPr", "Fallback")
_SYMBOL_FONT = dict(
    zip(
        "abcdefghijklmnopqrstuvwxyzDFGLPQSWXY-£³¹´¸±°¥®¬«ÞÛ»ºÎÏÇÈÌÖ¶×òå¢Ð",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΔΦΓΛΠΘΣΩΞΨ−≤≥≠×÷±°∞→←↔⇒⇔≈≡∈∉∩∪⊂√∂⋅∫∑′∠",
        strict=True,
    )
)
_WINGDINGS = {0xFC: "✓", 0xFE: "☑", 0xFD: "☒", 0xA8: "☐", 0x6F: "☐", 0xE0: "→", 0xDF: "←", 0xE8: "→"}
_AS_PICTURE = "Paste it into Word as a picture, or add it by hand."
_OLD_EQUATION = Unreadable(
    "equation", "It is from MathType or the old editor: convert it to a Word equation."
)
_WIDEST_SPAN = 30


def main_part(archive: Archive) -> str:
    return next((name for name in archive.names if re.fullmatch(r"word/document\d?\.xml", name)), "")


class WordDocument:
    def __init__(self, archive: Archive, name: str) -> None:
        self.notes: list[str] = []
        self._archive, self._name = archive, name
        self._main = main_part(archive)
        self._styles = Styles(self._part("word/styles.xml"))
        self._numbering = Numbering(self._part("word/numbering.xml"), self._styles)
        links = self._part(f"word/_rels/{posixpath.basename(self._main)}.rels")
        self._targets = {link.get("Id", ""): link.get("Target", "") for link in links}
        self._footnotes = {
            (note.tag, attribute(note, "id")): "".join(text.text or "" for text in note.iter("t")).strip()
            for part in ("footnotes", "endnotes")
            for note in self._part(f"word/{part}.xml")
        }
        self._images: dict[str, bytes | None] = {}
        self._boxes: list[Element] = []
        self._place = 0

    def lines(self) -> list[Block]:
        root = self._part(self._main)
        if any(element.tag in ("ins", "del", "moveTo") for element in root.iter()):
            self.notes.append("The document has tracked changes. It was read with all of them accepted.")
        if root.find(".//commentReference") is not None:
            self.notes.append("The comments in the document's margin were not read.")
        if root.find(".//altChunk") is not None:
            self.notes.append(
                "Part of the document is an embedded page, which was not read. Save it again in Word."
            )
        lines = self._blocks(root)
        if sum("code" in line.throughout for line in lines) > 0.8 * len(lines):  # it is just the font
            lines = [line.without(frozenset({"code"})) for line in lines]
        return lines

    def image(self, address: str) -> bytes | None:
        if address not in self._images:
            member = self._archive.find(address, self._main)
            self._images[address] = self._archive.read(member) if member else None
        return self._images[address]

    def _part(self, name: str) -> Element:
        if name not in self._archive.names:
            return Element("missing")
        return parse_xml(self._archive.read(name), f"{self._name}, {name}")

    def _blocks(self, parent: Element) -> list[Block]:
        lines: list[Block] = []
        carried: list[Run] = []
        spaced = False
        for block in _within(parent, ("p", "tbl")):
            if block.tag == "tbl":
                lines += self._table(block)
                continue
            style = attribute(block.find("pPr/pStyle"))
            carried += self._runs(block, style)
            if block.find("pPr/rPr/del") is not None or block.find("pPr/rPr/moveFrom") is not None:
                continue  # its end was deleted, so it runs on into the next
            own = self._paragraph(block, style, carried)
            if own and spaced:
                own[0] = replace(own[0], spaced=True)
            lines += own
            carried, spaced = [], not own
            boxes, self._boxes = self._boxes, []
            for box in boxes:
                lines += self._blocks(box)
        return lines + (self._paragraph(Element("p"), "", carried) if carried else [])

    def _table(self, table: Element) -> list[Block]:
        rows = []
        for row in _within(table, ("tr",)):
            if row.find("trPr/del") is None:
                cells: list[list[Block]] = []
                for cell in _within(row, ("tc",)):
                    span = min(integer(attribute(cell.find("tcPr/gridSpan")), 1), _WIDEST_SPAN)
                    cells += [self._blocks(cell), *([] for _ in range(span - 1))]
                rows.append(cells)
        return table_lines(rows)

    def _paragraph(self, paragraph: Element, style: str, runs: list[Run]) -> list[Block]:
        self._place += 1
        label, depth = self._numbering.label(paragraph)
        text = "".join(words for words, _ in runs)
        looks = tuple(look for words, look in runs for _ in words)
        plain = all(look == PLAIN for _, look in runs)
        heading = self._styles.heading(paragraph)
        whole = Block(text, self._place, () if plain else looks, heading=heading, wraps=False)
        lines = []
        for row in re.finditer(r"[^\n]+", text):
            if (line := whole.cut(*row.span())).text:
                margin = row[0][: len(row[0]) - len(row[0].lstrip())].expandtabs(4)
                lines.append(replace(line, indent=4 * depth + len(margin)))
        if heading and label and not label[0].isalpha() and not text.rstrip().endswith(("?", ".", ":")):
            return lines  # a numbered heading is not a question
        if label and (lines or label[0].isdigit()):
            marks = self._styles.marks(style, paragraph.find("pPr/rPr")) & {"bold", "highlight"}
            shown = marks if lines and OBJECT in lines[0].text else frozenset()  # a picture cannot be bold
            start = Block(
                label,
                self._place,
                (CharacterStyle(shown),) * len(label) if shown else (),
                4 * depth,
                wraps=False,
            )
            lines[:1] = [joined([start, *lines[:1]])]
        return lines

    def _runs(self, parent: Element, style: str) -> Iterator[Run]:
        for element in _within(parent, ("r", "oMath", "oMathPara")):
            if element.tag == "r":
                yield from self._run(element, style)
                continue
            for equation in [element] if element.tag == "oMath" else element.findall("oMath"):
                marks = take_marks(equation)
                if tex := latex(equation):
                    alone = element.tag == "oMathPara" and parent.find("pPr/numPr") is None
                    yield OBJECT, CharacterStyle(marks, Formula(tex, alone, 0))

    def _run(self, run: Element, style: str) -> Iterator[Run]:
        marks = self._styles.marks(style, run.find("rPr"))
        if "hidden" in marks:
            if words := "".join(text.text or "" for text in run.iter("t")).strip():
                self.notes.append(f"Hidden text in paragraph {self._place + 1} was left out: {words}")
            return
        look = CharacterStyle(marks - {"symbol"})
        for part in run:
            text = (
                strip_unprintable(part.text or "").replace(OBJECT, "").replace("\n", " ")
                if part.tag == "t"
                else _SIGNS.get(part.tag, "")
            )
            if "underline" in marks and (text == "\t" or (len(text) > 2 and text.isspace())):
                yield "_____", PLAIN
            elif text:
                yield "".join(_symbol(ord(sign)) for sign in text) if "symbol" in marks else text, look
            elif part.tag == "sym":
                code = attribute(part, "char")
                number = int(code, 16) if re.fullmatch("[0-9A-Fa-f]{2,4}", code) else 0
                sign = (
                    _symbol(number)
                    if attribute(part, "font") == "Symbol"
                    else _WINGDINGS.get(number % 256, "")
                )
                yield (
                    (sign, look)
                    if sign.isprintable() and sign
                    else (OBJECT, CharacterStyle(thing=Unreadable("symbol", "Type it again.")))
                )
            elif part.tag in ("footnoteReference", "endnoteReference"):
                note = self._footnotes.pop((part.tag.removesuffix("Reference"), attribute(part, "id")), "")
                yield f" ({strip_unprintable(note)})" if note else "", PLAIN
            elif part.tag in ("drawing", "pict", "object", "AlternateContent"):
                yield from ((OBJECT, CharacterStyle(look.marks, thing)) for thing in self._drawn(part))

    def _drawn(self, drawing: Element) -> list[Picture | Unreadable]:
        if any(
            re.search("Equation|MathType", attribute(part, "ProgID")) for part in drawing.iter("OLEObject")
        ):
            return [_OLD_EQUATION]
        parts = list(_within(drawing, ("blip", "imagedata", "txbxContent", "docPr", "chart")))
        alt = next(
            (attribute(part, "descr") or attribute(part, "title") for part in parts if part.tag == "docPr"),
            "",
        )
        self._boxes += [part for part in parts if part.tag == "txbxContent"]
        pictures: list[Picture | Unreadable] = [
            Picture(
                self._targets.get(
                    attribute(part, "embed") or attribute(part, "link") or attribute(part, "id"), ""
                ),
                alt,
            )
            for part in parts
            if part.tag in ("blip", "imagedata")
        ]
        is_rule = any(attribute(part, "hr") for part in drawing.iter("rect"))
        if pictures or is_rule or any(part.tag == "txbxContent" for part in parts):
            return pictures
        return [Unreadable("chart" if any(part.tag == "chart" for part in parts) else "drawing", _AS_PICTURE)]


def _symbol(number: int) -> str:
    """The Symbol font draws Greek where others have Latin."""
    sign = chr(number - 0xF000 if 0xF020 <= number <= 0xF0FF else number)
    return _SYMBOL_FONT.get(sign, sign)


def _within(parent: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    """Through links, fields, content controls and insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _GONE:
            yield from _within(child, tags)
