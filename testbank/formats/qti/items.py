"""Adds an item of any QTI version to a reading."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Protocol

from testbank.content import Content, Entry, Labels, Passage
from testbank.formats.common.passages.descriptions import Description, Descriptions
from testbank.formats.common.passages.marked import restore_marked
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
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


@dataclass(frozen=True)
class Placing:
    """Where an item stands in its file, and what the file says of it.

    Attributes:
        groups: The quiz and sections that hold it, outermost first.
        parent: The id of the text item that is its passage.
    """

    where: str
    title: str
    category: tuple[str, ...]
    points: float | None
    difficulty: str
    groups: tuple[Hashable, ...]
    id: str = ""
    parent: str = ""


def add_item(
    reading: Reading,
    descriptions: Descriptions,
    item: ItemReader,
    placing: Placing,
    passage: Passage | None = None,
) -> None:
    """Add the item as a question, as a skipped one with its reason, or, if only text, as a description."""
    where, title = placing.where, placing.title
    try:
        content = item.read_content()
    except UnreadableItem as reason:
        descriptions.count_question(where, placing.groups, title, placing.parent)
        reading.skip(where, str(reason))
        return
    if content is None:
        text = join_paragraphs(passage.text if passage else "", item.read_stem())
        lead, group = f"{where} is text, not a question", placing.groups[-1]
        descriptions.add(Description(text, lead, group, title, placing.id, item.converter.warnings))
        return
    descriptions.count_question(where, placing.groups, title, placing.parent)
    content = restore_marked(content, item.converter)
    content = replace(content, passage=passage or content.passage)
    entry = Entry(content, Labels(points=placing.points), where=where, title=title, category=placing.category)
    reading.add(entry, (*item.warnings, *item.converter.warnings), placing.difficulty)
