"""English wording that tells what kind of answer a question wants."""

import re

_DISCUSS = r"explain|discuss|describe|prove|show|define|compare|justify|sketch|draw|outline|derive|write"
_WORK = r"find|calculate|compute|solve|simplify|determine|state|give|list|name|evaluate|integrate"
TASK = re.compile(
    rf"(?:{_DISCUSS}|{_WORK}|differentiate|hence|estimate|identify|suggest|what|why|how)\b", re.IGNORECASE
)
ESSAY = re.compile(rf"(?:^|[.?] )(?:briefly )?(?:{_DISCUSS})\b", re.IGNORECASE)
EACH = re.compile(
    rf"\b(?:{_DISCUSS}|{_WORK}|differentiate|answer|factor\w*|convert)\b[^.?]{{0,60}}\b"
    r"(?:each\b|these\b|following(?:[:.]|$| \w+s\b))",
    re.I,
)
PICKS = re.compile(r"\b(?:which|choose|select|circle|best|except|should|first|next)\b", re.IGNORECASE)
SEVERAL = re.compile(r"\ball that apply|\b(?:select|choose|check|mark) (?:all|two|three)\b", re.IGNORECASE)
_TRUE_OR_FALSE = (
    r"[(\[]?\b(?P<true>true|t(?= ?/)|(?-i:T(?=\s++F\s++[A-Z])))"
    r"\s{0,9}(?:/|or|\s)\s{0,9}(?P<false>false|f)\b[)\]]?[.:?]?"
)
ASKS_TRUTH = (re.compile(f"^{_TRUE_OR_FALSE}", re.I), re.compile(f"{_TRUE_OR_FALSE}$", re.I))
