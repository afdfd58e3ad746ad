"""Finds what a Word drawing holds and where it stands, in DrawingML or in the older VML."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from testbank.formats.documents.blocks import Unreadable
from testbank.formats.office.attributes import get_attribute, parse_integer, parse_length
from testbank.formats.office.content import CHART, DRAWING, EMBEDDED_OBJECT, Floating

_UNSEEN = ("del", "moveFrom", "pPr", "rPr", "sdtPr", "Fallback", "shapetype")
_SHAPES = ("wsp", "shape", "rect", "roundrect", "oval", "line", "polyline", "curve", "arc")
_EMU_PER_POINT = 12_700
_TOP_MARGIN = 72
_MARGIN_STRIP = (100, 500)  # its greatest width and least height


def find_within(parent: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    """Yield the outermost elements with these tags, through links, content controls and insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN:
            yield from find_within(child, tags)


def measure(drawing: Element) -> tuple[float, float]:
    """Return a drawing's width and height in points."""
    if (extent := next(find_within(drawing, ("extent",)), None)) is not None:
        width, height = (parse_integer(get_attribute(extent, side)) / _EMU_PER_POINT for side in ("cx", "cy"))
        return width, height
    style = _read_style(drawing)
    return parse_length(style.get("width", "")), parse_length(style.get("height", ""))


def find_position(drawing: Element) -> Floating | None:
    """Return where a floating drawing stands, with no items yet, or None if it is in the line."""
    anchor, (width, height) = next(find_within(drawing, ("anchor", "inline")), None), measure(drawing)
    if anchor is not None and anchor.tag == "anchor":
        offset = anchor.findtext("positionV/posOffset", "").strip()
        top = parse_integer(offset) / _EMU_PER_POINT
        origin = get_attribute(anchor.find("positionV"), "relativeFrom") if offset else ""
        pushes_text = anchor.find("wrapTopAndBottom") is not None
    elif anchor is None and (style := _read_style(drawing)).get("position") == "absolute":
        top, origin = (
            parse_length(style.get("margin-top", "")),
            style.get("mso-position-vertical-relative", ""),
        )
        pushes_text = get_attribute(drawing.find(".//wrap"), "type") == "topAndBottom"
    else:
        return None
    if height > _MARGIN_STRIP[1] and width < _MARGIN_STRIP[0]:
        return Floating([])  # it runs down the margin, and so stands beside no one question
    return Floating(
        [], top - _TOP_MARGIN * (origin == "page"), height, origin in ("page", "margin"), pushes_text
    )


def find_crop(holder: Element) -> tuple[float, ...]:
    """Return the share that is cropped from the left, top, right and bottom of a picture."""
    if holder.tag != "imagedata":
        return tuple(parse_integer(get_attribute(holder.find("srcRect"), side)) / 100_000 for side in "ltrb")
    shares = (get_attribute(holder, f"crop{side}") for side in ("left", "top", "right", "bottom"))
    return tuple(parse_integer(share.removesuffix("f")) / 65_536 for share in shares)


def find_loss(drawing: Element) -> Unreadable | None:
    """Return what is lost when only a drawing's pictures and text boxes are kept, if anything is."""
    parts = list(find_within(drawing, ("chart", "relIds", "contentPart", "pic", "OLEObject", *_SHAPES)))
    tags = {part.tag for part in parts}
    shapes = [part for part in parts if part.tag in _SHAPES and part.find("imagedata") is None]
    if "chart" in tags:
        return CHART
    if tags & {"relIds", "contentPart"} or (shapes and len(parts) > 1) or not parts:
        return DRAWING
    if tags == {"OLEObject"}:
        return EMBEDDED_OBJECT
    return DRAWING if shapes and not _is_rule_or_box(shapes[0], *measure(drawing)) else None


def _is_rule_or_box(shape: Element, width: float, height: float) -> bool:
    """Whether a lone shape is a text box, or a line or a box to write an answer in."""
    if any((text.text or "").strip() for text in shape.iter("t")) or get_attribute(shape, "hr"):
        return True
    form = get_attribute(shape.find("spPr/prstGeom"), "prst") or shape.tag
    if form.lower() in ("rect", "roundrect") or shape.find("textbox") is not None:
        return width > 200
    ends = [get_attribute(end, "type") for end in shape.iterfind("spPr/ln/*") if end.tag.endswith("End")]
    return height < 5 and set(ends) <= {"", "none"} and not get_attribute(shape.find("stroke"), "endarrow")


def _read_style(drawing: Element) -> dict[str, str]:
    shape = next(find_within(drawing, ("group", *_SHAPES)), None)
    return dict(re.findall(r"([\w-]+) ?: ?([^;]*)", get_attribute(shape, "style")[:2000]))
