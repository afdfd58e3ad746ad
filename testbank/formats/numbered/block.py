"""The lines of an exam that belong to one question."""

from dataclasses import dataclass, field

from testbank.formats.numbered.lines import Line
from testbank.formats.numbered.markers import Number


@dataclass
class Block:
    """The lines of one question."""

    place: int
    number: Number | None
    lines: list[Line]
    indent: int = 0
    category: tuple[str, ...] = ()
    fields: list[tuple[str, Line]] = field(default_factory=list)  # typed above its number
    passage: list[Line] = field(default_factory=list)  # shared with its neighbours
    key: list[Line] = field(default_factory=list)  # from a list of answers
    warnings: list[str] = field(default_factory=list)
    has_options: bool = False
    answered: bool = False
    keyed_choices: bool = False  # an answer or a solution has followed its choices
