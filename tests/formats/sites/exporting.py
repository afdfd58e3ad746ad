"""Exports questions, and takes the file in as its site would."""

from testbank.content import Content, Entry
from testbank.formats.writers import WRITERS
from tests.formats.sites import canvas_rules, moodle_rules
from tests.formats.strategies import IMAGES

IMPORTERS = {
    "moodle-xml": moodle_rules.import_xml,
    "gift": moodle_rules.import_gift,
    "canvas-qti12": canvas_rules.import_zip,
}


def export(site, *questions, topics=(), images=IMAGES, title="Course"):
    """Return the site's questions and what was written. A bare `Content` gets the id q1, q2 and so on."""
    entries = [
        Entry(one, id=f"q{n}") if isinstance(one, Content) else one for n, one in enumerate(questions, 1)
    ]
    written = WRITERS[site].write(entries, topics, images, title)
    return IMPORTERS[site](written.data), written
