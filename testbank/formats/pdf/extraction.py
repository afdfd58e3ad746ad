"""Asks pdfium what is on a page. Only the reading process may use it: pdfium is not safe in threads."""

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from testbank.formats.files.limits import OverLimit
from testbank.formats.pdf.characters import STRETCH, Font, decode_character, describe_font
from testbank.formats.pdf.page import Box, Glyph, Ink, Kind, Page, Shape, enclose

MAX_CHARACTERS = 30_000  # on one page
MAX_OBJECTS = 100_000
MAX_SIDE_INCHES = 50
_MOST_SEGMENTS = 400  # a longer path is surely a drawing
_THIN = 2.6
_NEVER_FLAT = set("!\"#$%&'()*+/0123456789")
_Colour = tuple[int, int, int]
_Point = tuple[float, float]
_MARKING = {raw.FPDF_ANNOT_HIGHLIGHT, raw.FPDF_ANNOT_UNDERLINE}
_SILENT = {raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_WIDGET}


class _Pen(NamedTuple):
    font: Font
    size: float
    marks: frozenset[str]
    is_turned: bool
    is_unseen: bool
    is_white: bool


def extract_page(source: pdfium.PdfPage, number: int) -> Page:
    """Return the page's characters and shapes, as it is shown: cropped and turned."""
    box = Box(0, 0, *source.get_size())
    if max(box) > MAX_SIDE_INCHES * 72:
        raise OverLimit(f"Page {number} measures more than {MAX_SIDE_INCHES} inches, which is the limit.")
    view = _make_view(source)
    page = Page(number, box, [], [])
    shapes = [*_read_shapes(source, view, number), *_read_annotations(source, view)]
    for shape in shapes:
        if shape.box.touches(box):
            left, top, right, bottom = shape.box
            shown = Box(max(left, 0), max(top, 0), min(right, box.right), min(bottom, box.bottom))
            page.shapes.append(shape._replace(box=shown))
    glyphs = [(glyph, pen) for glyph, pen in _read_glyphs(source, view, number) if box.holds(glyph.box)]
    page.is_recognised = sum(pen.is_unseen for _, pen in glyphs) > len(glyphs) / 2
    grounds = [shape.box for shape in page.shapes if shape.ink not in (Ink.RULE, Ink.OUTLINE)][:500]
    for glyph, pen in glyphs:
        hidden = pen.is_unseen or (pen.is_white and not any(ground.holds(glyph.box) for ground in grounds))
        if page.is_recognised or not hidden:
            page.glyphs.append(glyph)
    return page


def _make_view(source: pdfium.PdfPage) -> pdfium.PdfMatrix:
    left, bottom, right, top = source.get_bbox()
    return pdfium.PdfMatrix(
        *{
            0: (1, 0, 0, -1, -left, top),
            90: (0, 1, 1, 0, -bottom, -left),
            180: (-1, 0, 0, 1, right, -bottom),
            270: (0, -1, -1, 0, top, right),
        }[source.get_rotation()]
    )


def _place(view: pdfium.PdfMatrix, left: float, bottom: float, right: float, top: float) -> Box:
    (x0, y0), (x1, y1) = view.on_point(left, bottom), view.on_point(right, top)
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _ask(function: Any, kind: Any, count: int, *arguments: Any) -> list[Any]:
    """Call a function of pdfium's that answers through `count` pointers."""
    values = [kind() for _ in range(count)]
    function(*arguments, *values)
    return [value.value for value in values]


def _read_glyphs(source: pdfium.PdfPage, view: pdfium.PdfMatrix, number: int) -> Iterator[tuple[Glyph, _Pen]]:
    layer = source.get_textpage()
    text, count = layer.raw, layer.count_chars()
    if count > MAX_CHARACTERS:
        raise OverLimit(f"Page {number} holds more than {MAX_CHARACTERS:,} characters, which is the limit.")
    pens: dict[int | None, _Pen] = {}
    space: Box | None = None
    last = None
    for index in range(count):
        code = raw.FPDFText_GetUnicode(text, index)
        if raw.FPDFText_IsGenerated(text, index) == 1 or 0xDC00 <= code <= 0xDFFF:
            continue
        if 0xD800 <= code < 0xDC00:
            code = 0x10000 + (code - 0xD800) * 0x400 + (raw.FPDFText_GetUnicode(text, index + 1) & 0x3FF)
        owner = ctypes.cast(raw.FPDFText_GetTextObject(text, index), ctypes.c_void_p).value
        pen = pens.get(owner) or pens.setdefault(owner, _read_pen(text, index, view))
        box, room = (_place(view, *layer.get_charbox(index, loose=loose)) for loose in (False, True))
        if code == 2 and raw.FPDFText_IsHyphen(text, index) == 1:
            code = ord("-")
        sign = decode_character(code, pen.font, raw.FPDFText_HasUnicodeMapError(text, index) != 1)
        if sign is not None and not sign.strip():
            space = room if sign else space
            continue
        left, baseline = view.on_point(*_ask(raw.FPDFText_GetCharOrigin, ctypes.c_double, 2, text, index))
        size = min(pen.size if pen.size > 2 else max(room.height, 2), 200)
        if sign in _NEVER_FLAT and 0 < box.height < 0.2 * size and abs(box.y - baseline) < 0.1 * size:
            sign = STRETCH  # under a borrowed code
        kind = _sort_character(sign, pen)
        if kind is Kind.MATHS and last == (sign, left, baseline):
            continue  # Word gives each letter of a formula twice
        last = (sign, left, baseline)
        is_small = sign and sign.isascii() and sign.isdigit() and 0 < box.height < 0.48 * size
        if is_small and (baseline - box.bottom > 0.2 * size or baseline - box.top < 0.36 * size):
            baseline, size = box.bottom, 0.65 * size  # the font's own raised or lowered digit
        if sign and unicodedata.combining(sign[0]):
            left = box.left
        follows = space is not None and abs(space.right - left) < size / 2 and space.x < left
        yield Glyph(sign or "\ufffd", box, left, room.right, baseline, size, pen.marks, kind, follows), pen
        space = None


def _sort_character(sign: str | None, pen: _Pen) -> Kind:
    if pen.is_turned:
        return Kind.TURNED
    if sign is None:
        return Kind.UNKNOWN
    if sign.isascii() and sign.isalpha() and not pen.font.slants_letters:
        return Kind.TEXT
    return Kind.MATHS if pen.font.is_for_maths or re.match("[𝐀-𝟿ℎ]", sign) else Kind.TEXT


def _read_pen(text: Any, index: int, view: pdfium.PdfMatrix) -> _Pen:
    name, flags, matrix = ctypes.create_string_buffer(200), ctypes.c_int(), raw.FS_MATRIX()
    raw.FPDFText_GetFontInfo(text, index, name, len(name), flags)
    raw.FPDFText_GetMatrix(text, index, matrix)
    a, b, c, d, _, _ = pdfium.PdfMatrix.from_raw(matrix).multiply(view).get()
    font = describe_font(name.value.decode("latin-1"), flags.value)
    size = abs(raw.FPDFText_GetFontSize(text, index) * (a * d - b * c)) / (math.hypot(a, b) or 1)
    *colour, _ = _ask(raw.FPDFText_GetFillColor, ctypes.c_uint, 4, text, index)
    mode = raw.FPDFTextObj_GetTextRenderMode(raw.FPDFText_GetTextObject(text, index))
    is_turned = abs(b) > 0.1 * a
    shown = {
        "colour": max(colour) - min(colour) > 70,
        "bold": mode == raw.FPDF_TEXTRENDERMODE_FILL_STROKE,
        "italic": abs(c) > 0.15 * abs(d),
    }
    marks = font.marks | {mark for mark, is_shown in shown.items() if is_shown}
    return _Pen(font, size, marks, is_turned, mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE, min(colour) > 250)


def _read_shapes(source: pdfium.PdfPage, view: pdfium.PdfMatrix, number: int) -> Iterator[Shape]:
    views = {0: view}
    for count, item in enumerate(source.get_objects(max_depth=12)):
        if count > MAX_OBJECTS:
            raise OverLimit(f"Page {number} has more than {MAX_OBJECTS:,} drawn parts, which is the limit.")
        if item.type == raw.FPDF_PAGEOBJ_TEXT:
            continue
        outer = views[item.level]
        if item.type == raw.FPDF_PAGEOBJ_FORM:
            views[item.level + 1] = item.get_matrix().multiply(outer)
            continue
        box = _place(outer, *item.get_bounds())
        if item.type == raw.FPDF_PAGEOBJ_PATH:
            shapes = list(_read_path(item.raw, item.get_matrix().multiply(outer), box))
        else:
            shapes = [Shape(box, Ink.RULE if min(box.width, box.height) < _THIN else Ink.IMAGE)]
        clip = _read_clip(item.raw, outer) or box.widen(_THIN, _THIN)
        for shape in shapes:
            if shape.box.touches(clip):
                corners = [*map(max, shape.box[:2], clip[:2]), *map(min, shape.box[2:], clip[2:])]
                yield shape._replace(box=Box(*corners))


def _read_clip(item: Any, view: pdfium.PdfMatrix) -> Box | None:
    """Return the bounds of the innermost path that an object is cropped to."""
    clip = raw.FPDFPageObj_GetClipPath(item)
    last = raw.FPDFClipPath_CountPaths(clip) - 1 if clip else -1
    count = raw.FPDFClipPath_CountPathSegments(clip, last) if last >= 0 else 0
    if not 0 < count < _MOST_SEGMENTS:
        return None
    return _bound([_read_point(raw.FPDFClipPath_GetPathSegment(clip, last, n), view) for n in range(count)])


def _read_point(segment: Any, view: pdfium.PdfMatrix) -> _Point:
    x, y = view.on_point(*_ask(raw.FPDFPathSegment_GetPoint, ctypes.c_float, 2, segment))
    return x, y


def _bound(points: list[_Point]) -> Box:
    return enclose(Box(x, y, x, y) for x, y in points)


def _read_colour(function: Any, path: Any) -> _Colour | None:
    """Return the colour, or None if it cannot be seen on white paper."""
    red, green, blue, opacity = _ask(function, ctypes.c_uint, 4, path)
    return (red, green, blue) if opacity and min(red, green, blue) < 250 else None


def _read_path(path: Any, view: pdfium.PdfMatrix, bounds: Box) -> Iterator[Shape]:
    is_filled, is_stroked = _ask(raw.FPDFPath_GetDrawMode, ctypes.c_int, 2, path)
    fill = _read_colour(raw.FPDFPageObj_GetFillColor, path) if is_filled else None
    stroke = _read_colour(raw.FPDFPageObj_GetStrokeColor, path) if is_stroked else None
    if not (fill or stroke):
        return
    count = raw.FPDFPath_CountSegments(path)
    if count > _MOST_SEGMENTS:
        yield Shape(bounds, Ink.RULE if min(bounds.width, bounds.height) < _THIN else Ink.OUTLINE)
        return
    strokes: list[list[_Point]] = []
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        if not strokes or raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_MOVETO:
            strokes.append([])
        strokes[-1].append(_read_point(segment, view))
    for points in strokes:
        if len(points) > 1:
            yield from _name_shapes(points, fill, bool(stroke), is_hollow=len(strokes) == 2)


def _name_shapes(
    points: list[_Point], fill: _Colour | None, is_stroked: bool, is_hollow: bool
) -> list[Shape]:
    box = _bound(points)
    steps = [_bound(list(pair)) for pair in pairwise(points)]
    slant = max(min(step.width, step.height) for step in steps)
    straight = [step for step in steps if min(step.width, step.height) < 0.3]
    is_rounded_frame = slant < 9 and box.width > 60 and any(step.width > box.width - 30 for step in straight)
    is_dark = fill is not None and sum(fill) < 450 and not is_hollow
    if min(box.width, box.height) < _THIN:
        return [Shape(box, Ink.RULE)]
    if slant >= 0.3 and not is_rounded_frame:
        return [Shape(box, Ink.SOLID if is_dark else Ink.OUTLINE)]
    shapes = [Shape(step, Ink.RULE) for step in straight if is_stroked and step.width + step.height > 1]
    if fill:
        shapes.append(Shape(box, Ink.HIGHLIGHT if max(fill) - min(fill) > 40 else Ink.FILL, is_dark))
    return shapes


def _read_annotations(source: pdfium.PdfPage, view: pdfium.PdfMatrix) -> Iterator[Shape]:
    for index in range(min(raw.FPDFPage_GetAnnotCount(source), 1000)):
        annotation, bounds = raw.FPDFPage_GetAnnot(source, index), raw.FS_RECTF()
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        if kind not in _SILENT and raw.FPDFAnnot_GetRect(annotation, bounds):
            box = _place(view, bounds.left, bounds.bottom, bounds.right, bounds.top)
            yield Shape(box, Ink.HIGHLIGHT if kind in _MARKING else Ink.COMMENT, False)
        raw.FPDFPage_CloseAnnot(annotation)
