"""Draws a PDF's pages as pictures, in a process of its own, since PDFium is not safe in threads."""

import pickle
import subprocess
import sys
from collections.abc import Sequence
from io import BytesIO
from typing import Literal

from PIL import ImageOps

from testbank.formats.files.processes import limit_own_memory, run_module

Region = tuple[float, float] | Literal["page", "ink"]  # a width and height, in points, from the top left
MAX_SECONDS = 60
_DOTS_A_POINT = 240 / 72
_LONGEST_SIDE = 2700  # pixels


def draw_pages(
    pdf: bytes | None, regions: Sequence[Region], seconds: float = MAX_SECONDS, may_have_more: bool = False
) -> list[bytes | None]:
    """Return a PNG of one region of each page, or None for a blank one.

    It gives no pictures if the PDF is damaged, takes too long, or has not one page for each region.
    """
    if not pdf:
        return []
    try:
        answer = run_module(__name__, pickle.dumps((pdf, regions, may_have_more)), seconds)
    except (subprocess.SubprocessError, OSError):
        return []
    pictures: list[bytes | None] = pickle.loads(answer)
    return pictures


def _draw_here(pdf: bytes, regions: Sequence[Region], may_have_more: bool) -> list[bytes | None]:
    import pypdfium2

    document = pypdfium2.PdfDocument(pdf)
    if len(document) < len(regions) or (len(document) > len(regions) and not may_have_more):
        return []
    drawn: list[bytes | None] = []
    for page, region in zip(document, regions, strict=False):
        whole = page.get_size()
        width, height = whole if isinstance(region, str) else region
        scale = min(_DOTS_A_POINT, _LONGEST_SIDE / max(width, height, 1))
        image = page.render(scale=scale, crop=(0, whole[1] - height, whole[0] - width, 0)).to_pil()
        ink, png = ImageOps.invert(image.convert("L")).getbbox(), BytesIO()
        if ink:
            (image.crop(ink) if region == "ink" else image).save(png, "PNG", dpi=(72 * scale, 72 * scale))
        drawn.append(png.getvalue() or None)
        page.close()
    return drawn


if __name__ == "__main__":
    limit_own_memory()
    pickle.dump(_draw_here(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
