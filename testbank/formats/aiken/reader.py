"""Reads Aiken: a question, lettered choices and an ANSWER line. Its text is plain, never HTML."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from itertools import islice, takewhile

from testbank.content import Choice, Content, Entry
from testbank.errors import Invalid
from testbank.formats.aiken.chunks import (
    NUMBER,
    TYPE_KEYWORDS,
    AikenChunk,
    AikenLine,
    find_fence_closer,
    split_chunks,
)
from testbank.formats.common import embedded_answers, weighted_answers
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.files.cells import quote_text
from testbank.formats.files.limits import list_within_limit
from testbank.formats.files.source import Source
from testbank.formats.reading import TRUTHS, Reading
from testbank.question_types import QuestionType

_LISTED = re.compile(r"\s*+([A-Za-z]|\d{1,2})[.)]\s++(.*)")
_MATCH = re.compile(r"\s*+match:(.*)", re.IGNORECASE)
_BETWEEN_LABELS = re.compile(r"(?:[\s,;&/().]|\band\b)++")
_LABEL_AND_WORDS = re.compile(r"\(?(\w)(?:[.):]|\s++[-–(])\s*+(.+)")
_LABELLED = re.compile(
    r"#{2,6} .*\?$|(?:#{1,6} +)?(?:\*\*)?(?:q(?:uestion)? ?(?::|(?:no\W{0,2}|#)?\d)|\d{1,6}[.)]\s)", re.I
)
_STARRED = re.compile(r"^\*[A-Za-z][.)]", re.MULTILINE)


def recognise(source: Source) -> float:
    """Return how surely the file is Aiken, judged by its first hundred chunks."""
    if not source.is_plain_text:
        return 0
    text = source.text[:200_000]
    sample = [
        part
        for chunk in islice(split_chunks(text), 100)
        for part in _split_off_preamble(chunk, False)
        if _is_question(part)
    ]
    keyed = [chunk for chunk in sample if chunk.options and chunk.answer]
    typed = sum(bool(chunk.keyword and chunk.answer) for chunk in sample)
    if typed and 2 * sum(bool(chunk.keyword) for chunk in sample) >= len(sample):
        return 0.96  # above GIFT, since choices and gaps may hold braces
    if not keyed:
        return 0
    if 2 * len(keyed) < len(sample) or _STARRED.search(text):
        return 0.2
    if 2 * sum(chunk.answer_word == "ANSWER" for chunk in keyed) >= len(keyed):
        return 0.96 if len(keyed) == len(sample) else 0.9
    # Numbered questions with “Answer:” lines are more likely an exam that someone typed.
    return 0.4 if any(chunk.stem and _is_labelled(chunk.stem[0][0].text) for chunk in keyed) else 0.9


def _is_labelled(text: str) -> bool:
    return bool(NUMBER.match(text) or _LABELLED.match(text))


def read(source: Source) -> Reading:
    """Return the file's questions. Other text becomes a note."""
    reading = Reading("aiken")
    category: tuple[str, ...] = ()
    for index, whole in enumerate(list_within_limit(split_chunks(source.text), source.name, _is_question)):
        for chunk in _split_off_preamble(whole, at_top=not index):
            where = f"{source.name}, line {chunk.line}"
            if chunk.keyword == "category" and chunk.stem:
                category = tuple(line.text.strip() for line in chunk.stem.pop(0))
            if _is_question(chunk):
                question = _QuestionReader(chunk, Converter(reading))
                try:
                    entry = Entry(question.read_content(), where=where, category=category)
                    reading.add(entry, question.warnings, chunk.difficulty)
                except Invalid as error:
                    reading.skip(where, str(error))
            elif words := " ".join(line.text.strip() for lines in chunk.stem for line in lines):
                reading.notes.append(f"{where} is not a question: {words}")
    return reading


def _is_question(chunk: AikenChunk) -> bool:
    if chunk.options or chunk.answer is not None:
        return True
    if chunk.keyword:
        return chunk.keyword not in ("category", "description")
    return bool(NUMBER.match(chunk.stem[0][0].text.lstrip())) or chunk.stem[-1][-1].text.endswith("?")


def _split_off_preamble(chunk: AikenChunk, at_top: bool) -> Iterator[AikenChunk]:
    """Yield what stands above a question (the file's title, or anything before its number), then the rest."""
    if chunk.keyword or not chunk.stem:
        yield chunk
        return
    above = 0
    numbered = [bool(NUMBER.match(line.text.lstrip())) for line in chunk.stem[-1]]
    if (numbered[0] and not any(numbered[1:])) or not (chunk.options or chunk.answer is not None):
        above = len(chunk.stem) - 1
    elif at_top:
        above = len(list(takewhile(_is_title, chunk.stem[:-1])))
    for lines in chunk.stem[:above]:
        yield AikenChunk(lines[0].number, stem=[lines])
    yield replace(chunk, line=chunk.stem[above][0].number, stem=chunk.stem[above:])


def _is_title(lines: list[AikenLine]) -> bool:
    return all(len(line.text) <= 100 and not line.text.endswith(tuple(".:?!,;>`$")) for line in lines)


class _QuestionReader:
    def __init__(self, chunk: AikenChunk, converter: Converter) -> None:
        self.chunk = chunk
        self.converter = converter
        self.warnings = converter.warnings
        self.answer = (chunk.answer or "").strip()
        self.lines = [text for lines in chunk.stem for text in ("", *(line.text for line in lines))][1:]
        if self.lines and (number := NUMBER.match(first := self.lines[0].lstrip())):
            begins_list = number[0].startswith("1") and "".join(self.lines[1:2]).startswith(("2.", "2)"))
            self.lines[0] = first if begins_list else first[number.end() :]

    def read_content(self) -> Content:
        if not self.lines:
            raise Invalid("There is no question above these choices or this ANSWER line.")
        question_type = self._find_type()
        if question_type is QuestionType.CLOZE:
            content = embedded_answers.read_cloze(
                "\n".join(self.lines), self.converter.from_plain, self.converter
            )[0]
        else:
            content = self._read_key(question_type)
            content = replace(content, text=self._convert_lines(self.lines))
        return replace(
            content, solution=join_paragraphs(self._convert_lines(self.chunk.feedback), content.solution)
        )

    def _find_type(self) -> QuestionType | None:
        """Return the type that is named or implied, or None for a short answer that is to be kept whole."""
        keyword = self.chunk.keyword
        if not keyword:
            return self._infer_type()
        if keyword in TYPE_KEYWORDS or self.chunk.options:
            return TYPE_KEYWORDS.get(keyword, QuestionType.MULTIPLE_CHOICE)
        raise Invalid(f"“{keyword}” is not a question type. Use one of: {', '.join(QuestionType)}.")

    def _infer_type(self) -> QuestionType | None:
        if len(self.chunk.stem) > 1:
            self.warnings.append("The question has several paragraphs. Check that they all belong to it.")
        if self.chunk.options and self.chunk.answer is None:
            raise Invalid("The question has no ANSWER line. Add one below its choices, such as ANSWER: B.")
        if self.chunk.options:
            return QuestionType.MULTIPLE_CHOICE
        if self.answer.lower() in ("true", "false"):
            return QuestionType.TRUE_FALSE
        if all(len(label) < 2 and not label.isdigit() for label in _BETWEEN_LABELS.split(self.answer)):
            raise Invalid("The question has no choices. Give each a line that begins A., B. and so on.")
        if self.answer.isdigit() and len(self.lines) > 2 and all(map(_LISTED.match, self.lines[-2:])):
            return QuestionType.MULTIPLE_CHOICE
        self.warnings.append("The question has no lettered choices, so it became a short answer question.")
        return None

    def _read_key(self, question_type: QuestionType | None) -> Content:
        if question_type is QuestionType.MULTIPLE_CHOICE or self.chunk.options:
            return self._read_choices()
        if question_type is QuestionType.MATCHING:
            return self._read_matching()
        if question_type is QuestionType.ORDERING:
            return self._read_ordering()
        if question_type is None or question_type is QuestionType.ESSAY:
            return Content(
                "", question_type or QuestionType.SHORT_ANSWER, answer=self.converter.from_plain(self.answer)
            )
        if not self.answer:
            self.warnings.append(weighted_answers.NO_KEY)
            return Content("", question_type)
        if question_type is QuestionType.TRUE_FALSE:
            return Content("", question_type, answer=TRUTHS.get(self.answer.lower(), self.answer))
        if question_type is QuestionType.NUMERICAL:
            # With no space after it, a comma is part of the number.
            numbers = [weighted_answers.parse_numerical(each) for each in re.split(r",\s|;", self.answer)]
            answers = [
                weighted_answers.WeightedAnswer(number, 100, tolerance=tolerance)
                for number, tolerance in numbers
            ]
        else:
            typed = [self.answer] if re.search(r"[$\\(\[]", self.answer) else self.answer.split(", ")
            answers = [
                weighted_answers.WeightedAnswer(self.converter.from_plain(each), 100) for each in typed
            ]
        return weighted_answers.build_written_question(question_type, answers, self.warnings)

    def _convert_lines(self, lines: list[str]) -> str:
        blocks: list[str] = []
        held: list[str] = []
        closer = ""
        for line in lines:
            if closer and line.strip() == closer:
                blocks.append(self.converter.from_html("<pre>" + escape("\n".join(held[1:])) + "</pre>"))
                held, closer = [], ""
                continue
            if not closer and (closer := find_fence_closer(line)):
                blocks.append(self.converter.from_plain("\n".join(held)))
                held = []
            held.append(line)
        return join_paragraphs(*blocks, self.converter.from_plain("\n".join(held)))

    def _take_listed(self) -> list[tuple[str, str]]:
        """Return each label and its text. Those that are not lettered are taken off the end of the stem."""
        if self.chunk.options:
            return [(option.label, self._convert_lines(option.lines)) for option in self.chunk.options]
        listed = []
        while len(self.lines) > 1 and (found := _LISTED.match(self.lines[-1])):
            listed.append((found[1].upper(), self.converter.from_plain(found[2])))
            self.lines.pop()
        return listed[::-1]

    def _split_answer(self) -> list[str]:
        return list(filter(None, _BETWEEN_LABELS.split(self.answer.lower())))

    def _read_choices(self) -> Content:
        listed = self._take_listed()
        labels = [label.lower() for label, _ in listed]
        right = self._find_right_labels(labels, [text for _, text in listed])
        if sum(label in right for label in labels) > len(right):
            raise Invalid(f"The answer is {quote_text(self.answer)}, but several choices have that label.")
        if any(label.lower() in right and not text for label, text in listed):
            raise Invalid("The choice that is marked right has no text.")
        if self.chunk.options and "".join(labels) != "abcdefghijklmnopqrstuvwxyz"[: len(labels)]:
            self.warnings.append("The choices' letters skip or repeat. Check that none is missing.")
        if not right:
            unknown = (
                f"The answer {quote_text(self.answer)} names none of the choices, so none is marked right."
            )
            self.warnings.append(unknown if self.answer else weighted_answers.NO_KEY)
        choices = tuple(Choice(text, label.lower() in right) for label, text in listed if text)
        return Content(
            "", QuestionType.MULTIPLE_ANSWER if len(right) > 1 else QuestionType.MULTIPLE_CHOICE, choices
        )

    def _find_right_labels(self, labels: list[str], texts: list[str]) -> set[str]:
        """Return the labels that the answer names: “B”, “B, D”, a choice's words, “B) its words” or “BD”."""
        if (named := set(self._split_answer())) <= set(labels):
            return named
        words = self.converter.from_plain(self.answer).casefold()
        same = {label for label, text in zip(labels, texts, strict=True) if text.casefold() == words}
        if len(same) == 1:
            return same
        if (found := _LABEL_AND_WORDS.match(self.answer)) and (label := found[1].lower()) in labels:
            if self.converter.from_plain(found[2]).casefold() != texts[labels.index(label)].casefold():
                self.warnings.append(f"The answer {quote_text(self.answer)} was read as {found[1]}.")
            return {label}
        letters = set(self.answer.lower())
        in_order = self.answer.isupper() and sorted(letters) == list(self.answer.lower())
        return letters if in_order and letters <= set(labels) else set()

    def _read_ordering(self) -> Content:
        listed = self._take_listed()
        texts = {label.lower(): text for label, text in listed}
        order = self._split_answer()
        if len(texts) < len(listed) or sorted(order) != sorted(texts):
            raise Invalid("The ANSWER line must name every item once, in order, as in ANSWER: 3,1,2.")
        return Content("", QuestionType.ORDERING, tuple(Choice(texts[label]) for label in order))

    def _read_matching(self) -> Content:
        pairs = []
        self.lines = [self.lines[0], *filter(None, self.lines[1:])]
        while len(self.lines) > 2 and (match := _MATCH.match(self.lines[-1])):
            listed = _LISTED.match(self.lines[-2])
            left = listed[2] if listed else self.lines[-2]
            pairs.append(Choice(self.converter.from_plain(left), match=self.converter.from_plain(match[1])))
            del self.lines[-2:]
        if any(_MATCH.match(line) or _LISTED.match(line) for line in self.lines[1:]):
            raise Invalid("Each item of a matching question needs one line below it that begins “match:”.")
        return Content("", QuestionType.MATCHING, tuple(reversed(pairs)))
