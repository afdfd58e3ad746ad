"""One question's lines, which move between its stem, answers and solution as its type becomes clear."""

import re

from testbank.errors import Invalid
from testbank.formats.numbered.block import Block
from testbank.formats.numbered.question_parser import Anatomy
from testbank.formats.numbered.to_markdown import Setter

_TYPES = {
    "multiple_choice": "mc|multiple.choice",
    "multiple_answer": "m[ar]|multiple.(?:answers?|response|select)",
    "true_false": "tf|true.{1,4}false",
    "short_answer": "f|sa|fib|fb|short.answer|fill.in.*",
    "essay": "e|es|s|essay|long.answer",
    "matching": "mt|matching",
    "ordering": "ord|ordering",
    "numerical": "nu|num|numeric(?:al)?",
    "cloze": "fmb",
}


class Draft:
    def __init__(self, block: Block, parts: Anatomy, setter: Setter, keyed_by_looks: bool) -> None:
        """`keyed_by_looks`: the file is a teacher's copy in Word, with other right answers in bold or so."""
        self.block, self.parts, self.setter = block, parts, setter
        self.keyed_by_looks = keyed_by_looks
        self.stem, self.items, self.solution = list(parts.stem), parts.items, list(parts.solution)
        self.answers = [answer for answer in (*parts.answers, block.key) if any(line.text for line in answer)]
        self.answers = [answer if answer[0].text else answer[1:] for answer in self.answers]
        self.words = " ".join(line.text for line in self.stem if not line.code)
        self.kind = self._stated_type()
        self.warnings = parts.warnings

    def _stated_type(self) -> str:
        stated = self.parts.fields.get("type", "")
        kind = next((kind for kind, names in _TYPES.items() if re.fullmatch(names, stated, re.I)), "")
        if stated and not kind:
            raise Invalid(f"Questions of type “{stated[:40]}” cannot be imported from numbered text.")
        return kind

    def is_under(self, heading: str) -> bool:
        return any(re.search(heading, name, re.IGNORECASE) for name in self.block.category[-1:])
