"""Puts floating pictures and text boxes among the paragraphs that they stand beside on the page."""

from bisect import bisect_right
from collections import defaultdict
from itertools import accumulate

from testbank.formats.documents.blocks import OBJECT, Block
from testbank.formats.documents.markers import is_option, number_of
from testbank.formats.office.content import Floating, Item, Paragraph, list_paragraphs
from testbank.formats.reading import Doubt

_PAGE_HEIGHT = 760  # points between the margins, at most
_ERROR = 0.15  # of an estimated distance down the page
_MOST_CHOICES = 12
_DOUBT = Doubt("A picture or text box floats on the page near this question. Check that it belongs here.")


def place_floating(items: list[Item]) -> list[Item]:
    """Return the items with each floating thing after the paragraph that it stands beside.

    Heights are estimated, so a thing near the border of two questions gets a warning.
    """
    if not any(isinstance(item, Paragraph) and item.floating for item in items):
        return items
    tops = [0.0, *accumulate(item.estimate_height() for item in items)]
    openings = [_make_opening(item) for item in items]
    questions = list(accumulate(bool(number_of(opening)) for opening in openings))

    def find_index(level: float) -> int:
        return min(max(bisect_right(tops, level) - 1, 0), len(items) - 1)

    after: dict[int, list[tuple[float, Floating]]] = defaultdict(list)
    page_top = 0.0
    for anchor, item in enumerate(items):
        if not isinstance(item, Paragraph):
            continue
        page_top = tops[anchor] if item.starts_page else page_top
        for thing in item.floating:
            origin = page_top if thing.from_page else tops[anchor]
            # People line a picture's top up with a question only roughly, so look a little below it.
            level = origin + thing.top + (0 if thing.pushes_text else min(thing.height / 3, 24))
            if abs(level - tops[anchor]) > _PAGE_HEIGHT or tops[anchor] - origin > _PAGE_HEIGHT:
                index, doubtful = anchor, True
            else:
                index, error = find_index(level), abs(level - origin) * _ERROR
                doubtful = questions[find_index(level - error)] != questions[find_index(level + error)]
            if doubtful:
                for paragraph in list_paragraphs(thing.items):
                    paragraph.warnings.append(_DOUBT)
            is_picture = all(not each.text.strip(OBJECT + " ") for each in list_paragraphs(thing.items))
            after[_find_stem(openings, index) if is_picture else index].append((level, thing))
        item.floating = []
    placed: list[Item] = []
    for index, item in enumerate(items):
        placed.append(item)
        for _, thing in sorted(after.get(index, ()), key=lambda pair: pair[0] // 12):
            placed += place_floating(thing.items)
    return placed


def _make_opening(item: Item) -> Block:
    return Block(f"{item.label} {item.text}".strip()[:80] if isinstance(item, Paragraph) else OBJECT)


def _find_stem(openings: list[Block], index: int) -> int:
    """Return the paragraph above the choices that a picture stands beside. A bare letter keeps it."""
    for stem in range(index, max(index - _MOST_CHOICES, -1), -1):
        if not (is_option(openings[stem]) and openings[stem].text[3:].strip()):
            return stem
    return index
