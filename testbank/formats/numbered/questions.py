"""Decides what type of question some lines are, and what its key is."""

import re
from dataclasses import replace

from testbank.content import Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.numbered import keys, signs
from testbank.formats.numbered.anatomy import KEY_MARKS, Anatomy, Item
from testbank.formats.numbered.block import Block
from testbank.formats.numbered.lines import Line, joined
from testbank.formats.numbered.setting import Setter

_TYPES = {
    "multiple_choice": "mc|multiple.choice",
    "multiple_answer": "m[ar]|multiple.(?:answers?|response|select)",
    "true_false": "tf|true.{1,4}false",
    "short_answer": "f|sa|fib|fb|short.answer|fill.in.*",
    "essay": "e|es|s|essay|long.answer",
    "matching": "mt|matching",
    "ordering": "ord|ordering",
    "numerical": "nu|num|numeric(?:al)?",
    "cloze": "fmb",
}
_DISCUSS = r"explain|discuss|describe|prove|show|define|compare|justify|sketch|draw|outline|derive|write"
_WORK = r"find|calculate|compute|solve|simplify|determine|state|give|list|name|evaluate|integrate"
_TASK = re.compile(
    rf"(?:{_DISCUSS}|{_WORK}|differentiate|hence|estimate|identify|suggest|what|why|how)\b", re.IGNORECASE
)
_ESSAY = re.compile(rf"(?:^|[.?] )(?:briefly )?(?:{_DISCUSS})\b", re.IGNORECASE)
_EACH = re.compile(
    rf"\b(?:{_DISCUSS}|{_WORK}|differentiate|answer|factor\w*|convert)\b[^.?]{{0,60}}\b"
    r"(?:each\b|these\b|following(?:[:.]|$| \w+s\b))",
    re.I,
)
_PICKS = re.compile(r"\b(?:which|choose|select|circle|best|except|should|first|next)\b", re.IGNORECASE)
_SEVERAL = re.compile(r"\ball that apply|\b(?:select|choose|check|mark) (?:all|two|three)\b", re.IGNORECASE)
_TRUE_OR_FALSE = (
    r"[(\[]?\b(?P<true>true|t(?= ?/)|(?-i:T(?=\s++F\s++[A-Z])))"
    r"\s{0,9}(?:/|or|\s)\s{0,9}(?P<false>false|f)\b[)\]]?[.:?]?"
)
_ASKS_TRUTH = (re.compile(f"^{_TRUE_OR_FALSE}", re.I), re.compile(f"{_TRUE_OR_FALSE}$", re.I))
_PAIR = re.compile(r"\s(?:=|->|→|=>)\s")
_ROMAN = re.compile(r"\(?[ivx]{1,5}[.)]\s")
_LISTED = re.compile(r"(\*)?(?:\(?(\d{1,2})[.)]|[•-])\s")
_LONGEST_SHORT_ANSWER = 80


def marked(items: list[Item]) -> tuple[set[int], frozenset[str]]:
    """The items that bold, highlight, underline or colour single out, and which of those does so."""
    looks = [item.marks for item in items]
    for mark in ("highlight", "bold", "underline", "colour"):
        places = {place for place, marks in enumerate(looks) if mark in marks}
        if len(places) == len(items):  # every letter is bold, perhaps, and the words of only one
            places = {place for place, item in enumerate(items) if mark in item.lines[0].throughout}
        if 0 < len(places) < len(items):
            return places, KEY_MARKS
    return set(), frozenset()


class Question:
    def __init__(self, block: Block, parts: Anatomy, setter: Setter, keyed_by_looks: bool) -> None:
        """`keyed_by_looks`: the file is a teacher's copy in Word, with other right answers in bold or so."""
        self._block, self._parts, self._set = block, parts, setter
        self._keyed_by_looks = keyed_by_looks
        self._stem, self._items, self._solution = list(parts.stem), parts.items, list(parts.solution)
        self._answers = [
            answer for answer in (*parts.answers, block.key) if any(line.text for line in answer)
        ]
        self._answers = [answer if answer[0].text else answer[1:] for answer in self._answers]
        self._words = " ".join(line.text for line in self._stem if not line.code)
        self._kind = self._stated_type()
        self.warnings = parts.warnings

    def content(self) -> Content:
        if not self._items:
            self._numbered_choices()
        content = self._with_items() if self._items else self._open()
        if not self._stem and not content.text:
            return content
        stem = [self._set.stem(self._block.passage), content.text or self._set.stem(self._stem)]
        return replace(content, text="\n\n".join(filter(None, stem)), solution=self._set.text(self._solution))

    def _stated_type(self) -> str:
        stated = self._parts.fields.get("type", "")
        kind = next((kind for kind, names in _TYPES.items() if re.fullmatch(names, stated, re.I)), "")
        if stated and not kind:
            raise Invalid(f"Questions of type “{stated[:40]}” cannot be imported from numbered text.")
        return kind

    def _numbered_choices(self) -> None:
        """A numbered or bulleted list that ends the stem is its choices, if one of them is named as right."""
        listed = []
        for line in reversed(self._stem[1:]):
            if line.code or not (found := _LISTED.match(line.text)):
                break
            listed.append(
                Item(
                    line.cut(0, found.end()), int(found[2] or 0) - 1, [line.cut(found.end())], bool(found[1])
                )
            )
        listed.reverse()
        ranks = [item.rank for item in listed]
        if len(listed) < 2 or ranks not in (list(range(len(listed))), [-1] * len(listed)):
            return
        said = self._answers[0][0].text.strip("().") if len(self._answers) == 1 else ""
        if said in [str(item.rank + 1) for item in listed if item.rank >= 0]:
            listed[int(said) - 1].ticked = True
            self._solution += self._answers.pop()[1:]
            self.warnings.append(f"The answer “{said}” was taken to mean choice number {said}.")
        if any(item.ticked for item in listed) or marked(listed)[0]:
            for place, item in enumerate(listed):
                item.rank = place
            self._items, self._stem = listed, self._stem[: -len(listed)]

    def _with_items(self) -> Content:
        items, kind = self._items, self._kind
        texts = [item.lines for item in items]
        if kind in ("short_answer", "essay", "numerical") and not self._answers:
            self._answers = texts
            return self._open()
        if kind == "ordering":
            return Content("", kind, tuple(Choice(self._set.text(lines)) for lines in texts))
        asks_to_match = re.search(r"\bmatch\b", self._words, re.I) and not _PICKS.search(self._words)
        if (kind == "matching" or asks_to_match) and (pairs := self._pairs()):
            return Content("", "matching", pairs)
        if kind == "matching":
            raise Invalid("Type each pair of a matching question on one line, as “a. left = right”.")
        if not kind and not any(item.ticked for item in items) and self._are_parts():
            return self._with_parts()
        right, has_blank = self._right(), signs.BLANK.search(self._words)
        if not (right or kind or self._answers) and self._keyed_by_looks and len(items) == 2 and has_blank:
            self.warnings.append(
                "Neither item is marked, so both were taken as accepted answers. Check this."
            )
            self._answers = texts
            return self._open()
        names = [item.text.rstrip(".").lower() for item in items]
        if sorted(names) in (["false", "true"], ["f", "t"]) and len(right) < 2:
            self._solution += [line for item in items for line in item.feedback]
            return Content("", "true_false", answer=signs.TRUTHS[names[min(right)]] if right else "")
        several = kind == "multiple_answer" or self._parts.boxed or bool(_SEVERAL.search(self._words))
        if len(right) > 1 and not several:
            self.warnings.append("Several choices are marked right, so this is a multiple-answer question.")
        if empty := next((item for item in items if not item.text), None):
            raise Invalid(f"Choice “{empty.label.text}” has no text.")
        looks = (
            marked(items)[1]
            | frozenset.intersection(*(item.lines[0].throughout for item in items)) & KEY_MARKS
        )
        choices = tuple(
            Choice(
                self._set.text([line.without(looks) for line in item.lines]),
                place in right,
                feedback=self._set.text(item.feedback),
            )
            for place, item in enumerate(items)
        )
        return Content("", "multiple_answer" if several or len(right) > 1 else "multiple_choice", choices)

    def _right(self) -> set[int]:
        items = self._items
        claims = [{place for place, item in enumerate(items) if item.ticked}]
        for answer, *more in self._answers:
            if not (found := keys.chosen(answer, items)):
                raise Invalid(f"The answer “{answer.text[:60]}” is none of the choices. Give its letter.")
            claims.append(found[0])
            self._solution += [replace(found[1], spaced=True), *more] if found[1] else more
        claims, by_looks = [claim for claim in claims if claim], marked(items)[0]
        if any(claim != claims[0] for claim in claims):
            raise Invalid("The marked choice and the stated answer disagree. Correct one of them.")
        if claims and by_looks and by_looks != claims[0]:
            self.warnings.append(
                "Another choice than the stated answer is in bold or highlighted. Check the key."
            )
        if claims or by_looks:
            return claims[0] if claims else by_looks
        starred = [place for place, item in enumerate(items) if "*" in item.text]
        if len(starred) == 1 and re.fullmatch(r"[^*]{2,}+\*", (lines := items[starred[0]].lines)[-1].text):
            lines[-1] = lines[-1].cut(0, -1)
            self.warnings.append("The * that ends one choice was taken to mark it right. Check this.")
            return set(starred)
        return set()

    def _are_parts(self) -> bool:
        items = self._items
        if len(items) < 2 or not self._stem:
            return True
        if self._answers:
            answer = joined(self._answers[0]).text
            if re.match(r"\(?a[.)]", answer) and re.search(r"\s\(?b[.)]\s", answer):
                return True
            if keys.chosen(self._answers[0][0], items):
                return False
        if sum(bool(signs.POINTS.search(item.text)) for item in items) > 1:
            return True
        if marked(items)[0]:
            return False
        if self._parts.ruled or re.search(r"(?:^|\. )match\b", self._words, re.IGNORECASE):
            return True
        if _PICKS.search(self._words) or self._words.endswith("?"):
            return False
        tasks = sum(bool(_TASK.match(item.text)) or item.text.endswith("?") for item in items)
        if 2 * tasks >= len(items):
            return True
        if by_stem := bool(_EACH.search(self._words) or _ESSAY.search(self._words)):
            self.warnings.append("The lettered lines were taken as parts of the question, not as choices.")
        return by_stem

    def _with_parts(self) -> Content:
        if len(self._items) == 1 and self._keyed_by_looks and self._stem and not self._answers:
            self.warnings.append("The one item below the question was taken as its answer. Check this.")
            self._answers = [self._items[0].lines]
            return self._open()
        marks = [found[1] for item in self._items for found in signs.POINTS.finditer(item.text)]
        if marks:
            self._parts.fields.setdefault("points", str(sum(float(mark.replace(",", ".")) for mark in marks)))
        for item in self._items:
            label = Line(
                f"({chr(ord('a') + item.rank % 26)})",
                item.label.place,
                indent=item.label.indent,
                spaced=True,
                wraps=False,
            )
            self._stem += [joined([label, item.lines[0]]), *item.lines[1:]]
            self._solution += item.feedback
        return Content("", "essay", answer="\n\n".join(map(self._set.text, self._answers)))

    def _pairs(self) -> tuple[Choice, ...]:
        lefts = [joined(item.lines) for item in self._items]
        splits = [_PAIR.search(line.text) or (self._kind and re.search("=", line.text)) for line in lefts]
        sides = [
            (line.cut(0, split.start()), line.cut(split.end()))
            for line, split in zip(lefts, splits, strict=True)
            if split
        ]
        if len(sides) < len(lefts) or (
            not self._kind and (self._answers or any(i.ticked for i in self._items))
        ):
            last, *below = self._items[-1].lines
            rights = [line.cut(found.end()) for line in below if (found := _ROMAN.match(line.text))]
            if not (self._keyed_by_looks and len(rights) == len(below) == len(lefts)):
                return ()
            self.warnings.append("The two lists were paired in the order typed. Check the pairs.")
            sides = list(zip([*lefts[:-1], last], rights, strict=True))
        return tuple(Choice(self._set.text([left]), match=self._set.text([right])) for left, right in sides)

    def _open(self) -> Content:
        self._take_starred()
        kind = self._kind
        if kind in ("multiple_choice", "multiple_answer", "matching", "ordering"):
            raise Invalid("The question's type needs choices, and it has none. Start each with a letter: a)")
        if kind == "cloze":
            return self._gapped()
        first = self._answers[0][0] if self._answers else Line("")
        said = keys.truth(first)
        if not (kind and kind != "true_false") and (content := self._true_or_false(said)):
            return content
        if len(self._answers) == 1 and kind in ("", "numerical") and (number := keys.numeric(first.text)):
            self._solution += self._answers[0][1:]
            return Content("", "numerical", answer=number[0], tolerance=number[1])
        if re.fullmatch("[A-E]", first.text) and not kind:
            self.warnings.append(
                f"The answer is “{first.text}”, but no choices were found. Check the question."
            )
        answer, *others = dict.fromkeys(map(self._set.text, self._answers)) or [""]
        if kind not in ("short_answer", "essay"):
            discursive = _ESSAY.search(self._words) and (not answer or answer.count(" ") > 5)
            long = (
                discursive or self._parts.ruled or self._under("essay") or len(answer) > _LONGEST_SHORT_ANSWER
            )
            kind = "essay" if long and not signs.BLANK.search(self._words) else "short_answer"
        return Content("", kind, answer=answer, alternatives=tuple(others))

    def _under(self, heading: str) -> bool:
        return any(re.search(heading, name, re.IGNORECASE) for name in self._block.category[-1:])

    def _take_starred(self) -> None:
        starred = self._parts.starred
        own = {id(line) for line in starred}
        stem = [line for line in self._stem if id(line) not in own]
        if not starred or not stem or self._answers or self._parts.ruled:
            in_stem = {id(line) for line in self._stem}
            self._solution += [line for line in starred if id(line) not in in_stem and self._parts.solution]
        elif (
            self._stem[: len(stem)] == stem
            and not stem[-1].text.endswith(":")
            and not _ESSAY.search(self._words)
        ):
            self._stem, self._answers = stem, [[line.cut(1)] for line in starred]
            self._kind = "short_answer"

    def _true_or_false(self, said: tuple[str, Line] | None) -> Content | None:
        number, answer = self._block.number, ""
        asked = self._kind == "true_false" or bool(number and number.true_or_false)
        if [line.text.lstrip("*").lower() for line in self._stem[1:][-2:]] == ["true", "false"]:
            options, self._stem = self._stem[-2:], self._stem[:-2]
            picked = [line for line in options if line.text[0] == "*" or line.throughout & KEY_MARKS]
            asked, answer = True, picked[0].text.lstrip("*").title() if len(picked) == 1 else ""
        for index, pattern in zip((0, -1), _ASKS_TRUTH, strict=True):
            line = self._stem[index] if self._stem else Line("")
            if line.code or not (found := pattern.search(line.text)):
                continue
            rest = line.cut(0, found.start()) if index else line.cut(found.end())
            if index and found[0][0].islower() and rest.text[-1:].isalpha():
                continue  # "Is this true or false?" is the sentence itself
            true, false = (line.cut(*found.span(name)).throughout & KEY_MARKS for name in ("true", "false"))
            answer = "True" if true > false else "False" if false > true else answer
            asked = True
            if rest.text:
                self._stem[index] = rest
            else:
                del self._stem[index]
        under = self._under("true.{1,5}false")
        if said and (asked or under or len(self._answers[0][0].text) > 1 or self._words.endswith(".")):
            if answer not in ("", said[0]):
                raise Invalid("The marked word and the stated answer disagree. Correct one of them.")
            self._solution += [line for line in (said[1], *self._answers[0][1:]) if line.text]
            return Content("", "true_false", answer=said[0])
        return Content("", "true_false", answer=answer) if (asked or under) and not self._answers else None

    def _gapped(self) -> Content:
        gaps: list[Gap] = []

        def gap(found: re.Match[str]) -> str:
            gaps.append(Gap(tuple(answer.strip() for answer in found[1].split(","))))
            return f"[[{len(gaps)}]]"

        text = re.sub(
            r"\$[^$]*+\$|`[^`]*+`|\[([^\[\]]++)\](?!\()",
            lambda f: gap(f) if f[1] else f[0],
            self._set.stem(self._stem),
        )
        return Content(text, "cloze", gaps=tuple(gaps))
