"""The ids that imported questions get."""

from collections.abc import Sequence
from dataclasses import replace

from testbank.actions.core.validation import LONGEST_NAME
from testbank.content import Content, Entry
from testbank.models.base import validate_id


def assign_ids(entries: Sequence[Entry]) -> list[Entry]:
    """Give an id to each entry that has none, and keep only the first entry with each id."""
    named = (entry if entry.id else replace(entry, id=derive_id(entry.content)) for entry in entries)
    first: dict[str, Entry] = {}
    for entry in named:
        first.setdefault(entry.id, entry)
    return list(first.values())


def derive_id(content: Content) -> str:
    """Return an id made from the content, so that the same file always gives the same ids."""
    return f"q-{content.fingerprint[:10]}"


def claim_id(wished: str, taken: set[str]) -> str:
    """Return the wished id, numbered if it is taken, and add it to `taken`."""
    id, number = wished, 1
    while id in taken:
        number += 1
        id = f"{wished[:190]}-{number}"
    taken.add(id)
    return id


def is_valid_id(text: str) -> bool:
    """Tell whether the text can be the id of a question or a topic."""
    return len(text) <= LONGEST_NAME and bool(validate_id.regex.match(text))  # type: ignore[union-attr]
