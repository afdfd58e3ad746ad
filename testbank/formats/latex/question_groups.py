"""Makes a passage with questions of a question whose parts have choices, since a part cannot have any."""

from dataclasses import replace
from itertools import pairwise

from testbank.formats.documents.blocks import Block, Role
from testbank.formats.documents.lettering import weigh_lines

_BOUNDS = (Role.QUESTION, Role.PASSAGE, Role.END_OF_PASSAGE, Role.INSTRUCTION)


def split_question_groups(blocks: list[Block]) -> list[Block]:
    starts = [at for at, block in enumerate(blocks) if block.heading or block.role in _BOUNDS or not at]
    result: list[Block] = []
    shared: list[Block] = []  # the passage in force
    for start, end in pairwise([*starts, len(blocks)]):
        own = blocks[start:end]
        if own[0].role is not Role.QUESTION:
            shared = own if own[0].role is Role.PASSAGE else []
        cuts = [at for at, block in enumerate(own) if block.role is Role.PART]
        parts = [own[first:last] for first, last in pairwise([*cuts, len(own)])]
        if own[0].role is not Role.QUESTION or not _have_choices(parts):
            result += own
            continue
        stem = shared + [replace(block, role=None, points=None) for block in own[: cuts[0]] if block.text]
        share = (
            own[0].points / len(parts) if own[0].points and all(p[0].points is None for p in parts) else None
        )
        result += [replace(stem[0], role=Role.PASSAGE), *stem[1:]] if stem else []
        for first, *rest in parts:
            result += [replace(first, role=Role.QUESTION, points=share or first.points), *rest]
        is_resumed = shared and end < len(blocks) and blocks[end].role is Role.QUESTION
        result += shared if is_resumed else [Block("", own[-1].place, role=Role.END_OF_PASSAGE)]
    return result


def _have_choices(parts: list[list[Block]]) -> bool:
    if any(block.role in (Role.CHOICE, Role.RIGHT_CHOICE) for part in parts for block in part):
        return True
    weights = (weigh_lines([replace(first, role=None), *rest]) for first, *rest in parts)
    return sum(weight >= 0 for weight in weights) * 2 > len(parts)
