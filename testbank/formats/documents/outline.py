"""Divides an exam's lines among its questions, its headings, its key and its notes."""

import re
from collections.abc import Sequence
from functools import cached_property

from testbank.formats.documents import markers
from testbank.formats.documents.answer_key import AnswerKey, key_start
from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.markers import Number, field_of, is_option, letter_of, number_of
from testbank.formats.documents.question_blocks import QuestionBlocks

_PAGE_FURNITURE = re.compile(r"page \d+(?: of \d+)?|[-=*—–]{3,}+", re.IGNORECASE)
_SHARED = re.compile(r"\b(?:questions|items) (\d{1,6}) ?(?:[-–—&]|to|and|through) ?(\d{1,6})\b", re.I)
_POINTS_TO_MATERIAL = re.compile(r"\b(?:refer|based on|use the|read the|consider|relate|following)", re.I)
_BELONGS_TO_QUESTION = re.compile(r"(?:\.\.\.|[@~=!*+-])\s")
_MOST_SHARING = 30


class Outline:
    def __init__(self, lines: Sequence[Block]) -> None:
        self.blocks: list[QuestionBlocks] = []
        self.notes: list[list[Block]] = []
        self.stray_answers: list[tuple[int, list[Block]]] = []
        self._lines = [line for line in lines if line.code or not _PAGE_FURNITURE.fullmatch(line.text)]
        self._numbers = [number_of(line) for line in self._lines]
        self._open: QuestionBlocks | None = None
        self._loose: list[Block] = []  # since the last question ended
        self._headings: list[tuple[int, str]] = []
        self._passage: tuple[range, list[Block]] = (range(0), [])
        self._unkeyed = 0  # the first block that no key has been through
        self._listed_until = -1
        self._marked_passage: list[Block] = []
        self._in_passage = False
        place = 0
        while place < len(self._lines):
            place = self._take(place)
        self._note(self._loose)

    def _take(self, place: int) -> int:
        line, number = self._lines[place], self._numbers[place]
        if line.role is Role.QUESTION:
            self._begin(QuestionBlocks(line.place, None, [line])).passage = self._marked_passage
        elif line.role in (Role.PASSAGE, Role.END_OF_PASSAGE):
            self._open, self._marked_passage = None, [line] if line.role is Role.PASSAGE else []
            self._in_passage = line.role is Role.PASSAGE
        elif line.role is Role.FURNITURE:
            self._note([line])
        elif line.role is Role.INSTRUCTION:
            self._open, self._in_passage = None, False
            self._loose.append(line)
        elif self._in_passage and not line.heading:
            self._marked_passage.append(line)
        elif self._open and not line.heading and (line.role or self._open.lines[0].role):
            self._add(self._open, line)
        else:
            return self._take_unmarked(place, line, number)
        return place + 1

    def _take_unmarked(self, place: int, line: Block, number: Number | None) -> int:
        waiting = len(self.blocks) - self._unkeyed
        if waiting and (rest := key_start(self._lines, place, waiting)) is not None:
            return self._take_key(place, rest)
        if number and line.heading and not number.named and self._is_numbered_heading(place):
            self._heading(line.cut(number.end))
        elif number and not self._is_inside(place, number):
            self._start(line, number)
        elif place > self._listed_until and self._is_heading(place):
            self._heading(line)
        elif self._open and not self._ends_question(place, self._open):
            self._add(self._open, line)
        elif self._loose and not self._open and self._opens_choices(place):
            self._start_unnumbered(line)
        else:
            if self._open and OBJECT in line.text:
                self._open.warnings.append(
                    "A figure or table stands below this question and is not part of it."
                )
            self._open = None
            self._loose.append(line)
        return place + 1

    def _add(self, block: QuestionBlocks, line: Block) -> None:
        block.lines.append(line)
        block.has_options |= is_option(line)
        name, value = field_of(line) or ("", line)
        block.keyed_choices |= block.has_options and name in ("answer", "solution")
        if name == "solution" or (name == "answer" and not 0 < len(value.text) < 40):
            block.answered = block.has_options = False  # what follows may be its next paragraph
        elif name == "answer" or (not line.code and line.text.startswith(("= ", "^^^"))):
            block.answered = True

    def _is_inside(self, place: int, number: Number) -> bool:
        """Whether a number is that of an item in a list, or a word that happens to start a line."""
        line, block = self._lines[place], self._open
        if place <= self._listed_until:
            return True
        if number.named:
            return False
        if not (block and block.number):
            return number.value == 1 and self._are_instructions(place)
        own = block.number
        if number.value == own.value + 1 and not own.named and line.indent < block.indent + 4:
            return False
        unfinished = not (block.has_options or block.answered or markers.RULE.fullmatch(block.lines[-1].text))
        if own.named and (unfinished or not line.spaced):
            return True
        if line.indent >= block.indent + 2 and number.style != own.style:
            return True
        if number.value == 1:
            return self._opens_list(place, block, own, unfinished)
        if line.indent >= block.indent + 3 and number.value != own.value + 1:
            return True
        runs_on = line.wraps and not line.spaced and not block.lines[-1].text.endswith((".", "?", "_"))
        far = number.value > own.value + 20 or (unfinished and number.value < own.value)
        return (
            far and runs_on and not any(map(is_option, self._lines[place + 1 : place + 2] * (not unfinished)))
        )

    def _run(self, start: int) -> tuple[list[int], int | None]:
        """The places of 1, 2, 3 … from here, as far as any choices, and the number that comes after."""
        first, run, broken = self._numbers[start], [start], False
        for place in range(start + 1, len(self._lines)):
            line, number = self._lines[place], self._numbers[place]
            if number is None:
                broken |= is_option(line) or bool(line.heading or markers.SECTION.match(line.text))
            elif (
                broken
                or not first
                or (number.value, number.style) != (len(run) + 1, first.style)
                or abs(line.indent - self._lines[start].indent) > 1
            ):
                return run, number.value
            else:
                run.append(place)
        return run, None

    def _opens_list(self, place: int, block: QuestionBlocks, own: Number, unfinished: bool) -> bool:
        line, number = self._lines[place], self._numbers[place]
        run, after = self._run(place)
        apart = bool(number and number.style != own.style) or line.indent >= block.indent + 2
        resumes = after == own.value + 1 and (unfinished or own.value > 1)
        if len(run) < 2:
            return apart and unfinished
        announced = block.lines[-1].text.endswith(":")
        tight = not line.spaced and line.wraps and not self._lines[run[1]].spaced
        if not (resumes or announced or (unfinished and (apart or tight))):
            return False
        if not (resumes or apart) and len(run) > own.value > 1:
            gaps = [index for index, item in enumerate(run) if index and self._lines[item].spaced]
            followed = any(map(is_option, self._lines[run[-1] + 1 : run[-1] + 3]))
            if own.value in gaps or (after is not None and not followed):
                run = run[: own.value]  # the list runs straight on into the next question
        self._listed_until = run[-1]
        return True

    def _are_instructions(self, place: int) -> bool:
        if self.blocks or not any(markers.INSTRUCTIONS.match(line.text) for line in self._loose[-2:]):
            return False
        run, after = self._run(place)
        if after != 1 or any(self._lines[item].text.endswith("?") for item in run):
            return False
        if any(map(is_option, self._lines[run[-1] + 1 : run[-1] + 2])):
            return False
        self._listed_until = run[-1]
        return True

    def _is_numbered_heading(self, place: int) -> bool:
        return any(self._numbers[place + 1 : place + 2]) and not self._lines[place].text.endswith(("?", "."))

    def _is_heading(self, place: int) -> bool:
        line, block = self._lines[place], self._open
        if line.code or not line.text or OBJECT in line.text or is_option(line) or field_of(line):
            return False
        if markers.INSTRUCTIONS.match(line.text) or (block and not block.lines[-1].text):
            return False
        following = self._numbers[place + 1 : place + 4]
        unfinished = block is not None and not (block.has_options or block.answered)
        if line.heading:
            return not (unfinished and line.wraps and line.heading == 1 and not any(following[:2]))
        if markers.SECTION.match(line.text):
            if block and re.fullmatch(r"true ?(?:/|or) ?false\W*", line.text, re.IGNORECASE):
                return line.spaced and (not unfinished or line.text.isupper() or "bold" in line.throughout)
            lettered = re.match(r"(?i:part) [A-H]\b", line.text)
            return not (unfinished and lettered) or (any(following) and not _is_sentence(line.text))
        stands_out = "bold" in line.throughout or (line.text.isupper() and len(line.text) > 5)
        short = len(line.text) < 70 and bool(re.fullmatch(r"[^\W\d][\w ,&'’/:()–-]*[\w)]", line.text))
        apart = line.spaced or not line.wraps or not place
        return stands_out and short and apart and any(following[:2]) and not markers.SETTING.match(line.text)

    def _heading(self, line: Block) -> None:
        self._marked_passage, self._in_passage = [], False
        self._open = None
        self._note(self._loose)
        self._loose = []
        name = markers.POINTS.sub("", line.text)
        level = line.heading or (7 if re.match("chapter|unit|module|week", name, re.IGNORECASE) else 8)
        if len(name) > 70 or _is_sentence(name):
            self._loose.append(line)
            section = markers.SECTION.match(name)
            name = section[0] if section else name[:70]
        self._headings = [heading for heading in self._headings if heading[0] < level]
        self._headings.append((level, " ".join(name.split()).strip(" :.(–—-")))

    def _ends_question(self, place: int, block: QuestionBlocks) -> bool:
        line = self._lines[place]
        if place <= self._listed_until or line.code:
            return False
        if markers.SETTING.match(line.text) or self._heads_next(place):
            return True
        following = letter_of(self._lines[place + 1]) if place + 1 < len(self._lines) else None
        if (
            following
            and not markers.rank(following)
            and line.text.endswith("?")
            and block.keyed_choices
            and not (is_option(line) or field_of(line))
        ):
            return True  # a question whose number was forgotten
        apart = line.spaced or not line.wraps
        if apart and (
            markers.INSTRUCTIONS.match(line.text) or _shared_by(line) or line.text.startswith("Text:")
        ):
            return bool(block.lines[-1].text)
        if not (block.has_options or block.answered) or is_option(line) or letter_of(line) or field_of(line):
            return False
        if _BELONGS_TO_QUESTION.match(line.text) or markers.RULE.fullmatch(line.text):
            return False
        if block.answered:
            return line.spaced
        last = block.lines[-1]
        if (label := letter_of(last)) and label.end() == len(last.text):
            return False
        for later in self._lines[place + 1 : place + 6]:  # between two choices, or before the answer
            if letter := letter_of(later):
                if markers.rank(letter):
                    return False
                return apart or line.text.endswith("?")
            if number_of(later):
                break
            if (field_of(later) or ("",))[0] == "answer":
                return False
        return apart and line.indent <= last.indent and not re.match(r"\(?[ivx]{1,4}[.)]", line.text)

    def _heads_next(self, place: int) -> bool:
        """Whether this is a line such as "Title:" above the next question's number."""
        name = (field_of(self._lines[place]) or ("",))[0]
        if name not in ("title", "type", "points", "category", "image", "difficulty"):
            return False
        for later in range(place + 1, min(place + 7, len(self._lines))):
            if self._numbers[later]:
                if name in ("title", "type") or (name == "difficulty" and self._difficulties_lead):
                    return True
                return self._lines[place].spaced and not self._lines[later].spaced
            if (field_of(self._lines[later]) or ("answer",))[0] in ("answer", "solution"):
                break
        return False

    @cached_property
    def _difficulties_lead(self) -> bool:
        """Whether "Difficulty:" lines stand above their questions, as the exam's two ends show."""
        numbered = [place for place, number in enumerate(self._numbers) if number]
        ends = (self._lines[: numbered[0]], self._lines[numbered[-1] :])
        before, after = (any((field_of(line) or ("",))[0] == "difficulty" for line in end) for end in ends)
        return before and not after

    def _opens_choices(self, place: int) -> bool:
        letter, following = letter_of(self._lines[place]), self._lines[place + 1 : place + 4]
        if markers.INSTRUCTIONS.match(self._loose[-1].text) or not is_option(self._lines[place]):
            return False
        if not letter:
            return any(markers.BOX.match(line.text) for line in following)
        return not markers.rank(letter) and any(map(is_option, following))

    def _start_unnumbered(self, choice: Block) -> None:
        stem = [self._loose.pop()]
        while self._loose and stem[-1].wraps and not stem[-1].spaced and not field_of(self._loose[-1]):
            stem.append(self._loose.pop())
        block = self._begin(QuestionBlocks(stem[-1].place, None, stem[::-1]))
        self._add(block, choice)

    def _start(self, line: Block, number: Number) -> None:
        self._begin(QuestionBlocks(line.place, number, [line.cut(number.end)], line.indent))

    def _begin(self, block: QuestionBlocks) -> QuestionBlocks:
        loose, self._loose, self._in_passage = self._loose, [], False
        while loose and (found := field_of(loose[-1])) and found[0] not in ("answer", "solution"):
            block.fields.insert(0, found)
            loose.pop()
            if len(block.fields) > 8:
                break
        for index, line in enumerate(loose):
            if (numbers := _shared_by(line)) and index + 1 < len(loose):
                self._passage, loose = (numbers, loose[index + 1 :]), loose[: index + 1]
                if not block.number or block.number.value not in numbers:
                    loose += self._passage[1]
                break
        if block.number and block.number.value in self._passage[0]:
            block.passage = self._passage[1]
        else:
            self._passage = (range(0), [])
        if any(OBJECT in line.text or line.code for line in loose) and self.blocks:
            block.warnings.append(
                "A figure, table or program stands above this question and is not part of it."
            )
        self._note(loose)
        block.category = tuple(name for _, name in self._headings if name)
        self.blocks.append(block)
        self._open = block
        return block

    def _note(self, lines: list[Block]) -> None:
        if lines:
            self.notes.append(lines)

    def _take_key(self, start: int, rest: Block) -> int:
        key = AnswerKey(self._lines, self.blocks[self._unkeyed :])
        end = key.read(start, rest)
        self._note(key.remarks)
        self.stray_answers += key.assign_answers()
        self._open, self._unkeyed = None, len(self.blocks)
        return end


def _is_sentence(text: str) -> bool:
    return text.endswith((".", "?")) and len(text.split()) > 4


def _shared_by(line: Block) -> range:
    """The questions that a line such as "Questions 4 to 6 refer to this table" names."""
    found = _SHARED.search(line.text)
    if not (found and _POINTS_TO_MATERIAL.search(line.text)):
        return range(0)
    numbers = range(int(found[1]), int(found[2]) + 1)
    return numbers if len(numbers) <= _MOST_SHARING else range(0)
