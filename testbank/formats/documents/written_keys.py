"""Finds the letters and verdicts that a teacher has written in as keys, with no word such as "Answer"."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from testbank.formats.common.rating_words import read_rating_word
from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import Block, Role
from testbank.formats.documents.question_blocks import Aside, QuestionBlocks

_TRAILING_TRUTH = re.compile(r"(?:(?<=[.?!])\s++|\t|\s\s)\(?(True|False|TRUE|FALSE|T|F)\)?$")
_BRACKETED = re.compile(r"(?:^|(?<=[\s.?？]))[(\[（]([^()\[\]（）?\ufffc]{1,60})[)\]）][.;]?$")
_VERDICT = re.compile(
    r"yes|(?-i:[Nn]o)|true|false|да|нет|(?:не)?верно|так|ні|oui|non|vrai|faux|sí|sim|não|verdade[i]?ro|vero|falso"
    r"|ja|nein|richtig|wahr|falsch|benar|salah|đúng|sai|[√✓✔×✗对错]",
    re.IGNORECASE,
)
_NO_ANSWER = re.compile(r"[\W\d_]{0,3}$|\W*$|.*(?:/|\bor\b|\d ?[^\W\d])|[^\W\d]++[-. ]*+\d|(?:in|see|max) ")
_LEFT_IN_STEM = re.compile(r"(?:^|[?:>]\s++)([A-H]|(?<=\? )[A-Z]{3,10})$")
_PLUS = re.compile(r" [+*]$| ?\(\+\)$")
_LETTER_IN_STEM = re.compile(
    r"(?<![A-Za-z])[(（]\s{0,9}([A-H]{1,8})\s{0,9}[)）]|(?<!_)_++ ?([A-H]) ?_++|(?:(?<=[?:])\s++|\t)([A-H])$"
)


def mark_written_keys(questions: Sequence[QuestionBlocks], asides: Sequence[Aside]) -> None:
    """Move each such key to a line with the role of answer, so that it is not printed in the question."""
    for question in questions:
        if question.number and question.number.key:
            _add_answer(question, question.number.key)
    _take_truths(questions)
    _take_bracketed(questions)
    _take_pluses(questions)
    lettered = [question for question in questions if question.has_options]
    _take_letters_from_stems(lettered)
    _flag_letters_left(questions)
    _take_letters_below(questions, asides, len(lettered))


def _add_answer(question: QuestionBlocks, answer: str) -> None:
    question.lines.append(Block(answer, question.place, role=Role.ANSWER))


def _is_convention(keys: Sequence[str], among: int) -> bool:
    """Whether enough questions have a key in one place, and the keys differ."""
    return len(keys) >= max(3, among / 2) and len(set(keys)) > 1


def _take_truths(questions: Sequence[QuestionBlocks]) -> None:
    """Take the True or False that ends statements, if several do."""
    found = []
    for question in (question for question in questions if len(question.lines) == 1):
        text = question.lines[0].text
        ending = unicodedata.normalize("NFKC", text[-12:])
        truth = _TRAILING_TRUTH.search(ending)
        if not truth and re.search("true.{1,5}false", "".join(question.category), re.IGNORECASE):
            truth = re.search(r"\s+([TF])$", ending)
        if truth and not wording.ASKS_TRUTH[1].search(text[-40:]):
            found.append((question, len(text) - len(ending) + truth.start(), truth[1][0]))
    for question, end, initial in found if _is_convention([one[2] for one in found], 0) else ():
        question.lines = [question.lines[0].cut(0, end)]
        _add_answer(question, "True" if initial == "T" else "False")


def _take_bracketed(questions: Sequence[QuestionBlocks]) -> None:
    """Take what ends a written question in brackets: a yes or a no, or any words if that is the habit."""
    written = [question for question in questions if not (question.key or question.answered)]
    verdicts, others = [], []
    for question in written:
        *above, last = question.lines
        found = None if last.code or last.role else _BRACKETED.search(last.text, max(len(last.text) - 70, 0))
        if not found or any(line.role or markers.field_of(line) for line in question.lines):
            continue
        asked = " ".join([*(line.text for line in above), last.text[: found.start()]]).strip()
        if any(map(_VERDICT.fullmatch, re.findall(r"\w+", asked[-20:])[-1:])) or asked.endswith(")"):
            continue  # "(Yes) (No)" are there to pick from
        if _VERDICT.fullmatch(words := found[1].strip()):
            if not any(map(markers.is_option, question.lines)):
                verdicts += [(question, found)] * bool(asked)
            elif markers.is_option(last) and not markers.letter_of(last.cut(found.start())):
                question.warnings.append(f"The “{found[0]}” may be an answer, which would be printed.")
        elif asked.endswith(("?", "？")) and not (question.has_options or markers.BLANK.search(asked)):
            is_remark = wording.REMARK.match(words) or wording.RULE.search(words) or wording.TASK.match(words)
            is_label = _NO_ANSWER.match(words) or read_rating_word(words)
            others += [(question, found)] * (not (is_remark or is_label))
    is_usual = _is_convention([found[1] for _, found in verdicts], 0)
    among = sum(not question.has_options for question in written)
    if not _is_convention([found[1] for _, found in (*verdicts, *others)], among):
        others = []
    for question, found in (*verdicts, *others):
        question.lines[-1] = question.lines[-1].cut(0, found.start())
        _add_answer(question, found[1].strip())
        if not (is_usual and _VERDICT.fullmatch(found[1].strip())):
            question.warnings.append(f"The “{found[1]}” in brackets was taken as the answer. Check this.")


def _take_pluses(questions: Sequence[QuestionBlocks]) -> None:
    """Read a plus or a star after some of a question's choices as a tick, if that is the document's habit."""
    found, listing = [], 0
    for question in questions:
        lines = question.lines
        items = [
            place
            for place, line in enumerate(lines)
            if place and (line.role is Role.CHOICE or markers.is_option(line) or markers.number_of(line))
        ]
        marked = [(place, plus) for place in items if (plus := _PLUS.search(lines[place].text[-6:]))]
        listing += len(items) > 1
        found += [(lines, marked)] * (0 < len(marked) < len(items))
    for lines, marked in found if len(found) >= max(3, listing / 2) else ():
        for place, plus in marked:
            lines[place] = lines[place].splice(
                len(lines[place].text) - len(plus[0]), len(lines[place].text), " ✓"
            )


def _take_letters_from_stems(questions: Sequence[QuestionBlocks]) -> None:
    """Take the one letter that is written in a stem's blank or brackets, or after it."""
    found = []
    for question in questions:
        are_items = [line.role is Role.CHOICE or markers.is_option(line) for line in question.lines]
        end = are_items.index(True) if any(are_items) else 0
        written = [
            (place, key)
            for place, line in enumerate(question.lines[:end])
            for key in _LETTER_IN_STEM.finditer("" if line.code else line.text)
        ]
        if len(written) == 1:
            place, key = written[0]
            letters = key[key.lastindex or 0]
            is_chinese = bool(re.search("[\u4e00-\u9fff]", key.string))
            is_placed = is_chinese or not key[1] or key.end() >= len(key.string) - 1
            if is_placed and list(letters) == sorted(set(letters)):
                found.append((question, place, key, letters, is_chinese))
    is_usual = _is_convention([one[3] for one in found], len(questions))
    for question, place, key, letters, is_chinese in found:
        if is_usual or is_chinese or key[2]:
            blank = "_____" if key[2] else key[0].replace(letters, " ") if is_chinese and key[1] else ""
            question.lines[place] = question.lines[place].splice(*key.span(), blank).cut(0)
            _add_answer(question, letters)
            may_be_name = key[1] and re.search(r"[a-z] $", key.string[: key.start()])  # "structure (B)"
            if may_be_name or not is_usual:
                question.warnings.append(f"The “{letters}” in the text was taken as the key. Check this.")


def _flag_letters_left(questions: Sequence[QuestionBlocks]) -> None:
    """Where several stems end in a lone capital or verdict that was not taken, it is probably the key."""
    keyed = [one for one in questions if one.lines[-1].role is Role.ANSWER and one.has_options]
    left = [
        (question, found[1])
        for question in questions
        if question.lines[-1].role is not Role.ANSWER and not (question.key or question.answered)
        for line in takewhile(lambda line: not markers.is_option(line), question.lines[:2])
        if not line.code and (found := _LEFT_IN_STEM.search(line.text, max(len(line.text) - 15, 0)))
    ]
    for question, key in left if len(left) + len(keyed) >= max(3, len(questions) / 2) else ():
        question.warnings.append(
            f"The “{key}” in the text may be the key, which would be printed. Check this."
        )


def _take_letters_below(questions: Sequence[QuestionBlocks], asides: Sequence[Aside], among: int) -> None:
    """Take the letter that stands alone below the choices, if most questions have one."""
    below = {aside.before - 1: aside.lines for aside in reversed(asides) if not aside.reason}
    found = []
    for index, question in enumerate(questions):
        lines, place = (below[index], 0) if below.get(index) else (question.lines, -1)
        is_after_choice = place == 0 or (len(lines) > 3 and len(lines[-2].text) > 3)
        if question.has_options and is_after_choice and re.fullmatch("[A-H]", lines[place].text):
            found += [(question, lines, place)] * (not lines[place].role)
    if _is_convention([lines[place].text for _, lines, place in found], among):
        for question, lines, place in found:
            letter = lines.pop(place)
            question.lines.append(replace(letter, role=Role.ANSWER))
