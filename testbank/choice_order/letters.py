"""Finds the letters and numbers in a text that could stand for choices, in any script."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from string import ascii_lowercase

from testbank.choice_order.words import Word, Words, step_to

LATIN, GREEK, ROMAN, DIGITS = "Latin", "Greek", "Roman", "digits"
# A sign that two rows have takes its place from the first. Cyrillic С is typed for Latin C.
_ROWS = (
    (ROMAN, "i ii iii iv v vi vii viii"),
    (LATIN, " ".join(ascii_lowercase)),
    ("Cyrillic", "а б в г д е ж з"),
    ("Cyrillic", "а в с"),
    (GREEK, "α β γ δ ε στ"),
    ("Arabic", "أ ب ج د ه"),
    ("Arabic", "ا ب پ ت"),
    ("Arabic", "الف"),
    ("Hebrew", "א ב ג ד ה"),
    ("Armenian", "ա բ գ դ ե"),
    ("Georgian", "ა ბ გ დ ე"),
    ("Devanagari", "क ख ग घ ङ"),
    ("Devanagari", "अ ब स द"),
    ("Devanagari", "ए बी सी डी"),
    ("Bengali", "ক খ গ ঘ ঙ"),
    ("Tamil", "அ ஆ இ ஈ உ"),
    ("Telugu", "ఎ బి సి డి"),
    ("Kannada", "ಎ ಬಿ ಸಿ ಡಿ"),
    ("Malayalam", "എ ബി സി ഡി"),
    ("Gujarati", "અ બ ક ડ"),
    ("Ethiopic", "ሀ ለ ሐ መ ሠ"),
    ("Thai", "ก ข ค ง จ"),
    ("Han", "甲 乙 丙 丁 戊"),
    ("Katakana", "ア イ ウ エ オ カ"),
    ("Katakana", "イ ロ ハ ニ ホ"),
    ("Hangul", "가 나 다 라 마"),
    ("Jamo", "ㄱ ㄴ ㄷ ㄹ ㅁ"),
)
_SIGNS = {
    sign: (alphabet, place)
    for alphabet, row in reversed(_ROWS)
    for place, sign in enumerate(unicodedata.normalize("NFKC", row).split())
}
_ALSO_WORDS = frozenset("aAeEiIаАвВсСе甲乙丙丁戊가나다라마")
_PART_OF_WORD_BEFORE = re.compile(r"(?:^['’.]|°\s?|\[\[|[_^])$")
_PART_OF_WORD_AFTER = re.compile(r"\+\+|#|\+(?:\s|$)|[%°]")
_LIST_GAP = re.compile(r"""[\s,;&#+/、،·~–—()\[\]'‘’"“”„«»「」׳.\ue000-]*""")


@dataclass(frozen=True)
class Letter:
    """A letter or a number that stands alone in a text.

    Attributes:
        place: Its place in its alphabet, from 0.
        position: Its position among the text's words.
        is_bracketed: Whether it is written as (a) or a).
        may_be_word: Whether it reads as an ordinary word here, as in "a dog".
        is_cued: Whether a word beside it, such as "option" or "wrong", says that it is a choice.
        names_thing: Whether the word before says that it is not, as in "vitamin A".
    """

    alphabet: str
    place: int
    word: Word
    position: int
    is_bracketed: bool
    may_be_word: bool
    is_cued: bool
    names_thing: bool

    @property
    def sign(self) -> tuple[str, int]:
        return self.alphabet, self.place

    @property
    def is_number(self) -> bool:
        return self.alphabet in (DIGITS, ROMAN)

    @property
    def stands_out(self) -> bool:
        """Whether it looks like a name even with no other letter beside it."""
        if self.word.is_variable or self.may_be_word:
            return False
        is_small = self.alphabet in (LATIN, GREEK) and self.word.text.islower()
        return self.is_bracketed or not (self.is_number or is_small)


def read_sign(text: str) -> tuple[str, int] | None:
    """Return the alphabet of a letter or a number and its place in it, or None for any other word."""
    if text.isdecimal():
        return (DIGITS, int(text) - 1) if len(text) < 10 else None
    return _SIGNS.get(text.casefold())


def find_lists(words: Words) -> list[list[Letter]]:
    """Return a text's letters, with those of a list such as "A, B and D" together.

    Any one word can join two letters, so the language does not matter.
    """
    lists: list[list[Letter]] = []
    for letter in _find_letters(words):
        if lists and _are_joined(lists[-1][-1], letter, words):
            lists[-1].append(letter)
        else:
            lists.append([letter])
    return [letters for letters in lists if not all(one.may_be_word and not one.is_cued for one in letters)]


def read_run(word: Word, size: int) -> list[int]:
    """Return the places in a run of capitals such as "ACD", or none if the word is no such run."""
    places = [ord(letter) - ord("A") for letter in word.text]
    is_run = len(places) > 1 and places == sorted(set(places)) and 0 <= places[0] <= places[-1] < size
    return places if is_run else []


def _find_letters(words: Words) -> Iterator[Letter]:
    for position, word in enumerate(words):
        sign = read_sign(word.text)
        if not sign or _is_part_of_word(words, position) or _joins_letters(words, position):
            continue
        last, following = step_to(words, position, -1), step_to(words, position, 1)
        may_be_word = (
            word.text in _ALSO_WORDS
            and following is not None
            and not words[following].is_a("join", "verdict", "filler", "all", "none")
            and not (read_sign(words[following].text) and words[following].after != "-")
            and not (
                word.text.isupper() and word.text != "I" and last is not None
            )  # no article has a capital
        )
        yield Letter(
            *sign,
            word,
            position,
            is_bracketed=word.after.startswith(")") and not word.before.endswith(("+", "-")),
            may_be_word=may_be_word,
            is_cued=not (may_be_word and word.text.islower()) and _is_cued(words, position, sign[0]),
            names_thing=last is not None and words[last].is_a("thing"),
        )


def _is_part_of_word(words: Words, position: int) -> bool:
    """Tell whether a letter is tied to its neighbours, as in "c'est", "e.g.", "B-cell", "C++" and "20 °C"."""
    word, following = words[position], words[position + 1 : position + 2]
    if word.text.isascii() and following:
        is_letter = read_sign(following[0].text) and following[0].text not in ("g", "m", "e")
        if word.after in ("-", ".") and not is_letter and not following[0].is_function_word:
            return True
        if word.after in ("'", "’") and word.text.islower():
            return True
    if word.before == "(" and position > 0 and re.fullmatch("[f-zF-Z]", words[position - 1].text):  # f(a)
        return True
    tied_before = position > 0 and _PART_OF_WORD_BEFORE.search(word.before)
    return bool(tied_before or _PART_OF_WORD_AFTER.match(word.after))


def _joins_letters(words: Words, position: int) -> bool:
    """Tell whether a letter is the "and" between two others, as in "a y c" and "A i B"."""
    word = words[position]
    return (
        0 < position < len(words) - 1
        and word.text in ("a", "e", "i", "o", "u", "y", "а")
        and word.before.endswith(" ")
        and word.after.startswith(" ")
        and all(read_sign(words[position + step].text) for step in (-1, 1))
    )


def _is_cued(words: Words, position: int, alphabet: str) -> bool:
    word = words[position]
    before = [one for one in words[max(position - 3, 0) : position][::-1] if not one.is_a("filler")][:1]
    after = [one for one in words[position + 1 : position + 4] if not one.is_a("filler", "join")][:1]
    is_adjacent = position > 0 and words[position - 1] in before and not word.before.strip(" (#\ue000")
    if alphabet in (DIGITS, ROMAN) or word.is_variable:  # "the answer is 3" gives a value, not a choice
        is_counted = any(one.is_a("option") and not one.before for one in words[position + 1 : position + 2])
        return is_counted or (is_adjacent and before[0].is_a("option", "answer"))
    if not re.search(r"[.?!;,]", word.before) and any(one.is_a("option", "answer") for one in before):
        return True
    is_article = (
        word.text in _ALSO_WORDS and word.after == " " and words[position + 1 : position + 2] == (*after,)
    )
    return (
        not is_article and not word.after.strip(" )") and any(one.is_a("verdict", "option") for one in after)
    )


def _are_joined(first: Letter, second: Letter, words: Words) -> bool:
    between: Sequence[Word] = words[first.position + 1 : second.position]
    if first.alphabet != second.alphabet or len(between) > 3 or second.names_thing:
        return False
    if not all(_LIST_GAP.fullmatch(word.before) for word in (*between, second.word)):
        return False
    if between and "." in second.word.before:
        return False
    unknown = sum(not word.is_function_word for word in between)
    if unknown and first.word.text.islower() != second.word.text.islower():
        return False
    return unknown <= (1 if first.may_be_word or second.may_be_word else 2)
