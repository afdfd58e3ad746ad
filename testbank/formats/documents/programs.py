"""Tells the lines of a program from the prose round them."""

import re
from collections.abc import Sequence
from itertools import groupby

from testbank.formats.documents import wording
from testbank.formats.documents.blocks import OBJECT, Block
from testbank.formats.documents.markers import LIST_ITEM

_SURELY_CODE = re.compile(
    r"(?:def|class|for|while|if|elif|else|try|except|with)\b.*:$"
    r"|(?:import|return|#include|public|SELECT) |>>> "
    r"|[\w.]++\(.*\);?$|.*[=()+].*;$|.*[\w)] ?\{$|\};?$|\{$|(?:class|interface|struct) \w.*\}$"
)
_MAYBE_CODE = re.compile(
    r"[\w.\[\], ]{1,40}[-+*/]?= ?\S|#|//|[{}]|(?:FROM|WHERE|ORDER|GROUP|JOIN|from|print) "
)
_PROSE = re.compile(r"(?<![\w\"'])(?:[A-Za-z]{2,20},? ){5}|\\[A-Za-z]{2}|\$|\ufffc")
_LONGEST = 200


def find_code(lines: Sequence[Block]) -> list[bool]:
    """Return which lines are a program: those fenced or in a fixed-width font, and runs like one."""
    if len(lines) < 2:
        return [line.code for line in lines]
    sure: list[bool] = []
    maybe: list[bool] = []
    closed = max((index for index, line in enumerate(lines) if "}" in line.text), default=0)
    depth = 0  # of braces
    for index, line in enumerate(lines):
        text = line.text
        is_whole = OBJECT not in text and not (text[:1].isupper() and _asks(text))
        is_fixed = line.code or ("code" in line.throughout and is_whole)
        is_able = index > 0 and _may_be_code(line)
        is_indented = index > 1 and maybe[-1] and line.indent > lines[1].indent and not _is_sentence(text)
        is_inner = (is_indented or (depth > 0 and index <= closed)) and not lines[index - 1].code and is_whole
        sure.append(is_fixed or (is_able and bool(_SURELY_CODE.match(text))))
        maybe.append(sure[-1] or is_inner or (is_able and bool(_MAYBE_CODE.match(text))))
        depth = max(0, depth + text.count("{") - text.count("}")) if maybe[-1] else 0
    result: list[bool] = []
    for likely, run in groupby(zip(maybe, sure, strict=True), lambda pair: pair[0]):
        certain = [pair[1] for pair in run]
        result += [likely and any(certain)] * len(certain)
    return result


def _may_be_code(line: Block) -> bool:
    """Bold and colour may be a program's highlighting. Italics and scripts are those of mathematics."""
    marks = {mark for look in line.looks for mark in look.marks}
    is_set_as_code = not marks or (marks & {"bold", "colour", "code"} and not marks & {"sub", "sup"})
    is_prose = _PROSE.search(line.text) or LIST_ITEM.match(line.text) or line.text.endswith("?")
    return len(line.text) < _LONGEST and bool(is_set_as_code) and not is_prose


def _asks(text: str) -> bool:
    return bool(wording.TASK.match(text)) and text.count(" ") > 3 and text.endswith(("?", ":", "."))


def _is_sentence(text: str) -> bool:
    return text[:1].isupper() and text.count(" ") > 3 and text.endswith((".", "?"))
