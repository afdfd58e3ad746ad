"""Turns the difficulties that a file states into ratings.

A word speaks for itself. A number or a letter is read on the scale that the whole file shows.
"""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from testbank.content import RATINGS, Entry
from testbank.formats.common.rating_words import read_rating_word, split_words
from testbank.formats.files.cells import quote_text

Scale = Mapping[str, str]  # the rating of each number or letter

_SHARE_ON_SCALE = 0.75  # below this, the values that fit do so by chance
_NUMBER = re.compile(r"(?:[^\W\d]+ ?)?(\d{1,2})(?:[.,]0+)?(?: ?(?:/|of|out of) ?(\d{1,2}))?")
_STARS = re.compile(r"([★⭐*]{1,10})(☆*)")


def _build_scale(*steps: str) -> Scale:
    return {value: rating for rating, step in zip(RATINGS, steps, strict=True) for value in step.split()}


_NUMBER_SCALES = {
    3: _build_scale("1", "2", "3"),
    5: _build_scale("1 2", "3", "4 5"),
    10: _build_scale("1 2 3", "4 5 6 7", "8 9 10"),
}
# By the highest number seen. One of 6 or 7 could be a Bloom level, or the top of its own scale.
_TOP_OF_SCALE = {2: 3, 3: 3, 4: 5, 5: 5, 8: 10, 9: 10, 10: 10}
_LETTER_SCALES = [_build_scale(*letters) for letters in ("EMH", "EMD", "EAD", "LMH", "FMD", "LMS")]


def rate_entries(entries: list[Entry], stated: Mapping[int, str]) -> list[str]:
    """Set the entries' ratings in place, and return notes on how numbers and letters were read.

    `stated` holds each difficulty as typed, by its entry's place. One that cannot be read gives a warning.
    """
    counts = Counter(stated.values())
    ratings = {text: read_rating_word(text) for text in counts}
    unworded = Counter({text: count for text, count in counts.items() if not ratings[text]})
    numbers = {text: number for text in unworded if (number := _read_number(text))}
    letters = {text: text.upper() for text in unworded if len(text) == 1 and text.isalpha()}
    if len(counts) == 1 and numbers and not any(top for _, top in numbers.values()):
        # Brightspace gives 1 to every question that nobody has rated.
        return [f"The only difficulty is {quote_text(*counts)}, which shows no scale, so no rating was set."]
    notes = []
    for values, scales in (
        ({text: str(number) for text, (number, _) in numbers.items()}, _list_number_scales(numbers.values())),
        (letters, _LETTER_SCALES if len(set(letters.values())) > 1 else _LETTER_SCALES[:1]),
    ):
        # Fractions, percentages and the like count against a scale of numbers.
        rivals = [text for text in unworded if text in values or (values is not letters and _has_digit(text))]
        if scale := _choose_scale(scales, [(values.get(text, ""), counts[text]) for text in rivals]):
            ratings |= {text: scale.get(value, "") for text, value in values.items()}
            notes.append(_describe_scale(scale))
    _store_ratings(entries, stated, ratings)
    return notes


def _read_number(text: str) -> tuple[int, int] | None:
    """Return the number in "2", "Level 2", "2/5" or "★★", and the top of its scale (0 if unsaid)."""
    if stars := _STARS.fullmatch(text.replace("\ufe0f", "")):
        return len(stars[1]), len(stars[0]) if stars[2] else 0
    found = _NUMBER.fullmatch(text)
    return (int(found[1]), int(found[2] or 0)) if found and split_words(text)[0].isdecimal() else None


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text[:100]))


def _list_number_scales(numbers: Iterable[tuple[int, int]]) -> list[Scale]:
    """Return the scale that the numbers are on, if they show one."""
    numbers = list(numbers)
    seen = {number for number, _ in numbers if number <= max(_NUMBER_SCALES)}
    highest = max(seen, default=0)
    if 0 in seen and highest not in _NUMBER_SCALES:  # counted from 0, so that 1 may be the middle
        return []
    top = max((top for _, top in numbers), default=0) or _TOP_OF_SCALE.get(highest, 0)
    return [_NUMBER_SCALES[top]] if top in _NUMBER_SCALES else []


def _choose_scale(scales: list[Scale], counted: list[tuple[str, int]]) -> Scale | None:
    """Return the scale that most of the values are on, if it holds enough of them."""
    fits = [sum(count for value, count in counted if value in scale) for scale in scales]
    best = max(fits, default=0)
    enough = best and best >= _SHARE_ON_SCALE * sum(count for _, count in counted)
    return scales[fits.index(best)] if enough else None


def _describe_scale(scale: Scale) -> str:
    steps = []
    for rating in RATINGS:
        first, *rest = (value for value in scale if scale[value] == rating)
        steps.append(f"{first}{'–' + rest[-1] if rest else ''} as {rating}")
    return f"Difficulties were read as ratings: {', '.join(steps)}."


def _store_ratings(entries: list[Entry], stated: Mapping[int, str], ratings: Mapping[str, str]) -> None:
    if len(stated) > 1 and not any(ratings.values()):
        place, text = next(iter(stated.items()))
        _add_warning(
            entries,
            place,
            f"No rating was set: the file's difficulties, such as {quote_text(text)}, are on no known scale. "
            "Use easy, medium and hard, or 1 to 3, 5 or 10.",
        )
        return
    for place, text in stated.items():
        if rating := ratings[text]:
            entries[place] = replace(entries[place], labels=replace(entries[place].labels, rating=rating))
        else:
            warning = f"No rating was set: the difficulty {quote_text(text)} is not easy, medium or hard."
            _add_warning(entries, place, warning)


def _add_warning(entries: list[Entry], place: int, warning: str) -> None:
    entries[place] = replace(entries[place], warnings=(*entries[place].warnings, warning))
