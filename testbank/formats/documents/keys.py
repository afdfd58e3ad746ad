"""Understands what is typed after "Answer:"."""

import re
from collections.abc import Sequence
from decimal import Decimal

from testbank.errors import Invalid
from testbank.formats.documents.blocks import Block
from testbank.formats.documents.question_parser import LetteredItem
from testbank.formats.reading import TRUTHS

_ONE = r"\(?[A-Za-z]\b[.)]?"
_LETTERS = re.compile(rf"(?i:(?:option|choice) )?({_ONE}(?:(?:,? and |\s?[,;&/]\s?| ){_ONE}){{0,25}})\.?")
_LETTER_THEN_WORDS = re.compile(r"\(?([A-Za-z])(?:[.):,]|\s[-–—]|\s(?=\()|\s(?=because))\s*+(?=\S)")
_DECIMAL = r"[-+−]?(?:\d{1,30}(?:\.\d{0,30}\d)?|\.\d{1,30})(?:[eE][-+]?\d{1,3})?"
_NUMERIC = re.compile(rf"({_DECIMAL})(?:\s*+(?:\+/?-|±)\s*+({_DECIMAL})(%)?)?")
_RANGE = re.compile(rf"\[\s*+({_DECIMAL})\s*+,\s*+({_DECIMAL})\s*+\]")
_BAR = re.compile(r"\s\|{1,2}\s++(?:Explanation:\s*+)?(?=\S)")
_TRUTH = re.compile(r"(true|false|t|f)(?:$|[.,:;]\s*+|\s[-–—]\s|\s(?=\())", re.IGNORECASE)


class MissingChoice(Invalid):
    """The stated answer is a letter that no choice has, so the right choice may not have been read."""


def chosen(answer: Block, items: Sequence[LetteredItem]) -> tuple[set[int], Block | None] | None:
    """The places of the items that an answer names, and any words after. None if it names none."""
    text = answer.text
    same = {place for place, item in enumerate(items) if _bare(item.text) == _bare(text)}
    truths = {
        place for place, item in enumerate(items) if _bare(item.text).title() == TRUTHS.get(_bare(text))
    }
    if len(items) == 2 and truths:
        return truths, None
    rest = None
    if found := _LETTERS.fullmatch(text):
        letters = re.findall(r"\b[A-Za-z]\b", found[1])
    elif same:
        exact = {place for place in same if items[place].text == text} or same
        return (exact, None) if len(exact) == 1 else None
    elif items[0].label.role and text.strip("().") in map(str, range(1, len(items) + 1)):
        return {int(text.strip("().")) - 1}, None
    elif re.fullmatch("[A-H]{2,8}", text) and list(text) == sorted(set(text)):
        letters = list(text)
    elif several := _named_in_words(text, items):
        return several, None
    elif found := _LETTER_THEN_WORDS.match(text):
        letters, rest = [found[1]], answer.cut(found.end())
        rest = rest.cut(1) if rest.text.startswith(". ") else rest
    else:
        return None
    places = set()
    for letter in letters:
        named = [place for place, item in enumerate(items) if item.rank == ord(letter.lower()) - ord("a")]
        if not named and len(same) == 1:
            return same, None
        if not named:
            raise MissingChoice(f"The answer is “{letter}”, but there is no choice {letter}.")
        if len(named) > 1:
            raise Invalid(f"The answer is “{letter}”, but there is more than one choice {letter}.")
        places.add(named[0])
    if rest is not None and (bar := _BAR.search(rest.text)):  # "b) Asia || Explanation: …"
        is_repeat = _bare(rest.text[: bar.start()]) == _bare(items[min(places)].text)
        rest = rest.cut(bar.end()) if is_repeat else rest
    repeats = rest is not None and _bare(rest.text.strip("()")) == _bare(items[min(places)].text)
    return places, None if repeats else rest


def _named_in_words(text: str, items: Sequence[LetteredItem]) -> set[int]:
    places = {_bare(item.text): place for place, item in enumerate(items)}
    names = [_bare(name) for name in text.split(", ")]
    known = len(places) == len(items) and all(name in places for name in names)
    return {places[name] for name in names} if known else set()


def truth(answer: Block) -> tuple[str, Block] | None:
    found = _TRUTH.match(answer.text)
    return (TRUTHS[found[1].lower()], answer.cut(found.end())) if found else None


def numeric(text: str) -> tuple[str, str] | None:
    """The value and its tolerance."""
    text = text.replace("−", "-")
    if found := _RANGE.fullmatch(text):
        low, high = Decimal(found[1]), Decimal(found[2])
        return f"{(low + high) / 2:f}", f"{abs(high - low) / 2:f}"
    if not (found := _NUMERIC.fullmatch(text)):
        return None
    if found[3]:
        return found[1], f"{abs(Decimal(found[1]) * Decimal(found[2]) / 100).normalize():f}"
    return found[1], found[2] or ""


def _bare(text: str) -> str:
    return text.rstrip(". ").strip("`").casefold()
