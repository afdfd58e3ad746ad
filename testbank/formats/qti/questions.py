"""What the QTI versions share in turning an item into a question."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from testbank.content import Choice, Content

NO_KEY = "No answer scores in the file, so the question has no key."
PARTIAL_CREDIT = "Answers that earn only part of the points are not in the key."
FILE_UPLOAD = "This asked for a file to be uploaded. It is now an essay."
CALCULATED = "Its numbers and its answer are calculated afresh for each student, so it has no fixed text."
GRAPHICAL = "It is answered by pointing at or drawing on a picture, which a printed question cannot hold."
_NUMBER = re.compile(r"[+-]?(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,2})?")


class Unreadable(Exception):
    """One item cannot be imported, for the reason given."""


def number(text: str | None) -> Decimal | None:
    text = (text or "").strip()
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def digits(value: Decimal) -> str:
    return f"{value.normalize():f}"


def distinct(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, texts)))


def paragraphs(texts: Iterable[str]) -> str:
    return "\n\n".join(filter(None, texts))


def choice_text(text: str, ident: str) -> str:
    """WebCT leaves the words of true and false to the choices' names."""
    return text or (ident.title() if ident.lower() in ("true", "false") else "")


def choice_question(text: str, choices: Sequence[Choice], several: bool, may_be_true_false: bool) -> Content:
    """Editors leave unused choices blank; those are dropped."""
    choices = [choice for choice in choices if choice.text or choice.correct]
    right = [choice.text for choice in choices if choice.correct]
    if several or len(right) > 1:
        return Content(text, "multiple_answer", tuple(choices))
    if may_be_true_false and sorted(choice.text.lower() for choice in choices) == ["false", "true"]:
        feedback = (f"{choice.text.title()}: {choice.feedback}" for choice in choices if choice.feedback)
        return Content(text, "true_false", answer="".join(right).title(), solution=paragraphs(feedback))
    return Content(text, "multiple_choice", tuple(choices))


def matching_question(text: str, pairs: Iterable[tuple[str, str]], offered: Iterable[str]) -> Content:
    """Whatever is offered and matches nothing is a spare option."""
    choices = [Choice(left, match=right) for left, right in pairs if left or right]
    if unmatched := [choice.text for choice in choices if not choice.match]:
        raise Unreadable(f"The file does not say what matches “{unmatched[0][:80]}”.")
    used = {choice.match for choice in choices}
    spares = [Choice("", match=option) for option in distinct(offered) if option not in used]
    return Content(text, "matching", (*choices, *spares))


def key_warnings(content: Content) -> list[str]:
    keyed = content.answer or content.type in ("essay", "matching", "ordering")
    if keyed or any(choice.correct for choice in content.choices):
        return []
    if content.gaps:
        return [f"No answer scores for gap {n}." for n, gap in enumerate(content.gaps, 1) if not gap.answers]
    return [NO_KEY]
