"""What a student sees of each type of question, and what its key says, whatever the output."""

import hashlib
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, SubElement

from testbank.content import PICKED_FROM, Content
from testbank.printing.exam import Exam, Item, Order
from testbank.printing.layout import Layout
from testbank.printing.markup import trees as markup
from testbank.printing.markup.pandoc import Fragment

_HINTS = {"multiple_answer": "choose_all", "matching": "match", "ordering": "put_in_order"}


@dataclass
class Question:
    """A question in its printed order. Only `answer` and `solution` give anything away."""

    type: str
    stem: Element
    warnings: tuple[str, ...]
    hint: str = ""
    prompts: list[Element] = field(default_factory=list)  # numbered: the left side of a matching
    choices: list[Element] = field(default_factory=list)  # lettered
    gap_options: list[Element] = field(default_factory=list)  # a line for each gap that offers some
    answer: list[Element] = field(default_factory=list)
    solution: list[Element] = field(default_factory=list)


def arrange(contents: Sequence[Content], images: Container[str] | None) -> Iterator[Question]:
    """Questions as the bank shows them."""
    parsed = markup.parse([_fragments(content) for content in contents], images)
    for trees, content in zip(parsed, contents, strict=True):
        yield _Arranger(content, trees, None, Layout()).question()


def arrange_exam(exam: Exam) -> list[Question]:
    """Every file of an exam is made from these, so that all agree on the letters."""
    parsed = markup.parse([_fragments(item.content) for item in exam.items], exam.images)
    return [
        _Arranger(item.content, trees, item.order, exam.layout).question()
        for trees, item in zip(parsed, exam.items, strict=True)
    ]


def arrange_as_plain_text(exam: Exam, index: int) -> Question:
    item = exam.items[index]
    trees = markup.as_plain_text(_fragments(item.content))
    return _Arranger(item.content, trees, item.order, exam.layout).question()


def letter(index: int) -> str:
    """A to Z, then AA, as browsers count."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def to_circle(item: Item, layout: Layout) -> str:
    """What a student should have circled, in the paper's own words. Empty where nothing is circled."""
    content = item.content
    if content.type == "true_false" and content.answer in ("True", "False"):
        return layout.word(content.answer.lower())
    if content.type not in PICKED_FROM:
        return ""
    order = (item.order and item.order.choices) or range(len(content.choices))
    return ", ".join(letter(place) for place, index in enumerate(order) if content.choices[index].correct)


def _stem(content: Content) -> Fragment:
    return markup.fragment(content.text, gaps=content.type == "cloze")


def _fragments(content: Content) -> list[Fragment]:
    _text, answer, solution, *others = content.texts()
    fragments = [_stem(content), *(markup.fragment(text, short=True) for text in (answer, *others) if text)]
    if solution:
        fragments.append(markup.fragment(solution))
    return list(dict.fromkeys(fragments))


def _line(*parts: str | Element) -> Element:
    """Words and parsed texts, run together."""
    has_blocks = any(isinstance(part, Element) and part.tag == "div" for part in parts)
    line = Element("div" if has_blocks else "p")
    for part in parts:
        if isinstance(part, str):
            SubElement(line, "span").text = part
        else:
            line.append(part)
    return line


def _bold(text: str) -> Element:
    element = Element("strong")
    element.text = text
    return element


class _Arranger:
    def __init__(self, content: Content, parsed: markup.Parsed, order: Order | None, layout: Layout) -> None:
        self.content, self.order, self.word = content, order or Order(), layout.word
        self.trees = parsed.trees
        self.result = Question(content.type, self.trees[_stem(content)], parsed.warnings, self._hint())

    def _hint(self) -> str:
        if self.content.type == "true_false":
            return f"{self.word('circle_one')}: {self.word('true')} / {self.word('false')}"
        return self.word(_HINTS[self.content.type]) if self.content.type in _HINTS else ""

    def question(self) -> Question:
        content, result = self.content, self.result
        if content.solution.strip():
            result.solution.append(self.trees[markup.fragment(content.solution)])
        by_type = {"matching": self._matching, "ordering": self._ordering, "cloze": self._cloze}
        by_type.get(content.type, self._choices)()
        accepted = [text for text in (content.answer, *content.alternatives) if text.strip()]
        if accepted and not result.answer:
            result.answer.append(_line(*self._accepted(accepted[:1], content.tolerance)))
            if accepted[1:]:
                result.answer.append(_line("Also accept: ", *self._joined(accepted[1:], "; ")))
        return result

    def _choices(self) -> None:
        choices = self.content.choices
        for index, choice in enumerate([choices[place] for place in self.order.choices] or choices):
            self.result.choices.append(self._phrase(choice.text))
            if choice.correct:
                self.result.answer.append(_line(_bold(f"{letter(index)}."), " ", self._phrase(choice.text)))
            self._feedback(letter(index), choice.feedback)

    def _matching(self) -> None:
        pairs = [choice for choice in self.content.choices if choice.text]
        spares = [choice for choice in self.content.choices if not choice.text]
        matches = list(dict.fromkeys(choice.match for choice in (*pairs, *spares)))
        shown = [matches[index] for index in self.order.choices or self._shuffle(matches, len(pairs))]
        self.result.prompts = [self._phrase(pair.text) for pair in pairs]
        self.result.choices = [self._phrase(match) for match in shown]
        for number, pair in enumerate(pairs, 1):
            label = _bold(f"{number} → {letter(shown.index(pair.match))}.")
            self.result.answer.append(_line(label, " ", self._phrase(pair.match)))
            self._feedback(str(number), pair.feedback)

    def _ordering(self) -> None:
        choices = self.content.choices
        order = self.order.choices or self._shuffle([choice.text for choice in choices], len(choices))
        self.result.choices = [self._phrase(choices[index].text) for index in order]
        letters = [letter(order.index(index)) for index in range(len(choices))]
        self.result.answer.append(_line(_bold(", ".join(letters))))
        for label, choice in zip(letters, choices, strict=True):
            self._feedback(label, choice.feedback)

    def _cloze(self) -> None:
        for number, gap in enumerate(self.content.gaps, 1):
            if gap.options:
                order = self.order.gaps[number - 1] if self.order.gaps else self._shuffle(gap.options)
                options = self._joined((gap.options[index] for index in order), " / ")
                self.result.gap_options.append(_line(f"({number}) {self.word('choose_from')}: ", *options))
            if gap.answers:
                accepted = self._accepted(gap.answers, gap.tolerance)
                self.result.answer.append(_line(_bold(f"({number})"), " ", *accepted))

    def _shuffle(self, texts: Sequence[str], giveaway: int = 0) -> list[int]:
        """An order fixed by the question's words, in which the first `giveaway` are not all in place."""

        def rank(index: int) -> bytes:
            return hashlib.sha256(markup.clean(f"{self.content.text}\n{texts[index]}").encode()).digest()

        order = sorted(range(len(texts)), key=rank)
        leading = order[:giveaway]
        if len(leading) > 1 and leading == list(range(len(leading))):
            return order[1:] + order[:1]
        return order

    def _feedback(self, label: str, text: str) -> None:
        if text.strip():
            self.result.solution.append(_line(f"{label}: ", self._phrase(text)))

    def _accepted(self, answers: Sequence[str], tolerance: str) -> list[str | Element]:
        parts = self._joined(answers, " or ")
        return [*parts, " ± ", self._phrase(tolerance)] if tolerance.strip("0., ") else parts

    def _joined(self, texts: Iterable[str], separator: str) -> list[str | Element]:
        parts: list[str | Element] = []
        for text in texts:
            parts += [separator, self._phrase(text)]
        return parts[1:]

    def _phrase(self, text: str) -> Element:
        return self.trees[markup.fragment(text, short=True)] if text else Element("span")
