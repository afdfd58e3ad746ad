"""A script that draws the pages of one file in grey, since pdfium is not safe in threads and can crash.

It first writes the number of pages. For each page number on standard input, it then writes the page's size
and pixels. Each answer is pickled, and a string in place of one is the reason for a failure.

It imports nothing from Testbank, to start quickly. It is given the file, its kind, and the limits.
"""

import pickle
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image, ImageOps

PDF_PIXELS = 2300  # the longer side: about 200 dpi on A4 or Letter, whatever size the page claims
PHOTO_PIXELS = 2300  # the longer side is divided by a whole number, to no less than this
DAMAGED_PAGE = "The page is damaged in the file. Scan it again."
_MEMORY_BYTES = 2 * 2**30
_PAGES_PER_OPENING = 25  # pdfium keeps what it has read until the file is closed

Pixels = tuple[tuple[int, int], bytes]


class Refused(Exception):
    """The file or the page cannot be drawn, for a reason that the user can act on."""


def check_pixels(size: tuple[int, int], megapixels: int) -> None:
    """Raise `Refused` for a picture that is over the limit."""
    if (found := size[0] * size[1] / 1e6) > megapixels:
        raise Refused(
            f"The picture has {found:,.0f} megapixels; the limit is {megapixels}. Scan at 200 or 300 dpi."
        )


class PdfPages:
    """The pages of a PDF."""

    def __init__(self, path: Path, megapixels: int) -> None:
        self.path, self.megapixels, self.drawn = path, megapixels, 0
        try:
            self.document = pdfium.PdfDocument(path)
        except pdfium.PdfiumError as error:
            if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
                raise Refused("The PDF is locked with a password. Save a copy without one.") from None
            raise

    def count(self, most: int) -> int:
        return len(self.document)

    def draw(self, number: int) -> Image.Image:
        self.drawn += 1
        if self.drawn % _PAGES_PER_OPENING == 0:
            self.document.close()
            self.document = pdfium.PdfDocument(self.path)
        page = self.document[number - 1]
        try:
            pictures = list(page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE]))
            for picture in pictures:
                check_pixels(picture.get_px_size(), self.megapixels)
            drawn = page.render(scale=PDF_PIXELS / max(page.get_size()), grayscale=True).to_pil().convert("L")
            if drawn.getextrema()[0] == 255:
                for picture in pictures:
                    picture.get_bitmap()  # raises if it is damaged, which drawing passes over in silence
            return drawn
        finally:
            page.close()


class PicturePages:
    """The pages of a TIFF, or the one page of any other picture."""

    def __init__(self, path: Path, megapixels: int) -> None:
        self.megapixels = megapixels
        self.picture = Image.open(path, formats=["JPEG", "PNG", "TIFF", "WEBP"])
        check_pixels(self.picture.size, megapixels)

    def count(self, most: int) -> int:
        """Return the number of pages, counting no further than one past `most`."""
        if self.picture.format != "TIFF":  # a phone's further frames are previews and depth maps
            return 1
        for count in range(1, most + 1):
            try:
                self.picture.seek(count)
            except EOFError:
                return count
            except Exception:  # the file is cut short here, which this last page will report
                return count + 1
        return most + 1

    def draw(self, number: int) -> Image.Image:
        self.picture.seek(number - 1)
        check_pixels(self.picture.size, self.megapixels)
        factor = max(1, max(self.picture.size) // PHOTO_PIXELS)
        self.picture.draft("L", (self.picture.width // factor or 1, self.picture.height // factor or 1))
        page = convert_to_grey(ImageOps.exif_transpose(self.picture))
        return page.reduce(max(1, max(page.size) // PHOTO_PIXELS))


def convert_to_grey(picture: Image.Image) -> Image.Image:
    """Return the picture in 8-bit grey, with white behind any transparent part."""
    if picture.mode.startswith("I"):  # 16 bits, which a plain conversion would clip
        return picture.convert("I").point(lambda level: level / 257).convert("L")
    if picture.has_transparency_data:
        grey, opacity = picture.convert("RGBA").convert("LA").split()
        return Image.composite(grey, Image.new("L", grey.size, 255), opacity)
    return picture.convert("L")


def send(answer: int | str | Pixels) -> None:
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def main() -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    warnings.simplefilter("ignore")
    Image.MAX_IMAGE_PIXELS = None  # check_pixels has the limit
    path, kind, megapixels, most = sys.argv[1:]
    try:
        pages = (PdfPages if kind == "PDF" else PicturePages)(Path(path), int(megapixels))
        send(pages.count(int(most)))
    except Refused as error:
        return send(str(error))
    for line in sys.stdin:
        try:
            page = pages.draw(int(line))
            send((page.size, page.tobytes()))
        except Refused as error:
            send(str(error))
        except Exception:  # decoders raise errors of every kind
            send(DAMAGED_PAGE)


if __name__ == "__main__":
    main()
