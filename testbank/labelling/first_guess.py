"""Makes a first guess at the Bloom level and the steps, from the wording and the solution's layout."""

import re

from testbank.content import Content
from testbank.labelling.features import FORMULA, READ_CHARACTERS
from testbank.labelling.wording import find_worded_level
from testbank.question_types import QuestionType

_EXAMPLE = re.compile(r"\b(give|find|provide) an example", re.IGNORECASE)
_LISTED = re.compile(r"^ {0,3}(?:\d{1,2}[.)]|[-*] |step \d)", re.MULTILINE | re.IGNORECASE)
_PART = re.compile(r"(?:^|\s)\(?([a-h])[.)]\s")
_SENTENCE_END = re.compile(r"[.!?](?:\s|$)")
_MOST_STEPS = 25


def guess_bloom(content: Content) -> int:
    """Return the highest Bloom level whose wording the question uses or, failing any, one for its type."""
    text = "\n".join([content.text, *(part.text for part in content.parts)])[:READ_CHARACTERS]
    has_formula = bool(FORMULA.search(text))
    if has_formula and content.type.is_written and _EXAMPLE.search(text):  # a thing to construct
        return 6
    # Nobody argues or creates by picking an option or filling a gap.
    highest = 6 if content.type.is_written else 4
    if level := find_worded_level(FORMULA.sub(" x ", text), highest):
        return level
    if content.type is QuestionType.NUMERICAL or has_formula:
        return 3
    return 2 if content.type in (QuestionType.ESSAY, QuestionType.ORDERING) else 1


def guess_steps(content: Content) -> int:
    """Return the number of steps: the items of a listed solution, or else the parts or the working."""
    if listed := len(_LISTED.findall(content.solution)):
        return min(listed, _MOST_STEPS)
    text, solution = content.text[:READ_CHARACTERS], content.solution[:READ_CHARACTERS]
    parts = max(len(set(_PART.findall(FORMULA.sub("x", text)))), len(content.gaps), len(content.parts))
    least = 1 if guess_bloom(content) <= 2 else 2
    is_feedback = least == 1 and not content.type.is_written  # remarks on a fact, and no working
    working = 0 if is_feedback else max(len(_SENTENCE_END.findall(solution)), solution.count("="))
    return min(max(least, parts, min(working, 8)), _MOST_STEPS)
