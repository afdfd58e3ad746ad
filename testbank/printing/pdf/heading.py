"""The data that typst/sheet.typ sets the page and the heading from, for every PDF of an exam."""

import io
from pathlib import Path
from typing import Any

from PIL import Image

from testbank.printing.exam import Exam
from testbank.printing.layout import WORDS
from testbank.printing.markup.trees import clean, reads_right_to_left
from testbank.printing.pdf.print_check import damaged_images
from testbank.printing.pdf.text import breakable

LOGO_FILE = "logo"
LOGO_PIXELS = 1200


def heading_data(exam: Exam, folder: Path) -> dict[str, Any]:
    """Merge this into a template's data. It writes the logo, if that is sound, into `folder`."""
    layout = exam.layout
    facts = layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items))
    return {
        "title": one_line(exam.title),
        "course": one_line(exam.course),
        "institution": one_line(layout.institution),
        "logo": _write_logo(exam.images.get(layout.logo), folder),
        "edition": one_line(exam.edition),
        "facts": [[one_line(name), one_line(value)] for name, value in facts],
        "words": {name: one_line(layout.word(name)) for name in WORDS},
        "page_size": layout.page_size,
        "large_print": layout.large_print,
        "rtl": reads_right_to_left(layout.word("name")),
    }


def one_line(text: str) -> str:
    """A user's plain words, ready to be set."""
    return breakable(" ".join(clean(text).split()))


def _write_logo(picture: bytes | None, folder: Path) -> str | None:
    """Drawn afresh or tried alone, so that no document can fail for its logo."""
    if not picture:
        return None
    if b"<svg" in picture[:4096]:
        (folder / LOGO_FILE).write_bytes(picture)
        return None if damaged_images(folder, [LOGO_FILE]) else LOGO_FILE
    try:
        with Image.open(io.BytesIO(picture), formats=("PNG", "JPEG", "GIF", "WEBP")) as logo:
            logo.thumbnail((LOGO_PIXELS, LOGO_PIXELS))
            logo.convert("RGBA").save(folder / LOGO_FILE, "PNG", compress_level=1, icc_profile=None)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return LOGO_FILE
