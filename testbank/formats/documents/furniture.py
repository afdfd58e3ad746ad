"""Finds the page numbers, headers and footers that are left in a document's text."""

import re
from collections import Counter
from collections.abc import Sequence

from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.markers import RULE, SECTION, field_of, is_option, number_of

_PAGE = r"(?:page|p[aá]gina|seite|стр\.?|страница) \d{1,4}(?: ?(?:of|de|sur|von|di|из|/) ?\d{1,4})?"
_PAGE_NUMBER = re.compile(
    rf"[-–\s]*+{_PAGE}[-–\s]*+|[-–] ?\d{{1,3}} ?[-–]|第 ?\d+ ?页.{{0,12}}", re.IGNORECASE
)
_WITH_PAGE_NUMBER = re.compile(r"\bPage \d{1,4} of \d{1,4}\b")
_TURN = re.compile(
    r"[\[(（][\s.…_]++[\])）]"  # a box for an answer
    r"|[-=*—–]{3,}+|[\[(]?(?:(?:please )?turn over|bitte wenden|tournez la page"
    r"|p\.?t\.?o|(?:continued|go on) (?:on|to) (?:the )?next page"
    r"|(?:space|platz|espace|espacio|espaço) (?:for|für|pour|para)(?: \w+){1,3}"
    r"|question \d+ continue[sd]\b.{0,30})\W{0,3}",
    re.IGNORECASE,
)
_LONGEST = 100
_REACH = 2  # how many lines a header may stand from its page's number


def find_furniture(blocks: Sequence[Block]) -> set[int]:
    """Return the places of the blocks that belong to the page and not to the exam."""
    found = {place for place, block in enumerate(blocks) if block.role is Role.FURNITURE}
    shapes = {
        place: re.sub(r"[\W\d_]+", " ", block.text).strip()
        for place, block in enumerate(blocks)
        if len(block.text) < _LONGEST and not (block.code or block.role or OBJECT in block.text)
    }
    pages = {
        place
        for place in shapes
        if _PAGE_NUMBER.fullmatch(blocks[place].text)
        or (_WITH_PAGE_NUMBER.search(blocks[place].text) and _may_be_header(blocks[place]))
    }
    near = {
        other
        for place in pages
        for other in range(place - _REACH, place + _REACH + 1)
        if shapes.get(other) and _may_be_header(blocks[other])
    }
    beside, anywhere = Counter(shapes[place] for place in near), Counter(shapes.values())
    found |= {place for place in near if beside[shapes[place]] > max(1, anywhere[shapes[place]] - 2)}
    found |= {place for place in shapes if _TURN.fullmatch(blocks[place].text)}
    return found | pages | _find_repeated_openings(blocks)


def _find_repeated_openings(blocks: Sequence[Block]) -> set[int]:
    """The title, or the line for a name, comes again at the top of later pages."""
    first = next((place for place, block in enumerate(blocks) if number_of(block)), 0)
    openings = {
        block.text
        for block in blocks[: min(first, 6)]
        if 5 < len(block.text) < _LONGEST and OBJECT not in block.text and _may_be_header(block)
    }
    return {
        place
        for place, block in enumerate(blocks[first:], first)
        if block.text in openings and not (block.code or block.role or block.heading)
    }


def _may_be_header(block: Block) -> bool:
    is_marked = number_of(block) or is_option(block) or field_of(block) or SECTION.match(block.text)
    return not (is_marked or RULE.fullmatch(block.text) or block.text.endswith("?"))
