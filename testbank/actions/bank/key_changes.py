"""Saying in plain words how a question's key differs between two of its versions."""

import re
from collections.abc import Iterator, Sequence
from string import ascii_lowercase
from typing import assert_never

from rapidfuzz.distance import OSA

from testbank.content import Content, Gap, Part
from testbank.question_types import KeyKind

_LONGEST_QUOTE = 120
_SHORTEST_TYPO = 4  # in a shorter word, every letter counts
_LONGEST_SYMBOL = 2  # and in one as short as Mm or mm, so does a capital
_FIRST_IDEOGRAPH = "\u2e80"  # from here on, one character can be a whole word
_IMAGE = re.compile(r"!\[([^\]\n]*)\]\(([^)\s]*)\)")
_TOKEN = re.compile(r"\$\$?(?P<tex>[^$]+)\$\$?|`[^`]+`|[^\W\d_]+|\d+(?:[.,]\d+)*|\.\d+|\S")
_EMPHASIS = re.compile(r"(?<![\w*])(\*\*?)(?=\w)([^*\n]+)\1(?![\w*])")
_PAUSE = re.compile(r"(?<=[^\W\d_]{2})[,;.](?=\s)|\.$")


def describe_key_change(old: Content, new: Content) -> str:
    """Return a sentence or two that say what was right before and what is now, or "" if the key is the same.

    Reordering the choices or mending a typo changes no key. Choices are named by their text, since their
    letters differ from one shuffled version to the next.
    """
    if old.parts or new.parts:
        whole = _compare_answers("The answer", _list_answers(old), _list_answers(new))
        return " ".join(filter(None, (whole, *_compare_parts(old.parts, new.parts))))
    if old.type.key_kind is not new.type.key_kind:
        return _compare_answers("The answer", _list_answers(old), _list_answers(new))
    match new.type.key_kind:
        case KeyKind.CORRECT_CHOICES:
            return _compare_choices(old, new)
        case KeyKind.ANSWER:
            return _compare_answers("The answer", _list_answers(old), _list_answers(new))
        case KeyKind.MATCHES:
            return " ".join(filter(None, _compare_matches(old, new)))
        case KeyKind.ORDER:
            return _compare_orders(_list_texts(old), _list_texts(new))
        case KeyKind.GAPS:
            return " ".join(filter(None, _compare_gaps(old.gaps, new.gaps)))
        case unknown:
            assert_never(unknown)


def _compare_choices(old: Content, new: Content) -> str:
    places = _pair_texts(_list_texts(old), _list_texts(new))
    was = {places.get(place) for place, choice in enumerate(old.choices) if choice.correct}
    if was == {place for place, choice in enumerate(new.choices) if choice.correct}:
        return ""
    before, after = _list_answers(old), _list_answers(new)
    if not before:
        return f"No choice was marked right; now {_quote_all(after, ' and ')} {_pick_verb(after)}."
    subject = "The right choice was" if len(before) == 1 else "The right choices were"
    now = f"{'it is' if len(after) == 1 else 'they are'} {_quote_all(after, ' and ')}" if after else "none is"
    return f"{subject} {_quote_all(before, ' and ')}; now {now}."


def _compare_answers(subject: str, before: Sequence[str], after: Sequence[str]) -> str:
    """Compare two lists of accepted answers, in any order."""
    if len(before) == len(after) == len(_pair_texts(before, after, written=True)):
        return ""
    was, now = _quote_all(before, " or "), _quote_all(after, " or ")
    if was == now:
        return f"{subject} that begins {now} has changed."
    return f"{subject} was {was or 'not given'}; now it is {now or 'not given'}."


def _compare_matches(old: Content, new: Content) -> Iterator[str]:
    before, after = ([choice for choice in each.choices if choice.text] for each in (old, new))
    places = _pair_texts([choice.text for choice in before], [choice.text for choice in after])
    old_matches, new_matches = (list(dict.fromkeys(c.match for c in each.choices)) for each in (old, new))
    matches = _pair_texts(old_matches, new_matches)
    for place, choice in enumerate(before):
        if place not in places:
            yield f"{_quote(choice.text)} went with {_quote(choice.match)}; now that item is gone."
        elif matches.get(old_matches.index(choice.match)) != new_matches.index(after[places[place]].match):
            now = _quote(after[places[place]].match)
            yield f"{_quote(choice.text)} went with {_quote(choice.match)}; now it goes with {now}."


def _compare_orders(before: Sequence[str], after: Sequence[str]) -> str:
    places = _pair_texts(before, after)
    if [places.get(place) for place in range(len(before))] == list(range(len(after))):
        return ""
    return f"The right order was {_quote_all(before, ', ')}; now it is {_quote_all(after, ', ')}."


def _compare_gaps(old: Sequence[Gap], new: Sequence[Gap]) -> Iterator[str]:
    for place in range(max(len(old), len(new))):
        before, after = (
            [_add_tolerance(text, gap.tolerance) for gap in gaps[place : place + 1] for text in gap.answers]
            for gaps in (old, new)
        )
        yield _compare_answers(f"The answer to gap {place + 1}", before, after)


def _compare_parts(old: Sequence[Part], new: Sequence[Part]) -> Iterator[str]:
    """Compare each old part with the new one that asks the same, or else with the one in its place."""
    places = _pair_texts([part.text for part in old], [part.text for part in new])
    for place, (letter, part) in enumerate(zip(ascii_lowercase, old, strict=False)):
        now = places.get(place, place if place < len(new) and place not in places.values() else None)
        if now is not None:
            before, after = ([each.answer] if each.answer else [] for each in (part, new[now]))
            yield _compare_answers(f"The answer to part ({letter})", before, after)


def _list_texts(content: Content) -> list[str]:
    return [choice.text for choice in content.choices]


def _list_answers(content: Content) -> list[str]:
    """Return the key as texts, whatever the type."""
    match content.type.key_kind:
        case KeyKind.CORRECT_CHOICES:
            return [choice.text for choice in content.choices if choice.correct]
        case KeyKind.ANSWER:
            accepted = filter(None, (content.answer, *content.alternatives))
            return [_add_tolerance(text, content.tolerance) for text in accepted]
        case KeyKind.MATCHES:
            return ["; ".join(f"{each.text} → {each.match}" for each in content.choices if each.text)]
        case KeyKind.ORDER:
            return [", ".join(_list_texts(content))]
        case KeyKind.GAPS:
            return ["; ".join(" or ".join(gap.answers) for gap in content.gaps)]
        case unknown:
            assert_never(unknown)


def _add_tolerance(answer: str, tolerance: str) -> str:
    return f"{answer} ± {tolerance}" if tolerance else answer


def _pair_texts(old: Sequence[str], new: Sequence[str], written: bool = False) -> dict[int, int]:
    """Return the new place of each old text that is still there, by its old place.

    Equal texts are paired first, so that a tick moved to a choice which is spelt much alike is no typo.
    """
    places: dict[int, int] = {}
    old_words, new_words = [*map(_split_words, old)], [*map(_split_words, new)]
    free = list(range(len(new)))
    for exact in (True, False):
        for place, words in enumerate(old_words):
            for other in () if place in places else free:
                if old[place] == new[other] if exact else _is_respelt(words, new_words[other], written):
                    places[place] = other
                    free.remove(other)
                    break
    return places


def _split_words(text: str) -> list[str]:
    """Return the words, numbers, signs and formulas. A formula or an image ends in $, and is no word."""
    plain = _EMPHASIS.sub(r"\2", _IMAGE.sub(r"$\2$", text.strip()))
    words = []
    for token in _TOKEN.finditer(_PAUSE.sub("", plain)):
        tex = "".join((token["tex"] or "").split())
        words.append(tex if tex.replace(".", "").isdigit() else f"{tex}$" if tex else token[0])
    return words


def _is_respelt(old: Sequence[str], new: Sequence[str], written: bool) -> bool:
    return len(old) == len(new) and all(
        one == other or _is_typo(one, other, written) for one, other in zip(old, new, strict=True)
    )


def _is_typo(old: str, new: str, written: bool) -> bool:
    """Tell whether two words differ by one slip, after the first letter: "atypical" is not "typical".

    In an answer that a student writes, a replaced letter is no slip either: "alkene" is not "alkane".
    """
    old, new = old[0].lower() + old[1:], new[0].lower() + new[1:]
    both = old + new
    if not both.isalpha() or both != both.lower() or max(both) >= _FIRST_IDEOGRAPH:
        return False
    if old == new or max(len(old), len(new)) < _SHORTEST_TYPO:
        return old == new and len(old) > _LONGEST_SYMBOL
    replaced = len(old) == len(new) and sorted(old) != sorted(new)
    return old[0] == new[0] and OSA.distance(old, new) == 1 and not (written and replaced)


def _pick_verb(subjects: Sequence[str]) -> str:
    return "is" if len(subjects) == 1 else "are"


def _quote_all(texts: Sequence[str], joint: str) -> str:
    return joint.join(map(_quote, texts))


def _quote(text: str) -> str:
    line = " ".join(_IMAGE.sub(lambda image: f"[{image[1] or 'a picture'}]", text).split())
    return f"“{line}”" if len(line) <= _LONGEST_QUOTE else f"“{line[:_LONGEST_QUOTE].rstrip()}…”"
