"""Saves what a program's lines would lose as code, which has no raised, lowered or marked characters."""

import re
from dataclasses import replace

from testbank.formats.documents.blocks import OBJECT, Block
from testbank.formats.reading import Doubt

_SCRIPTS = {
    "sup": ("^", dict(zip("0123456789+-−=()ni", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ⁿⁱ", strict=True))),
    "sub": ("_", dict(zip("0123456789+-−=()", "₀₁₂₃₄₅₆₇₈₉₊₋₋₌₍₎", strict=True))),
}
_MARK_NAMES = {
    "bold": r"bold(?:ed|faced?)?|en gras|fett(?:gedruckt\w*)?|negrit[ao]s?|grassetto",
    "italic": r"italic(?:s|i[sz]ed)?|italiques?|kursiv\w*|cursiva",
    "underline": r"underlined|soulignée?s?|unterstrichen\w*|subrayad[ao]s?|sublinhad[ao]s?",
    "highlight": r"highlighted|surlignée?s?|hervorgehoben\w*|resaltad[ao]s?",
    "colour": r"in (?:red|blue|green)|en (?:rouge|bleu|vert|rojo|azul)",
}
_MENTIONS = {mark: re.compile(rf"\b(?:{names})\b", re.IGNORECASE) for mark, names in _MARK_NAMES.items()}
_REACH = 60  # blocks between a sentence and the code that it speaks of


def keep_code_marks(blocks: list[Block]) -> list[Block]:
    """Return the blocks with scripts in code spelt out, and a warning where text speaks of marked code."""
    is_code = ["code" in block.throughout and OBJECT not in block.text for block in blocks]
    kept = [_spell_scripts(block) if is_code[at] else block for at, block in enumerate(blocks)]
    for at, block in enumerate(blocks if any(is_code) else ()):
        for mark, mention in _MENTIONS.items():
            if is_code[at] or not (found := mention.search(block.text)):
                continue
            near = range(max(at - _REACH, 0), min(at + _REACH, len(blocks)))
            if any(is_code[other] and blocks[other].find_runs(mark) for other in near):
                doubt = Doubt(
                    f"The question says “{found[0]}”, but code here is all plain. Check the wording."
                )
                kept[at] = replace(kept[at], warnings=(*kept[at].warnings, doubt))
    return kept


def _spell_scripts(block: Block) -> Block:
    for mark, (sign, small) in _SCRIPTS.items():
        if not (runs := block.find_runs(mark)):
            continue
        text, looks, place = "", [*block.looks[:0]], 0
        for start, end in runs:
            words = block.text[start:end]
            if small.keys() >= set(words):
                words = "".join(small[character] for character in words)
            elif words not in ("st", "nd", "rd", "th"):
                words = sign + (words if len(words) == 1 else f"({words})")
            text += block.text[place:start] + words
            looks += [*block.looks[place:start], *[block.looks[start]] * len(words)]
            place = end
        block = replace(block, text=text + block.text[place:], looks=(*looks, *block.looks[place:]))
        block = block.without(frozenset({mark}))
    return block
