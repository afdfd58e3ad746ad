"""Finds a list of answers that stands apart from its questions."""

import re
from collections.abc import Sequence

from testbank.formats.numbered.lines import Line
from testbank.formats.numbered.signs import number_of

_HEADING = re.compile(
    r"(?:[^?.]{0,60}?[-–—:] ?|(?:[\w-]+ ){0,4}(?=answer key))?[-=*_ ]*+"
    r"(?:answer ?(?:keys?|sheet|section)|(?:correct |model )?answers|keys?|solutions|mark(?:ing)? scheme|参考答案)"
    r"(?: (?:and|with|&) \w+| (?:to|for) [^:]{1,60}| ?\([^)]{1,40}\))?[-=*_ ]*+(?:[:：.]|$)",
    re.IGNORECASE,
)
_LETTERS = r"(?:true|false|[a-ht](?: ?[,&] ?[a-h]\b){0,7})\b"
_SHORT = re.compile(rf"(?:q(?:uestion)? ?)?(\d{{1,6}}+)[\s.):=–-]{{0,6}}+\(?({_LETTERS})\)?[\s,;.|]*+", re.I)
_IN_A_ROW = re.compile(r"(?:\s{2}|\t|[,;] )(?=(\d{1,6})[.)] )")


def short_answers(line: Line) -> list[tuple[int, Line]]:
    """The answers of a line that is nothing but "1. B  2. C"."""
    answers, place = [], 0
    while found := _SHORT.match(line.text, place):
        answers.append((int(found[1]), line.cut(*found.span(2))))
        place = found.end()
    return answers if place == len(line.text) and not line.code else []


def answers_on(line: Line) -> list[tuple[int, Line]]:
    if short := short_answers(line):
        return short
    if not (number := number_of(line)):
        return []
    answers, value, start = [], number.value, number.end
    for gap in _IN_A_ROW.finditer(line.text, start):
        if int(gap[1]) == value + 1:
            answers.append((value, line.cut(start, gap.start())))
            value, start = value + 1, gap.end() + len(gap[1]) + 1
    return [*answers, (value, line.cut(start))]


def key_start(lines: Sequence[Line], place: int) -> Line | None:
    """If a key starts at this line, what the line holds besides a heading."""
    line = lines[place]
    if line.code:
        return None
    following = lines[place + 1 : place + 4]
    if heading := _HEADING.match(line.text):
        rest = line.cut(heading.end())
        if rest.text:
            return rest if len(answers_on(rest)) > 1 else None
        for later in following:
            if answers_on(later):
                return rest
            if len(later.text) > 60 or re.match(r"\W{0,2}[A-Za-z][.)]", later.text):
                break
        return None
    short = short_answers(line)
    if short and short[0][0] == 1 and (line.spaced or not line.wraps):
        more = short[1:] or (short_answers(following[0]) if following else [])
        return line if more and more[0][0] > 1 else None
    return None
