"""Builds questions from the XML items of QTI, in any version, and of Blackboard pools."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal

from testbank.content import Choice, Content
from testbank.formats.common.texts import drop_repeats, join_paragraphs
from testbank.question_types import QuestionType

NO_KEY = "No answer scores in the file, so the question has no key."
PARTIAL_CREDIT = "Answers that earn only part of the points are not in the key."
FILE_UPLOAD = "This asked for a file to be uploaded. It is now an essay."
CALCULATED = "Its numbers and its answer are calculated afresh for each student, so it has no fixed text."
GRAPHICAL = "It is answered by pointing at or drawing on a picture, which a printed question cannot hold."
_NUMBER = re.compile(r"[+-]?(?:\d{1,40}(?:\.\d{0,40})?|\.\d{1,40})(?:[eE][+-]?\d{1,2})?")


class UnreadableItem(Exception):
    """One item cannot be imported, for the reason given."""


def parse_number(text: str | None) -> Decimal | None:
    """Return the number in the text, or None if it is not one."""
    text = (text or "").strip()
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def format_number(value: Decimal) -> str:
    """Return the number with no exponent and no trailing zeros."""
    return f"{value.normalize():f}"


def fill_choice_text(text: str, ident: str) -> str:
    """Return a choice's text. WebCT leaves True and False blank, and gives the word as the identifier."""
    return text or (ident.title() if ident.lower() in ("true", "false") else "")


def build_choice_question(
    text: str, choices: Sequence[Choice], several: bool, may_be_true_false: bool, in_order: bool = False
) -> Content:
    """Return a multiple choice, multiple answer or true-or-false question.

    Unused choices, which editors leave blank, are dropped. `in_order` is the file's "do not shuffle".
    """
    shuffle = False if in_order else None
    choices = [choice for choice in choices if choice.text or choice.correct]
    right = [choice.text for choice in choices if choice.correct]
    if several or len(right) > 1:
        return Content(text, QuestionType.MULTIPLE_ANSWER, tuple(choices), shuffle=shuffle)
    if may_be_true_false and sorted(choice.text.lower() for choice in choices) == ["false", "true"]:
        feedback = (f"{choice.text.title()}: {choice.feedback}" for choice in choices if choice.feedback)
        return Content(
            text, QuestionType.TRUE_FALSE, answer="".join(right).title(), solution=join_paragraphs(*feedback)
        )
    return Content(text, QuestionType.MULTIPLE_CHOICE, tuple(choices), shuffle=shuffle)


def build_matching_question(text: str, pairs: Iterable[tuple[str, str]], offered: Iterable[str]) -> Content:
    """Return a matching question. Whatever is offered and matches nothing is a spare option."""
    choices = [Choice(left, match=right) for left, right in pairs if left or right]
    if unmatched := [choice.text for choice in choices if not choice.match]:
        raise UnreadableItem(f"The file does not say what matches “{unmatched[0][:80]}”.")
    used = {choice.match for choice in choices}
    spares = [Choice("", match=option) for option in drop_repeats(offered) if option not in used]
    return Content(text, QuestionType.MATCHING, (*choices, *spares))


def warn_of_missing_key(content: Content) -> list[str]:
    """Return warnings for a question, or for each gap, that has no key."""
    keyed = (
        content.answer
        or content.parts
        or content.type
        in (
            QuestionType.ESSAY,
            QuestionType.MATCHING,
            QuestionType.ORDERING,
        )
    )
    if keyed or any(choice.correct for choice in content.choices):
        return []
    if content.gaps:
        return [f"No answer scores for gap {n}." for n, gap in enumerate(content.gaps, 1) if not gap.answers]
    return [NO_KEY]
