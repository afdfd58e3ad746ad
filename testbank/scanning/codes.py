"""Finds a sheet's corner codes in a picture, and fits the page to them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import zxingcpp
from PIL import Image, ImageFilter

from testbank.scanning.ink import Floats, measure_ink
from testbank.scanning.readings import PIXELS_PER_MM, Unreadable
from testbank.sheet_layout import SheetCode, SheetLayout

_WORST_FIT = 2.5  # mm between a code's corner and where the fit puts it
_LEAST_PIXELS_PER_MM = 2.8  # about 72 dpi
_SQUARE = np.array([(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
_TWO_SHEETS = "The picture shows more than one sheet. Take one sheet at a time."


@dataclass(frozen=True)
class Codes:
    """The codes of one page."""

    code: SheetCode  # that of the first corner found
    outlines: dict[int, Floats]  # each code's four corners in pixels, by its place in `SheetLayout.corners`


def find_codes(picture: Image.Image) -> Codes | None:
    """Return the picture's codes, or None if it has none of ours. Two sheets raise `Unreadable`."""
    found: dict[SheetCode, Floats] = {}
    # Not a constant: one that lives until exit makes the library print a warning.
    qr_only = zxingcpp.BarcodeFormats(zxingcpp.BarcodeFormat.QRCode)
    for tries, (attempt, scale) in enumerate(_vary(picture), 1):
        for symbol in zxingcpp.read_barcodes(attempt, qr_only, try_rotate=False, try_invert=False):
            if (code := SheetCode.decode(symbol.text)) is None:
                continue
            place = symbol.position
            corners = (place.top_left, place.top_right, place.bottom_right, place.bottom_left)
            outline = np.array([(corner.x, corner.y) for corner in corners]) / scale
            known = found.setdefault(code, outline)
            if np.linalg.norm(known.mean(0) - outline.mean(0)) > np.linalg.norm(known[0] - known[1]):
                raise Unreadable(_TWO_SHEETS)
        if len(found) >= (4 if tries == 1 else 3):
            break
    if len({replace(code, corner=0) for code in found}) > 1:
        raise Unreadable(_TWO_SHEETS)
    if not found:
        return None
    return Codes(min(found, key=lambda code: code.corner), {code.corner: at for code, at in found.items()})


def _vary(picture: Image.Image) -> Iterator[tuple[Image.Image, float]]:
    """Yield the picture, then copies in which a shaded, grainy, soft or small code may read, with scales."""
    yield picture, 1
    even = Image.fromarray(255 - measure_ink(picture, max(picture.size) // 40))
    yield even.filter(ImageFilter.BoxBlur(0.7)), 1
    scale = 1.5 if max(picture.size) > 1800 else 2
    larger = even.resize((round(even.width * scale), round(even.height * scale)), Image.Resampling.BICUBIC)
    yield larger, scale
    yield larger.filter(ImageFilter.UnsharpMask(3, 150, 0)), scale


def fit_homography(sources: Floats, targets: Floats) -> Floats:
    """Return the 3 by 3 perspective map that best takes the sources to the targets."""
    plane = np.column_stack([sources, np.ones(len(sources))])
    across = np.hstack([plane, 0 * plane, -sources * targets[:, :1]])
    down = np.hstack([0 * plane, plane, -sources * targets[:, 1:]])
    terms = np.linalg.lstsq(np.vstack([across, down]), targets.T.ravel())[0]
    return np.append(terms, 1).reshape(3, 3)


def project(homography: Floats, points: Floats) -> Floats:
    """Return where a perspective map takes the points."""
    mapped = np.column_stack([points, np.ones(len(points))]) @ homography.T
    return mapped[:, :2] / mapped[:, 2:]


def fit_page(codes: Codes, layout: SheetLayout) -> Floats:
    """Return the map from the layout's millimetres to the picture's pixels, or raise `Unreadable`.

    Every code gives four points, so three codes leave enough to check the fit.
    """
    if len(codes.outlines) < 3:
        raise Unreadable(
            f"Only {len(codes.outlines)} of the 4 corner codes can be read. Scan the whole sheet, sharply."
        )
    centres = np.array([layout.corners[corner] for corner in codes.outlines])
    outlines = np.array(list(codes.outlines.values()))
    affine = np.linalg.lstsq(np.column_stack([centres, np.ones(len(centres))]), outlines.mean(1))[0]
    if np.linalg.det(affine[:2]) <= 0:
        raise Unreadable("The picture is mirrored. Turn off the camera's mirroring, or scan the sheet.")
    printed = (centres[:, None] + _SQUARE * layout.code_size).reshape(-1, 2)
    seen = outlines.reshape(-1, 2)
    homography = fit_homography(printed, seen)
    misfit = np.linalg.norm(project(np.linalg.inv(homography).astype(float), seen) - printed, axis=1).max()
    if not misfit <= _WORST_FIT:
        raise Unreadable("The corner codes are out of place: the sheet is bent or folded. Flatten it.")
    if np.linalg.norm(outlines[:, 0] - outlines[:, 2], axis=1).mean() < (
        _LEAST_PIXELS_PER_MM * layout.code_size * 2**0.5
    ):
        raise Unreadable("The sheet is too small in the picture. Scan at 200 dpi, or move closer.")
    return homography


def straighten(picture: Image.Image, homography: Floats, width: float, height: float) -> Image.Image:
    """Return the page alone, upright, at `PIXELS_PER_MM`. Its size is given in millimetres."""
    corners = project(homography, np.array([(0, 0), (width, height)]))
    scale = np.linalg.norm(corners[1] - corners[0]) / np.hypot(width, height)
    factor = max(1, int(scale / PIXELS_PER_MM))  # sampling alone would skip thin lines
    terms = np.diag([1 / factor, 1 / factor, 1]) @ homography @ np.diag([1 / PIXELS_PER_MM] * 2 + [1])
    size = (round(width * PIXELS_PER_MM), round(height * PIXELS_PER_MM))
    return picture.reduce(factor).transform(
        size,
        Image.Transform.PERSPECTIVE,
        terms.ravel()[:8].tolist(),
        Image.Resampling.BILINEAR,
        fillcolor=255,
    )
