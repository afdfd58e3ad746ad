"""The decision on one question's order."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from testbank.choice_order.catch_alls import (
    count_odd_endings,
    is_built_from_others,
    is_catch_all,
    points_at_neighbours,
)
from testbank.choice_order.references import References
from testbank.choice_order.solutions import find_entries
from testbank.content import TYPES, Content
from testbank.question_types import KeyKind

_SHUFFLED = "The choices are shuffled."
_SWITCHED_OFF = "Shuffling is switched off for this question."


@dataclass(frozen=True)
class Decision:
    """What shuffling may do to one question's options, or to those of one gap.

    Attributes:
        size: How many options there are. A matching question's are its distinct right sides.
        places: The index of the option at each place that shuffling must leave alone. Place 0 is A.
        reason: A plain sentence for the instructor.
        solution_follows: Whether the solution has an entry for each choice, which `follow_order` moves.
        gaps: The decision on each gap of a cloze question.
    """

    size: int = 0
    places: Mapping[int, int] = field(default_factory=dict)
    reason: str = ""
    solution_follows: bool = False
    gaps: tuple["Decision", ...] = ()

    @property
    def held(self) -> frozenset[int]:
        """The indexes of the options that keep their place in every version."""
        return frozenset(self.places.values())

    @property
    def shuffles(self) -> bool:
        """Whether anything can move on paper."""
        return self.size - len(self.places) > 1 or any(gap.shuffles for gap in self.gaps)

    @property
    def site_may_shuffle(self) -> bool:
        """Whether Moodle or Canvas may shuffle. They can neither hold one choice nor reorder a solution."""
        return not (self.places or self.solution_follows) and all(gap.site_may_shuffle for gap in self.gaps)


@dataclass(frozen=True)
class _Options:
    """A list of options with what is said about them. `notes` has each text by the name of its place."""

    texts: Sequence[str]
    right: Sequence[bool]
    stem: str
    notes: Sequence[tuple[str, str]] = ()
    fixed: frozenset[int] = frozenset()


def decide_order(content: Content) -> Decision:
    """Decide which of a question's options may move."""
    match content.type.key_kind if content.type in TYPES else KeyKind.ANSWER:
        case KeyKind.CORRECT_CHOICES:
            return _decide_choices(content)
        case KeyKind.MATCHES:
            return _decide_matches(content)
        case KeyKind.GAPS:
            return _decide_gaps(content)
        case KeyKind.ORDER:
            reason = "The steps are always shuffled, because their order is the answer."
            return Decision(len(content.choices), reason=reason)
    return Decision(len(content.choices), reason="There are no choices to shuffle.")


def follow_order(content: Content, order: Sequence[int]) -> str:
    """Return the solution in step with an order of the choices' indexes. An empty order is as written."""
    is_whole = content.type in TYPES and sorted(order) == list(range(len(content.choices)))
    entries = find_entries(content) if is_whole else None
    return entries.reorder(content.solution, order) if entries and entries.is_sure else content.solution


def has_stale_letters(content: Content) -> bool:
    """Tell whether a solution or feedback names by letter the steps or matches that must be shuffled.

    Holding them as written would show the answer, so all that can be done is to warn.
    """
    kind = content.type.key_kind if content.type in TYPES else KeyKind.ANSWER
    if kind is KeyKind.MATCHES and _shows_answer(content):
        texts = _list_matches(content)
    elif kind is KeyKind.ORDER:
        texts = [choice.text for choice in content.choices]
    else:
        return False
    references = References("\n\n".join([_join_stem(content), *(one.text for one in content.choices)]), texts)
    return any(map(references.has_letters, (content.solution, *(one.feedback for one in content.choices))))


def _list_matches(content: Content) -> list[str]:
    pairs_first = sorted(content.choices, key=lambda choice: not choice.text)
    return list(dict.fromkeys(choice.match for choice in pairs_first))


def _shows_answer(content: Content) -> bool:
    """Tell whether each match, as written, stands beside its own item."""
    answer = [choice.match for choice in content.choices if choice.text]
    return answer == _list_matches(content)[: len(answer)]


def _decide_choices(content: Content) -> Decision:
    choices, entries = content.choices, find_entries(content)
    notes = [("The solution", entries.rest if entries else content.solution)]
    notes += [("The feedback", choice.feedback) for choice in choices]
    if not any(choice.correct for choice in choices):
        notes.append(("The answer", content.answer))
    fixed = frozenset(index for index, choice in enumerate(choices) if choice.fixed)
    texts, right = [choice.text for choice in choices], [choice.correct for choice in choices]
    decision = _decide(_Options(texts, right, _join_stem(content), notes, fixed), content.shuffle)
    if not entries or not decision.shuffles:
        return decision
    if entries.is_sure:
        return replace(
            decision, solution_follows=True, reason=f"{decision.reason} The solution follows them."
        )
    cause = "the solution may go through them in turn"
    return decision if content.shuffle else _hold_all(len(choices), cause)


def _decide_matches(content: Content) -> Decision:
    """Decide on the right sides. As written, they would stand beside their items and show the answer."""
    texts, shows_answer = _list_matches(content), _shows_answer(content)
    fixed = frozenset(texts.index(choice.match) for choice in content.choices if choice.fixed)
    # Any match can be right, but their shapes differ as their items do, so an odd one is no evidence.
    options = _Options(texts, [False] * len(texts), _join_stem(content), fixed=fixed)
    decision = _decide(options, content.shuffle or None, by_shape=False)
    if content.shuffle is False and shows_answer and decision.shuffles:
        free = sorted(set(range(len(texts))) - decision.held, key=lambda index: texts[index].casefold())
        free = [*free[1:], free[0]] if free == sorted(free) else free
        rest = iter(free)
        places = {n: decision.places[n] if n in decision.places else next(rest) for n in range(len(texts))}
        reason = "The matches stand in one order in every version. As written, they would show the answer."
        return Decision(len(texts), places, reason)
    if shows_answer:
        return decision
    notes = [("The solution", content.solution), *(("The feedback", one.feedback) for one in content.choices)]
    return _decide(replace(options, notes=notes), content.shuffle, by_shape=False)


def _decide_gaps(content: Content) -> Decision:
    stem, notes = _join_stem(content), [("The solution", content.solution)]
    gaps = tuple(
        _decide(
            _Options(gap.options, [one in gap.answers for one in gap.options], stem, notes), content.shuffle
        )
        for gap in content.gaps
    )
    reason = "The gaps' options are shuffled." if any(gap.size for gap in gaps) else "No gap has options."
    if held := [f"Gap {number}: {gap.reason}" for number, gap in enumerate(gaps, 1) if gap.places]:
        reason = _SWITCHED_OFF if content.shuffle is False else " ".join(held)
    return Decision(reason=reason, gaps=gaps)


def _decide(options: _Options, shuffle: bool | None, *, by_shape: bool = True) -> Decision:
    """Decide on one list of options: by the author's word, or else by their wording."""
    texts, size = options.texts, len(options.texts)
    if shuffle is False:
        return Decision(size, {index: index for index in range(size)}, _SWITCHED_OFF)
    causes = {index: f"{_quote(texts[index])} is marked to keep its place" for index in sorted(options.fixed)}
    if shuffle or size < 2:
        return _hold_some(size, causes, [], texts)
    references = References(options.stem, texts)
    if references.are_own_letters():
        return _hold_all(size, "they are letters themselves")
    for index, text in enumerate(texts):
        if references.names_others(index) or points_at_neighbours(texts, index):
            return _hold_all(size, f"{_quote(text)} refers to other choices")
    named = [("The question", references.find_in_stem(options.stem))]
    named += [(name, references.find_in_note(text)) for name, text in options.notes if text]
    for name, indexes in named:
        causes |= dict.fromkeys(indexes - causes.keys(), f"{name.lower()} names a choice by letter or place")
    last = [index for index, text in enumerate(texts) if size > 2 and is_catch_all(text)]
    for index in last:
        # It goes last only from the top, where it has nothing to sum up. Else it would come to cover more.
        if index > 1:
            cause = f"{_quote(texts[index])} refers to the choices above it"
            causes |= dict.fromkeys(set(range(index, size)) - causes.keys(), cause)
    if size > 2 and by_shape and not last:
        odd = range(size - count_odd_endings(options.stem, texts), size)
        cause = f"{_quote(texts[-1])} may refer to the others"
        # If it means "the first two", moving any choice could make it wrong.
        if any(options.right[index] for index in odd) or (odd and sum(options.right) != 1):
            return _hold_all(size, cause)
        causes |= dict.fromkeys(odd or ([size - 1] if is_built_from_others(texts) else []), cause)
    return _hold_some(size, causes, last, texts)


def _hold_all(size: int, cause: str) -> Decision:
    return Decision(size, {index: index for index in range(size)}, f"The choices keep their order: {cause}.")


def _hold_some(size: int, causes: dict[int, str], last: list[int], texts: Sequence[str]) -> Decision:
    """Keep the options that have a cause in their places, and give those in `last` the last of the others."""
    free = [index for index in range(size) if index not in causes]
    last = [index for index in last if index in free]
    places = {index: index for index in causes} | dict(zip(free[len(free) - len(last) :], last, strict=True))
    said = list(dict.fromkeys([*causes.values(), *(f"{_quote(texts[index])} comes last" for index in last)]))
    if not said:
        return Decision(size, reason=_SHUFFLED)
    opening = "Only some choices are shuffled" if size - len(places) > 1 else "The choices keep their order"
    return Decision(size, places, f"{opening}: {'; '.join(said[:3])}.")


def _join_stem(content: Content) -> str:
    return f"{content.passage.text}\n\n{content.text}" if content.passage else content.text


def _quote(text: str) -> str:
    plain = " ".join(text.split())
    return f"“{plain if len(plain) <= 50 else plain[:49] + '…'}”"
