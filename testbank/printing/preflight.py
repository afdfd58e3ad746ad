"""Finds what will not print as its author meant, before anything is printed."""

import json
import unicodedata
from collections.abc import Sequence

from testbank.errors import Invalid
from testbank.printing.exam import Exam
from testbank.printing.fonts import find_uncommon_characters
from testbank.printing.pdf.paper import KEY, PAPER
from testbank.printing.pdf.print_check import find_missing_characters
from testbank.printing.pdf.typesetting import Problem, Typesetter, open_typesetter
from testbank.printing.typst.compiler import TypstFailed, compile_pdf

__all__ = ["Problem", "problems"]

MOST_NAMED = 12  # characters in one message


def problems(exam: Exam) -> list[Problem]:
    """Find each formula, image and character that the PDF of the paper or of its key cannot show.

    Both still print, with a stand-in for each of these.

    Args:
        exam: The exam to check. It is typeset in full, so this takes as long as printing it.

    Returns:
        The problems in the paper's order, after those that belong to no question. An exam that cannot
        be printed at all raises no error here: its one problem says why.
    """
    try:
        with open_typesetter(exam) as typesetter:
            for template in (PAPER, KEY):
                typesetter.typeset_document(template, compile_pdf)
            _report_missing_characters(typesetter)
    except (Invalid, TypstFailed) as error:
        return [Problem(None, str(error))]
    return sorted(typesetter.problems, key=lambda problem: problem.number or 0)


def _report_missing_characters(typesetter: Typesetter) -> None:
    """Add a problem for the heading, and for each text, that has characters which no font has."""
    items = typesetter.exam.items
    texts = ["".join(part for tree in text.trees for part in tree.itertext()) for text in typesetter.texts]
    for index, item in enumerate(items):
        texts[index] += item.format_note(typesetter.exam.layout)
    titles = [item.opens.title for item in items if item.opens]
    heading = json.dumps([typesetter.heading, titles], ensure_ascii=False)
    missing = find_missing_characters(typesetter.folder, find_uncommon_characters("".join([heading, *texts])))
    if found := [character for character in missing if character in heading]:
        typesetter.problems.append(
            Problem(None, f"In the headings or fixed words: {_describe_missing_characters(found)}")
        )
    for index, text in enumerate(texts):
        if found := [character for character in missing if character in text]:
            typesetter.report_problem(index, _describe_missing_characters(found))


def _describe_missing_characters(characters: Sequence[str]) -> str:
    names = [" ".join(filter(None, (f"U+{ord(c):04X}", unicodedata.name(c, "")))) for c in characters]
    named = ", ".join(f"“{c}” ({name})" for c, name in zip(characters[:MOST_NAMED], names, strict=False))
    if len(characters) > MOST_NAMED:
        named += f" and {len(characters) - MOST_NAMED} more"
    return f"No font on the server has {named}. An empty box is printed instead."
