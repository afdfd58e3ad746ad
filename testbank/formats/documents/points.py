"""Takes the points that are typed with a question or a part out of its text."""

import re
from collections.abc import Sequence

from testbank.formats.documents import markers
from testbank.formats.documents.blocks import OBJECT, Block, joined

_WITH_REMARK = re.compile(r"[(\[](\d[\d.,]{0,6} ?\w{1,9})[,:;] ")  # "(5 points, optional)" stays in the text


def take_points(lines: Sequence[Block]) -> tuple[list[Block], float | None, bool]:
    """Return the lines without their points, the points, and whether those are for each part.

    Several amounts, as on sub-parts, stay in the text and are added up, unless the first is their total.
    """
    lines = list(lines)
    found = [
        (index, points)
        for index, line in enumerate(lines)
        for points in markers.POINTS.finditer("" if line.code else line.text)
    ]
    if not found:
        opening = _WITH_REMARK.match(lines[0].text) if lines else None
        stated = opening and markers.POINTS.match(f"({opening[1]})")
        return lines, markers.read_amount(stated) if stated else None, False
    amounts = [markers.read_amount(points) for _, points in found]
    index, points = found[0]
    line = lines[index]
    before, after = line.cut(0, points.start()), line.cut(points.end())
    is_opening = not index and not before.text.strip(f"{OBJECT} ")
    if (
        len(found) > 1
        and not (is_opening and amounts[0] >= sum(amounts[1:]))
        and amounts[0] != sum(amounts[1:])
    ):
        return lines, sum(amounts), False
    if len(found) == 2 and not is_opening:
        return lines, sum(amounts), False
    if after.text[:1] in (":", ".") and (not before.text or before.text[-1] in ".?" or is_opening):
        after = after.cut(1)
    rest = joined([piece for piece in (before, after) if piece.text], "" if after.text[:1] in ".:," else " ")
    lines[index : index + 1] = [rest] if rest.text else []
    return lines, amounts[0], bool(points["each"])
