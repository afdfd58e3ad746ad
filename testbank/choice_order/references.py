"""Finds the texts of a question that name a choice by its letter or its place."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

from testbank.choice_order.letters import DIGITS, GREEK, LATIN, Letter, find_lists, read_run, read_sign
from testbank.choice_order.words import FORMULA, Words, find_pairs, split_words, step_to

_GREEK_WORD = re.compile("[α-ωά-ώ]{3}")
_FEW_WORDS = 3  # more words of its own than this, and a choice makes a statement about something


class References:
    """Reads one question's texts for references to its options.

    A letter that the stem uses, such as a point of a figure or a numbered statement, is the question's own.
    """

    def __init__(self, stem: str, options: Sequence[str]) -> None:
        self.size, self.options = len(options), [split_words(option) for option in options]
        self.is_greek = any(map(_GREEK_WORD.search, (stem, *options)))
        self.lists = [self._find_lists(words) for words in self.options]
        self.own = {
            letter.sign
            for letters in find_lists(split_words(stem))
            for letter in letters
            if letter.alphabet != DIGITS or letters[0].names_thing or letter.word.after[:1] in tuple(".):")
        }

    def are_own_letters(self) -> bool:
        """Tell whether the options begin "A", "B", which would be confusing beside any other letters."""
        signs = [
            [
                not word.is_variable and read_sign(word.text)
                for word in words
                if not word.is_a("option", "answer")
            ]
            for words in self.options[:2]
        ]
        return signs == [[(LATIN, 0)], [(LATIN, 1)]]

    def names_others(self, index: int) -> bool:
        """Tell whether an option names other options."""
        words = self.options[index]
        return (
            any(self._list_names_others(letters, index) for letters in self.lists[index])
            or self._run_names_others(index)
            or _names_place(words)
            or (index > 0 and _is_made_of_places(words))
        )

    def find_in_stem(self, text: str) -> set[int]:
        """Return the places that a stem names. Its letters are its own unless it calls them choices."""
        words = split_words(text)
        if any(find_pairs(words, "place", "option")):
            return set(range(self.size))
        return self._span(letters for letters in self._find_lists(words) if _is_cued(letters))

    def find_in_note(self, text: str) -> set[int]:
        """Return the places that a solution or a choice's feedback names."""
        words = split_words(text)
        if _names_place(words) or any(find_pairs(words, "place", "verdict")):
            return set(range(self.size))
        own = self.own | {one.sign for lists in self.lists for letters in lists for one in letters}
        named = self._span(
            letters for letters in self._find_lists(words) if self._note_names_options(letters, words, own)
        )
        written = {word.text for option in self.options for word in option}
        if len(words) == 1 or any(word.is_a("answer", "option", "verdict") for word in words):
            runs = (read_run(word, self.size) for word in words if word.text not in written)
            named.update(place for run in runs for place in run)
        return named

    def has_letters(self, text: str) -> bool:
        """Tell whether a solution names options by letter, as in "1-B" or "CADB". Numbers do not count."""
        words, written = split_words(text), {word.text for option in self.options for word in option}
        own = self.own | {one.sign for lists in self.lists for letters in lists for one in letters}
        lists = (one for one in self._find_lists(words) if not one[0].is_number)
        runs = (word.text for word in words if word.text not in written)
        return bool(self._span(one for one in lists if self._note_names_options(one, words, own))) or any(
            "".join(sorted(run)) == ascii_uppercase[: self.size] for run in runs
        )

    def _note_names_options(self, letters: list[Letter], words: Words, own: set[tuple[str, int]]) -> bool:
        first = letters[0]
        if _is_cued(letters):
            return True
        if first.names_thing or any(letter.word.is_variable for letter in letters):
            return False
        if all(letter.sign in own for letter in letters):
            return False
        opens_line = (not first.position or "\n" in first.word.before) and first.word.after[:1] in (".", ":")
        if first.alphabet == DIGITS and not first.is_bracketed:
            near = words[max(first.position - 3, 0) : letters[-1].position + 4]
            is_judged = len(words) == 1 or any(word.is_a("answer", "verdict") for word in near)
            is_step = opens_line and len(words) > 1
            return is_judged and not is_step and not any(map(_has_number, self.options))
        among_maths = any(word.text == FORMULA for word in words)  # there, small letters are variables
        return first.stands_out or opens_line or len(words) == 1 or (len(letters) > 1 and not among_maths)

    def _list_names_others(self, letters: list[Letter], index: int) -> bool:
        words, first = self.options[index], letters[0]
        places = {letter.place for letter in letters if not letter.may_be_word or letter.place < self.size}
        if first.names_thing or not places - {index} or not all(0 <= place < self.size for place in places):
            return False
        if any(word.is_a("option", "answer") for word in words) and _is_cued(letters):
            return True
        is_own = all(letter.sign in self.own for letter in letters)
        others = sum(not word.is_function_word for word in words) - sum(
            not letter.word.is_function_word for letter in letters
        )
        alike = [
            other
            for other, lists in enumerate(self.lists)
            if other != index and any(one[0].alphabet == first.alphabet for one in lists)
        ]
        if is_own and (others > _FEW_WORDS or places <= {index, *alike}):
            return False
        if first.word.is_variable:
            is_bare = len(places) > 1 and not others and first.word.text.isupper()  # "$A$ and $B$"
            is_judged = any(word.is_a("all", "none", "verdict") for word in words)
            return not is_own and not alike and (is_bare or is_judged)
        if len(places) == 1:
            return self._letter_names_other(first, index, bool(alike), others)
        # The first choice has nothing above it to name, so letters listed there are labels or values.
        if any(len(one) > 1 and one[0].alphabet == first.alphabet for one in self.lists[0]) and alike:
            return False
        if first.alphabet == DIGITS and not first.is_bracketed:
            return index not in places and others <= (0 if alike else _FEW_WORDS) and max(places) < index
        return True

    def _letter_names_other(self, letter: Letter, index: int, has_like: bool, others: int) -> bool:
        """Tell whether a lone letter names an option: "Only B" does, but not "B cells" beside "T cells"."""
        words = self.options[index]
        if letter.is_cued or len(words) == 1:
            return letter.is_cued or (letter.is_bracketed and not has_like)
        if letter.is_number:
            return not has_like and (
                letter.is_bracketed or not (others or any(map(_has_number, self.options[:1])))
            )
        return not others or (not has_like and (letter.stands_out or len(words) == 2))

    def _run_names_others(self, index: int) -> bool:
        """Tell whether an option runs together the letters above it, as "AB", and those are no acronyms."""
        words = self.options[index]
        is_thing = any(word.is_a("thing") for word in words)
        runs = [run for word in words if not is_thing and (run := read_run(word, index))]
        return any(
            not any(
                len(word.text) > 1 and word.text.isupper() for place in run for word in self.options[place]
            )
            for run in runs
        )

    def _find_lists(self, words: Words) -> list[list[Letter]]:
        """Return a text's lists of letters. Greek ones are symbols, unless the question is in Greek."""
        return [letters for letters in find_lists(words) if self.is_greek or letters[0].alphabet != GREEK]

    def _span(self, lists: Iterator[list[Letter]]) -> set[int]:
        """Return the places in some lists, with those between, since "A to C" looks like "A and C"."""
        named: set[int] = set()
        for letters in lists:
            if places := [letter.place for letter in letters if 0 <= letter.place < self.size]:
                named.update(range(min(places), max(places) + 1))
        return named


def _is_cued(letters: list[Letter]) -> bool:
    return not letters[0].names_thing and (letters[0].is_cued or letters[-1].is_cued)


def _has_number(words: Words) -> bool:
    return any(word.text == FORMULA or word.text[0].isdecimal() for word in words)


def _names_place(words: Words) -> bool:
    """Tell whether a text says "the last option", "the previous choice" or just "the first two"."""
    if any(find_pairs(words, "place", "option", "answer")):
        return True
    if any(find_pairs(words, "previous", "option")) or any(find_pairs(words, "next", "option")):
        return not any(word.is_a("all", "none") for word in words)
    lasts = [max(pair) for pair in find_pairs(words, "place", "count")]
    lasts += [  # "the second and third"
        n + 2
        for n, (first, join, second) in enumerate(zip(words, words[1:], words[2:], strict=False))
        if first.is_a("place") and join.is_a("join") and second.is_a("place")
    ]
    ends = (step_to(words, last, 1) for last in lasts)
    return any(end is None or words[end].is_function_word for end in ends)


def _is_made_of_places(words: Words) -> bool:
    """Tell whether an option opens with a clause such as "The former" or "The two above", and no subject."""
    end = next((n + 1 for n, word in enumerate(words) if word.after.strip(" -'’")), len(words))
    clause = words[:end]
    if not all(word.is_function_word or word.text.isdecimal() for word in clause):
        return False
    kinds = {kind for word in clause for kind in word.kinds}
    if "place" in kinds:
        return len(clause) > 1 or not clause[0].text.isascii()  # a bare "second" is an answer in itself
    counts_choices = "count" in kinds and bool(kinds & {"above", "level", "option", "answer"})
    if ("before" in kinds and len(clause) > 1) or ("level" in kinds and kinds & {"option", "answer"}):
        return True
    return counts_choices and kinds.isdisjoint({"all", "none"})
