"""Gathers printed characters into blocks, and puts each key after the question that it belongs to."""

import re
import unicodedata
from dataclasses import replace
from string import ascii_uppercase

from testbank.formats.documents.blocks import (
    OBJECT,
    Block,
    CharacterStyle,
    Picture,
    Role,
    Table,
    Unreadable,
    joined,
)
from testbank.formats.latex.vocabulary import BLANK, QUESTION_WORDS
from testbank.formats.markup.maths_delimiters import Formula
from testbank.formats.markup.paragraphs import strip_unprintable
from testbank.formats.reading import Doubt

POINTS = r"(\d{1,3}(?:[.,]\d{1,2})?) ?(?:points?|pts?|marks?|punkte?|puntos?|pontos?|punti|punten|p)\b\.?"
_LABEL = re.compile(
    rf"(?:(?:{QUESTION_WORDS}|q)\.? ?(?:n[°o]\.? ?|#)?(?:\d{{1,3}}(?:\.\d+)?|[IVX]+\b|(?=[.:]|$))"
    rf"|\(?(?:\d{{1,3}}|[a-z])(?=[.)](?: |$)))[ .:)–—-]*",
    re.IGNORECASE,
)
_LEADING_POINTS = re.compile(rf"[(\[] ?{POINTS} ?[)\]][ .:]*", re.IGNORECASE)
_LOOKS_AHEAD = re.compile(
    r"\b(?:questions|problems|fragen|aufgaben|preguntas|questões|domande)\b|\bnext (?:\w+ )?question",
    re.IGNORECASE,
)


class Page:
    """Blocks as they are written. `marks` and `indent` apply to whatever comes next."""

    def __init__(self, warnings: list[str]) -> None:
        self.blocks: list[Block] = []
        self.marks: frozenset[str] = frozenset()
        self.indent = 0
        self.in_question = False  # one that the markup names
        self.has_exercises = False  # so that what is called a question is a part of one
        self.part_has_points = False
        self._warnings = warnings
        self._words: list[str] = []
        self._looks: list[CharacterStyle] = []
        self._next = Block("", spaced=True, wraps=False)  # the open block, but for its text
        self._label = ""
        self._has_parts = False
        self._strips_label = False
        self._lead_in: int | None = None
        self._choices_start: int | None = None
        self._keys: dict[Role, list[Block]] = {}
        self._body_end: int | None = None  # where the stem ends, once choices or parts have begun
        self._tail: int | None = None  # where text begins that follows the choices, parts or solution

    @property
    def is_empty(self) -> bool:
        return not self._words

    @property
    def awaits_question(self) -> bool:
        """Whether a question has been started, and has no text yet."""
        return self._next.role is Role.QUESTION and self.is_empty

    @property
    def in_open_exercise(self) -> bool:
        """Whether this is within an exercise that a macro began, which has no end of its own."""
        return self.has_exercises and self.in_question and self._tail is None

    def write(
        self, text: str, line: int, thing: Picture | Table | Formula | Unreadable | None = None
    ) -> None:
        if text == " " and (not self._words or self._words[-1] == " "):
            return
        if not self._words:
            self._next = replace(
                self._next, place=line, indent=self._next.indent if self._label else self.indent
            )
        if thing is None and not text.isascii():
            text = unicodedata.normalize("NFC", text).replace(OBJECT, "")
        text = text if text.isprintable() else strip_unprintable(text)
        self._words.append(text)
        self._looks += [CharacterStyle(self.marks, thing)] * len(text)

    def write_blank(self, line: int) -> None:
        if self._words[-1:] != [BLANK]:
            self.write(BLANK, line)

    def end_block(self, spaced: bool = True, even_empty: bool = False) -> None:
        """Close the open block. A label or role with no text yet waits for some, unless `even_empty`."""
        block = replace(self._next, text="".join(self._words), looks=tuple(self._looks)).cut(0)
        self._words, self._looks = [], []
        if self._strips_label and block.text:
            block = self._strip_label(block)
            self._next = replace(self._next, points=block.points)
        if not (block.text or (even_empty and (block.role or self._label))):
            self._next = replace(self._next, spaced=self._next.spaced or (spaced and not self._label))
            return
        if self._label:
            block = joined([replace(block, text=self._label, looks=()), block]).cut(0)
        if all(not look.marks and look.thing is None for look in block.looks):
            block = replace(block, looks=())
        self.blocks.append(replace(block, warnings=tuple(dict.fromkeys(self._warnings))))
        self._warnings.clear()
        self._next, self._label, self._strips_label = Block("", spaced=spaced, wraps=False), "", False

    def add(self, blocks: list[Block]) -> None:
        self.end_block(even_empty=True)
        self.blocks += blocks

    def start_item(self, label: str, line: int, spaced: bool = False) -> None:
        """Begin a block with a printed number or letter."""
        if self._next.role and self.is_empty and not label:
            return
        self.end_block(spaced, even_empty=True)
        self._label, self._lead_in = label, None
        self._next = Block("", line, indent=self.indent, spaced=spaced, wraps=False)

    def start(self, role: Role, line: int, points: float | None = None, strips_label: bool = False) -> None:
        """Begin what the markup names. With `strips_label`, a printed “Problem 3.” is taken off."""
        self.end_block(even_empty=role is not self._next.role or role is not Role.QUESTION)
        lead_in = []
        if role is Role.PART and self._lead_in is not None:
            lead_in = self.blocks[self._lead_in :]
            del self.blocks[self._lead_in :]
        self._lead_in = None
        if role in (Role.CHOICE, Role.RIGHT_CHOICE):
            self._tail = None
            self._choices_start = self._choices_start or len(self.blocks)
        else:
            self.finish(role)
        if role is Role.PART and self._body_end is not None and not self._has_parts:
            self._list_choices_in_stem(self._body_end)
        if role is Role.QUESTION:
            self.in_question = True
        elif role in (Role.CHOICE, Role.RIGHT_CHOICE, Role.PART) and self._body_end is None:
            self._body_end = len(self.blocks)
        self._has_parts = role is Role.PART or (self._has_parts and role is not Role.QUESTION)
        self._next = Block("", line, spaced=True, wraps=False, role=role, points=points)
        self._strips_label = strips_label
        if lead_in:
            self.blocks += [replace(lead_in[0], role=role, points=points), *lead_in[1:]]
            self._next = replace(self._next, role=None, points=None)

    def add_points(self, points: float) -> None:
        """Give points to the question or part that is open."""
        if self._next.role in (Role.QUESTION, Role.PART):
            self._next = replace(self._next, points=(self._next.points or 0) + points)
            return
        for at in range(len(self.blocks) - 1, max(len(self.blocks) - 200, -1), -1):
            if (block := self.blocks[at]).role in (Role.QUESTION, Role.PART):
                self.blocks[at] = replace(block, points=(block.points or 0) + points)
                return

    def add_key(self, role: Role, blocks: list[Block]) -> None:
        """Hold an answer or a solution back until the rest of its question has been written."""
        held = self._keys.setdefault(role, [])
        if role is Role.ANSWER and held and blocks:
            held[-1:] = [joined([held[-1], blocks[0]], "; "), *blocks[1:]]
        else:
            held += [replace(block, role=None, heading=0) for block in blocks]

    def place_keys(self) -> None:
        if any(self._keys.values()):
            self.end_block(even_empty=True)
        for role in (Role.ANSWER, Role.SOLUTION):
            if held := self._keys.pop(role, []):
                self.blocks += [Block("", held[0].place, role=role)] * held[0].code
                self.blocks += [held[0] if held[0].code else replace(held[0], role=role), *held[1:]]

    def mark_lead_in(self) -> None:
        """Note that a part has ended here, so that any text from here on opens the next part."""
        self.end_block(even_empty=True)
        if self._has_parts and self._lead_in is None and self._tail is None:
            self._lead_in = len(self.blocks)

    def mark_tail(self) -> None:
        """Note that the question's choices, parts or solution have ended here."""
        self.end_block(even_empty=True)
        if self.in_question and self._tail is None:
            self._tail = len(self.blocks)

    def finish(self, following: Role | None = None) -> None:
        """End the open question or part, before something with the role `following`."""
        self.end_block(even_empty=following is None)
        tail = [] if self._tail is None else self.blocks[self._tail :]
        if self._warnings and self.blocks and self.in_question:
            self.blocks[-1] = replace(self.blocks[-1], warnings=(*self.blocks[-1].warnings, *self._warnings))
            self._warnings.clear()
        if tail and (following is not Role.PART or (self._has_parts and self._choices_start)):
            del self.blocks[self._tail :]
            if following is Role.QUESTION and _LOOKS_AHEAD.search(tail[0].text):
                self.place_keys()
                self.blocks += [replace(tail[0], role=Role.PASSAGE), *tail[1:]]
            else:
                if following is Role.QUESTION and sum(len(block.text) for block in tail) > 60:
                    doubt = Doubt("The text that ends this question may be a passage for the next one.")
                    tail[0] = replace(tail[0], warnings=(*tail[0].warnings, doubt))
                at = self._choices_start or self._body_end or len(self.blocks)
                self.blocks[at:at] = tail
        self.place_keys()
        self._tail = self._lead_in = self._choices_start = None
        if following is not Role.PART:
            self._body_end, self.in_question = None, False

    def _list_choices_in_stem(self, start: int) -> None:
        """Make plain text of choices that come before the parts, which pick from them by letter."""
        letters = iter(ascii_uppercase)
        for at, block in enumerate(self.blocks[start:], start):
            if block.role in (Role.CHOICE, Role.RIGHT_CHOICE):
                label = replace(block, text=f"{next(letters, '•')}:", looks=(), role=None)
                self.blocks[at] = joined([label, block])
        self._body_end = None

    def _strip_label(self, block: Block) -> Block:
        if found := _LABEL.match(block.text):
            block = block.cut(found.end())
        if found := _LEADING_POINTS.match(block.text) or re.fullmatch(POINTS, block.text, re.IGNORECASE):
            block = replace(block.cut(found.end()), points=float(found[1].replace(",", ".")))
        return block
