"""An exam's images as files that both LaTeX engines read."""

import io
import tempfile
from collections.abc import Mapping
from pathlib import Path

from PIL import Image, ImageOps

from testbank.printing.pdf.compiler import CannotSet, compile_pdf

LONGEST_SIDE = 4000  # pixels; TeX cannot measure much more


class Pictures:
    """`files` gathers those that are used. They are numbered, since a user's name could be a command."""

    def __init__(self, images: Mapping[str, bytes]) -> None:
        self._images = images
        self._paths: dict[str, str | None] = {}
        self.files: dict[str, bytes] = {}

    def path(self, name: str | None) -> str | None:
        """None for an image that is missing or damaged."""
        if name is None or name not in self._images:
            return None
        if name not in self._paths:
            self._paths[name] = None
            if converted := _as_bitmap(self._images[name]) or _as_drawing(self._images[name]):
                self._paths[name] = path = f"images/figure-{len(self.files) + 1}.{converted[0]}"
                self.files[path] = converted[1]
        return self._paths[name]


def _as_bitmap(data: bytes) -> tuple[str, bytes] | None:
    """Saved afresh, upright and without its resolution, which each engine would read in its own way."""
    saved = io.BytesIO()
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "WEBP", "BMP")) as original:
            is_photo = original.format == "JPEG"
            image = ImageOps.exif_transpose(original).convert("RGB" if is_photo else "RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    image.info.clear()
    image.save(saved, "JPEG" if is_photo else "PNG", quality=95)
    return "jpg" if is_photo else "png", saved.getvalue()


def _as_drawing(data: bytes) -> tuple[str, bytes] | None:
    """LaTeX cannot read SVG, and a PDF keeps it sharp."""
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        Path(folder, "drawing.svg").write_bytes(data)
        words = data.decode(errors="replace")  # tells the compiler which fonts the labels need
        try:
            return "pdf", compile_pdf(Path(folder), "drawing.typ", {"questions": [], "words": words})
        except CannotSet:
            return None
