"""Gives each text that stands among a file's questions to those that it belongs to, or makes it a note."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from itertools import groupby, takewhile

from testbank.content import Content, Passage
from testbank.formats.common.passages import wording
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.reading import Reading

GUESSED = "The passage stands before it in the file, and was taken to belong to it. Check that it does."
NUMBERED = "Its passage names questions by number, and a paper numbers them anew. Take the numbers out."
ABSENT = "It belongs to a passage that is not in this file. Add the passage by hand."
TOO_LONG = "Its passage is too long to be kept with it, and is in the notes on this file."
_OWN_NAME = re.compile(r"Passage:(.*)\((\d{1,6}) questions?\)")
_NAME_NUMBER = re.compile(r"\D{0,20}(\d{1,3})\b")
_FEW = 8  # so many questions after a passage are taken to be all its own
_MANY = 20  # and so many, if half of them show it
_LONGEST_GAP = 3
_MOST_IN_A_ROW = 50


class Place(Enum):
    """Where a description stands."""

    AMONG_QUESTIONS = auto()
    HEAD_OF_SECTION = auto()
    HEAD_OF_QUIZ = auto()


@dataclass(frozen=True, eq=False)
class Description:
    """A text that is not a question.

    Attributes:
        text: Its Markdown.
        lead: How the note begins, if it turns out to be no passage.
        group: Its category, section or quiz. It reaches no question outside that, unless one names it.
        id: What questions name it by.
        warnings: What was lost in reading it. They go to its questions.
    """

    text: str
    lead: str
    group: Hashable
    title: str = ""
    id: str = ""
    warnings: Sequence[str] = ()
    place: Place = Place.AMONG_QUESTIONS


@dataclass(frozen=True)
class _Question:
    where: str
    index: int  # its place in the reading's entries, unless it was skipped
    groups: tuple[Hashable, ...]
    title: str
    parent: str


class Descriptions:
    """Is told of a file's descriptions and questions in their order, and then joins them."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._found: list[tuple[int, Description]] = []  # with the number of questions before each
        self._questions: list[_Question] = []
        self._members: dict[Hashable, list[int]] = defaultdict(list)
        self._children: dict[str, list[int]] = defaultdict(list)
        self._given: dict[int, dict[Description, bool]] = defaultdict(dict)  # True for a guess

    def add(self, description: Description) -> None:
        """Record a description, after the questions so far."""
        self._found.append((len(self._questions), description))

    def count_question(self, where: str, groups: tuple[Hashable, ...], title: str, parent: str = "") -> None:
        """Record the question that is about to be added or skipped. `parent` is the id of its passage."""
        for group in groups:
            self._members[group].append(len(self._questions))
        if parent:
            self._children[parent].append(len(self._questions))
        self._questions.append(_Question(where, len(self._reading.entries), groups, title, parent))

    def attach(self) -> None:
        """Give the reading's questions their passages, and add a note for each other description."""
        among = [each for each in self._found if each[1].place is Place.AMONG_QUESTIONS]
        for _, description in self._found:
            if description.place is not Place.AMONG_QUESTIONS:
                self._reach_group(description)
        rows = [(start, [each for _, each in row]) for start, row in groupby(among, lambda each: each[0])]
        ends = [*(start for start, _ in rows[1:]), len(self._questions)]
        for (start, row), end in zip(rows, ends, strict=False):
            self._share_out([each for each in row if not self._reach_stated(each, start)], start, end)
        passages = {description: _make_passage(description) for _, description in self._found}
        used = {each for number in self._given for each in self._set_passage(number, passages)}
        for parent in self._children.keys() - {each.id for _, each in self._found}:
            for number in self._children[parent]:
                self._change(number, None, [ABSENT])
        for _, description in self._found:
            if description not in used:
                self._reading.note_text(description.lead, description.text)

    def _reach_group(self, description: Description) -> None:
        members = self._members[description.group]
        if not wording.has_substance(description.text):
            return
        if description.place is Place.HEAD_OF_QUIZ:  # mostly a summary, which has its questions' words too
            if wording.holds_figure(description.text) or wording.count_words(description.text) >= 40:
                pointing = [number for number in members if wording.points_back(self._content(number))]
                is_all = len(members) <= _MANY and 2 * len(pointing) >= len(members)
                self._give(description, members if is_all else pointing, True)
        elif wording.presents_material(description.text, description.title):
            self._give(description, members, False)
        else:
            self._give(description, self._guess_reach(description, members), True)

    def _reach_stated(self, description: Description, start: int) -> bool:
        """Give the description to the questions that the file names for it. Return whether it names any."""
        numbers, guessed = self._children.get(description.id, []), False
        rest = range(start, len(self._questions))
        if own := _OWN_NAME.fullmatch(description.title):
            numbers = numbers or list(rest[: int(own[2])])
        elif not numbers and wording.has_substance(description.text):
            said = f"{description.title}\n{description.text}"
            if stated := wording.find_stated_range(said):
                numbers, guessed = self._find_numbered(stated, start, description.group)
            else:
                numbers = self._follow(rest[: wording.find_stated_count(said)], description.group)
        self._give(description, numbers, guessed)
        return bool(numbers)

    def _find_numbered(self, stated: range, start: int, group: Hashable) -> tuple[list[int], bool]:
        """Return the questions with these numbers, and whether they are only a guess."""
        ahead = self._follow(range(start, len(self._questions))[: stated.stop], group)
        titles = ((number, _NAME_NUMBER.match(self._questions[number].title)) for number in ahead)
        named = {number: int(found[1]) for number, found in titles if found and int(found[1]) in stated}
        if list(named.values()) == list(stated):
            return list(named), False
        for counted in (range(len(self._questions)), self._members[group]):
            placed = list(counted[stated.start - 1 : stated.stop - 1])
            if len(placed) == len(stated) and set(placed) <= set(ahead):
                return placed, placed[0] != start
        return ahead[: len(stated)], True

    def _follow(self, numbers: range, group: Hashable) -> list[int]:
        """Return these questions, as far as they are in the group."""
        return list(takewhile(lambda number: group in self._questions[number].groups, numbers))

    def _share_out(self, row: list[Description], start: int, end: int) -> None:
        """Give descriptions that stand in a row to the questions between them and the next one."""
        texts = [each for each in row[-_MOST_IN_A_ROW:] if wording.has_substance(each.text)]
        reaches = {
            each: set(self._guess_reach(each, self._follow(range(start, end), each.group))) for each in texts
        }
        terms = {each: wording.collect_terms(each.text) for each in texts}
        for number in sorted(set().union(*reaches.values())):
            # A question has one text, that with most of its words, and any bare figure beside that.
            near = [each for each in texts if number in reaches[each]]
            asked = self._collect_terms(number)
            wordy = [each for each in near if len(terms[each]) > 5]
            shared = {each: len(terms[each] & asked) for each in reversed(wordy)}
            best = max(shared, key=shared.__getitem__, default=None)
            for each in near:
                if each is best or each not in shared:
                    self._give(each, [number], True)

    def _guess_reach(self, description: Description, run: Sequence[int]) -> list[int]:
        """Return those of the questions under a description that seem to need it."""
        run = [number for number in run if not self._questions[number].parent]
        terms = wording.collect_terms(description.text)
        pointing = {number for number in run if wording.points_back(self._content(number))}
        linked = [number in pointing or len(terms & self._collect_terms(number)) > 1 for number in run]
        presents = wording.presents_material(description.text, description.title)
        if (presents and len(run) <= _FEW) or (len(run) <= _MANY and 2 * sum(linked) >= len(run)):
            return run
        reach = 0
        for place, is_linked in enumerate(linked):
            if is_linked and place - reach <= _LONGEST_GAP:
                reach = place + 1
        if presents and not reach:
            return run if len(run) <= _MANY else run[:1]
        return [number for place, number in enumerate(run) if place < reach or (reach and number in pointing)]

    def _give(self, description: Description, numbers: Sequence[int], guessed: bool) -> None:
        for number in numbers if description.text else ():
            self._given[number][description] = guessed

    def _set_passage(self, number: int, made: dict[Description, Passage]) -> list[Description]:
        """Join a question's descriptions as its passage. Return those that it now holds."""
        given, content = self._given[number], self._content(number)
        if not self._was_read(number):
            return []
        passages = [*(made[each] for each in given), *filter(None, [content.passage])]
        texts = dict.fromkeys(passage.text for passage in passages)
        passage = passages[0] if len(texts) == 1 else Passage(join_paragraphs(*texts))
        content = replace(content, passage=passage)
        if content.problems():
            self._change(number, None, [TOO_LONG])
            return []
        warnings = [warning for description in given for warning in description.warnings]
        warnings += [GUESSED] if any(given.values()) else []
        warnings += [NUMBERED] if not passage.id and wording.names_numbers(passage.text) else []
        self._change(number, content, warnings)
        return list(given)

    def _change(self, number: int, content: Content | None, warnings: Sequence[str]) -> None:
        if self._was_read(number):
            entries, index = self._reading.entries, self._questions[number].index
            entry = entries[index]
            every = tuple(dict.fromkeys((*entry.warnings, *warnings)))
            entries[index] = replace(entry, content=content or entry.content, warnings=every)

    def _was_read(self, number: int) -> bool:
        question, entries = self._questions[number], self._reading.entries
        return question.index < len(entries) and entries[question.index].where == question.where

    def _content(self, number: int) -> Content:
        index = self._questions[number].index
        return self._reading.entries[index].content if self._was_read(number) else Content("")

    def _collect_terms(self, number: int) -> set[str]:
        return wording.collect_terms("\n".join(replace(self._content(number), passage=None).texts()))


def _make_passage(description: Description) -> Passage:
    """Return the description as a passage. Only our own export's id is kept: another's is not unique."""
    if own := _OWN_NAME.fullmatch(description.title):
        return Passage(description.text, description.id, own[1].strip())
    return Passage(
        wording.drop_numbering(description.text) or description.text, title=description.title[:200]
    )
