"""Reads a Word file back as Word would, counting its automatic numbers."""

import io
import zipfile
from collections import Counter
from xml.etree.ElementTree import fromstring

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
EXTENT = "{http://schemas.openxmlformats.org/drawingml/2006/wordprocessingDrawing}extent"
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f"))

# The order in which ECMA-376 allows the children that we use.
ORDERS = {
    "pPr": "pStyle keepNext keepLines widowControl numPr pBdr tabs bidi spacing ind jc outlineLvl rPr",
    "rPr": "nor sty rStyle rFonts b bCs i iCs strike color sz szCs vertAlign rtl lang",
    "tblPr": "tblStyle bidiVisual tblW tblInd tblBorders tblLayout tblCellMar tblLook",
    "tcPr": "tcW shd vAlign",
    "tbl": "tblPr tblGrid tr",
    "tr": "trPr tc",
    "style": "name basedOn next qFormat pPr rPr tblPr tcPr tblStylePr",
    "numbering": "abstractNum num",
    "lvl": "start numFmt pStyle lvlText lvlJc pPr rPr",
    "sectPr": "headerReference footerReference pgSz pgMar titlePg",
    "nary": "naryPr sub sup e",
    "naryPr": "chr limLoc subHide supHide",
    "mPr": "plcHide cGpRule cGp mcs",
    "mcPr": "count mcJc",
    "rad": "radPr deg e",
    "sSubSup": "e sub sup",
}


def setting(element, path, name="val"):
    found = element.find("/".join(W + step for step in path.split("/")))
    return None if found is None else found.get(W + name, "on")


def text_of(element):
    parts = (
        part.text if part.tag in (W + "t", M + "t") else " " * (part.tag == W + "p")
        for part in element.iter()
    )
    return " ".join("".join(parts).translate(INVISIBLE).split())


class Document:
    def __init__(self, data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.media = [data for name, data in self.files.items() if "/media/" in name]
        self.parts = {name: fromstring(data) for name, data in self.files.items() if "/media/" not in name}
        self.body = self.parts["word/document.xml"][0]
        self.paragraphs = list(self.body.iter(W + "p"))

    def lines(self):
        """Each paragraph's style, and its text after its automatic label."""
        numbering, counts = self.parts["word/numbering.xml"], Counter()
        for paragraph in self.paragraphs:
            label = ""
            if number := setting(paragraph, "pPr/numPr/numId"):
                level = int(setting(paragraph, "pPr/numPr/ilvl"))
                abstract = setting(numbering.find(f"{W}num[@{W}numId='{number}']"), "abstractNumId")
                rule = numbering.find(
                    f"{W}abstractNum[@{W}abstractNumId='{abstract}']/{W}lvl[@{W}ilvl='{level}']"
                )
                count = int(setting(rule, "start")) + counts[number, level]
                counts[number, level] += 1
                counts[number, level + 1] = 0
                repeats, place = divmod(count - 1, 26)
                letters = chr(ord("A") + place) * (repeats + 1)
                shown = {"upperLetter": letters, "lowerLetter": letters.lower()}.get(
                    setting(rule, "numFmt"), count
                )
                label = setting(rule, "lvlText").replace(f"%{level + 1}", str(shown))
            yield setting(paragraph, "pPr/pStyle"), f"{label} {text_of(paragraph)}".strip()

    @property
    def text(self):
        return "\n".join(text for _, text in self.lines() if text)

    def questions(self):
        """The lines of each."""
        found = []
        for style, text in self.lines():
            if style == "Question":
                found.append([])
            if found and text and style not in ("EndOfPaper", "Heading1", "Instructions"):
                found[-1].append(text)
        return found

    def check(self):
        """What Word insists on, and that nothing is wider than its room."""
        styles = {style.get(W + "styleId") for style in self.parts["word/styles.xml"]}
        for element in (element for part in self.parts.values() for element in part.iter()):
            name = element.tag.rpartition("}")[2]
            if name in ORDERS:
                places = [ORDERS[name].split().index(child.tag.rpartition("}")[2]) for child in element]
                assert places == sorted(places), name
            assert name not in ("pStyle", "rStyle", "tblStyle", "basedOn") or element.get(W + "val") in styles
            assert name != "tc" or element[-1].tag == W + "p"
        links = {link.get("Id"): link.get("Target") for link in self.parts["word/_rels/document.xml.rels"]}
        assert all(f"word/{target}" in self.files for target in links.values())
        for element in self.body.iter():
            assert all(link in links for name, link in element.items() if "relationships}" in name)
        margins = sum(int(setting(self.body, "sectPr/pgMar", side)) for side in ("left", "right"))
        _check_widths(self.body, int(setting(self.body, "sectPr/pgSz", "w")) - margins)
        return self


def _check_widths(parent, room):
    for table in parent.findall(W + "tbl"):
        columns = [int(column.get(W + "w")) for column in table.find(W + "tblGrid")]
        assert int(setting(table, "tblPr/tblInd", "w")) + sum(columns) <= room
        for row in table.findall(W + "tr"):
            for cell, width in zip(row.findall(W + "tc"), columns, strict=True):
                _check_widths(cell, width)
    for paragraph in parent.findall(W + "p"):
        for extent in paragraph.iter(EXTENT):
            assert 0 < int(extent.get("cx")) / 635 <= room - int(setting(paragraph, "pPr/ind", "left") or 0)
