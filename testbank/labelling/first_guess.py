"""Makes a first guess at the Bloom level and the steps, from English wording and the solution's layout."""

import re

from testbank.content import Content
from testbank.labelling.features import FORMULA, READ_CHARACTERS
from testbank.question_types import QuestionType

# The highest level whose wording occurs is taken.
_WORDING = {
    6: r"design (an?|your)|devise|invent|compose an?|propose|formulate|construct an?|create an?|make up"
    r"|(give|find) an example",
    5: r"prove|disprove|justify|critique|criticise|assess|defend|judge|argue|to what extent|do you agree"
    r"|evaluate (the|this) (claim|argument|evidence)",
    4: r"analy[sz]e|compare|contrast|distinguish|deduce|derive|infer|show that|explain why"
    r"|determine whether|find the (error|mistake)",
    3: r"solve|calculate|compute|evaluate|simplify|find|determine|differentiate|integrate|factor(ise|ize)?"
    r"|convert|apply|use|estimate|sketch|graph|multiply|divide|add|subtract|how (many|much|long|far|fast)",
    2: r"explain|describe|summari[sz]e|interpret|classify|translate|paraphrase|illustrate|why"
    r"|in your own words",
    1: r"define|state|list|name|recall|identify|label|who|true or false|is called|known as|stands? for",
}
_LEVELS = {level: re.compile(rf"\b({words})\b") for level, words in _WORDING.items()}
_LISTED = re.compile(r"^ {0,3}(?:\d{1,2}[.)]|[-*] |step \d)", re.MULTILINE | re.IGNORECASE)
_PART = re.compile(r"(?:^|\s)\(?([a-h])[.)]\s")
_SENTENCE_END = re.compile(r"[.!?](?:\s|$)")
_MOST_STEPS = 25


def guess_bloom(content: Content) -> int:
    """Return the highest Bloom level whose wording the question uses or, failing any, one for its type."""
    text = content.text[:READ_CHARACTERS]
    prose = FORMULA.sub(" ", text).casefold()
    if level := next((level for level, wording in _LEVELS.items() if wording.search(prose)), None):
        return level
    if content.type is QuestionType.NUMERICAL or FORMULA.search(text):
        return 3
    return 2 if content.type in (QuestionType.ESSAY, QuestionType.ORDERING) else 1


def guess_steps(content: Content) -> int:
    """Return the number of steps: the items of a listed solution, or else the parts or the working."""
    if listed := len(_LISTED.findall(content.solution)):
        return min(listed, _MOST_STEPS)
    text, solution = content.text[:READ_CHARACTERS], content.solution[:READ_CHARACTERS]
    parts = max(len(set(_PART.findall(FORMULA.sub("x", text)))), len(content.gaps))
    working = max(len(_SENTENCE_END.findall(solution)), solution.count("="))
    least = 1 if guess_bloom(content) <= 2 else 2
    return min(max(least, parts, min(working, 8)), _MOST_STEPS)
