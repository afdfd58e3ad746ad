"""Parses RTF into groups of control words and undecoded text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from testbank.errors import Invalid
from testbank.formats.files.limits import OverLimit

MAX_DEPTH = 100
MAX_TOKENS = 3_000_000
_TOKEN = re.compile(
    rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|((?:\\'[0-9a-fA-F]{2})++)|([^\\{}]++)|\\(.)|([{}])", re.DOTALL
)


class Control(NamedTuple):
    """A control word, such as `\\fs24`, or a control symbol, such as `\\~`."""

    name: str
    number: int | None = None


class Group(list["Group | Control | bytes"]):
    """What stands between two braces."""

    __slots__ = ()

    @property
    def name(self) -> str:
        """Its first control word, which says what it holds."""
        first = self[self.is_optional] if len(self) > self.is_optional else None
        return first.name if isinstance(first, Control) else ""

    @property
    def is_optional(self) -> bool:
        """Whether a reader that does not know its name is to skip it."""
        return bool(self) and self[0] == ("*", None)

    @property
    def numbers(self) -> dict[str, int]:
        """Its own control words, with their numbers."""
        return {each.name: each.number or 0 for each in self if isinstance(each, Control)}

    @property
    def text(self) -> bytes:
        """Its own text, without that of inner groups."""
        return b"".join(each for each in self if isinstance(each, bytes))

    def find_groups(self, *names: str) -> Iterator["Group"]:
        """Yield the outermost groups inside it that have one of these names."""
        for each in self:
            if isinstance(each, Group):
                yield from [each] if each.name in names else each.find_groups(*names)


def parse_rtf(data: bytes, name: str) -> tuple[Group, bool]:
    """Return the file's outermost group, and whether it was closed. A file cut short raises `Invalid`."""
    stack, place = [Group()], data.find(b"{") + 1
    controls: dict[bytes, Control] = {}  # most are repeated
    for _ in range(MAX_TOKENS):
        if not (token := _TOKEN.match(data, place)):
            if data[-200:].rstrip(b"\0 \t\r\n").endswith(b"}"):
                return stack[0], False
            raise Invalid(f"{name}: The RTF file is damaged or cut short. Save or export it again.")
        word, number, escaped, text, symbol, brace = token.groups()
        place, group = token.end(), stack[-1]
        if word == b"bin":  # raw bytes of a picture, which is otherwise written in hex
            size = max(int(number or 0), 0)
            group.append(data[place : place + size].hex().encode())
            place = min(place + size, len(data))
        elif word:
            if word in (b"par", b"cell") and len(stack) > 1:  # LibreOffice leaves some equations open
                del stack[
                    next((at for at, each in enumerate(stack) if at and each.name == "mmath"), len(stack)) :
                ]
                group = stack[-1]
            if token[0] not in controls:
                controls[token[0]] = Control(word.decode(), int(number) if number else None)
            group.append(controls[token[0]])
        elif escaped:
            group.append(bytes.fromhex(escaped.replace(b"\\'", b"").decode()))
        elif text:
            group += [text] if (text := text.translate(None, b"\r\n\0")) else []
        elif symbol:
            group.append(
                symbol if symbol in b"\\{}" else Control("par" if symbol in b"\r\n" else chr(symbol[0]))
            )
        elif brace == b"{":
            group.append(inner := Group())
            stack.append(inner)
            if len(stack) > MAX_DEPTH:
                raise OverLimit(f"{name}: The RTF is nested more than {MAX_DEPTH} deep, which is the limit.")
        elif len(stack) > 1:
            stack.pop()
        elif b"\\par" not in data[place : place + 100_000] or data.find(b"}", place) < 0:
            return group, True  # otherwise it is one brace too many, with more of the document after it
    raise OverLimit(
        f"{name}: The RTF has more than {MAX_TOKENS:,} codes and runs of text, which is the limit. Split it."
    )
