"""Checks a picture and gives it the name that it is stored under."""

import hashlib
import warnings
from io import BytesIO

from PIL import Image

from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_IMAGE_MB, MAX_MEGAPIXELS, MB
from testbank.formats.files.svg import looks_like_svg, sanitise_svg

_KEPT = {"PNG": "png", "JPEG": "jpg", "MPO": "jpg", "GIF": "gif"}
# Not every format that Pillow knows: some of those start other programs.
_OPENED = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "ICO", "PPM", "AVIF")
_TOO_MANY_PIXELS = f"The image has more than {MAX_MEGAPIXELS} megapixels, which is the limit."


def prepare_image(data: bytes) -> tuple[str, bytes]:
    """Check a picture, and return the name and bytes to store. Preparing those again changes nothing."""
    _check_size(data)
    ending, data = ("svg", sanitise_svg(data)) if looks_like_svg(data) else _check_raster(data)
    _check_size(data)
    return f"{hashlib.sha256(data).hexdigest()[:24]}.{ending}", data


def _check_size(data: bytes) -> None:
    if len(data) > MAX_IMAGE_MB * MB:
        raise Invalid(f"The image is larger than {MAX_IMAGE_MB} MB, which is the limit.")


def _check_raster(data: bytes) -> tuple[str, bytes]:
    Image.init()
    formats = [name for name in _OPENED if name in Image.OPEN]
    try:
        with warnings.catch_warnings(action="ignore"), Image.open(BytesIO(data), formats=formats) as image:
            if image.width * image.height > MAX_MEGAPIXELS * 10**6:
                raise Image.DecompressionBombError
            image.load()
            if image.format == "PNG":
                Image.open(BytesIO(data), formats=["PNG"]).verify()  # loading skips the checksums
            if image.format in _KEPT:
                return _KEPT[image.format], data
            converted = BytesIO()
            image.convert("RGBA" if image.has_transparency_data else "RGB").save(converted, "PNG")
            return "png", converted.getvalue()
    except Image.DecompressionBombError:
        raise Invalid(_TOO_MANY_PIXELS) from None
    except Image.UnidentifiedImageError:
        raise Invalid(
            "The file is not an image that can be read. Save it as PNG, JPEG, GIF or SVG."
        ) from None
    except Exception:  # Pillow's decoders fail in many ways
        raise Invalid("The image is damaged or cut short. Save it again as PNG or JPEG.") from None
