"""Reads Moodle's embedded answers, such as {1:MULTICHOICE:=right~wrong}."""

import html
import re
from collections.abc import Callable

from testbank.content import Content, Gap
from testbank.errors import Invalid
from testbank.formats.common import weighted_answers
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.weighted_answers import WeightedAnswer
from testbank.question_types import QuestionType

OPENING = re.compile(
    r"\{(\d{0,4}(?:\.\d{1,7})?):(SHORTANSWER(?:_C)?|SAC?|MWC?|NUMERICAL|NM|REGEXP(?:_C)?|RXC?"
    r"|MULTI(?:CHOICE|RESPONSE)(?:_[VHS]{1,2})?|M[CR][VH]?S?)(?::|(?=\}))"
)
# Escapes, character references and short formulas hold no syntax.
TOKEN = re.compile(
    r"\\\((?:(?!\\[()]|~[=%]).){1,500}\\\)|\$\$(?:(?!~[=%])[^$]){1,500}\$\$|\\.|&(?:amp;)?#|[{}~#]"
)
WEIGHT = re.compile(r"\s*(?:(=)|%(-?[\d.,]{1,20})%)")
MOST_GAPS = 999


def read_cloze(text: str, convert: Callable[[str], str], converter: Converter) -> tuple[Content, float]:
    """Return the question in a text with embedded answers, and the sum of its gaps' marks."""
    pieces: list[str] = []
    gaps: list[Gap] = []
    remarks, marks, position = [], 0.0, 0
    while opening := OPENING.search(text, position):
        number = len(gaps) + 1
        if number > MOST_GAPS:
            raise Invalid(f"The question has more than {MOST_GAPS} gaps.")
        pieces += [text[position : opening.start()], f"[[{number}]]"]
        try:
            parts, position = _split_gap(text, opening.end())
            gap, answers = _read_gap(opening[2], parts, converter)
        except Invalid as error:
            raise Invalid(f"Gap {number}: {error}") from None
        gaps.append(gap)
        remarks.append(weighted_answers.describe_feedback(answers, f"Gap {number}. "))
        marks += float(opening[1] or 1)
    if not gaps:
        raise Invalid("This cloze question has no gaps, such as {1:SHORTANSWER:=answer}, in its text.")
    text = convert("".join([*pieces, text[position:]]))
    return Content(text, QuestionType.CLOZE, gaps=tuple(gaps), solution=join_paragraphs(*remarks)), marks


def _split_gap(text: str, start: int) -> tuple[list[list[str]], int]:
    """Return each answer with its feedback, if any, and where the gap ends."""
    parts: list[list[str]] = [[]]
    depth = 0
    for token in TOKEN.finditer(text, start):
        sign = token[0]
        if sign == "{" and text[token.start() - 1] not in " :=~%":
            depth += 1  # LaTeX without delimiters, as in x^{2}
        elif depth and sign in ("}", "\\}"):
            depth -= 1
        elif sign in ("}", "~") or (sign == "#" and not parts[-1]):
            parts[-1].append(text[start : token.start()])
            start = token.end()
            if sign == "}":
                return parts, start
            if sign == "~":
                parts.append([])
    raise Invalid("Its closing brace is missing.")


def _unescape(text: str) -> str:
    if text.count("\\{") != text.count("\\}") or "\\(" not in text:
        text = text.replace("\\}", "}")
    return re.sub(r'\\([#~/"])', r"\1", text).strip()


def _read_gap(kind: str, parts: list[list[str]], converter: Converter) -> tuple[Gap, list[WeightedAnswer]]:
    several = kind.startswith(("MULTIRESPONSE", "MR"))
    offered = several or kind.startswith(("MULTICHOICE", "MC"))
    answers = []
    for raw, *feedback in parts:
        mark = WEIGHT.match(raw)
        weight = 0.0 if not mark else 100.0 if mark[1] else weighted_answers.parse_weight(mark[2])
        text, tolerance = html.unescape(_unescape(raw[mark.end() if mark else 0 :])).strip(), ""
        if not text:
            continue
        if kind.startswith("N"):
            text, tolerance = weighted_answers.parse_numerical(text)
        elif offered:
            text = converter.from_html_or_plain(text)
        else:
            text = converter.from_plain(weighted_answers.strip_wildcards(text, converter.warnings))
        answers.append(
            WeightedAnswer(
                text, weight, converter.from_html_or_plain(_unescape("".join(feedback))), tolerance
            )
        )
    if offered and len(answers) < 2:
        raise Invalid("It needs at least two choices.")
    right = [each for each in answers if each.text and (each.weight > 0 if several else each.weight >= 99)]
    if not right:
        raise Invalid("None of its answers earns full marks.")
    if kind.startswith("R"):
        converter.warnings.append("A gap's answer is a regular expression. Write it out for the key.")
    if several:
        converter.warnings.append("A gap asked for all of its right options. Say so in the text.")
        answers = [WeightedAnswer(each.text, 0, each.feedback) for each in answers]
    options = tuple(answer.text for answer in answers) if offered else ()
    return Gap(tuple(answer.text for answer in right), options, right[0].tolerance), answers
