"""Splitting a line of a syllabus into its indent, its marker and its title, by form and not by language."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

_CHINESE = "〇零一二三四五六七八九十百"
_SPELLED = "one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve|(?:thir|four|fif|six|seven)teen"
_WORD = r"[^\s\d.,:;()]+"
_DOTTED = r"(?:\d{1,3}|[A-Z](?=\.\d))(?:[.．]\d{1,3})+"
_ORDINAL = rf"{_DOTTED}|\d{{1,3}}(?:\s?[-–&/]\s?\d{{1,3}})?|[IVX]+\b|[A-Z]\b|(?i:{_SPELLED})\b"
_STOP = r"\s*(?P<stop>[:：.)、|–—]|-(?=\s)|$)"

BULLET = re.compile(r"(?:[-*+–—o](?=\s)|[•◦▪▫‣·・●○■□§➢►\uf0a7\uf0b7])\s*")
_HASHES = re.compile(r"(#{1,6})\s+")
_BOLD = re.compile(r"(?<!\S)(\*\*|__)(\S.{0,250}?)\1(?!\w)")  # not the powers in x**2 + y**2
_PAGE_NUMBER = re.compile(r"(?:\t| ?[.…·](?: ?[.…·]){2,80} ?)\d{1,4}$")
# A word with a number: "第三章", "제2장", "Chapter 2", "Semana 3", "2. Woche:".
_WORDED = (
    re.compile(
        rf"[第제]\s?(?P<number>[\d{_CHINESE}]+)\s?(?P<word>单元|單元|部分|주차|\w)(?P<stop>[:：、.]?)"
    ),
    re.compile(rf"(?P<word>{_WORD})\.?(?: |(?=\d))(?P<number>{_ORDINAL})(?:{_STOP}|\s)"),
    re.compile(rf"(?P<number>\d{{1,2}})(?:\.|st|nd|rd|th|e|ª|º)? ?(?P<word>{_WORD})\s*(?P<stop>[:：])"),
)
_NUMBERED = {
    "dotted": re.compile(rf"(?P<number>{_DOTTED})(?:[.):]|(?![\x00-\x1f!-~]))"),
    "1.": re.compile(r"\d{1,3}(?:[.):](?!\d)|[．、]|\s[-–—]\s)"),
    "(1)": re.compile(rf"[(（](?:\d{{1,3}}|[a-z]|[{_CHINESE}]+)[)）]"),
    "一、": re.compile(rf"[{_CHINESE}]+[、．.]"),
    "I.": re.compile(r"[IVX]+[.)]\s"),
    "A.": re.compile(r"[A-ZА-Я][.)]\s(?![a-z])"),  # not "E. coli"
    "a.": re.compile(r"(?:[a-zа-я]|[ivx]+)[.)]\s"),
    "1": re.compile(r"\d{1,2}\s"),
}
_STEM = 4  # letters, so that "Weeks 1-2" goes with "Week 3"
_NEAR_THE_TOP = 3  # lines, which leaves room for a course's title


@dataclass(frozen=True)
class Line:
    """One line of an outline. Lines of the same `form` and `indent` stand at the same level."""

    number: int
    indent: int
    form: str
    text: str  # without bullets and Markdown
    title: str  # and without its number
    hashes: int = 0  # the level of a Markdown heading
    worded: bool = False  # it opens like "Chapter 2"


def read_lines(texts: Sequence[str]) -> list[Line]:
    """Return the lines that have words, each with its form."""
    lines = [_read_line(number, text) for number, text in enumerate(texts, 1) if re.search(r"[^\W_]", text)]
    forms, series = Counter(line.form for line in lines), defaultdict(list)
    for place, line in enumerate(lines):
        # Alone, "5 kingdoms" and "C. Darwin" are names.
        if (
            line.form in ("1", "A.")
            and forms[line.form] == 1
            and not _has_sections(line.text.split()[0], lines, place)
        ):
            lines[place] = replace(line, form="", title=line.text)
    for place, line in enumerate(lines):
        if found := _match_worded(line.text):
            series[found["word"].casefold()[:_STEM], found["number"].count(".")].append((place, found))
    for (word, dots), members in series.items():
        if _is_series(members, lines):
            for place, found in members:
                line = lines[place]
                form, title = line.form if line.hashes else f"{word} {dots}", _cut(line.text, found)
                lines[place] = replace(line, form=form, title=title, worded=not dots)
    return lines


def strip_number(name: str) -> str:
    """Return a name without the "2.1" or "Chapter 2:" that it opens with."""
    worded = _match_worded(name)
    return _cut(name, worded) if worded and worded["stop"] is not None else _read_number(name)[1]


def _read_line(number: int, raw: str) -> Line:
    text = _PAGE_NUMBER.sub("", raw.strip())
    margin = raw[: len(raw) - len(raw.lstrip())].replace("\u3000", "  ").expandtabs(4)
    marker = _HASHES.match(text) or BULLET.match(text)
    text = " ".join(text[marker.end() if marker else 0 :].split())
    bold = _BOLD.fullmatch(text.rstrip(":"))
    text = _BOLD.sub(r"\2", text)
    numbering, title = _read_number(text.rstrip(":： "))
    form = marker[0].strip() if marker else numbering or ("bold" if bold else "")
    form = form or ("colon" if text.endswith((":", "：")) else "")
    # One stray space is no indent.
    return Line(number, len(margin) // 2, form, text.rstrip(":： "), title, form.count("#"))


def _read_number(text: str) -> tuple[str, str]:
    for form, pattern in _NUMBERED.items():
        if found := pattern.match(text):
            if form == "dotted":
                form = re.sub(r"\w+", "1", found["number"])
            return form, _cut(text, found)
    return "", text


def _match_worded(text: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.match(text) for pattern in _WORDED)), None)


def _cut(text: str, marker: re.Match[str]) -> str:
    return text[marker.end() :].lstrip(" :：-–—") or text


def _has_sections(number: str, lines: Sequence[Line], place: int) -> bool:
    return any(line.text.startswith(f"{number.rstrip('.')}.") for line in lines[place + 1 : place + 2])


def _is_series(members: Sequence[tuple[int, re.Match[str]]], lines: Sequence[Line]) -> bool:
    """Tell "Week 1" and "Week 2" from topics such as "Meiosis I", "Vitamin C" and "Type 2 diabetes"."""
    places, numbers = [place for place, _ in members], [found["number"] for _, found in members]
    punctuated = all(found["stop"] or found.re is _WORDED[0] for _, found in members)
    if len(members) == 1:
        bare = members[0][1]["stop"] == "" and numbers[0].isdigit()
        return _has_sections(numbers[0], lines, places[0]) or (places[0] == 0 and (punctuated or bare))
    if len(set(numbers)) == 1:
        return False
    side_by_side = places[-1] - places[0] < len(places)
    if punctuated or len(members) == len(lines):
        return not side_by_side or places[0] < _NEAR_THE_TOP or lines[places[0] - 1].form != ""
    if re.fullmatch("[A-H]", numbers[0]) and numbers[:2] != ["A", "B"]:
        return False
    return not side_by_side and (places[0] < _NEAR_THE_TOP or len(members) > 2)
