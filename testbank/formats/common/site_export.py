"""What the writers for Moodle and Canvas share: passages before their questions, and the list of losses."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from testbank.content import Entry, Passage
from testbank.formats.files.xml_files import NOT_XML
from testbank.formats.markup.html_writing import to_words
from testbank.formats.markup.paragraphs import strip_unprintable

LONGEST_NAME = 255  # of a question, a category, a group or a quiz
_PLACES_SHOWN = 5


class Losses:
    """What an export changed or left out, and in which questions."""

    def __init__(self, images: Mapping[str, bytes], named_in_full: Iterable[str] = ()) -> None:
        """`named_in_full` are the losses that the instructor must act on, question by question."""
        self._images = images
        self._named_in_full = set(named_in_full)
        self._places: dict[str, list[str]] = defaultdict(list)

    def add(self, entry: Entry, number: int, losses: Iterable[str]) -> None:
        """Record the losses of one question that is in the file, with those that any site has."""
        content = entry.content
        checks = {
            "An image is missing from the bank": any(
                name not in self._images for name in content.image_names
            ),
            "Control characters are left out": any(map(NOT_XML.search, (*content.texts(), entry.title))),
        }
        for loss in sorted({*losses, *(loss for loss, applies in checks.items() if applies)}):
            self._places[loss].append(entry.where or entry.id or f"Question {number}")

    def describe(self) -> list[str]:
        """Return a line for each loss, which names its questions."""
        lines = []
        for loss, places in self._places.items():
            shown = places if loss in self._named_in_full else places[:_PLACES_SHOWN]
            more = f" and {len(places) - len(shown):,} more" if len(shown) < len(places) else ""
            lines.append(f"{loss} ({'; '.join(shown)}{more}).")
        return lines


def gather_by_passage(entries: Sequence[Entry]) -> list[tuple[Passage | None, list[tuple[int, Entry]]]]:
    """Return each passage with its numbered questions, where the first stood. Other questions stand alone."""
    groups: dict[object, list[tuple[int, Entry]]] = defaultdict(list)
    for number, entry in enumerate(entries, 1):
        passage = entry.content.passage
        groups[(passage.identity, passage.text) if passage else number].append((number, entry))
    return [(group[0][1].content.passage, group) for group in groups.values()]


def to_name(text: str) -> str:
    """Return the text on one line, and short enough for a site's column of names."""
    return " ".join(strip_unprintable(text).split())[:LONGEST_NAME].strip()


def name_passage(passage: Passage, questions: int) -> str:
    """Return the name of a passage's item, which tells an import how many questions belong to it."""
    title = to_name(passage.title)[:200] or to_name(to_words(passage.text, bracket_images=False))[:60]
    return f"Passage: {title.strip()} ({questions} question{'s' * (questions != 1)})"
