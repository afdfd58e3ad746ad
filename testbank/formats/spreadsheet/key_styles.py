"""Settles how a column of keys is written, which only the whole column shows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from testbank.formats.files.cells import quote_text
from testbank.formats.spreadsheet import keys

KeyedChoices = tuple[str, list[str]]  # a row's key, and its choices

TEXT, LETTER, FROM_ONE, FROM_ZERO = "text", "letter", "number from 1", "number from 0"
_LOOKALIKE = "Latin letter"  # typed on a Cyrillic keyboard, whose В is the third letter
_TO_LATIN = str.maketrans("АВСЕасе", "ABCEace")
# Of two ways that explain as many keys, the earlier is taken.
_WAYS: dict[str, Callable[[str, list[str]], list[int]]] = {
    TEXT: keys.pick_by_text,
    LETTER: keys.pick_by_letter,
    _LOOKALIKE: lambda key, choices: keys.pick_by_letter(key.translate(_TO_LATIN), choices),
    FROM_ONE: keys.pick_by_number,
    FROM_ZERO: lambda key, choices: keys.pick_by_number(key, choices, 0),
}
_OTHER_COUNT = {FROM_ONE: FROM_ZERO, FROM_ZERO: FROM_ONE}
_SAYS_INDEX = re.compile("index|idx|[ií]ndice|индекс", re.IGNORECASE)
_SAYS_NUMBER = re.compile(r"n[uú]mm?(?:ber|er|ero)|\bn[or]\b|#|номер|番号|번호", re.IGNORECASE)


@dataclass(frozen=True)
class KeyStyle:
    """The way in which a column's keys name choices, and other ways that it does not rule out."""

    way: str = TEXT
    rivals: tuple[str, ...] = ()
    fit: float = 0  # the share of the keys that the way explains

    def pick(self, key: str, choices: list[str], warnings: list[str]) -> list[int]:
        """Return the places of the choices that a key names, and warn if it could name others."""
        spare = [way for way in _WAYS if way not in (FROM_ZERO, _OTHER_COUNT.get(self.way))]
        for way in (self.way, *spare):
            if places := _WAYS[way](key, choices):
                break
        else:
            return []
        for rival in self.rivals:
            other = [choices[place] for place in _WAYS[rival](key, choices)]
            if other and other != [choices[place] for place in places]:
                warnings.append(
                    f"The answer {quote_text(key)} was read as a choice's {way}. As its {rival}, "
                    f"it would be {quote_text(other[0])}. Check the key."
                )
                return places
        if self.way == TEXT != way and (way == FROM_ONE or self.fit >= 0.8):
            warnings.append(f"No choice reads {quote_text(key)}, so it was taken as a choice's {way}.")
        return places


def find_key_style(
    pairs: Sequence[KeyedChoices], heading: str = "", first_number: int | None = None
) -> KeyStyle:
    """Return the way that explains the most keys.

    The column's heading breaks ties, and so does the number from which the table counts its choices.
    """
    explained = {way: {row for row, pair in enumerate(pairs) if pick(*pair)} for way, pick in _WAYS.items()}
    says_index = bool(_SAYS_INDEX.search(heading))
    if any(re.search(r"[^\W\d]", pairs[row][0]) for row in explained[FROM_ONE]) and first_number is None:
        first_number = 1  # "Option 2"
    counted = FROM_ZERO if says_index or first_number == 0 else FROM_ONE
    stated = counted if says_index or _SAYS_NUMBER.search(heading) else ""
    order = [*filter(None, [stated]), TEXT, LETTER, _LOOKALIKE, counted, _OTHER_COUNT[counted]]
    best = max(order, key=lambda way: len(explained[way]))
    if not explained[best]:
        return KeyStyle()
    ruled_out = {best, *([TEXT] if best == stated else [])}
    if first_number == 0 or (first_number == 1 and not says_index):
        ruled_out.add(_OTHER_COUNT[counted])

    def is_rival(way: str) -> bool:
        rows, most = explained[way], explained[best]
        if way in _OTHER_COUNT and len(rows) < 0.9 * len(most) and (best in _OTHER_COUNT or way != counted):
            return False  # a few keys out of range are slips, not another way to count
        return len(rows) == len(most) or bool(rows - most)

    rivals = tuple(way for way in _WAYS if way not in ruled_out and is_rival(way))
    return KeyStyle(best, rivals, len(explained[best]) / len(pairs))


def are_choices_themselves(pairs: Sequence[KeyedChoices]) -> bool:
    """Whether the keys are right answers that stand beside the wrong ones, and name none of them."""
    texts = [key.casefold() for key, _ in pairs]
    if len(pairs) < 3 or len(set(texts)) < 0.7 * len(texts):
        return False
    if any(keys.pick_by_text(*pair) for pair in pairs):
        return False
    any_choices = ["?"] * 10
    labels = sum(any(_WAYS[way](key, any_choices) for way in (LETTER, FROM_ONE, FROM_ZERO)) for key in texts)
    rewordings = sum(
        any(len(one) > 3 and (one.casefold() in key or key in one.casefold()) for one in choices)
        for key, (_, choices) in zip(texts, pairs, strict=True)
    )
    return 3 * max(labels, rewordings) < len(pairs)
