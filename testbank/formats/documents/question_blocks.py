"""The lines of an exam that belong to one question."""

from dataclasses import dataclass, field

from testbank.formats.documents.blocks import Block
from testbank.formats.documents.markers import Number


@dataclass
class QuestionBlocks:
    """The lines of one question."""

    place: int
    number: Number | None
    lines: list[Block]
    indent: int = 0
    category: tuple[str, ...] = ()
    fields: list[tuple[str, Block]] = field(default_factory=list)  # typed above its number
    passage: list[Block] = field(default_factory=list)  # shared with its neighbours
    key: list[Block] = field(default_factory=list)  # from a list of answers
    warnings: list[str] = field(default_factory=list)
    has_options: bool = False
    answered: bool = False
    keyed_choices: bool = False  # an answer or a solution has followed its choices
