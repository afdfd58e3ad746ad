"""Adds an item of any QTI version to a reading."""

from typing import Protocol

from testbank.content import Content, Entry, Labels
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.xml_items import UnreadableItem
from testbank.formats.reading import Reading


class ItemReader(Protocol):
    """What each version's reader of one item offers."""

    converter: Converter
    warnings: list[str]

    def read_content(self) -> Content | None:
        """Return the question, or None for an item that only holds text."""

    def read_stem(self) -> str:
        """Return the item's text as Markdown."""


def add_item(
    reading: Reading,
    item: ItemReader,
    where: str,
    title: str,
    category: tuple[str, ...],
    points: float | None,
    difficulty: str,
) -> None:
    """Add the item as a question, as a skipped one with its reason, or as a note if it is only text."""
    try:
        content = item.read_content()
    except UnreadableItem as reason:
        reading.skip(where, str(reason))
        return
    if content is None:
        reading.note_text(f"{where} is text, not a question", item.read_stem())
        return
    entry = Entry(content, Labels(points=points), where=where, title=title, category=category)
    reading.add(entry, (*item.warnings, *item.converter.warnings), difficulty)
