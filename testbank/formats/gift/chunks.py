"""Splits a GIFT file into chunks: its questions, descriptions and category lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from testbank.formats.gift.escapes import mask_literals

CATEGORY = re.compile(r"\s*\$CATEGORY\s*:", re.IGNORECASE)
TRUTH = re.compile(r"\s*(T|F|TRUE|FALSE)\s*(?:#|$)", re.IGNORECASE)
TITLE = re.compile(r"\s*::(.*?)::", re.DOTALL)
LINE_END = re.compile(r"\r\n|[\r\n]")

Span = tuple[int, int]


@dataclass
class GiftChunk:
    """The text of one question, description or category line. `masked` shows only its syntax."""

    line: int
    text: str
    comments: str = ""
    masked: str = ""
    blocks: list[Span] = field(default_factory=list)  # of answers, braces included


def split_chunks(text: str) -> Iterator[GiftChunk]:
    """Yield the file's chunks in order."""
    for line, lines in _split_paragraphs(text):
        yield from _split_questions(line, lines)


def _split_paragraphs(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield runs of lines, each with the comments above it. Empty lines among answers do not end one."""
    lines: list[str] = []
    comments: list[str] = []
    start, parted, last = 1, False, ""
    for number, line in enumerate(LINE_END.split(text), 1):
        bare = line.strip()
        if bare.startswith("//"):
            comments.append(bare)
        elif not bare:
            parted = True
        else:
            goes_on = bare[0] in "=~#}" or (
                bare[0] == "{" and not last.endswith("}") and bare.endswith(("{", "}"))
            )
            only_title = last.startswith("::") and last.endswith("::") and last.count("::") == 2
            opens = bare.startswith("::") or CATEGORY.match(bare) or CATEGORY.match(last)
            if not last or opens or (parted and not goes_on and not only_title):
                if lines:
                    yield start, lines
                start, lines = number - len(comments), []
            lines += [*comments, line]
            comments, parted, last = [], False, bare
    if lines:
        yield start, lines


def _split_questions(start: int, lines: list[str]) -> Iterator[GiftChunk]:
    """Yield the questions of one run of lines. Each ends with the line on which its answers close."""
    rows = [row for row, line in enumerate(lines) if not line.startswith("//")]
    text = "\n".join(lines[row] for row in rows)
    masked = mask_literals(text)
    blocks = _find_answer_blocks(masked)
    if not blocks:  # the answers may stand inside a formula
        bare = mask_literals(text, maths=False)
        if blocks := [(a, b) for a, b in _find_answer_blocks(bare) if bare[a + 1] in "=~#"]:
            masked = bare
    begin = first = comments_from = 0
    mine: list[Span] = []
    for index, (opening, closing) in enumerate(blocks or [(0, 0)]):
        mine += [(opening - begin, closing - begin)] if blocks else []
        end = text.find("\n", closing, blocks[index + 1][0]) if index + 1 < len(blocks) else len(text)
        if end < 0:
            continue
        last = first + text.count("\n", begin, end)
        comments = "\n".join(line for line in lines[comments_from : rows[last]] if line.startswith("//"))
        yield GiftChunk(start + rows[first], text[begin:end], comments, masked[begin:end], mine)
        begin, first, comments_from, mine = end + 1, last + 1, rows[last] + 1, []


def _find_answer_blocks(masked: str) -> list[Span]:
    """Return the outermost braces that hold answers. Others, as in a set or in code, are text."""
    groups: list[Span] = []
    openings: list[int] = []
    title = TITLE.match(masked)
    for brace in re.compile("[{}]").finditer(masked, title.end() if title else 0):
        if brace[0] == "{":
            openings.append(brace.start())
        elif openings:
            opening = openings.pop()
            while groups and groups[-1][0] > opening:
                groups.pop()
            groups.append((opening, brace.end()))
    clear = []
    for opening, closing in groups:
        inside = masked[opening + 1 : closing - 1].strip()
        ends_line = masked[closing : closing + 80].lstrip(" \t")[:1] in ("", "\n")
        if inside.startswith(("=", "~", "#", "%")) or (ends_line and (not inside or TRUTH.match(inside))):
            clear.append((opening, closing))
    return clear or groups[-1:]
