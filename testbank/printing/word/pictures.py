"""The pictures of one Word file, from the exam's own bytes. No file or address is ever opened for one."""

import tempfile
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from xml.etree.ElementTree import Element

from PIL import ExifTags, Image, ImageOps

from testbank.printing.markup.trees import clean
from testbank.printing.pdf.compiler import PIXELS_PER_INCH, compile_pages
from testbank.printing.word.ooxml import node, run

PICTURE = "http://schemas.openxmlformats.org/drawingml/2006/picture"
_EMU_PER_TWIP = 635
_SVG_ZOOM = 2.5


@dataclass(frozen=True)
class Picture:
    file: str  # numbered, since its own name could give an answer away
    data: bytes
    width: float
    height: float

    def within(self, width: float, height: float) -> tuple[int, int]:
        scale = min(1, width / self.width, height / self.height)
        return max(int(self.width * scale), 1), max(int(self.height * scale), 1)


class Pictures:
    def __init__(self, images: Mapping[str, bytes]) -> None:
        self._images = images
        self._loaded: dict[str, Picture | None] = {}
        self._drawings = 0
        self.shown: dict[str, bytes] = {}  # by file; a solution's pictures stay out of the paper

    def get(self, name: str | None) -> Picture | None:
        """None for one that is missing or damaged."""
        if name is None or name not in self._images:
            return None
        if name not in self._loaded:
            self._loaded[name] = _load(self._images[name], f"image{len(self._loaded) + 1}")
        return self._loaded[name]

    def drawing(self, picture: Picture, size: tuple[int, int], description: str) -> Element:
        self.shown[picture.file] = picture.data
        self._drawings += 1
        extent = {"cx": size[0] * _EMU_PER_TWIP, "cy": size[1] * _EMU_PER_TWIP}
        label = {"id": self._drawings, "name": f"Picture {self._drawings}"}
        frame = node("a:xfrm", node("a:off", x=0, y=0), node("a:ext", **extent))
        blip = Element("a:blip", {"r:embed": picture.file})
        shape = node(
            "pic:pic",
            node("pic:nvPicPr", node("pic:cNvPr", **label), node("pic:cNvPicPr")),
            node("pic:blipFill", blip, node("a:stretch", node("a:fillRect"))),
            node("pic:spPr", frame, node("a:prstGeom", prst="rect")),
        )
        inline = node(
            "wp:inline",
            node("wp:extent", **extent),
            node("wp:docPr", **label, descr=clean(description)),
            node("wp:cNvGraphicFramePr", node("a:graphicFrameLocks", noChangeAspect=1)),
            node("a:graphic", node("a:graphicData", shape, uri=PICTURE)),
            **dict.fromkeys(("distT", "distB", "distL", "distR"), 0),
        )
        return run(node("w:drawing", inline))


def _load(data: bytes, stem: str) -> Picture | None:
    try:
        if data.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
            return _raster(_draw_svg(data), stem, PIXELS_PER_INCH * _SVG_ZOOM)
        return _raster(data, stem)
    except Exception:  # Pillow's decoders fail in many ways
        return None


def _raster(data: bytes, stem: str, ppi: float | None = None) -> Picture:
    with (
        warnings.catch_warnings(action="ignore"),
        Image.open(BytesIO(data), formats=("PNG", "JPEG", "GIF")) as image,
    ):
        image.load()
        kind = {"PNG": "png", "GIF": "gif"}.get(image.format or "", "jpeg")
        twips = 1440 / (ppi or max(96, min(float(image.info.get("dpi", (96,))[0]), 600)))
        size = image.size
        if image.getexif().get(ExifTags.Base.Orientation, 1) != 1:  # Word would show the photo on its side
            upright, file = ImageOps.exif_transpose(image), BytesIO()
            upright.save(file, kind, quality=92)
            data, size = file.getvalue(), upright.size
    return Picture(f"{stem}.{kind}", data, size[0] * twips, size[1] * twips)


def _draw_svg(data: bytes) -> bytes:
    with tempfile.TemporaryDirectory(prefix="testbank-") as folder:
        Path(folder, "picture.svg").write_bytes(data)
        return compile_pages(Path(folder), "picture.typ", {"zoom": _SVG_ZOOM})[0]
