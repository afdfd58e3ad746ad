"""Knowing a course's own questions when they come back from Moodle or Canvas.

An export rewrites what a site cannot mark, such as a key in LaTeX. Taken for an edit, that would replace the
better original.
"""

from collections.abc import Iterable, Sequence

from testbank.actions.bank.image_lookup import load_images_in
from testbank.actions.bank.versions import BATCH
from testbank.content import Content, Entry, Labels
from testbank.duplicates.exact import compute_signature
from testbank.errors import Invalid
from testbank.formats.detect import read_file
from testbank.formats.writers import WRITERS
from testbank.models import Course

# For each format that a site gives questions back in, the export that took them there.
SITE_FORMATS = {name: name for name in ("moodle-xml", "gift", "canvas-qti12")} | {
    "moodle-backup": "moodle-xml"
}
_OPENING = 200  # characters


def get_opening(wording: str) -> str:
    """Return the letters that a question begins with, which an export leaves alone."""
    return "".join(filter(str.isalpha, wording[:_OPENING].partition("\n")[0]))[: _OPENING // 4]


def sign_as_exported(course: Course, ids: Sequence[str], formats: Iterable[str]) -> dict[bytes, str]:
    """Return the signatures that these questions have once exported and read again, each with any id."""
    signatures: dict[bytes, str] = {}
    for start in range(0, len(ids), BATCH):
        rows = course.questions.filter(slug__in=ids[start : start + BATCH])
        entries = [
            Entry(Content.from_dict(content), Labels(points=points), id)
            for id, content, points in rows.values_list("slug", "current__content_data", "points")
        ]
        images = load_images_in(course, (entry.content for entry in entries))
        for writer in (WRITERS[name] for name in formats):
            try:
                reading = read_file(writer.write(entries, [], images, "").data, f"export{writer.ending}")
            except Invalid:  # the format holds none of them, or the file would be too large to import
                continue
            signatures |= {compute_signature(entry.content): entry.id for entry in reading.entries}
    return signatures
