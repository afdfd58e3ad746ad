"""Finds the choices that sum up the others, such as "None of the above"."""

import re
from collections.abc import Sequence

from testbank.choice_order.letters import find_lists
from testbank.choice_order.words import FORMULA, Words, split_words

_ENGLISH = re.compile(r"\b(?:the|wh(?:ich|at|o|en|ere|y)|how|and|that|this|with|from|are|your?|if)\b", re.I)
_MOST_WORDS = 7


def is_catch_all(text: str) -> bool:
    """Tell whether a choice opens with "None of these" or the like, in a listed language."""
    words = split_words(text)
    size = next((n for n, word in enumerate(words) if not word.is_function_word), len(words))
    kinds = {kind for word in words[:size] for kind in word.kinds}
    if "".join(word.text for word in words).lower() == "nda":
        return True
    if size == len(words):
        if [word.text.lower() for word in words] == ["no"]:
            return False
        return bool(kinds & {"all", "none"}) or (size > 1 and bool(kinds & {"above", "these"}))
    if size and words[0].is_a("above") and not words[0].text.isascii():  # 以上…, उपरोक्त…
        return True
    # "All of these are metals" sums up, and "All these metals rust" does not.
    points_back = "above" in kinds or any(
        word.is_a("these", "option", "answer") and (n + 1 < size or word.after.strip() or n > 1)
        for n, word in enumerate(words[:size])
    )
    return points_back and bool(kinds & {"all", "none"})


def points_at_neighbours(texts: Sequence[str], index: int) -> bool:
    """Tell whether a choice depends on just which others stand above or below it.

    "The same as above" and "None of the below" do, and so does "Both of these" under more than two.
    """
    words = split_words(texts[index])
    kinds = {kind for word in words for kind in word.kinds}
    if "below" in kinds and kinds & {"all", "none"} and all(word.is_function_word for word in words):
        return True
    if is_catch_all(texts[index]) and kinds & {"all", "none"}:
        return "both" in kinds and sum(not is_catch_all(text) for text in texts[:index]) > 2
    if not index or _has_value(words):  # "65 and above"
        return False
    ends_so = any(word.is_a("above") and (word.after.strip() or word is words[-1]) for word in words)
    is_short = len(words) <= _MOST_WORDS
    return ends_so or bool(is_short and kinds & {"above", "option"} and kinds & {"all", "none"})


def is_built_from_others(texts: Sequence[str]) -> bool:
    """Tell whether the last choice, and no other, repeats the whole of two others: "Both iron and tin"."""
    plain = [f" {' '.join(word.text.casefold() for word in split_words(text))} " for text in texts]
    parts = [text for text in plain if FORMULA not in text and any(map(str.isalpha, text))]
    built = [sum(part in text and part != text for part in parts) > 1 for text in plain]
    return built[-1] and sum(built) == 1


def count_odd_endings(stem: str, texts: Sequence[str]) -> int:
    """Count the last choices, at most two, that are short and unlike the others in shape.

    That is all that shows of "None of the above" in a language that is not listed. English is listed well
    enough to go without.
    """
    options = [split_words(text) for text in texts]
    if any(map(_ENGLISH.search, (stem, *texts))) and all(word.text.isascii() for word in options[-1]):
        return 0
    for count in (2, 1):
        siblings = options[:-count]
        if len(siblings) > count and all(_is_unlike(words, siblings) for words in options[-count:]):
            return count
    return 0


def _is_unlike(words: Words, siblings: Sequence[Words]) -> bool:
    size, sizes = _measure(words), [_measure(sibling) for sibling in siblings]
    if not 0 < size <= _MOST_WORDS or _has_value(words) or not all(siblings):
        return False
    openings = {sibling[0].text.casefold() for sibling in siblings}
    opens_alike = any(words[0].text.casefold() == sibling[0].text.casefold() for sibling in siblings)
    return (
        all(map(_has_value, siblings))
        or (size >= 2 * max(sizes) and size >= 2)
        or (min(sizes) >= 3 and 1.5 * size <= min(sizes) and not opens_alike)
        or (len(siblings) > 2 and len(openings) == 1 and not opens_alike)
    )


def _measure(words: Words) -> float:
    """Return a text's length in words. Two Chinese or Japanese characters count as one."""
    return sum(0.5 if len(word.text) == 1 and word.text >= "\u3040" else 1 for word in words)


def _has_value(words: Words) -> bool:
    has_list = any(len(letters) > 1 for letters in find_lists(words))
    return has_list or any(
        word.text == FORMULA or word.is_variable or word.text[0].isdecimal() for word in words
    )
