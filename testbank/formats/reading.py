"""What every reader gives and every writer gives."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from testbank.content import Entry, TopicEntry
from testbank.formats.markup.html_writing import to_words

TRUTHS = {"true": "True", "t": "True", "false": "False", "f": "False"}  # as typed, and as stored


@dataclass(frozen=True)
class Skipped:
    """A question that the file holds and that could not be brought in, or written out."""

    where: str
    reason: str


@dataclass(frozen=True)
class Column:
    """A spreadsheet column and what it was taken to hold."""

    heading: str
    sample: str
    role: str


@dataclass
class Reading:
    """A file's contents. Each of its questions is in `entries` or in `skipped`."""

    format: str
    entries: list[Entry] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # about the file, and what it holds besides questions
    images: dict[str, bytes] = field(default_factory=dict)  # by the NAME in ![alt](images/NAME)
    topics: list[TopicEntry] = field(default_factory=list)
    columns: list[Column] = field(default_factory=list)
    # Pictures already checked, by their bytes in the file.
    prepared: dict[bytes, tuple[str, bytes]] = field(default_factory=dict, repr=False, compare=False)

    def add(self, entry: Entry, warnings: Iterable[str] = ()) -> None:
        """Keep a sound question and report an unsound one."""
        if problems := entry.content.problems() | entry.labels.problems():
            self.skip(entry.where, " ".join(problems.values()))
        else:
            self.entries.append(replace(entry, warnings=tuple(dict.fromkeys((*entry.warnings, *warnings)))))

    def note_text(self, lead: str, markdown: str) -> None:
        """Pass on text that is no question. Notes are shown as plain words."""
        self.notes.append(f"{lead}: {to_words(markdown)}")

    def skip(self, where: str, reason: str) -> None:
        self.skipped.append(Skipped(where, reason))


@dataclass(frozen=True)
class Written:
    """An exported file, and what its format could not hold."""

    data: bytes
    skipped: list[Skipped] = field(default_factory=list)  # questions left out
    losses: list[str] = field(default_factory=list)  # what is missing from those that are in
