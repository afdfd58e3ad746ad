"""Reads Aiken: a question, lettered choices and an ANSWER line. Its text is plain, never HTML."""

import re
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from itertools import islice, takewhile

from testbank.content import Choice, Content, Entry
from testbank.errors import Invalid
from testbank.formats.aiken.items import NUMBER, Item, Line, fence, items
from testbank.formats.files.source import Source
from testbank.formats.files.tables import quoted
from testbank.formats.markup.rich_text import Converter
from testbank.formats.moodle_xml import cloze, keys
from testbank.formats.reading import TRUTHS, Reading

_LISTED = re.compile(r"\s*+([A-Za-z]|\d{1,2})[.)]\s++(.*)")
_MATCH = re.compile(r"\s*+match:(.*)", re.IGNORECASE)
_BETWEEN_LABELS = re.compile(r"(?:[\s,;&/().]|\band\b)++")
_LABEL_AND_WORDS = re.compile(r"\(?(\w)(?:[.):]|\s++[-–(])\s*+(.+)")
_LABELLED = re.compile(
    r"#{2,6} .*\?$|(?:#{1,6} +)?(?:\*\*)?(?:q(?:uestion)? ?(?::|(?:no\W{0,2}|#)?\d)|\d{1,6}[.)]\s)", re.I
)
_STARRED = re.compile(r"^\*[A-Za-z][.)]", re.MULTILINE)


def recognise(source: Source) -> float:
    if source.archive is not None or source.xml is not None:
        return 0
    text = source.text[:200_000]
    sample = [part for item in islice(items(text), 100) for part in _parts(item, False) if _is_question(part)]
    keyed = [item for item in sample if item.options and item.answer]
    typed = sum(bool(item.kind and item.answer) for item in sample)
    if typed and 2 * sum(bool(item.kind) for item in sample) >= len(sample):
        return 0.96  # above GIFT, since choices and gaps may hold braces
    if not keyed:
        return 0
    if 2 * len(keyed) < len(sample) or _STARRED.search(text):
        return 0.2
    if 2 * sum(item.answer_word == "ANSWER" for item in keyed) >= len(keyed):
        return 0.96 if len(keyed) == len(sample) else 0.9
    # Numbered questions with “Answer:” lines are more likely an exam that someone typed.
    return 0.4 if any(item.stem and _is_labelled(item.stem[0][0].text) for item in keyed) else 0.9


def _is_labelled(text: str) -> bool:
    return bool(NUMBER.match(text) or _LABELLED.match(text))


def read(source: Source) -> Reading:
    reading = Reading("aiken")
    category: tuple[str, ...] = ()
    for index, whole in enumerate(items(source.text)):
        for item in _parts(whole, at_top=not index):
            where = f"{source.name}, line {item.line}"
            if item.kind == "category" and item.stem:
                category = tuple(line.text.strip() for line in item.stem.pop(0))
            if _is_question(item):
                question = _Question(item, Converter(reading))
                try:
                    reading.add(Entry(question.content(), where=where, category=category), question.warnings)
                except Invalid as error:
                    reading.skip(where, str(error))
            elif words := " ".join(line.text.strip() for lines in item.stem for line in lines):
                reading.notes.append(f"{where} is not a question: {words}")
    return reading


def _is_question(item: Item) -> bool:
    if item.options or item.answer is not None:
        return True
    if item.kind:
        return item.kind not in ("category", "description")
    return bool(NUMBER.match(item.stem[0][0].text.lstrip())) or item.stem[-1][-1].text.endswith("?")


def _parts(item: Item, at_top: bool) -> Iterator[Item]:
    """Sets apart what stands above a question: the file's title, or anything before its number."""
    if item.kind or not item.stem:
        yield item
        return
    above = 0
    numbered = [bool(NUMBER.match(line.text.lstrip())) for line in item.stem[-1]]
    if (numbered[0] and not any(numbered[1:])) or not (item.options or item.answer is not None):
        above = len(item.stem) - 1
    elif at_top:
        above = len(list(takewhile(_is_title, item.stem[:-1])))
    for lines in item.stem[:above]:
        yield Item(lines[0].number, stem=[lines])
    yield replace(item, line=item.stem[above][0].number, stem=item.stem[above:])


def _is_title(lines: list[Line]) -> bool:
    return all(len(line.text) <= 100 and not line.text.endswith(tuple(".:?!,;>`$")) for line in lines)


class _Question:
    def __init__(self, item: Item, converter: Converter) -> None:
        self.item = item
        self.converter = converter
        self.warnings = converter.warnings
        self.answer = (item.answer or "").strip()
        self.lines = [text for lines in item.stem for text in ("", *(line.text for line in lines))][1:]
        if self.lines and (number := NUMBER.match(first := self.lines[0].lstrip())):
            begins_list = number[0].startswith("1") and "".join(self.lines[1:2]).startswith(("2.", "2)"))
            self.lines[0] = first if begins_list else first[number.end() :]

    def content(self) -> Content:
        if not self.lines:
            raise Invalid("There is no question above these choices or this ANSWER line.")
        kind = self.item.kind or self._unnamed_kind()
        if kind == "cloze":
            content = cloze.read_cloze("\n".join(self.lines), self.converter.plain, self.converter)[0]
        else:
            content = self._keyed(kind)
            content = replace(content, text=self._text(self.lines))
        return replace(content, solution=keys.paragraphs(self._text(self.item.feedback), content.solution))

    def _unnamed_kind(self) -> str:
        if len(self.item.stem) > 1:
            self.warnings.append("The question has several paragraphs. Check that they all belong to it.")
        if self.item.options and self.item.answer is None:
            raise Invalid("The question has no ANSWER line. Add one below its choices, such as ANSWER: B.")
        if self.item.options:
            return "multiple_choice"
        if self.answer.lower() in ("true", "false"):
            return "true_false"
        if all(len(label) < 2 and not label.isdigit() for label in _BETWEEN_LABELS.split(self.answer)):
            raise Invalid("The question has no choices. Give each a line that begins A., B. and so on.")
        if self.answer.isdigit() and len(self.lines) > 2 and all(map(_LISTED.match, self.lines[-2:])):
            return "multiple_choice"
        self.warnings.append("The question has no lettered choices, so it became a short answer question.")
        return ""

    def _keyed(self, kind: str) -> Content:
        if kind == "multiple_choice" or self.item.options:
            return self._choices()
        if kind == "matching":
            return self._matching()
        if kind == "ordering":
            return self._ordering()
        if kind in ("essay", ""):
            return Content("", kind or "short_answer", answer=self.converter.plain(self.answer))
        if not self.answer:
            self.warnings.append(keys.NO_KEY)
            return Content("", kind)
        if kind == "true_false":
            return Content("", kind, answer=TRUTHS.get(self.answer.lower(), self.answer))
        if kind == "numerical":
            # With no space after it, a comma is part of the number.
            numbers = [keys.number_and_tolerance(each) for each in re.split(r",\s|;", self.answer)]
            answers = [keys.Answer(number, 100, tolerance=tolerance) for number, tolerance in numbers]
        else:
            typed = [self.answer] if re.search(r"[$\\(\[]", self.answer) else self.answer.split(", ")
            answers = [keys.Answer(self.converter.plain(each), 100) for each in typed]
        return keys.written_question(kind, answers, self.warnings)

    def _text(self, lines: list[str]) -> str:
        blocks: list[str] = []
        held: list[str] = []
        closer = ""
        for line in lines:
            if closer and line.strip() == closer:
                blocks.append(self.converter.html("<pre>" + escape("\n".join(held[1:])) + "</pre>"))
                held, closer = [], ""
                continue
            if not closer and (closer := fence(line)):
                blocks.append(self.converter.plain("\n".join(held)))
                held = []
            held.append(line)
        return keys.paragraphs(*blocks, self.converter.plain("\n".join(held)))

    def _listed(self) -> list[tuple[str, str]]:
        """Each label and its text. Those that are not lettered are taken from the end of the question."""
        if self.item.options:
            return [(option.label, self._text(option.lines)) for option in self.item.options]
        listed = []
        while len(self.lines) > 1 and (found := _LISTED.match(self.lines[-1])):
            listed.append((found[1].upper(), self.converter.plain(found[2])))
            self.lines.pop()
        return listed[::-1]

    def _named(self) -> list[str]:
        return list(filter(None, _BETWEEN_LABELS.split(self.answer.lower())))

    def _choices(self) -> Content:
        listed = self._listed()
        labels = [label.lower() for label, _ in listed]
        right = self._right(labels, [text for _, text in listed])
        if sum(label in right for label in labels) > len(right):
            raise Invalid(f"The answer is {quoted(self.answer)}, but several choices have that label.")
        if any(label.lower() in right and not text for label, text in listed):
            raise Invalid("The choice that is marked right has no text.")
        if self.item.options and "".join(labels) != "abcdefghijklmnopqrstuvwxyz"[: len(labels)]:
            self.warnings.append("The choices' letters skip or repeat. Check that none is missing.")
        if not right:
            unknown = f"The answer {quoted(self.answer)} names none of the choices, so none is marked right."
            self.warnings.append(unknown if self.answer else keys.NO_KEY)
        choices = tuple(Choice(text, label.lower() in right) for label, text in listed if text)
        return Content("", "multiple_answer" if len(right) > 1 else "multiple_choice", choices)

    def _right(self, labels: list[str], texts: list[str]) -> set[str]:
        """From “B”, “B, D”, the words of a choice, “B) its words” or “BD”."""
        if (named := set(self._named())) <= set(labels):
            return named
        words = self.converter.plain(self.answer).casefold()
        same = {label for label, text in zip(labels, texts, strict=True) if text.casefold() == words}
        if len(same) == 1:
            return same
        if (found := _LABEL_AND_WORDS.match(self.answer)) and (label := found[1].lower()) in labels:
            if self.converter.plain(found[2]).casefold() != texts[labels.index(label)].casefold():
                self.warnings.append(f"The answer {quoted(self.answer)} was read as {found[1]}.")
            return {label}
        letters = set(self.answer.lower())
        in_order = self.answer.isupper() and sorted(letters) == list(self.answer.lower())
        return letters if in_order and letters <= set(labels) else set()

    def _ordering(self) -> Content:
        listed = self._listed()
        texts = {label.lower(): text for label, text in listed}
        order = self._named()
        if len(texts) < len(listed) or sorted(order) != sorted(texts):
            raise Invalid("The ANSWER line must name every item once, in order, as in ANSWER: 3,1,2.")
        return Content("", "ordering", tuple(Choice(texts[label]) for label in order))

    def _matching(self) -> Content:
        pairs = []
        self.lines = [self.lines[0], *filter(None, self.lines[1:])]
        while len(self.lines) > 2 and (match := _MATCH.match(self.lines[-1])):
            listed = _LISTED.match(self.lines[-2])
            item = listed[2] if listed else self.lines[-2]
            pairs.append(Choice(self.converter.plain(item), match=self.converter.plain(match[1])))
            del self.lines[-2:]
        if any(_MATCH.match(line) or _LISTED.match(line) for line in self.lines[1:]):
            raise Invalid("Each item of a matching question needs one line below it that begins “match:”.")
        return Content("", "matching", tuple(reversed(pairs)))
