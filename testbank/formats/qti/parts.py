"""Builds a question with parts from a QTI item that has several boxes to write in."""

import re
from collections.abc import Sequence
from dataclasses import replace
from textwrap import dedent

from testbank.content import MAX_PARTS, Content, Part
from testbank.formats.common.texts import join_paragraphs
from testbank.question_types import QuestionType

_LABEL = re.compile(r"(\*{0,2})(?:\(?(?:[a-zA-Z]|\d{1,2})\\?[.)]|Part [A-Z1-9][.:)]?|-)\1\s+")
_FIRST_LABEL = re.compile(r"\*{0,2}(?:\(?[aA1]\\?[.)]|Part [A1]\b)")


def build_question_in_parts(boxes: Sequence[tuple[str, Part]], ending: str) -> Content | None:
    """Return the question, or None if some box has no words of its own.

    Each box comes as the text since the last box, and a part whose text is the box's own prompt.
    `ending` is the text after the last.
    """
    if not 2 <= len(boxes) <= MAX_PARTS:
        return None
    paragraphs = boxes[0][0].split("\n\n")
    labelled = [place for place, paragraph in enumerate(paragraphs) if _FIRST_LABEL.match(paragraph)]
    cut = len(paragraphs) if boxes[0][1].text else max(labelled, default=len(paragraphs) - 1)
    leads = ["\n\n".join(paragraphs[cut:]), *(lead for lead, _ in boxes[1:])]
    texts = [
        _drop_label(join_paragraphs(lead, part.text)) for lead, (_, part) in zip(leads, boxes, strict=True)
    ]
    if not all(texts) or any(text.count("```") % 2 for text in texts):
        return None
    texts[-1] = join_paragraphs(texts[-1], ending)
    parts = tuple(replace(part, text=text) for text, (_, part) in zip(texts, boxes, strict=True))
    return Content("\n\n".join(paragraphs[:cut]), QuestionType.ESSAY, parts=parts)


def _drop_label(text: str) -> str:
    """Return a part's text without its letter, and without the indent that a list gave it."""
    if not (label := _LABEL.match(text)):
        return text
    first, _, rest = text[label.end() :].partition("\n")
    return f"{first}\n{dedent(rest)}".strip()
