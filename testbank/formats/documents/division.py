"""Decides where each question starts and ends, and which lines between questions are headings."""

import re
from dataclasses import replace
from functools import cached_property

from testbank.formats.documents import markers, wording
from testbank.formats.documents.blocks import OBJECT, Block, Role
from testbank.formats.documents.headings import is_section_heading, is_sentence, looks_like_title
from testbank.formats.documents.lettering import weigh_lines
from testbank.formats.documents.markers import field_of, is_option, letter_of, number_of
from testbank.formats.documents.material_signs import announces_material, find_caption, find_labels
from testbank.formats.documents.named_texts import find_text_names, read_text_name
from testbank.formats.documents.numbering import Numbering
from testbank.formats.documents.question_blocks import Aside, QuestionBlocks
from testbank.formats.documents.unnumbered import NO_NUMBER, find_unnumbered, read_section
from testbank.formats.files.limits import check_question_count

_BELONGS_TO_QUESTION = re.compile(r"(?:\.\.\.|[@~=!*+-])\s|\(?[ivx]{1,4}[.)]")
_LEADING_FIELDS = ("title", "type", "points", "category", "image", "difficulty")
_LETTER = re.compile(r"\(?[A-Ha-h](?:[.)]?$|\W)")
HEADING = "A heading"


def _is_wordless(question: QuestionBlocks) -> bool:
    """Whether a question has nothing yet but its number and its points."""
    return len(question.lines) < 3 and not any(
        markers.POINTS.sub("", line.text).strip() for line in question.lines
    )


def _is_direction(heading: str) -> bool:
    return bool(wording.TASK.match(heading)) and heading.count(" ") > 2 and not markers.SECTION.match(heading)


class Division:
    """The questions and asides found so far, and the headings that the next will stand under."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.questions: list[QuestionBlocks] = []
        self.asides: list[Aside] = []
        self.headings: list[tuple[int, str]] = []
        self.section = 0

    def set_aside(self, lines: list[Block], reason: str = "", is_passage: bool = False) -> None:
        if lines:
            self.asides.append(Aside(lines, len(self.questions), reason, self.section, is_passage))


class Stretch:
    """Divides the blocks up to a list of answers, or to the document's end."""

    def __init__(self, division: Division, lines: list[Block]) -> None:
        self._division, self._lines = division, lines
        self._numbering = Numbering(lines)
        self._starts = {
            *self._numbering.questions,
            *(place for place, line in enumerate(lines) if line.role is Role.QUESTION),
        }
        check_question_count(len(division.questions) + len(self._starts), division.name)
        self._open: QuestionBlocks | None = None
        self._loose: list[Block] = []  # since the last question ended
        self._passage: list[Block] = []  # marked by the format, or the text of a group of questions
        self._in_passage = self._is_closed = self._has_passage_heading = False
        self._heading: Block | None = None  # while no question has followed it
        self._group_end = -1
        self._last_start = max(self._starts, default=-1)

    def divide(self) -> None:
        for place, line in enumerate(self._lines):
            if place in self._starts:
                self._start(place, line)
            elif place in self._numbering.groups:
                self._start_group(place, line)
            elif line.role in (Role.PASSAGE, Role.END_OF_PASSAGE):
                self._end_passage()
                self._open, self._in_passage = None, line.role is Role.PASSAGE
                self._passage = [line] * self._in_passage
            elif line.role is Role.INSTRUCTION or place in self._numbering.rules:
                self._flush()
                self._open, self._in_passage = None, False
                self._division.set_aside([line], "Instructions")
            elif self._is_heading(place):
                self._take_heading(line)
            elif self._in_passage:
                self._passage.append(line)
            else:
                self._take_text(place, line)
        self._flush(may_ask=True)
        self._end_passage()

    def _take_text(self, place: int, line: Block) -> None:
        extra = None if line.code or line.role else wording.EXTRA.match(line.text)
        if extra and self._division.questions and not (self._open and self._open.lines[0].role):
            self._begin(QuestionBlocks(line.place, None, [line]))
        elif self._open and not self._ends_question(place, self._open):
            self._add(self._open, line)
        elif self._loose and not self._open and self._opens_choices(place):
            stem = [self._loose.pop()]
            while self._loose and self._leads_into(self._loose[-1], stem[-1]):
                stem.append(self._loose.pop())
            self._add(self._begin(QuestionBlocks(stem[-1].place, None, stem[::-1])), line)
        else:
            self._open = None
            if self._closes(place):
                self._flush(may_ask=True)
                self._is_closed = True
            self._loose.append(line)

    def _closes(self, place: int) -> bool:
        """Whether a line ends the questions, as a farewell or the title of a formula sheet does."""
        line = self._lines[place]
        is_last = 0 <= self._last_start < place and (line.spaced or not line.wraps)
        is_label = line.text.endswith(":") and not line.throughout  # "Constants:" may be the question's own
        if is_label and self._open:
            return False
        is_quoted = self._open and wording.POINTS_ON.search(self._open.lines[-1].text[-200:])
        return bool(
            wording.CLOSING.match(line.text)
            or (is_last and not is_quoted and wording.AFTER_LAST.match(line.text))
        )

    @staticmethod
    def _leads_into(above: Block, line: Block) -> bool:
        is_figure = line.code or not line.text.strip(f" {OBJECT}")
        return not field_of(above) and (is_figure or (line.wraps and not line.spaced))

    def _add(self, question: QuestionBlocks, line: Block) -> None:
        question.lines.append(line)
        question.has_options |= is_option(line) and not question.has_parts
        name, value = field_of(line) or ("", line)
        if name in ("answer", "solution") and question.has_options and not question.keyed_choices:
            question.keyed_choices = bool(_LETTER.match(value.text)) or weigh_lines(question.lines) > 0
            question.has_parts = not question.keyed_choices
        is_short = 0 < len(value.text) < 40 and not value.text.endswith(":") and not question.has_parts
        if name == "solution" or line.role or (name == "answer" and not is_short):
            question.answered = question.has_options = False  # what follows may be its next paragraph
        elif (
            name == "answer"
            or markers.TAG.match(line.text)
            or (not line.code and line.text.startswith(("= ", "^^^")))
        ):
            question.answered = True

    def _start(self, place: int, line: Block) -> None:
        if 0 <= self._group_end < place:
            self._end_passage()
            self._division.section += 1
            self._division.headings = [heading for heading in self._division.headings if heading[0] < 9]
        number = self._numbering.questions.get(place)
        question = QuestionBlocks(line.place, number, [line.cut(number.end) if number else line])
        if number:
            question.label = line.text[: number.end].lstrip("_ ").removeprefix(number.key).strip("_ \t")
        question.warnings += filter(None, [self._numbering.warnings.get(place)])
        self._begin(question)

    def _start_group(self, place: int, line: Block) -> None:
        """A numbered question whose own questions have choices is their heading, or their passage."""
        number = number_of(line)
        words = line.cut(number.end) if number else line
        self._flush()
        self._end_passage()
        is_short = len(words.text) < 40 and not (wording.sets_task(words.text) or OBJECT in words.text)
        is_title = is_short or is_section_heading(words) or looks_like_title(words)
        if is_title:
            self._take_heading(replace(words if words.text else line, heading=9))
            self._has_passage_heading = True
        self._open, self._group_end = None, self._numbering.groups[place]
        if is_title or (wording.RULE.search(words.text) and not wording.ANNOUNCES.search(words.text)):
            self._loose = [] if is_title else [words]
        else:
            self._passage, self._in_passage = [words], True

    def _begin(self, question: QuestionBlocks) -> QuestionBlocks:
        while (
            self._loose
            and (field_of(self._loose[-1]) or ("",))[0] in _LEADING_FIELDS
            and len(question.fields) < 8
        ):
            question.fields.insert(0, self._loose.pop())
        if self._heading:
            self._flush(may_ask=bool(wording.EXTRA.match(self._heading.text)))
        else:
            self._flush(may_ask=bool(self._division.questions) and self._skips(question))
        self._append(question)
        self._open, self._heading = question, None
        self._in_passage = self._is_closed = False
        return question

    def _skips(self, question: QuestionBlocks) -> bool:
        """Whether a number is missing before this question."""
        last = self._division.questions[-1].number
        return bool(last and question.number and question.number.value > last.value + 1)

    def _append(self, question: QuestionBlocks) -> None:
        question.category = tuple(name for _, name in self._division.headings if name)
        question.section, question.passage = self._division.section, self._passage
        self._division.questions.append(question)

    def _end_passage(self) -> None:
        questions = self._division.questions
        if not (questions and questions[-1].passage is self._passage):
            self._division.set_aside([line for line in self._passage if line.text])
        self._passage, self._in_passage, self._group_end = [], False, -1

    def _flush(self, may_ask: bool = False) -> None:
        """Set the loose text aside, less any questions in it that have no number."""
        loose, self._loose = self._loose, []
        heading = self._heading
        is_cover = self._starts and not self._division.questions
        if is_cover and not (
            heading and markers.SECTION.match(heading.text) and markers.POINTS.search(heading.text)
        ):
            may_ask = False
        found = (
            find_unnumbered(loose, heading)
            if may_ask and not (self._is_closed or self._has_passage_heading)
            else []
        )
        rest = loose[: len(loose) - sum(len(question.lines) for question in found)]
        if (
            may_ask
            and not found
            and not self._is_closed
            and heading
            and (whole := read_section(heading, loose))
        ):
            found, rest = [whole], []
        if len(found) == 1 and not heading and len(self._starts) > 4 and self._division.questions[-1:]:
            found[0].warnings += [NO_NUMBER] * self._division.questions[-1].keyed_choices
        reason = "Text after the last question" if self._is_closed else ""
        self._division.set_aside(rest, reason, self._has_passage_heading)
        self._has_passage_heading &= not rest
        for question in found:
            self._append(question)

    def _is_heading(self, place: int) -> bool:
        line, question = self._lines[place], self._open
        if line.code or line.role or not line.text.strip(OBJECT) or place in self._numbering.listed:
            return False
        if is_option(line) or field_of(line) or wording.INSTRUCTIONS.match(line.text) or find_caption(line):
            return False
        if line.text.startswith(("• ", "– ")):  # a cover's rules may be set as large as a heading
            return False
        if question and (question.lines[0].role or _is_wordless(question)) and not line.heading:
            return False
        ahead = (
            later
            for later in range(place + 1, place + 4)
            if later in self._starts or later in self._numbering.listed
        )
        if (
            question
            and question.number
            and question.number.named
            and next(ahead, -1) in self._numbering.listed
        ):
            return False  # it heads some of the question's parts
        is_followed = any(later in self._starts for later in range(place + 1, place + 3))
        is_followed |= any(map(announces_material, self._lines[place + 1 : place + 2]))
        is_unfinished = question is not None and not (question.has_options or question.answered)
        if line.heading:
            own = question.lines[0].heading if question else 0
            is_comment = is_unfinished and line.wraps and line.heading == 1 and not is_followed
            return not (is_comment or 0 < own < line.heading)
        if is_section_heading(line):
            is_lettered = question and re.match(r"(?i:part) (?:[A-H]|\d)\b", line.text)
            if any(name.lower().startswith("part ") for _, name in self._division.headings):
                is_lettered = None  # this document's parts are sections
            is_followed = is_followed or place + 3 in self._starts
            return not (is_lettered and is_unfinished) or (is_followed and not is_sentence(line.text))
        if markers.SECTION.match(line.text):  # "True or false" may also be a question's last line
            return not question or (line.spaced and not is_unfinished)
        if is_unfinished and question and question.lines[-1].text.endswith(":"):
            return False  # the question has announced it
        is_apart = (line.spaced or not line.wraps or not place) and not any(
            map(is_option, self._lines[place + 1 : place + 2])
        )
        is_other = (
            markers.SETTING.match(line.text) or wording.CLOSING.match(line.text) or announces_material(line)
        )
        return (
            is_followed
            and is_apart
            and looks_like_title(line)
            and not line.text[0].islower()
            and not (is_other or self._in_passage)
        )

    def _take_heading(self, line: Block) -> None:
        self._flush(may_ask=True)
        self._end_passage()
        division = self._division
        self._open, self._heading = None, line
        self._is_closed = bool(wording.CLOSING.match(line.text))
        self._has_passage_heading = bool(wording.NAMES_PASSAGE.match(line.text))
        division.section += 1
        number = number_of(line)
        name = markers.POINTS.sub("", line.text[number.end if number else 0 :] or line.text).replace(
            OBJECT, ""
        )
        level = line.heading or (7 if re.match("chapter|unit|module|week", name, re.IGNORECASE) else 8)
        if len(name.strip()) > 70 or is_sentence(name) or OBJECT in line.text or _is_direction(name):
            self._loose.append(line)
            section = markers.SECTION.match(name)
            name = section[0] if section else name[:70]
        else:
            division.set_aside([line], HEADING)
        division.headings = [heading for heading in division.headings if heading[0] < level]
        division.headings.append((level, " ".join(name.split()).strip(" :.(–—-")))

    def _ends_question(self, place: int, question: QuestionBlocks) -> bool:
        line = self._lines[place]
        if line.code or line.role or place in self._numbering.listed:
            return False
        if self._closes(place) and len(line.text) > 4 and not field_of(line):
            return True
        if question.lines[0].role or _is_wordless(question):
            return False
        if markers.SETTING.match(line.text) or self._heads_next(place):
            return True
        if is_option(line) or letter_of(line) or field_of(line) or markers.TAG.match(line.text):
            return False
        is_apart = line.spaced or not line.wraps
        if is_apart and self._introduces_next(place, question):
            return True
        following = letter_of(self._lines[place + 1]) if place + 1 < len(self._lines) else None
        if following and not markers.rank(following) and line.text.endswith("?") and question.keyed_choices:
            return True  # a question whose number was forgotten
        if _BELONGS_TO_QUESTION.match(line.text) or markers.RULE.fullmatch(line.text):
            return False
        if question.answered:
            return line.spaced or (question.keyed_choices and not line.text.strip(OBJECT))
        return question.has_options and self._follows_choices(place, question)

    def _introduces_next(self, place: int, question: QuestionBlocks) -> bool:
        """Whether a line opens instructions or material for the questions below."""
        line = self._lines[place]
        upcoming = next((later for later in range(place + 1, place + 30) if later in self._starts), None)
        if line.text.startswith("Text:") or (
            wording.INSTRUCTIONS.match(line.text) and (upcoming or 99) < place + 4
        ):
            return True
        if upcoming is None:
            return False
        number = self._numbering.questions.get(upcoming)
        asked = self._lines[upcoming].text[number.end if number else 0 :]
        is_bare = bool(asked) and not re.search(r"[^\W\d]{4}", re.sub(r"\$[^$]*+\$", "", asked))
        if (name := read_text_name(line)) and name not in find_text_names(question.lines[:20]):
            return name in find_text_names(self._lines[upcoming : upcoming + 30])
        if announces_material(line):
            between = range(place + 1, upcoming)
            has_tasks = any(
                later in self._numbering.listed or is_option(self._lines[later]) for later in between
            )
            ending = re.split(r"[.!?]\s", self._lines[upcoming - 1].text[-200:])[-1]
            has_tasks |= bool(between) and wording.sets_task(ending)
            return bool(wording.NAMES_QUESTIONS.search(line.text)) or is_bare or not has_tasks
        below = self._lines[place + 1] if not line.text.strip(OBJECT) else line
        if (caption := find_caption(below)) and len(question.lines) < 200:
            own = find_labels(" ".join(each.text for each in question.lines))
            return caption not in own and (question.answered or caption in find_labels(asked))
        if self._is_new_scene(place, upcoming, question):
            return True
        if upcoming > place + 1 or markers.POINTS.search(line.text):
            return False
        # A direction for the next questions is set unlike the question that it follows.
        is_unlike = (line.throughout - question.lines[0].throughout) & {"bold", "italic"}
        if is_unlike and re.match(r"\W*(?:hint|note|show)", line.text, re.IGNORECASE):
            return False
        is_direction = bool(wording.TASK.match(line.text))
        was_asked = wording.sets_task(question.lines[0].text) or not re.search(
            r"[^\W\d]{4}", question.lines[0].text
        )
        # A direction that points on, with nothing below it in this question, can only point to the next.
        points_on = wording.POINTS_TO_NEXT.search(line.text) or (
            line.text.endswith(":") and asked and not wording.sets_task(asked) and not asked.endswith(":")
        )
        is_whole = not wording.POINTS_ON.search(question.lines[-1].text[-200:])
        is_whole = is_whole and (was_asked or not wording.sets_task(asked))
        is_for_room = re.search(r"\b(?:your|here|below|space|box)\b", line.text)
        if is_direction and points_on and is_whole and not is_for_room and line.text.count(" ") > 1:
            return True
        return (is_bare and is_direction) or bool(
            is_unlike and was_asked and (is_direction or wording.RULE.search(line.text))
        )

    def _is_new_scene(self, place: int, upcoming: int, question: QuestionBlocks) -> bool:
        """Whether running prose follows the points with which a whole question has ended."""
        *asked, last = question.lines
        if not (markers.POINTS.fullmatch(last.text) and any(wording.sets_task(line.text) for line in asked)):
            return False
        prose = self._lines[place:upcoming]
        is_asking = any(
            is_option(line)
            or number_of(line)
            or field_of(line)
            or markers.POINTS.search(line.text)
            or wording.sets_task(line.text)
            for line in prose
        )
        return len(prose[0].text) > 100 and not (is_asking or wording.REMARK.match(prose[0].text))

    def _follows_choices(self, place: int, question: QuestionBlocks) -> bool:
        line, last = self._lines[place], question.lines[-1]
        if (label := letter_of(last)) and label.end() == len(last.text):
            return False
        if label and line.text[:1].islower() and len(last.text) > 50 and last.text[-1] not in ".?":
            return False  # the choice was broken for want of room
        is_end = (line.spaced or not line.wraps) and line.indent <= last.indent
        for later in range(place + 1, min(place + 6, len(self._lines))):
            if later in self._starts:
                break
            letter = letter_of(self._lines[later])
            if letter and letter["letter"] != "I":  # between two choices, or before the next ones
                is_end = not markers.rank(letter) and (
                    line.spaced or not line.wraps or line.text.endswith("?")
                )
                break
            if (field_of(self._lines[later]) or ("",))[0] == "answer":
                return False
        if is_end and weigh_lines(question.lines) <= 0:
            question.has_parts, question.has_options = True, False
            return False
        return is_end

    def _heads_next(self, place: int) -> bool:
        """Whether this is a line such as "Title:" above the next question's number."""
        name = (field_of(self._lines[place]) or ("",))[0]
        if name not in _LEADING_FIELDS or markers.TAG.match(self._lines[place].text):
            return False
        for later in range(place + 1, min(place + 7, len(self._lines))):
            if later in self._starts:
                if name in ("title", "type") or (name == "difficulty" and self._difficulties_lead):
                    return True
                return (
                    self._lines[place].spaced and self._lines[later].wraps and not self._lines[later].spaced
                )
            if (field_of(self._lines[later]) or ("answer",))[0] in ("answer", "solution"):
                break
        return False

    @cached_property
    def _difficulties_lead(self) -> bool:
        """Whether "Difficulty:" lines stand above their questions, as the exam's two ends show."""
        ends = (self._lines[: min(self._starts)], self._lines[max(self._starts) :])
        before, after = (any((field_of(line) or ("",))[0] == "difficulty" for line in end) for end in ends)
        return before and not after

    def _opens_choices(self, place: int) -> bool:
        """Whether lettered lines start here below a question that has no number."""
        letter, following = letter_of(self._lines[place]), self._lines[place + 1 : place + 4]
        above = " ".join(line.text for line in (*self._loose[-3:], self._heading) if line)
        if wording.INSTRUCTIONS.match(self._loose[-1].text) or not is_option(self._lines[place]):
            return False
        is_shared = re.search(r"\bmatch(?:ing)?\b", above, re.IGNORECASE) or announces_material(
            self._loose[-1]
        )
        if self._is_closed or (self._starts and is_shared):
            return False
        if not letter:
            return any(markers.BOX.match(line.text) for line in following)
        if self._starts and not self._division.questions and not wording.sets_task(self._loose[-1].text):
            return False
        is_row = re.search(r"\s\(?[bB][.)]\s.*\s\(?[cC][.)]\s", self._lines[place].text[:300])
        return not markers.rank(letter) and bool(is_row or any(map(is_option, following)))
