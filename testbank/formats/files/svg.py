"""Rebuilds an SVG drawing from its harmless parts: no script, and no reference to anything outside it."""

import re
from xml.etree.ElementTree import Element, SubElement, tostring

from testbank.errors import Invalid
from testbank.formats.files.xml_files import parse_xml

# The content policy to serve pictures with. An SVG opened on its own is a document, which could run scripts.
IMAGE_CONTENT_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_DRAWING = (
    "circle clipPath defs desc ellipse g image line linearGradient marker mask path pattern polygon polyline "
    "radialGradient rect stop style svg switch symbol text textPath title tspan use"
)
_KEPT = frozenset(_DRAWING.split())
_OWN_ADDRESS = re.compile(r"#[\w.:-]+|data:image/(?:png|jpeg|gif);base64,[\w+/=\s]*")
# A backslash can spell any of the others in CSS.
_REACHES_OUT = re.compile(r"""url\((?!\s*["']?#)|@import|image-set|src\(|javascript:|\\""", re.IGNORECASE)
_START = re.compile(rb"<(?:\w+:)?svg[\s>]")


def looks_like_svg(data: bytes) -> bool:
    """Whether the bytes begin as an SVG drawing does."""
    head = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith(b"<") and bool(_START.search(head))


def sanitise_svg(data: bytes) -> bytes:
    """Return the drawing with only the elements and attributes that are known to be harmless."""
    root = parse_xml(data, "The image")
    if root.tag != "svg":
        raise Invalid("The file is not an SVG drawing. Save the image as PNG, JPEG, GIF or SVG.")
    drawing = Element("svg", xmlns="http://www.w3.org/2000/svg")
    _copy_harmless(root, drawing)
    return tostring(drawing, encoding="unicode").encode()


def _copy_harmless(source: Element, target: Element) -> None:
    for name, value in source.items():
        if name.rpartition("}")[2] == "href":
            if _OWN_ADDRESS.fullmatch(value):
                target.set("href", value)
        elif not (name.lower().startswith(("on", "{")) or _REACHES_OUT.search(value)):
            target.set(name, value)
    text = (source.text or "").replace("\r", "\n")
    if source.tag == "style":
        target.text = "" if _REACHES_OUT.search(text) else text
        return
    target.text = text
    for child in source:
        if child.tag in _KEPT or child.tag == "a":
            copy = SubElement(target, "g" if child.tag == "a" else child.tag)
            copy.tail = (child.tail or "").replace("\r", "\n")
            _copy_harmless(child, copy)
