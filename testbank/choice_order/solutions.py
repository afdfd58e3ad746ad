"""Finds a solution that has one bullet, paragraph or line for each choice, and reorders it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from testbank.choice_order.letters import DIGITS, find_lists, read_sign
from testbank.choice_order.words import FORMULA, split_words
from testbank.content import Content

# Each pattern's `body` is what moves. A bullet runs on through its indented lines and those that follow it.
_MARK = r"(?:[-*+•]|\d{1,2}[.)]) +"
_BULLET = re.compile(rf"^ ?{_MARK}(?P<body>\S.*(?:\n(?! ?{_MARK}).+|\n+ {{2,}}\S.*)*)", re.M)
_PARAGRAPH = re.compile(r"^(?P<body>\S.*(?:\n.*\S.*)*)", re.M)
_LINE = re.compile(r"^(?P<body>\S(?:.*[^\s\\])?)", re.M)
_LABEL = re.compile(r"(\*\*|\*|)\\?[(（]?(\w{1,3})\1?\\?[.):：）、．]\1? *(?=\S)")
_BLOCK = re.compile(r"```|~~~|^\$\$\s*$|^\|", re.M)  # these span lines, and must not be cut


@dataclass(frozen=True)
class Entries:
    """Where a solution speaks of each choice in turn.

    Attributes:
        spans: The start and end of each choice's entry, without its bullet or its letter.
        rest: The solution without the entries' letters.
        is_sure: False if only their number suggests it. They may then be steps, and must not be reordered.
    """

    spans: tuple[tuple[int, int], ...]
    rest: str
    is_sure: bool

    def reorder(self, solution: str, order: Sequence[int]) -> str:
        """Return the solution with its entries in an order of the choices. Bullets and letters stay."""
        bodies = [solution[start:end] for start, end in self.spans]
        for (start, end), index in reversed(list(zip(self.spans, order, strict=True))):
            solution = solution[:start] + bodies[index] + solution[end:]
        return solution


def find_entries(content: Content) -> Entries | None:
    """Return the solution's entry for each choice, or None if it has no such entries."""
    if not content.type.picks_choices or len(content.choices) < 2:
        return None
    found = list(_list_candidates(content))
    return next((entries for entries in found if entries.is_sure), found[0] if found else None)


def _list_candidates(content: Content) -> Iterator[Entries]:
    solution, size = content.solution, len(content.choices)
    can_cut = not _BLOCK.search(solution)
    for pattern in (_BULLET, _PARAGRAPH, _LINE):
        spans = [found.span("body") for found in pattern.finditer(solution)]
        spare = len(spans) - size
        # Paragraphs and lines may have an opening and a closing one besides.
        for first in range(spare + 1 if spare <= (0 if pattern is _BULLET else 2) else 0):
            window = spans[first : first + size]
            bodies = [solution[start:end] for start, end in window]
            can_move = can_cut and not any(map(_leans_on_neighbour, bodies))
            if can_move and (widths := _measure_labels(content, bodies)):
                inner = tuple(
                    (start + width, end) for (start, end), width in zip(window, widths, strict=True)
                )
                parts = [
                    solution[: window[0][0]],
                    *(solution[a:b] for a, b in inner),
                    solution[window[-1][1] :],
                ]
                yield Entries(inner, "\n\n".join(parts), is_sure=True)
            elif _give_verdicts(content, bodies) or _quote_choices(content, bodies):
                has_marks = pattern is not _BULLET and any(re.match(_MARK, body) for body in bodies)
                yield Entries(tuple(window), solution, is_sure=can_move and not has_marks)
            elif not spare and pattern is not _LINE and not _is_working(content, bodies):
                yield Entries(tuple(window), solution, is_sure=False)


def _measure_labels(content: Content, bodies: list[str]) -> list[int]:
    """Return the width of each entry's "A.", "B." and so on, or none unless they are the choices' letters."""
    own = {one.sign for letters in find_lists(split_words(content.text)) for one in letters}
    widths = []
    for place, body in enumerate(bodies):
        label = _LABEL.match(body)
        sign = read_sign(unicodedata.normalize("NFKC", label[2])) if label else None
        if not label or not sign or sign[1] != place or sign[0] == DIGITS or sign in own:
            return []
        if label[0].count("*") not in (0, 2 * len(label[1])):  # emphasis that runs on would be cut
            return []
        widths.append(label.end())
    return widths


def _give_verdicts(content: Content, bodies: list[str]) -> bool:
    """Tell whether the right choices' entries open with one word, and the others' with another."""
    openings: dict[bool, set[str]] = {True: set(), False: set()}
    for choice, body in zip(content.choices, bodies, strict=True):
        words = split_words(body)
        end = next((n + 1 for n, word in enumerate(words[:3]) if word.after.strip()), 0)
        if not words or not (end or words[0].is_a("verdict")):
            return False
        openings[choice.correct].add(" ".join(word.text.casefold() for word in words[: end or 1]))
    said = [opening for group in openings.values() for opening in group]
    is_known = all(any(word.is_a("verdict") for word in split_words(opening)) for opening in said)
    repeats = len(bodies) > 2 and all(len(group) <= 1 for group in openings.values())
    return not openings[True] & openings[False] and (is_known or (repeats and FORMULA not in "".join(said)))


def _quote_choices(content: Content, bodies: list[str]) -> bool:
    """Tell whether each entry opens with its own choice's text."""
    return all(
        body.lstrip("*_“\"'").casefold().startswith(choice.text.rstrip(".").casefold())
        for choice, body in zip(content.choices, bodies, strict=True)
    )


def _leans_on_neighbour(body: str) -> bool:
    return any(word.is_a("above") or word.text.lower() == "likewise" for word in split_words(body))


def _is_working(content: Content, bodies: list[str]) -> bool:
    """Tell whether entries are the steps of a calculation: they have maths, no bullets and few verdicts."""
    verdicts = sum(any(word.is_a("verdict") for word in split_words(body)) for body in bodies)
    has_maths = any(re.search(r"[=$]|\\[(\[]", text) for text in (content.text, content.solution))
    has_bullets = re.search(r"^ ?[-*+•] ", content.solution, re.M)
    return has_maths and not has_bullets and 2 * verdicts <= len(bodies)
