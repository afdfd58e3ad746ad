"""Respells unusual numbers and letters as the usual ones, where they form a series in the document."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from heapq import nlargest
from itertools import accumulate, takewhile
from typing import NamedTuple

from testbank.formats.documents.answer_key import KEY_HEADING
from testbank.formats.documents.answer_labels import respell_answers
from testbank.formats.documents.blocks import Block, Role
from testbank.formats.documents.dialogue import respell_dialogue
from testbank.formats.documents.markers import QUESTION_WORDS, SECTION, field_of, is_option, number_of
from testbank.formats.documents.mistyped_numbers import mend_numbers
from testbank.formats.documents.wording import INSTRUCTIONS

_ALPHABETS = (
    "абвгдежз",
    "αβγδεζηθ",
    "אבגדהוזח",
    ("الف", "ب", "ج", "د", "ه", "و"),
    "أبجدهو",
    "กขคงจ",
    "가나다라마",
    "アイウエオ",
    "ａｂｃｄｅｆｇｈ",
)
_MOST_SERIES = 20
_CIRCLED = "①②③④⑤⑥⑦⑧⑨⑩"
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_IN_WORDS = re.compile(
    rf"(?:(?:{QUESTION_WORDS}) [^\W\d]{{3,12}}|[^\W\d]{{4,12}} (?:{QUESTION_WORDS}))\s?(?:[:：]|$|(?=\(\d))"
    r"|第[一二三四五六七八九十\d]{1,3}题[:：、.]?",
    re.IGNORECASE,
)
_ANY_WORD = re.compile(
    r"([^\W\d]{2,15}(?: [^\W\d]{2,15})?)\.? ?(\d{1,4})(?:\s?[.:)：](?!\d)|$|\s(?=[(\[–-]))"
)
_NO_QUESTION = re.compile(
    r"fig|tab|page|step|ch|sec|part|unit|week|mod|les|opt|ver|var|вар|ex(?:am|hib)|test|quiz|case|group|line|def"
    r"|theo|lem|claim|day|trial|hint|note|sol|ans|рис|таб|pág|seite|teil|abb|text|passage|set|form|level",
    re.IGNORECASE,
)
_BARE = re.compile(r"(\d{1,4})(?:\s++(?=[^\W\d]|[(¿\ufffc])(?![a-z]\w)|$)")
_PREFIXED = re.compile(r"([B-PR-Z]|A(?=\d++\.))(\d{1,3})[.)](?=\s)")
_ROMAN_LABEL = re.compile(r"([IVX]{1,4})[.)]\s")
_SECTION_LABEL = re.compile(r"([IVX]{1,4}|[A-H])[.)]\s(?=\s*+\S)")
_JOINED = re.compile(r"Q?(\d{1,3})(?:\.? ?\(|\.?)([a-h])(?:\)|\.(?=\s))")
_PART = re.compile(r"Part \(?([a-h])(?:\)[.:]?|[.:])")
_LONE_LETTER = re.compile(r"(?:^|(?<=\t)|(?<=  ))([A-H])(?=\s++(?:<\w|[^\s→=<>+|:⊂∩∪×]))(?!\s++->)")
_BRACKETED_MARKS = re.compile(r"(?<=[\s.?])\[[1-9]\d?(?=\]$)")
_BEFORE_VALUE = re.compile(r"(?:[=,<>+*(\]]|^\w++:|^\W?\w[.)]|\b(?:is|returns?|prints?|to|of|list|array)) ?$")
_NARRATIVE = re.compile(r"NARR(?:(BEGIN):|END$)")


class _Label(NamedTuple):
    place: int
    end: int
    value: int


def respell_labels(blocks: list[Block]) -> list[Block]:
    """Return the blocks with their labels in the spellings that `markers` knows."""
    blocks = respell_answers(respell_dialogue(blocks))
    for step in (
        _respell_alphabets,
        _respell_forms,
        _respell_lone_letters,
        _respell_numbers,
        mend_numbers,
        _mark_sections,
    ):
        blocks = list(step(blocks))
    return blocks


def _is_typed(block: Block) -> bool:
    return not (block.code or block.role)


def _respell_alphabets(blocks: list[Block]) -> list[Block]:
    for alphabet in _ALPHABETS:
        letters = "|".join(alphabet)
        label = re.compile(
            rf"(?:^(?:[-•] )?[*(\ufffc]{{0,2}}|\t\(?|  \(?)({letters})(?=[)）．、]|[.-] )", re.IGNORECASE
        )
        latin = dict(zip(alphabet, "abcdefgh", strict=False))
        seen = {
            found[1].lower()
            for block in blocks
            if not block.text.isascii()
            if (found := label.match(block.text))
        }
        if alphabet[0] not in seen:
            continue
        key = re.compile(rf"(?<=[:,] )({letters})(?=$|[.),])|(?<=^\d[.)] )({letters})$", re.IGNORECASE)
        blocks = list(blocks)
        for place, block in enumerate(blocks):
            pattern = (
                label if label.match(block.text) else key if field_of(block) or number_of(block) else None
            )
            for found in reversed(
                list(pattern.finditer(block.text))[:26] if pattern and _is_typed(block) else []
            ):
                start, end = found.span(found.lastindex or 1)
                letter = latin.get(block.text[start:end].lower(), "a")
                letter = letter.upper() if block.text[start].isupper() else letter
                is_dashed = block.text[end : end + 1] == "-"
                block = block.splice(start, end + is_dashed, letter + ")" * is_dashed)
            blocks[place] = block
    return blocks


def _respell_forms(blocks: list[Block]) -> Iterator[Block]:
    """Respell "2b)", "Part (b)", "②", "[3]" for three marks, and ExamView's narratives."""
    has_marks = sum(map(_ends_in_marks, blocks)) > 2
    joined = {found[2] for block in blocks if (found := _JOINED.match(block.text))}
    number = ""
    for block in blocks:
        if not _is_typed(block):
            yield block
            continue
        if narrative := _NARRATIVE.match(block.text):
            yield (
                Block("", block.place, role=Role.PASSAGE)
                if narrative[1]
                else replace(block, role=Role.FURNITURE)
            )
            continue
        if "b" in joined and (found := _JOINED.match(block.text)):
            opens = found[2] == "a" and number != found[1]
            block = block.splice(0, found.end(), f"{found[1]}. " * opens + f"({found[2]})")
        elif found := _PART.match(block.text):
            block = replace(block.splice(0, found.end(), f"({found[1]})"), heading=0)
        elif block.text[:1] and block.text[0] in _CIRCLED:
            for found in reversed(list(re.finditer(rf"(?<!\S)[{_CIRCLED}]", block.text))[:26]):
                block = block.splice(*found.span(), f"{'abcdefghij'[_CIRCLED.index(found[0])]}) ")
        if has_marks and _ends_in_marks(block):
            block = block.splice(len(block.text) - 1, len(block.text), " marks]")
        number = str(own.value) if joined and (own := number_of(block)) else number
        yield block


def _ends_in_marks(block: Block) -> bool:
    """Whether a line ends in marks such as "[3]", and not in a program's list such as "nums = [3]"."""
    found = _BRACKETED_MARKS.search(block.text, max(len(block.text) - 5, 0))
    if not found or block.code or "code" in block.cut(found.start()).throughout:
        return False
    return not _BEFORE_VALUE.search(block.text[: found.start()][-40:])


def _respell_lone_letters(blocks: list[Block]) -> list[Block]:
    """Choices may be lettered A, B, C with no sign after the letter."""
    found = [
        (place, letter)
        for place, block in enumerate(blocks)
        if _is_typed(block) and _LONE_LETTER.match(block.text)
        for letter in list(_LONE_LETTER.finditer(block.text))[:8]
    ]
    blocks = list(blocks)
    letters = "".join(letter[1] for _, letter in found)
    is_habit = "ABC" in letters
    for run in reversed(list(re.finditer("AB(?:C(?:D(?:EF?)?)?)?", letters))):
        first, last = found[run.start()][0], found[run.end() - 1][0]
        if run[0] == "AB" and not _are_two_choices(blocks, first, last, is_habit):
            continue
        if last - first < 2 * len(run[0]) and not any(map(is_option, blocks[last + 1 : last + 2])):
            for place, letter in reversed(found[run.start() : run.end()]):
                blocks[place] = blocks[place].splice(*letter.span(1), f"{letter[1]})")
    return blocks


def _are_two_choices(blocks: list[Block], first: int, last: int, is_habit: bool) -> bool:
    """Two sentences may start with A and B by chance, so they must stand right below a question."""
    if not first or last - first > 1:
        return False
    above = blocks[first - 1]
    is_short = all(len(block.text.split()) < 5 for block in blocks[first : last + 1])
    if is_habit:
        return bool(is_short or number_of(above) or "?" in above.text)
    return is_short and ("?" in above.text or (last > first and len(blocks[first].text.split()) == 2))


def _respell_numbers(blocks: list[Block]) -> list[Block]:
    """Questions may be numbered in words, after a word of any language, in Roman, or with no sign at all."""
    if any(block.role is Role.QUESTION for block in blocks):
        return blocks
    asked = takewhile(
        lambda pair: not (pair[0] > 5 and KEY_HEADING.fullmatch(pair[1].text)), enumerate(blocks)
    )
    found = {place: number for place, block in asked if (number := number_of(block))}
    numbers, values = list(found.values()), {place: number.value for place, number in found.items()}
    is_named = any(number.named for number in numbers)
    blocks = list(blocks)
    for (form, word), labels in nlargest(
        _MOST_SERIES, _collect_series(blocks).items(), lambda pair: len(pair[1])
    ):
        run: list[_Label] = []
        for label in labels:
            run += [label] * (label.value == len(run) + 1)
        if form == "word" and re.search(rf"\b(?:{QUESTION_WORDS})$", word):
            run, is_sure = labels, len(labels) > 1
        elif form == "word":  # alone on its line, above numbered lines, it is a heading
            is_heading = numbers and all(
                end == len(blocks[place].text) or blocks[place].heading for place, end, _ in run
            )
            is_sure = len(run) > 1 and not (is_named or is_heading) and _is_outermost(run, blocks, values)
        elif form == "prefixed":
            is_sure = len(run) > 2 and not (word == "A" and is_named)
        elif form == "ordinal":
            is_sure = len(run) > 1 and not is_named
        else:
            is_outnumbered = bool(numbers) if form == "roman" else len(numbers) >= len(run)
            is_sure = len(run) > 1 + (form == "alone") and not (is_named or is_outnumbered)
        for place, end, value in run if is_sure else ():
            usual = f"Question {value}: " if form in ("word", "ordinal") else f"{value}. "
            blocks[place] = blocks[place].splice(0, end, usual).cut(0)
    return blocks


def _mark_sections(blocks: list[Block]) -> list[Block]:
    """Lines labelled I, II or A, B are headings if numbered questions stand between them."""
    numbered = [0, *accumulate(bool(number_of(block)) for block in blocks)]
    for names in (_ROMAN, tuple("ABCDEFGH")):
        run: list[tuple[int, int]] = []
        latest = -1  # the place of the last line with such a label
        for place, block in enumerate(blocks):
            found = _SECTION_LABEL.match(block.text) if _is_typed(block) else None
            if not found or found[1] not in names:
                continue
            if run and latest == run[-1][0] and numbered[place] == numbered[latest]:
                run.pop()  # the two are items of one list
            elif found[1] in names[len(run) :][:1] and (
                numbered[place] > numbered[latest] if run else not numbered[place]
            ):
                run.append((place, found.end()))
            latest = place
        for place, end in run if len(run) > 1 else ():
            blocks[place] = replace(blocks[place].cut(end), heading=blocks[place].heading or 8)
    return blocks


def _is_outermost(run: list[_Label], blocks: list[Block], values: dict[int, int]) -> bool:
    """Whether the plain numbers, given by place, are only rules above a series or lists within it."""
    first = next(iter(values), len(blocks))
    if first < run[0].place and not any(
        INSTRUCTIONS.match(block.text) for block in blocks[max(first - 2, 0) : first]
    ):
        return False
    ends = [*(label.place for label in run[1:]), len(blocks)]
    inner = [
        [values[place] for place in range(label.place, end) if place in values]
        for label, end in zip(run, ends, strict=True)
    ]
    is_preamble = not any(inner[:-1]) and len(inner[-1]) >= len(run)
    return all(each[:1] in ([], [1]) for each in inner) and not is_preamble


def _collect_series(blocks: list[Block]) -> dict[tuple[str, str], list[_Label]]:
    """Return what may be questions' labels, by their form and their word."""
    series: dict[tuple[str, str], list[_Label]] = defaultdict(list)
    for place, block in enumerate(blocks):
        if not _is_typed(block) or number_of(block) or SECTION.match(block.text):
            continue
        if found := _IN_WORDS.match(block.text):
            name, value = ("ordinal", ""), len(series["ordinal", ""]) + 1
        elif found := _PREFIXED.match(block.text):
            name, value = ("prefixed", found[1]), int(found[2])
        elif (found := _ANY_WORD.match(block.text)) and not _NO_QUESTION.match(found[1]):
            name, value = ("word", found[1].lower()), int(found[2])
        elif found := _BARE.match(block.text):
            name, value = ("bare" if found.end() < len(block.text) else "alone", ""), int(found[1])
        elif (found := _ROMAN_LABEL.match(block.text)) and found[1] in _ROMAN:
            name, value = ("roman", ""), _ROMAN.index(found[1]) + 1
        else:
            continue
        series[name].append(_Label(place, found.end(), value))
    return series
