"""Puts a document's parts into the zip that is a .docx file."""

from collections.abc import Mapping, Sequence
from xml.etree.ElementTree import Element, tostring

from testbank.printing.markup.trees import clean_text
from testbank.printing.word.images import PICTURE
from testbank.printing.word.ooxml import CM, Block, Paragraph, make_body, node, value
from testbank.printing.word.styles import MARGIN, TOP_MARGIN, Page, make_styles
from testbank.printing.word.text import TextWriter
from testbank.zips import pack

_SCHEMAS = "http://schemas.openxmlformats.org"
_RELATION = f"{_SCHEMAS}/officeDocument/2006/relationships"
_NAMESPACES = {
    "xmlns:w": f"{_SCHEMAS}/wordprocessingml/2006/main",
    "xmlns:m": f"{_SCHEMAS}/officeDocument/2006/math",
    "xmlns:r": _RELATION,
    "xmlns:wp": f"{_SCHEMAS}/drawingml/2006/wordprocessingDrawing",
    "xmlns:a": f"{_SCHEMAS}/drawingml/2006/main",
    "xmlns:pic": PICTURE,
}
_TYPE = "application/vnd.openxmlformats-"


def pack_docx(
    writer: TextWriter,
    title: str,
    language: str,
    blocks: Sequence[Block],
    header: Paragraph,
    footer: Paragraph,
    *,
    has_passages: bool = False,
) -> bytes:
    """Return the bytes of a .docx file. The header starts on the second page, the footer on the first."""
    parts = {  # by file: its kind and its XML
        "styles": ("styles", make_styles(writer.page, language, has_passages=has_passages)),
        "numbering": ("numbering", writer.numbering.to_xml()),
        "settings": ("settings", _make_settings()),
        "header1": ("header", node("w:hdr", header.to_xml())),
        "header2": ("header", node("w:hdr", Paragraph("Header").to_xml())),
        "footer1": ("footer", node("w:ftr", footer.to_xml())),
        "footer2": ("footer", node("w:ftr", footer.to_xml())),
    }
    links = [(name, f"{_RELATION}/{kind}", f"{name}.xml") for name, (kind, _) in parts.items()]
    links += [(file, f"{_RELATION}/image", f"media/{file}") for file in writer.images.shown]
    document = node("w:document", node("w:body", *make_body(blocks), _make_section_properties(writer.page)))
    parts["document"] = ("document.main", document)
    files = {
        "[Content_Types].xml": _write_content_types({name: kind for name, (kind, _) in parts.items()}),
        "_rels/.rels": _write_relationships(
            ("document", f"{_RELATION}/officeDocument", "word/document.xml"),
            ("core", f"{_SCHEMAS}/package/2006/relationships/metadata/core-properties", "docProps/core.xml"),
        ),
        "docProps/core.xml": _write_properties(title),
        "word/_rels/document.xml.rels": _write_relationships(*links),
        **{f"word/{name}.xml": _write_xml_file(root, _NAMESPACES) for name, (_, root) in parts.items()},
        **{f"word/media/{file}": data for file, data in writer.images.shown.items()},
    }
    return pack(files)


def _write_xml_file(root: Element, namespaces: Mapping[str, str]) -> bytes:
    root.attrib.update(namespaces)
    return f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n{tostring(root, "unicode")}'.encode()


def _make_section_properties(page: Page) -> Element:
    references = [
        Element(f"w:{part}Reference", {"w:type": pages, "r:id": f"{part}{number}"})
        for part in ("header", "footer")
        for number, pages in enumerate(("default", "first"), 1)
    ]
    margins = {"top": TOP_MARGIN, "right": MARGIN, "bottom": TOP_MARGIN, "left": MARGIN}
    return node(
        "w:sectPr",
        *references,
        node("w:pgSz", w=page.width, h=page.height),
        node("w:pgMar", **margins, header=CM, footer=CM, gutter=0),
        node("w:titlePg"),
    )


def _make_settings() -> Element:
    """Make settings.xml. Without its compatibility mode, Word would treat the file as Word 2007's."""
    mode = node("w:compatSetting", name="compatibilityMode", uri="http://schemas.microsoft.com/office/word")
    mode.set("w:val", "15")
    maths = node("m:mathPr", value("m:mathFont", "Cambria Math"), node("m:dispDef"))
    return node("w:settings", node("w:compat", mode), maths)


def _write_content_types(kinds: Mapping[str, str]) -> bytes:
    endings = {"rels": f"{_TYPE}package.relationships+xml", "xml": "application/xml"}
    endings |= {ending: f"image/{ending}" for ending in ("png", "jpeg", "gif")}
    parts = {f"/word/{name}.xml": f"officedocument.wordprocessingml.{kind}" for name, kind in kinds.items()}
    parts["/docProps/core.xml"] = "package.core-properties"
    root = node(
        "Types",
        *(node("Default", Extension=ending, ContentType=kind) for ending, kind in endings.items()),
        *(node("Override", PartName=name, ContentType=f"{_TYPE}{kind}+xml") for name, kind in parts.items()),
    )
    return _write_xml_file(root, {"xmlns": f"{_SCHEMAS}/package/2006/content-types"})


def _write_relationships(*links: tuple[str, str, str]) -> bytes:
    entries = (node("Relationship", Id=name, Type=kind, Target=target) for name, kind, target in links)
    return _write_xml_file(
        node("Relationships", *entries), {"xmlns": f"{_SCHEMAS}/package/2006/relationships"}
    )


def _write_properties(title: str) -> bytes:
    element = Element("dc:title")
    element.text = clean_text(title)
    namespaces = {
        "xmlns:cp": f"{_SCHEMAS}/package/2006/metadata/core-properties",
        "xmlns:dc": "http://purl.org/dc/elements/1.1/",
    }
    return _write_xml_file(node("cp:coreProperties", element), namespaces)
