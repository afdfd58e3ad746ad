"""Looks at printed answer sheets as images, without the product's own reader."""

import numpy as np
import pypdfium2
import zxingcpp

from testbank.sheet_layout import SheetCode

PER_MM = 8


def render_pages(pdf):
    """Return each page as an array of greys."""
    document = pypdfium2.PdfDocument(pdf)
    pages = [np.array(page.render(PER_MM * 25.4 / 72).to_pil().convert("L")) for page in document]
    document.close()
    return pages


def read_codes(image):
    """Return the centre of each code on a page, in millimetres."""
    found = {}
    for symbol in zxingcpp.read_barcodes(image, formats=zxingcpp.BarcodeFormat.QRCode):
        one, other = symbol.position.top_left, symbol.position.bottom_right
        found[SheetCode.decode(symbol.text)] = (
            (one.x + other.x) / 2 / PER_MM,
            (one.y + other.y) / 2 / PER_MM,
        )
    return found


def measure_ink(image, circle, inner, outer):
    """Return the darkness, from 0 to 1, between two fractions of a circle's radius."""
    x, y, radius = circle.x * PER_MM, circle.y * PER_MM, circle.radius * PER_MM
    rows, columns = np.mgrid[
        int(y - radius) - 3 : int(y + radius) + 4, int(x - radius) - 3 : int(x + radius) + 4
    ]
    distance = np.hypot(columns + 0.5 - x, rows + 0.5 - y) / radius
    return 1 - image[rows, columns][(inner <= distance) & (distance <= outer)].mean() / 255
