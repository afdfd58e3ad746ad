"""Warnings about a paper's key as a whole: a shuffle that may have made it false, or one letter too often."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from assembly.wording import listed
from testbank.actions.papers.arrangements import Versions, list_unsafe_places, load_versions
from testbank.actions.papers.exams import list_form_numbers
from testbank.choice_order import decide_order, has_stale_letters
from testbank.content import Content
from testbank.models import Paper
from testbank.printing.exam import Order
from testbank.printing.question import format_letter
from testbank.question_types import QuestionType

_UNLIKELY = 0.05  # the chance that a random key is warned of, at most


class Lopsidedness(NamedTuple):
    """The letter that most right answers have, the numbers of those questions, and how many have a letter."""

    letter: str
    numbers: list[int]
    questions: int

    def describe(self) -> str:
        """Return words such as "9 of the 10 multiple-choice answers are A"."""
        return f"{len(self.numbers)} of the {self.questions} multiple-choice answers are {self.letter}"


def find_lopsidedness(printed: Sequence[tuple[Content, Order]]) -> Lopsidedness | None:
    """Return the letter that most of one version's right answers have, if chance seldom gives so many."""
    keys, sizes = {}, []
    for number, (content, order) in enumerate(printed, 1):
        shown = [content.choices[index] for index in order.choices] if content.type.picks_choices else []
        right = [place for place, choice in enumerate(shown or content.choices) if choice.correct]
        if content.type is QuestionType.MULTIPLE_CHOICE and right:
            keys[number] = right[0]
            sizes.append(len(content.choices))
    if not keys:
        return None
    [(place, count)] = Counter(keys.values()).most_common(1)
    if 2 * count <= len(keys) or _compute_chance(sizes, count) >= _UNLIKELY:
        return None
    return Lopsidedness(format_letter(place), [n for n, key in keys.items() if key == place], len(keys))


def list_key_warnings(paper: Paper) -> list[str]:
    """Return what to know before handing a paper out, each with the way to mend it."""
    if not paper.forms or not paper.report:
        return []
    sat = list_form_numbers(paper)
    versions = {name: printed for name, printed in load_versions(paper).items() if name[0] in sat}
    warnings = [
        *_warn_of_unsafe_orders(paper, versions),
        *_warn_of_lettered_solutions(paper, versions),
        *_warn_of_lopsided_keys(paper, versions),
    ]
    if day := paper.report.get("reordered"):
        when = date.fromisoformat(day)
        warnings.append(
            f"On {when.day} {when:%B %Y}, this paper's choices were shuffled again, because some had moved "
            "that may need to keep their places. Copies downloaded earlier may not match today's key: "
            "download the paper and its key again."
        )
    return warnings


def _compute_chance(sizes: Sequence[int], count: int) -> float:
    """Return the chance that a random key has some letter at least `count` times, which is over half."""
    chance = 0.0
    for place in range(max(sizes)):
        spread = np.ones(1)
        for size in (size for size in sizes if size > place):
            spread = np.convolve(spread, [1 - 1 / size, 1 / size])
        chance += float(spread[count:].sum())
    return chance


def _warn_of_unsafe_orders(paper: Paper, versions: Versions) -> Iterator[str]:
    if not paper.finalised or not (unsafe := list_unsafe_places(versions)):
        return
    places = []
    for (form, letter), numbers in unsafe.items():
        edition = _name_edition(paper, form, [letter])
        places.append(f"{_name_questions(numbers, len(numbers))}{edition and f' of {edition}'}")
    yield (
        "Shuffling has moved choices that may need to keep their places, so the key may be false for: "
        f"{'; '.join(places)}. This paper is finalised, so it still reprints the same. Check those questions "
        "when you mark, or make a copy, which is shuffled safely."
    )


def _warn_of_lettered_solutions(paper: Paper, versions: Versions) -> Iterator[str]:
    for (form, letter), printed in versions.items():
        if letter != "A":
            continue
        contents = enumerate((item.version.content for item, _ in printed), 1)
        if numbers := [number for number, content in contents if has_stale_letters(content)]:
            edition = _name_edition(paper, form, [letter])
            yield (
                f"The solution or feedback of {_name_questions(numbers, 8)}{edition and f' of {edition}'} "
                "seems to name options by letter. Matches and steps are always shuffled, so those letters "
                "may not be the paper's. Mark by the answer above the solution, or name the options in words."
            )


def _warn_of_lopsided_keys(paper: Paper, versions: Versions) -> Iterator[str]:
    alike: dict[tuple[int, str], list[str]] = {}
    remedies: dict[tuple[int, str], str] = {}
    for (form, letter), printed in versions.items():
        plain = [(item.version.content, order) for item, order in printed]
        if found := find_lopsidedness(plain):
            name = form, found.describe()
            alike.setdefault(name, []).append(letter)
            if name not in remedies:
                remedies[name] = _word_remedy(paper, plain, found, letter)
    for (form, words), letters in alike.items():
        edition = _name_edition(paper, form, letters)
        yield f"The key is lopsided{edition and f' in {edition}'}: {words}. {remedies[form, words]}"


def _word_remedy(
    paper: Paper, printed: Sequence[tuple[Content, Order]], found: Lopsidedness, letter: str
) -> str:
    held = [number for number in found.numbers if not _can_move_key(printed[number - 1][0])]
    lead = "Make a copy, and there " if paper.finalised else ""
    if not paper.shuffle_choices and 2 * len(held) <= found.questions:
        return f"{lead}{'tick' if lead else 'Tick'} “Shuffle the choices” on the Print page."
    named = _name_questions(held or found.numbers, 8) + (
        f" of version {letter}" if paper.versions > 1 else ""
    )
    return (
        f"Shuffling cannot move the answers of {named}. {lead}{'swap' if lead else 'Swap'} some of them, or "
        "reorder their choices in the bank and take the newer versions."
    )


def _can_move_key(content: Content) -> bool:
    decision = decide_order(content)
    return decision.shuffles and not any(content.choices[index].correct for index in decision.held)


def _name_questions(numbers: Sequence[int], most: int) -> str:
    return f"question{'s' * (len(numbers) > 1)} {listed(map(str, numbers), most)}"


def _name_edition(paper: Paper, form: int, letters: Sequence[str]) -> str:
    """Return words such as "form 2, versions A and B", without what the paper has only one of."""
    words = [f"form {form}"] if paper.has_parallel_forms else []
    if paper.versions > 1:
        words.append(f"version{'s' * (len(letters) > 1)} {listed(letters, len(letters))}")
    return ", ".join(words)
