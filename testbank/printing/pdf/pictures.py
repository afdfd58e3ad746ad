"""Scales down pictures that are far finer than print, since Typst holds every pixel in memory."""

import io
import warnings
from dataclasses import dataclass

from PIL import ExifTags, Image

PIXELS_PER_CM = 240 / 2.54
SCALED_ABOVE = 2.5  # times that resolution
# The most room that templates/text.typ gives a picture, on either size of page.
WIDEST_CM, TALLEST_CM, TALLEST_IN_LARGE_PRINT_CM = 17.6, 10, 15.2
_ON_ITS_SIDE = (5, 6, 7, 8)  # EXIF orientations
_JFIF_RESOLUTION = slice(13, 18)


@dataclass(frozen=True)
class ScaledPicture:
    """A smaller copy of a picture, which states the same resolution and orientation.

    So Typst's measure of the copy, times `ratios` across and down, is its measure of the original.
    """

    data: bytes
    ratios: tuple[float, float]


def scale_picture(data: bytes, large_print: bool) -> ScaledPicture | None:
    """Return a copy at print resolution, or None if the picture is to be printed as it is."""
    tallest = TALLEST_IN_LARGE_PRINT_CM if large_print else TALLEST_CM
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF")) as image,
        ):
            return _scale_to_fit(
                image, data, round(WIDEST_CM * PIXELS_PER_CM), round(tallest * PIXELS_PER_CM)
            )
    except Exception:  # a drawing, or damaged: Pillow's decoders fail in many ways, and Typst is the judge
        return None


def _scale_to_fit(image: Image.Image, data: bytes, across: int, down: int) -> ScaledPicture | None:
    exif = Image.Exif()
    exif.load(image.info.get("exif", b""))
    on_its_side = exif.get(ExifTags.Base.Orientation) in _ON_ITS_SIDE
    room = (down, across) if on_its_side else (across, down)
    width, height = image.size
    if (excess := max(width / room[0], height / room[1])) <= SCALED_ABOVE:
        return None
    size = (max(round(width / excess), 1), max(round(height / excess), 1))
    is_photo = image.format in ("JPEG", "MPO")
    copy = _shrink_photo(image, data, size) if is_photo else _shrink_lossless(image, size)
    x, y = width / size[0], height / size[1]
    return ScaledPicture(copy, (y, x) if on_its_side else (x, y))


def _shrink_photo(image: Image.Image, data: bytes, size: tuple[int, int]) -> bytes:
    _, box = image.draft(None, size) or (None, None)  # so that it is never decoded whole
    file = io.BytesIO()
    kept = {name: image.info[name] for name in ("exif", "icc_profile") if image.info.get(name)}
    if has_jfif := data[6:11] == b"JFIF\0":
        kept["dpi"] = (1, 1)  # or a CMYK copy has no such header to overwrite
    image.resize(size, Image.Resampling.LANCZOS, box).save(file, "JPEG", quality=92, **kept)
    copy = bytearray(file.getvalue())
    if has_jfif:  # Pillow would round a resolution in centimetres
        copy[_JFIF_RESOLUTION] = data[_JFIF_RESOLUTION]
    return bytes(copy)


def _shrink_lossless(image: Image.Image, size: tuple[int, int]) -> bytes:
    image.load()
    kept = {name: image.info[name] for name in ("exif", "icc_profile", "dpi") if image.info.get(name)}
    if image.mode != "I;16":  # converting would clip its shades
        mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
        mode += "A" if image.has_transparency_data else ""
        image = image if image.mode == mode else image.convert(mode)
    file = io.BytesIO()
    image.resize(size, Image.Resampling.LANCZOS).save(file, "PNG", compress_level=1, **kept)
    return file.getvalue()
