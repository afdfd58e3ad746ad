"""Joins lines into paragraphs, across the ends of lines, columns and pages."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.office.tables import read_table
from testbank.formats.pdf.lines import Line, starts_item
from testbank.formats.pdf.spelling import join_keeping_warnings

_FIELD = re.compile(r"[^\W\d_]{2,15}(?: [^\W\d_]{2,15})? ?[:：]")  # such as "Answer:"
_UNSPACED = re.compile("[\u2e80-\ua4cf\uff00-\uffef]")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")


def join_paragraphs(lines: Sequence[Line]) -> list[Block]:
    words = Counter(word for line in lines for word in _WORD.findall(line.block.text.lower()))
    body = [line for line in lines if line.block.role is None]
    margin = min((line.box.left for line in body if line.is_in_first_column and line.first_word), default=0)
    sizes = Counter[int]()
    for line in body:
        sizes[round(line.size)] += len(line.block.text)
    usual_size = max(sizes, key=sizes.__getitem__, default=0)
    blocks: list[Block] = []
    before: Line | None = None
    for paragraph, asides in _group_lines(lines):
        if paragraph:
            first = paragraph[0]
            if first.cells:
                set_aside: list[Block] = []
                rows = [[join_paragraphs(cell) for cell in row] for row in first.cells]
                blocks += [*read_table(rows, blocks[-3:], set_aside), *set_aside]
            else:
                if before and before.block.code and first.block.code:
                    step = (first.baseline - before.baseline) / first.size
                    blocks += [Block("", first.block.place, code=True, wraps=False)] * (step > 2)
                points = [line for line in asides if _is_points(line)]
                block = _join_lines([*paragraph, *points], words)
                is_apart = block.text == OBJECT or (before is not None and _is_spaced(before, first))
                indent = (
                    first.box.left - (margin if first.is_in_first_column else first.margin)
                ) / first.pitch
                is_heading = first.size > 1.15 * usual_size and len(paragraph) < 3 and not first.is_whole
                blocks.append(
                    replace(
                        block,
                        indent=max(round(indent), 0),
                        heading=2 * is_heading,
                        spaced=is_apart,
                        wraps=False,
                    )
                )
            before = paragraph[-1]
        blocks += [
            replace(line.block, wraps=False) for line in asides if not (paragraph and _is_points(line))
        ]
    return blocks


def _is_points(line: Line) -> bool:
    return line.is_aside and not line.is_whole and line.block.role is None


def _group_lines(lines: Sequence[Line]) -> Iterator[tuple[list[Line], list[Line]]]:
    """Yield each paragraph's lines, and the figures, points and furniture that came among or after them."""
    paragraph: list[Line] = []
    asides: list[Line] = []
    for line in lines:
        if line.is_aside or line.block.role is Role.FURNITURE:
            asides.append(line)
        elif paragraph and _continues(paragraph, line, asides):
            paragraph.append(line)
        else:
            yield paragraph, asides
            paragraph, asides = [line], []
    yield paragraph, asides


def _is_spaced(before: Line, line: Line) -> bool:
    if before.block.code and line.block.code:
        return False
    return (
        line.box.top - before.box.bottom > 0.9 * line.size or line.baseline < before.baseline - 3 * line.size
    )


def _continues(paragraph: list[Line], line: Line, asides: list[Line]) -> bool:
    before = paragraph[-1]
    text, above = line.block.text, before.block.text
    if before.is_whole or line.is_whole:
        return False
    is_overleaf = line.block.place != before.block.place or line.baseline < before.baseline - line.size
    is_open = above[-1] not in ".?!:。？"
    is_lower = text[0].isalpha() and not text[0].isupper()
    if is_overleaf and not (is_open and is_lower):
        return False
    closes = above.count("(") > above.count(")") and re.match(r"[^(]{1,12}\)", text)
    if closes and is_open and before.edge - before.box.right < line.first_word + 1.5 * line.size:
        return True
    if abs(before.size - line.size) > 0.12 * line.size:
        return False
    step = line.baseline - before.baseline
    is_wide = step > 1.55 * line.size and line.box.top - before.box.bottom > 0.6 * line.size
    if (
        not is_overleaf
        and is_wide
        and not (is_open and (is_lower or text[0] == OBJECT) and step < 2.6 * line.size)
    ):
        return False
    edges = [one.box.left for one in asides if one.is_aside and one.box.left > before.box.right]
    room = min([before.edge, *edges]) - before.box.right
    is_full = room < line.first_word + 1.5 * line.size
    if starts_item(text):
        hangs = line.box.left > paragraph[0].box.left + 3 and starts_item(paragraph[0].block.text)
        is_sentence_end = bool(re.match(r"\d+[.)]|[a-z]+ \d|[ivx]\.$", text)) and above[-1].isalpha()
        return is_full and is_sentence_end and (hangs or is_lower)
    if (_FIELD.match(text) and not is_lower) or (
        "bold" in before.block.throughout - line.block.throughout and not is_lower
    ):
        return False
    if not is_overleaf and line.box.left > before.box.left + 8 * line.size:
        return False
    is_long = len(paragraph) > 1 or above.count(" ") > 3
    is_mid_sentence = text[0].islower() and is_long and (above[-1].isalpha() or above[-1] in ",-")
    return is_full or is_mid_sentence or (is_open and text[0].islower() and room < 8 * line.size)


def _join_lines(lines: list[Line], words: Counter[str]) -> Block:
    pieces = [lines[0].block]
    for line in lines[1:]:
        above, text = pieces[-1].text, line.block.text
        start, end = re.search(r"([^\W\d_]{1,40})[-‐]$", above[-42:]), _WORD.match(text)
        if start and end:
            is_compound = words[f"{start[1]}-{end[0]}".lower()] or not text[0].islower()
            # Each half is counted once for this very break.
            are_words = (
                min(len(start[1]), len(end[0])) > 3 and min(words[start[1].lower()], words[end[0]]) > 1
            )
            if words[f"{start[1]}{end[0]}".lower()] or not (is_compound or are_words):
                pieces[-1] = pieces[-1].cut(0, len(above) - 1)
        elif not (_UNSPACED.match(above[-1]) and _UNSPACED.match(text)):
            last = pieces[-1].looks[-1:]
            pieces.append(Block(" ", looks=tuple(look._replace(thing=None) for look in last)))
        pieces.append(line.block)
    return join_keeping_warnings(pieces, "")
