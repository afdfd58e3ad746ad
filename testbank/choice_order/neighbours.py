"""Finds where a question refers to another by its place or its number on the paper."""

from testbank.choice_order.letters import DIGITS, find_lists
from testbank.choice_order.words import Words, find_pairs, split_words
from testbank.content import Content

_MOST_NAMED = 50


def find_neighbours(content: Content) -> set[int]:
    """Return -1 if a question speaks of the previous question, and 1 if it speaks of the next."""
    return {
        step
        for words in _split_texts(content)
        for kind, step in (("previous", -1), ("next", 1))
        if any(find_pairs(words, kind, "question"))
    }


def find_question_numbers(content: Content) -> set[int]:
    """Return the numbers in "question 3", "questions 4 to 6" and "第3题"."""
    numbers: set[int] = set()
    for words in _split_texts(content):
        for letters in find_lists(words):
            first, last = letters[0], letters[-1]
            before = words[max(first.position - 1, 0)] if not first.word.before.strip(" #.") else first.word
            after = words[min(last.position + 1, len(words) - 1)]
            follows = after.is_a("question") and not after.text.isascii()
            is_heading = first.position == 1 and not (first.word.after == " " and after.text.islower())
            if first.alphabet == DIGITS and not is_heading and (before.is_a("question") or follows):
                numbers.update(range(first.place + 1, max(first.place, last.place) + 2)[:_MOST_NAMED])
    return numbers


def _split_texts(content: Content) -> list[Words]:
    return [split_words(text) for text in content.texts() if text]
