"""Makes a passage of the long text with which neighbouring questions all begin."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from testbank.content import GAP_MARK, Entry, Passage
from testbank.formats.common.passages import wording

_SHORTEST = 50  # in words, unless it has a picture or a table
_MOST_QUESTIONS = 15  # more are a generated pool, of which a paper should have one


def lift_shared_openings(entries: list[Entry]) -> list[str]:
    """Move each shared opening into its questions' passage, and return a note if there was any.

    A question with topics is left alone, since it comes from a bank that has said what its passages are.
    """
    lifted = 0
    for first, run in groupby(range(len(entries)), lambda place: _find_opening(entries[place])):
        places = list(run)
        if not first or not 2 <= len(places) <= _MOST_QUESTIONS:
            continue
        texts = [entries[place].content.text.split("\n\n") for place in places]
        size = _measure_opening(texts)
        opening, rests = "\n\n".join(texts[0][:size]), ["\n\n".join(text[size:]) for text in texts]
        if _is_passage(opening) and len({re.sub(r"[\d.,]+", "", rest) for rest in rests}) > 1:
            passage = Passage(wording.drop_numbering(opening))
            for place, rest in zip(places, rests, strict=True):
                content = replace(entries[place].content, text=rest, passage=passage)
                entries[place] = replace(entries[place], content=content)
            lifted += len(places)
    note = f"{lifted:,} questions begin with the same text as a neighbour. That text is now their passage."
    return [note] if lifted else []


def _find_opening(entry: Entry) -> str:
    """Return the question's paragraphs up to the first that is more than a heading or an instruction."""
    if entry.content.passage or entry.labels.topics:
        return ""
    paragraphs = entry.content.text.split("\n\n")[:-1]
    slight = len(list(takewhile(lambda text: len(text) < 100 and not wording.holds_figure(text), paragraphs)))
    return "\n\n".join(paragraphs[: slight + 1])


def _measure_opening(texts: list[list[str]]) -> int:
    """Return how many paragraphs the texts share, ending outside any code, formula or list."""
    columns = zip(*(text[:-1] for text in texts), strict=False)
    shared = takewhile(lambda column: len(set(column)) == 1 and not GAP_MARK.search(column[0]), columns)
    size = fences = dollars = 0
    for place, (paragraph, *_) in enumerate(shared, 1):
        fences, dollars = fences + paragraph.count("```"), dollars + paragraph.count("$$")
        # A line that ends in a colon leads into what each question has of its own.
        ends = not (fences % 2 or dollars % 2 or paragraph.rstrip("*").endswith((":", "?")))
        if ends and not any(text[place].startswith((" ", "\n")) for text in texts):
            size = place
    return size


def _is_passage(opening: str) -> bool:
    is_long = wording.holds_figure(opening) or wording.count_words(opening) >= _SHORTEST
    return is_long and wording.has_substance(opening)
