"""Arranges a question for every output: what the student sees, in printed order, and what the key says."""

import hashlib
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import assert_never
from xml.etree.ElementTree import Element, SubElement

from testbank.choice_order import follow_order
from testbank.content import Content
from testbank.part_points import share_points
from testbank.printing.answer_formats import AnswerFormat, get_answer_format, get_key_kind
from testbank.printing.exam import Correction, Exam, Item, Order
from testbank.printing.layout import Layout
from testbank.printing.markup.pandoc import Fragment
from testbank.printing.markup.trees import (
    ParsedFragments,
    clean_text,
    get_prose,
    make_fragment,
    parse_as_plain_text,
    parse_fragments,
)
from testbank.printing.parts import count_part_lines
from testbank.printing.passages import place_passages
from testbank.question_types import KeyKind


@dataclass(frozen=True)
class PrintedPart:
    """One part of a question, as the student sees it.

    Attributes:
        label: Its letter in brackets: "(a)".
        text: What it asks.
        points: What it is worth. None only in the bank, for a part with no points of its own.
        lines: The room to write under it, in lines of handwriting.
    """

    label: str
    text: Element
    points: float | None
    lines: int


@dataclass
class PrintedQuestion:
    """A question as parsed trees, in its printed order. Only `answer` and `solution` give anything away.

    Attributes:
        answer_format: What is printed under it for the student to answer with.
        stem: The question's own text.
        warnings: A message for each formula or image that cannot be shown as written.
        hint: Plain text that tells the student what to do.
        prompts: The numbered left side of a matching question.
        choices: The lettered choices, matches or steps.
        gap_options: A line for each gap that offers options.
        parts: Its parts, each with its own room to write.
        lines: The room to write under a question without parts, in lines of handwriting.
        answer: The lines of the key's answer.
        solution: The solution, and then the feedback on choices.
    """

    answer_format: AnswerFormat
    stem: Element
    warnings: tuple[str, ...]
    hint: str = ""
    prompts: list[Element] = field(default_factory=list)
    choices: list[Element] = field(default_factory=list)
    gap_options: list[Element] = field(default_factory=list)
    parts: list[PrintedPart] = field(default_factory=list)
    lines: int = 0
    answer: list[Element] = field(default_factory=list)
    solution: list[Element] = field(default_factory=list)

    @property
    def prose(self) -> str:
        """The words that it opens with, from which its direction is judged."""
        return "".join(map(get_prose, [self.stem, *(part.text for part in self.parts)]))

    @property
    def trees(self) -> list[Element]:
        """Every tree of the question and its key."""
        asked = [self.stem, *self.prompts, *self.choices, *self.gap_options]
        return [*asked, *(part.text for part in self.parts), *self.answer, *self.solution]


def arrange_contents(contents: Sequence[Content], images: Container[str] | None) -> Iterator[PrintedQuestion]:
    """Arrange questions as the bank shows them: in their default order, with the default fixed words."""
    return _arrange_items([Item(content, 0) for content in contents], images, Layout(), in_bank=True)


def arrange_exam(exam: Exam) -> list[PrintedQuestion]:
    """Arrange an exam's questions. Every file is made from these, so that all agree on the letters."""
    return list(_arrange_items(exam.items, exam.images, exam.layout))


def arrange_as_plain_text(exam: Exam, index: int) -> PrintedQuestion:
    """Arrange one of an exam's questions with its texts as typed, for when it cannot be typeset."""
    item = _order_solution(exam.items[index])
    trees = parse_as_plain_text(_list_fragments(item.content))
    return _Arranger(item, trees, exam.layout).arrange_question()


def list_shared_texts(exam: Exam) -> list[str]:
    """List the Markdown that belongs to no one question, each text once: instructions, then passages."""
    passages = (passage.text for passage in place_passages(exam).values())
    return list(dict.fromkeys([*exam.instructions, *passages]))


def append_shared_texts(exam: Exam) -> Exam:
    """Return the exam with `list_shared_texts` as further questions, so that they are parsed alike."""
    questions = [replace(item, content=replace(item.content, passage=None)) for item in exam.items]
    return replace(exam, items=[*questions, *(Item(Content(text), 0) for text in list_shared_texts(exam))])


def format_letter(index: int) -> str:
    """Return the letter of the choice at `index`: A to Z, then AA, AB and so on, as browsers count."""
    return (format_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def format_circled_answer(item: Item, layout: Layout) -> str:
    """Return the letters or the word that a student should have circled, or "" if nothing is circled.

    It follows a correction.
    """
    content, correction = item.content, item.correction
    if get_answer_format(content.type).true_or_false:
        names = {0: layout.word("true"), 1: layout.word("false")}
    elif get_key_kind(content.type) is KeyKind.CORRECT_CHOICES:
        names = {index: format_letter(place) for place, index in enumerate(complete_order(item).choices)}
    else:
        return ""
    if correction and (correction.drop or correction.full_credit):
        return layout.word("dropped_brief" if correction.drop else "full_credit_brief")
    right = _list_right_choices(item)
    return ", ".join(name for index, name in names.items() if index in right)


def complete_order(item: Item) -> Order:
    """Return the order in which a question's options are printed, with the defaults filled in."""
    content, order = item.content, item.order or Order()
    texts = [choice.text for choice in content.choices]
    match kind := get_key_kind(content.type):
        case KeyKind.CORRECT_CHOICES | KeyKind.ANSWER:
            return Order(order.choices or tuple(range(len(texts))))
        case KeyKind.MATCHES:
            pairs = sum(map(bool, texts))
            return Order(order.choices or _shuffle_texts(content, list_matches(content), pairs))
        case KeyKind.ORDER:
            return Order(order.choices or _shuffle_texts(content, texts, len(texts)))
        case KeyKind.GAPS:
            return Order(
                gaps=order.gaps or tuple(_shuffle_texts(content, gap.options) for gap in content.gaps)
            )
        case _:
            assert_never(kind)


def list_matches(content: Content) -> list[str]:
    """List a matching question's distinct right sides as an `Order` counts them: pairs, then spares."""
    pairs_first = sorted(content.choices, key=lambda choice: not choice.text)
    return list(dict.fromkeys(choice.match for choice in pairs_first))


def make_stem_fragment(content: Content) -> Fragment:
    """Prepare a question's own text for parsing. `[[n]]` is a gap only in a type that has gaps."""
    return make_fragment(content.text, gaps=get_key_kind(content.type) is KeyKind.GAPS)


def _arrange_items(
    items: Sequence[Item], images: Container[str] | None, layout: Layout, *, in_bank: bool = False
) -> Iterator[PrintedQuestion]:
    items = [_order_solution(item) for item in items]
    fragments = [_list_fragments(item.content) for item in items]
    parsed = parse_fragments(fragments, images, layout.label("missing_image"))
    for trees, item in zip(parsed, items, strict=True):
        yield _Arranger(item, trees, layout, in_bank=in_bank).arrange_question()


def _order_solution(item: Item) -> Item:
    """Return the item with a solution that goes through its choices in their printed order."""
    content = item.content
    if not (content.solution and item.order and item.order.choices):
        return item
    if get_key_kind(content.type) is not KeyKind.CORRECT_CHOICES:
        return item
    return replace(item, content=replace(content, solution=follow_order(content, item.order.choices)))


def _list_fragments(content: Content) -> list[Fragment]:
    _text, answer, solution, *others = replace(content, passage=None).texts()
    fragments = [make_stem_fragment(content)]
    fragments += [make_fragment(text, short=True) for text in (answer, *others) if text]
    if solution:
        fragments.append(make_fragment(solution))
    return list(dict.fromkeys(fragments))


def _list_right_choices(item: Item) -> Sequence[int]:
    """List the authored indexes of the right choices, after any correction. True is 0 and False is 1."""
    content = item.content
    if item.correction and item.correction.accept:
        return item.correction.accept
    if get_answer_format(content.type).true_or_false:
        return [index for index, word in enumerate(("True", "False")) if word == content.answer]
    return [index for index, choice in enumerate(content.choices) if choice.correct]


def _shuffle_texts(content: Content, texts: Sequence[str], giveaway: int = 0) -> tuple[int, ...]:
    """Return an order that depends only on the question's words.

    The first `giveaway` texts are never all left in place, since that would show the answer.
    """

    def rank(index: int) -> bytes:
        return hashlib.sha256(clean_text(f"{content.text}\n{texts[index]}").encode()).digest()

    order = tuple(sorted(range(len(texts)), key=rank))
    leading = order[:giveaway]
    if len(leading) > 1 and leading == tuple(range(len(leading))):
        return order[1:] + order[:1]
    return order


def _make_line(*parts: str | Element) -> Element:
    """Join plain words and parsed texts into one paragraph, or into a `div` if one of them has blocks."""
    has_blocks = any(isinstance(part, Element) and part.tag == "div" for part in parts)
    line = Element("div" if has_blocks else "p")
    for part in parts:
        if isinstance(part, str):
            SubElement(line, "span").text = part
        else:
            line.append(part)
    return line


def _make_bold(text: str) -> Element:
    element = Element("strong")
    element.text = text
    return element


class _Arranger:
    """Builds one `PrintedQuestion` from a question's parsed fragments."""

    def __init__(self, item: Item, parsed: ParsedFragments, layout: Layout, *, in_bank: bool = False) -> None:
        self.item, self.layout, self.in_bank = item, layout, in_bank
        self.content = content = item.content
        self.order, self.word, self.label = complete_order(item), layout.word, layout.label
        self.trees = parsed.trees
        answer_format, stem = get_answer_format(content.type), self.trees[make_stem_fragment(content)]
        hint = self._word_hint(answer_format) if item.shows_hint else ""
        self.result = PrintedQuestion(answer_format, stem, parsed.warnings, hint)
        self.truth = (
            format_circled_answer(replace(item, correction=None), layout)
            if answer_format.true_or_false
            else ""
        )

    def _word_hint(self, answer_format: AnswerFormat) -> str:
        if answer_format.true_or_false:
            return f"{self.label('circle_one')}{self.word('true')} / {self.word('false')}"
        return self.word(answer_format.hint) if answer_format.hint else ""

    def arrange_question(self) -> PrintedQuestion:
        content, result = self.content, self.result
        if content.solution.strip():
            result.solution.append(self.trees[make_fragment(content.solution)])
        match kind := get_key_kind(content.type):
            case KeyKind.CORRECT_CHOICES | KeyKind.ANSWER:
                self._add_choices()
            case KeyKind.MATCHES:
                self._add_pairs()
            case KeyKind.ORDER:
                self._add_steps()
            case KeyKind.GAPS:
                self._add_gaps()
            case _:
                assert_never(kind)
        accepted = [text for text in (content.answer, *content.alternatives) if text.strip()]
        if accepted and not result.answer:
            first = [self.truth] if self.truth else self._join_answers(accepted[:1], content.tolerance)
            result.answer.append(_make_line(*first))
            if accepted[1:]:
                others = self._join_phrases(accepted[1:], "; ")
                result.answer.append(_make_line(self.label("also_accept"), *others))
        if content.parts:
            self._add_parts()
        elif not self.in_bank:
            result.lines = self.layout.lines_to_answer(content.type, self.item.room_points)
        if self.item.correction:
            self._add_correction(self.item.correction)
        return result

    def _add_correction(self, correction: Correction) -> None:
        """Open the key's answer with what was corrected. A question that no answer can lose shows none."""
        result = self.result
        if correction.drop or correction.full_credit:
            notice, result.answer = self.word("dropped" if correction.drop else "full_credit"), []
        else:
            notice = self.word("accepted").format(answers=format_circled_answer(self.item, self.layout))
            result.answer = [] if result.answer_format.true_or_false else result.answer
        result.answer.insert(0, _make_line(_make_bold(notice)))
        if result.solution:
            result.solution.insert(0, _make_line(self.word("solution_as_before")))

    def _add_parts(self) -> None:
        """Add each part, and its line of the key. The bank knows no total, so it shows their own points."""
        content, layout = self.content, self.layout
        own = [part.points for part in content.parts]
        shares = own if self.in_bank else share_points(content.parts, self.item.points)
        rooms = count_part_lines(self.item, layout)
        for index, (part, points, lines) in enumerate(zip(content.parts, shares, rooms, strict=True)):
            label = f"({format_letter(index).lower()})"
            self.result.parts.append(PrintedPart(label, self._get_phrase(part.text), points, lines))
            worth = "" if points is None else f"{layout.bracket_points(points)} "
            if part.answer.strip():
                self._add_answer(label, worth, self._get_phrase(part.answer))
            elif not self.in_bank:
                is_covered = content.answer.strip() or content.solution.strip()
                self._add_answer(label, worth, "" if is_covered else self.word("no_answer"))

    def _add_choices(self) -> None:
        right = _list_right_choices(self.item)
        for place, index in enumerate(self.order.choices):
            choice = self.content.choices[index]
            self.result.choices.append(self._get_phrase(choice.text))
            if index in right:
                self._add_answer(f"{format_letter(place)}.", self._get_phrase(choice.text))
            self._add_feedback(format_letter(place), choice.feedback)

    def _add_pairs(self) -> None:
        pairs = [choice for choice in self.content.choices if choice.text]
        matches = list_matches(self.content)
        shown = [matches[index] for index in self.order.choices]
        self.result.prompts = [self._get_phrase(pair.text) for pair in pairs]
        self.result.choices = [self._get_phrase(match) for match in shown]
        for number, pair in enumerate(pairs, 1):
            self._add_answer(
                f"{number} → {format_letter(shown.index(pair.match))}.", self._get_phrase(pair.match)
            )
            self._add_feedback(str(number), pair.feedback)

    def _add_steps(self) -> None:
        choices = self.content.choices
        order = self.order.choices
        self.result.choices = [self._get_phrase(choices[index].text) for index in order]
        letters = [format_letter(order.index(index)) for index in range(len(choices))]
        self.result.answer.append(_make_line(_make_bold(", ".join(letters))))
        for label, choice in zip(letters, choices, strict=True):
            self._add_feedback(label, choice.feedback)

    def _add_gaps(self) -> None:
        for number, gap in enumerate(self.content.gaps, 1):
            if gap.options:
                order = self.order.gaps[number - 1]
                options = self._join_phrases((gap.options[index] for index in order), " / ")
                label = f"({number}) {self.label('choose_from')}"
                self.result.gap_options.append(_make_line(label, *options))
            if gap.answers:
                self._add_answer(f"({number})", *self._join_answers(gap.answers, gap.tolerance))

    def _add_answer(self, label: str, *parts: str | Element) -> None:
        self.result.answer.append(_make_line(_make_bold(label), " ", *parts))

    def _add_feedback(self, label: str, text: str) -> None:
        if text.strip():
            self.result.solution.append(_make_line(label + self.word("colon"), self._get_phrase(text)))

    def _join_answers(self, answers: Sequence[str], tolerance: str) -> list[str | Element]:
        parts = self._join_phrases(answers, f" {self.word('or')} ")
        return [*parts, " ± ", self._get_phrase(tolerance)] if tolerance.strip("0., ") else parts

    def _join_phrases(self, texts: Iterable[str], separator: str) -> list[str | Element]:
        parts: list[str | Element] = []
        for text in texts:
            parts += [separator, self._get_phrase(text)]
        return parts[1:]

    def _get_phrase(self, text: str) -> Element:
        return self.trees[make_fragment(text, short=True)] if text else Element("span")
