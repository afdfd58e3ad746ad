"""Corrects an outline's questions where only a whole question, or all of them, shows what it is."""

import re
from dataclasses import replace
from itertools import pairwise

from testbank.formats.documents import markers
from testbank.formats.documents.blocks import Block
from testbank.formats.documents.lettering import weigh_lines
from testbank.formats.documents.points import take_points
from testbank.formats.documents.question_blocks import Aside, QuestionBlocks

_ANSWER_SPACE = re.compile(r"(?:[\s_.…:☐○]|\(?[A-Ha-hT]\b\)?)*+")


def regroup(questions: list[QuestionBlocks], asides: list[Aside]) -> tuple[list[QuestionBlocks], list[Aside]]:
    """Return the questions and asides, with answer sheets set aside and parts with choices as questions."""
    asked = {one.number.value for one in questions if one.number and not _is_answer_space(one)}
    has_narratives = any(map(_names_narrative, questions))
    kept: list[QuestionBlocks] = []
    before, more = [0], []
    for question in questions:
        if has_narratives and not _names_narrative(question):
            question.passage = []
        if question.number and question.number.value in asked and _is_answer_space(question):
            lines = [Block(question.label, question.place), *question.lines]
            more.append(Aside(lines, len(kept), "An answer sheet"))
        else:
            kept += _split_parts_with_choices(question)
        before.append(len(kept))
    moved = [replace(aside, before=before[aside.before]) for aside in asides]
    return kept, sorted([*moved, *more], key=lambda aside: aside.before)


def _is_answer_space(question: QuestionBlocks) -> bool:
    """Whether a number has only blanks or letters after it."""
    is_blank = all(_ANSWER_SPACE.fullmatch(line.text) and not line.role for line in question.lines)
    return is_blank and not question.key


def _names_narrative(question: QuestionBlocks) -> bool:
    """ExamView tags each question that draws on a shared text."""
    return any("NAR:" in line.text for line in (*question.lines, *question.key))


def _split_parts_with_choices(question: QuestionBlocks) -> list[QuestionBlocks]:
    """Where every part has choices of its own, each is a question, and their shared text is a passage."""
    lines = question.lines
    if question.key or len(lines) < 6 or any(line.role for line in lines):
        return [question]
    letters = [(place, letter) for place, line in enumerate(lines) if (letter := markers.letter_of(line))]
    if not letters:
        return [question]
    first = letters[0][1]
    outer = [
        (place, letter)
        for place, letter in letters
        if (letter["open"], letter["letter"].isupper()) == (first["open"], first["letter"].isupper())
    ]
    if len(outer) in (1, len(letters)) or [markers.rank(one) for _, one in outer] != list(range(len(outer))):
        return [question]
    spans = pairwise([*(place for place, _ in outer), len(lines)])
    pieces = [
        [lines[start].cut(letter.end()), *lines[start + 1 : end]]
        for (start, end), (_, letter) in zip(spans, outer, strict=True)
    ]
    if not all(weigh_lines(piece) > 1 for piece in pieces):
        return [question]
    shared = [line for line in take_points(lines[: outer[0][0]])[0] if line.text]
    passage = [*question.passage, *shared] if shared else question.passage
    return [
        replace(question, place=piece[0].place, lines=piece, passage=passage, warnings=[*question.warnings])
        for piece in pieces
    ]
