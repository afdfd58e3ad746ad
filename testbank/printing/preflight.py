"""What will not print as its author meant, found before anything is printed."""

import json
import unicodedata
from collections.abc import Sequence

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.fonts import beyond_built_in
from testbank.printing.pdf.compiler import CannotSet, compile_pdf
from testbank.printing.pdf.paper import KEY, PAPER
from testbank.printing.pdf.print_check import without_a_font
from testbank.printing.pdf.typesetting import Problem, Typesetter, trees_of, typesetter

__all__ = ["Problem", "problems"]

MOST_NAMED = 12  # characters in one message


def problems(exam: Exam) -> list[Problem]:
    """Each formula, image and character that the paper or its key cannot show, in the paper's order.

    Both still print, with a stand-in for each.
    """
    try:
        with typesetter(exam) as setter:
            for template in (PAPER, KEY):
                setter.set(template, compile_pdf)
            _check_characters(setter)
    except (Invalid, CannotSet) as error:
        return [Problem(None, str(error))]
    return sorted(setter.problems, key=lambda problem: problem.number or 0)


def _check_characters(setter: Typesetter) -> None:
    items = setter.exam.items
    texts = ["".join(part for tree in trees_of(text) for part in tree.itertext()) for text in setter.texts]
    texts[: len(items)] = [text + item.note for text, item in zip(texts, items, strict=False)]
    titles = [item.opens.title for item in items if item.opens]
    heading = json.dumps([setter.heading, titles], ensure_ascii=False)
    missing = without_a_font(setter.folder, beyond_built_in("".join([heading, *texts])))
    if found := [character for character in missing if character in heading]:
        setter.problems.append(Problem(None, f"In the headings or fixed words: {_no_font(found)}"))
    for index, text in enumerate(texts):
        if found := [character for character in missing if character in text]:
            setter.report(index, _no_font(found))


def _no_font(characters: Sequence[str]) -> str:
    names = [" ".join(filter(None, (f"U+{ord(c):04X}", unicodedata.name(c, "")))) for c in characters]
    named = ", ".join(f"“{c}” ({name})" for c, name in zip(characters[:MOST_NAMED], names, strict=False))
    if len(characters) > MOST_NAMED:
        named += f" and {len(characters) - MOST_NAMED} more"
    return f"No font on the server has {named}. An empty box is printed instead."
