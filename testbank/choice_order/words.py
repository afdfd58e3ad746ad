"""Splits a text in any script into words, and says what kind of word each one is."""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

FORMULA = "§"  # the word that stands for a formula, a piece of code or a picture

_NOT_PROSE = re.compile(
    r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$(?!\s)[^$]*(?<!\s)\$(?!\d)|!\[[^\[\]]*\]\([^()]*\)|\]\([^()]*\)"
    r"|\\\((?:(?!\\\().)*?\\\)|\\\[(?:(?!\\\[).)*?\\\]",
    re.S,
)
_LONE_VARIABLE = re.compile(r"(?:\$|\\\()(?:\\[a-z]+\{)?\(?([A-Za-z])\)?\}?(?:\$|\\\))")
_VARIABLE = "\ue000"  # marks a letter that was a formula by itself
_ENCLOSED = re.compile("[①-⑳Ⓐ-ⓩ❶-➓㉠-㉻㊀-㊉㋐-㋾]")
_SILENT = re.compile("[*\\\\\u064b-\u0652\u0640\u200b\u200e\u200f]")  # emphasis, Arabic vowels, direction
_HAN, _HIRAGANA, _KATAKANA, _THAI = "\u3400-\u9fff", "\u3041-\u309f", "\u30a1-\u30fa\u30fc", "\u0e01-\u0e4e"
_HANGUL = "\uac00-\ud7a3"
_UNSPACED = f"{_HAN}{_HIRAGANA}{_KATAKANA}{_THAI}"
# Python takes no vowel sign for a letter, so those of the Indian scripts are named.
_LETTER = rf"(?:[^\W_{_UNSPACED}{_HANGUL}]|[\u0300-\u036f\u0900-\u0963\u0981-\u0dff])"
# Arabic and Hebrew join "and" to the next word, and Korean joins it to the last.
_JOINED = re.compile(r"\b(و(?=[أابجد]\b)|ו(?=[אבגדה]\b)|[가나다라마](?=[와과는만]\b))")


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


def _load_vocabulary() -> dict[str, set[str]]:
    """Return the kinds of each listed word, in all languages together."""
    kinds: dict[str, set[str]] = {}
    for language in tomllib.loads(Path(__file__).with_name("words.toml").read_text("utf-8")).values():
        for kind, words in language.items():
            for word in _fold(words).split():
                kinds.setdefault(word, set()).add(kind)
    return kinds


_KINDS = _load_vocabulary()
_LISTED = "|".join(sorted(filter(re.compile(f"[{_UNSPACED}]+").fullmatch, _KINDS), key=len, reverse=True))
_WORD = re.compile(
    rf"{_LISTED}|[{_HAN}{_HIRAGANA}{FORMULA}]|[{_KATAKANA}]+|[{_HANGUL}]+|(?:(?!{_LISTED})[{_THAI}])+"
    rf"|\d+(?:[.:/]\d+)+|{_LETTER}+"
)


@dataclass(frozen=True)
class Word:
    """A word, with the spaces and punctuation on either side of it.

    Attributes:
        kinds: The lists of `words.toml` that have it.
    """

    text: str
    before: str
    after: str
    kinds: frozenset[str]

    @property
    def is_variable(self) -> bool:
        """Whether it was a formula of one letter."""
        return self.before.endswith(_VARIABLE)

    @property
    def is_function_word(self) -> bool:
        """Whether it could be part of a reference to other choices, with no subject of its own."""
        return bool(self.kinds - {"thing", "question", "previous", "next"})

    def is_a(self, *kinds: str) -> bool:
        return not self.kinds.isdisjoint(kinds)


Words = tuple[Word, ...]


@lru_cache(maxsize=512)
def split_words(text: str) -> Words:
    """Return a text's words. A circled or full-width sign becomes a plain one: ① is (1)."""
    text = _SILENT.sub("", _NOT_PROSE.sub(_replace_formula, text))
    text = unicodedata.normalize("NFKC", _ENCLOSED.sub(_open_circle, text))
    text = _JOINED.sub(r"\1 ", text)
    found, gaps = _WORD.findall(text), _WORD.split(text)
    return tuple(Word(word, gaps[n], gaps[n + 1], _find_kinds(word)) for n, word in enumerate(found))


def find_pairs(words: Words, kind: str, *others: str) -> Iterator[tuple[int, int]]:
    """Yield the positions of each word of one kind and of a word of the other kinds beside it.

    They may stand in either order, with one small word between them but no punctuation.
    """
    for position, word in enumerate(words):
        if word.is_a(kind):
            for step in (-1, 1):
                near = step_to(words, position, step)
                if near is not None and words[near].is_a("count", "filler") and not words[near].is_a(*others):
                    near = step_to(words, near, step)
                if near is not None and words[near].is_a(*others):
                    yield position, near


def step_to(words: Words, position: int, step: int) -> int | None:
    """Return the position of the next word (1) or the last (-1), or None if punctuation comes first."""
    gap = words[position].after if step > 0 else words[position].before
    return position + step if 0 <= position + step < len(words) and not gap.strip(" -") else None


def _replace_formula(found: re.Match[str]) -> str:
    variable = _LONE_VARIABLE.fullmatch(found[0])
    return f"{_VARIABLE}{variable[1]}" if variable else FORMULA


def _open_circle(found: re.Match[str]) -> str:
    return f" ({int(unicodedata.numeric(found[0], 0)) or found[0]}) "


@lru_cache(maxsize=4096)
def _find_kinds(word: str) -> frozenset[str]:
    word = _fold(word)
    forms = (word, *(f"{word[:end]}*" for end in range(1, min(len(word), 20) + 1)))
    return frozenset(kind for form in forms for kind in _KINDS.get(form, ()))
