"""Reads and writes the parts cell of a bank file.

(a) Find the speed. [2 points]
Answer: 4 m/s
(b) Explain why it falls. [3 points, 6 lines]
"""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from testbank.content import Part
from testbank.errors import Invalid
from testbank.formats.files.cells import quote_text, write_number

_LETTER = re.compile(r"(\(?)([a-z])([.)])(?:\s+|$)", re.IGNORECASE)
_ANSWER = re.compile(r"^answer ?:", re.IGNORECASE | re.MULTILINE)
_AMOUNT = r"(\d{1,9}(?:[.,]\d{1,20})?) ?(point|pt|mark|line)s?"
_AMOUNTS = re.compile(rf"[\[(]{_AMOUNT}(?:[,;] ?{_AMOUNT})?[\])]\Z", re.IGNORECASE)


def read_parts(cell: str) -> tuple[Part, ...]:
    """Return the parts in a cell. `Invalid` is keyed by the column."""
    found: list[list[str]] = []
    style = None  # the brackets and case of the first letter; a list in another style is only text
    for line in cell.splitlines():
        if start := _LETTER.match(line):
            style = style or (start[1], start[2].islower(), start[3])
            if style == (start[1], start[2].islower(), start[3]):
                place = ascii_lowercase.find(start[2].lower())
                if place == len(found):
                    found.append([line[start.end() :]])
                    continue
                if start[2] not in "ivxIVX":  # these may number the steps within a part
                    hint = "Letter the parts (a), (b), (c), in order."
                    raise Invalid({"parts": f"{quote_text(line)} is out of turn. {hint}"})
        if not found:
            hint = "Begin each part on a new line, with (a), (b) and so on."
            raise Invalid({"parts": f"{quote_text(line)} belongs to no part. {hint}"})
        found[-1].append(line)
    return tuple(_read_part("\n".join(lines)) for lines in found)


def write_parts(parts: Sequence[Part]) -> str:
    """Return the parts as a cell holds them."""
    lines = []
    for letter, part in zip(ascii_lowercase, parts, strict=False):
        amounts = ", ".join(
            f"{write_number(amount)} {unit}{'s' * (amount != 1)}"
            for unit, amount in (("point", part.points), ("line", part.lines))
            if amount is not None
        )
        lines.append(f"({letter}) {part.text}" + (f" [{amounts}]" if amounts else ""))
        if part.answer:
            lines.append(f"Answer: {part.answer}")
    return "\n".join(lines)


def _read_part(written: str) -> Part:
    text, *answer = (piece.strip() for piece in _ANSWER.split(written, maxsplit=1))
    points = lines = None
    if amounts := _AMOUNTS.search(text):
        text = text[: amounts.start()].rstrip()
        for number, unit in re.findall(_AMOUNT, amounts[0].lower()):
            if unit != "line":
                points = float(number.replace(",", "."))
            elif number.isdecimal():
                lines = int(number)
            else:
                raise Invalid({"parts": f"{quote_text(number)} is not a whole number of lines."})
    return Part(text, points, "".join(answer), lines)
