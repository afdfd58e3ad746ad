"""Makes the data for the heading and the page, which every PDF of an exam shares."""

import io
from pathlib import Path
from typing import Any

from PIL import Image

from testbank.printing.exam import Exam
from testbank.printing.languages import get_language
from testbank.printing.markup.trees import clean_text, reads_right_to_left
from testbank.printing.pdf.print_check import find_damaged_images, require_font
from testbank.printing.pdf.text import allow_breaks

LOGO_FILE = "logo"
LOGO_PIXELS = 1200


def make_heading_data(exam: Exam, folder: Path) -> dict[str, Any]:
    """Make the data that templates/page.typ needs, and write the logo into `folder` if it is sound.

    Raise `Invalid` if this machine has no font for the exam's language.
    """
    layout = exam.layout
    require_font(layout.language)
    facts = layout.facts(exam.date, exam.minutes, sum(item.points for item in exam.items))
    return {
        "title": prepare_line(exam.title),
        "course": prepare_line(exam.course),
        "institution": prepare_line(layout.institution),
        "logo": _write_logo(exam.images.get(layout.logo), folder),
        "edition": prepare_line(exam.edition),
        "facts": [[prepare_line(name), prepare_line(value)] for name, value in facts],
        "words": {name: prepare_line(word) for name, word in layout.list_words().items()},
        "colon": layout.word("colon"),  # with its spaces
        "language": get_language(layout.language).tag.split("-"),
        "page_size": layout.page_size,
        "large_print": layout.large_print,
        "rtl": reads_right_to_left(layout.word("name")),
    }


def prepare_line(text: str) -> str:
    """Prepare a user's plain text for Typst: on one line, and with breaks allowed in very long words."""
    return allow_breaks(" ".join(clean_text(text).split()))


def _write_logo(picture: bytes | None, folder: Path) -> str | None:
    """Write the logo and return its file's name, or None if it is missing or damaged.

    A bitmap is saved afresh and an SVG is tried alone, so that a bad logo cannot fail a document.
    """
    if not picture:
        return None
    if b"<svg" in picture[:4096]:
        (folder / LOGO_FILE).write_bytes(picture)
        return None if find_damaged_images(folder, [LOGO_FILE]) else LOGO_FILE
    try:
        with Image.open(io.BytesIO(picture), formats=("PNG", "JPEG", "GIF", "WEBP")) as logo:
            logo.thumbnail((LOGO_PIXELS, LOGO_PIXELS))
            logo.convert("RGBA").save(folder / LOGO_FILE, "PNG", compress_level=1, icc_profile=None)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return LOGO_FILE
