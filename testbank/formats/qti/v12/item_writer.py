"""Writes one question as a QTI 1.2 item, in the shapes that Canvas itself exports."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count
from typing import assert_never
from xml.etree.ElementTree import Element, SubElement

from testbank.content import GAP_MARK, Choice, Entry
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import drop_repeats
from testbank.formats.common.xml_items import parse_number
from testbank.formats.markup.html_writing import to_html
from testbank.formats.qti.v12.material import UNIT_FIELD
from testbank.formats.reading import Reading
from testbank.question_types import QuestionType

_RESPONSE = "response1"
_ESCAPE = re.compile(r"(\$[^$]+\$)|\\([!-/:-@\[-`{-~])")


def add_element(parent: Element, path: str, text: str | None = None, /, **attributes: str) -> Element:
    """Append a chain of new elements, and return the last, which takes the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def add_metadata(parent: Element, fields: Mapping[str, str]) -> None:
    """Append a <qtimetadata> element that holds these fields."""
    holder = add_element(parent, "qtimetadata")
    for label, value in fields.items():
        field = add_element(holder, "qtimetadatafield")
        add_element(field, "fieldlabel", label)
        add_element(field, "fieldentry", value)


def _write_html(markdown: str) -> str:
    return to_html(markdown, lambda name: f"$IMS-CC-FILEBASE$/images/{name}")


def _find_plain_text(markdown: str) -> str | None:
    """Return the plain text that reads back as this Markdown, if there is one."""
    unescaped = _ESCAPE.sub(lambda found: found[1] or found[2], markdown)
    converter = Converter(Reading(""))
    for text in (unescaped, markdown):
        back = converter.from_plain(text)
        if back == markdown or _write_html(back) == _write_html(markdown):
            return text
    return None


class ItemWriter:
    """Writes one question, and collects in `losses` what Canvas cannot hold of it."""

    def __init__(self, entry: Entry, ident: str) -> None:
        self.entry, self.content, self.ident = entry, entry.content, ident
        self.losses: list[str] = []
        self.presentation, self.processing = Element("presentation"), Element("resprocessing")
        self.feedback: list[Element] = []
        self.stem = add_element(
            self.presentation, "material/mattext", _write_html(self.content.text), texttype="text/html"
        )
        self.numbers = map(str, count(1001))  # Canvas wants numbers for the ids of answers

    def write_item(self, unit: str) -> Element:
        """Return the <item> element. `unit` is that of the question's main topic, if it has one."""
        content = self.content
        add_element(
            self.processing,
            "outcomes/decvar",
            maxvalue="100",
            minvalue="0",
            varname="SCORE",
            vartype="Decimal",
        )
        if content.solution:
            add_element(self._add_feedback("general_fb", content.solution), "other")
        canvas_type = self._add_responses()
        if content.type in (QuestionType.MATCHING, QuestionType.ORDERING) and any(
            choice.feedback for choice in content.choices
        ):
            self.losses.append("Feedback on the items of matching and ordering questions is left out.")
        if content.answer and (content.choices or content.gaps):
            self.losses.append("A written answer beside choices or gaps is left out.")
        item = Element("item", ident=self.ident, title=self.entry.title or "Question")
        fields = {"question_type": canvas_type}
        if self.entry.labels.points is not None:
            fields["points_possible"] = str(self.entry.labels.points)
        extra = {"qmd_levelofdifficulty": self.entry.labels.rating, UNIT_FIELD: unit}
        fields |= {name: value for name, value in extra.items() if value}
        add_metadata(add_element(item, "itemmetadata"), fields)
        item.extend((self.presentation, self.processing, *self.feedback))
        return item

    def _add_responses(self) -> str:
        """Add the places for answers and their scoring, and return Canvas's name for the type."""
        match self.content.type:
            case QuestionType.MULTIPLE_CHOICE | QuestionType.MULTIPLE_ANSWER | QuestionType.TRUE_FALSE:
                return self._add_choices()
            case QuestionType.SHORT_ANSWER:
                return self._add_short_answer()
            case QuestionType.NUMERICAL:
                return self._add_numerical()
            case QuestionType.MATCHING:
                return self._add_matching()
            case QuestionType.ORDERING:
                return self._add_ordering()
            case QuestionType.CLOZE:
                return self._add_cloze()
            case QuestionType.ESSAY:
                return self._add_essay()
            case _:
                assert_never(self.content.type)

    def _add_feedback(self, ident: str, markdown: str) -> Element:
        """Add feedback, and return the condition to fill in."""
        rule = add_element(self.processing, "respcondition", **{"continue": "Yes"})
        condition = add_element(rule, "conditionvar")
        add_element(rule, "displayfeedback", feedbacktype="Response", linkrefid=ident)
        self.feedback.append(Element("itemfeedback", ident=ident))
        add_element(
            self.feedback[-1], "flow_mat/material/mattext", _write_html(markdown), texttype="text/html"
        )
        return condition

    def _add_score(self, parts: int | None = None) -> Element:
        """Give all the points, or one of several parts, and return the condition to fill in."""
        rule = add_element(self.processing, "respcondition", **({} if parts else {"continue": "No"}))
        condition = add_element(rule, "conditionvar")
        add_element(
            rule,
            "setvar",
            f"{100 / parts:.2f}" if parts else "100",
            action="Add" if parts else "Set",
            varname="SCORE",
        )
        return condition

    def _strip_formatting(self, markdown: str) -> str:
        text = _find_plain_text(markdown)
        if text is None or "$" in text:
            self.losses.append(
                "Canvas shows maths and formatting as typed in gaps, matches and typed answers."
            )
        return markdown if text is None else text

    def _add_label(self, holder: Element, ident: str, markdown: str, plain: bool = False) -> Element:
        label = add_element(holder, "response_label", ident=ident)
        text, kind = (
            (self._strip_formatting(markdown), "text/plain")
            if plain
            else (_write_html(markdown), "text/html")
        )
        add_element(label, "material/mattext", text, texttype=kind)
        return label

    def _add_choices(self) -> str:
        content, several = self.content, self.content.type is QuestionType.MULTIPLE_ANSWER
        choices = content.choices or tuple(Choice(word, word == content.answer) for word in ("True", "False"))
        cardinality = "Multiple" if several else "Single"
        holder = add_element(
            add_element(self.presentation, "response_lid", ident=_RESPONSE, rcardinality=cardinality),
            "render_choice",
        )
        labelled = dict(zip(self.numbers, choices, strict=False))
        for ident, choice in labelled.items():
            label = self._add_label(holder, ident, choice.text, plain=not content.choices)
            if choice.fixed:
                label.set("rshuffle", "No")
                self.losses.append(
                    "If shuffling is turned on, Canvas also moves choices that keep their place."
                )
            if choice.feedback:
                add_element(
                    self._add_feedback(f"{ident}_fb", choice.feedback), "varequal", ident, respident=_RESPONSE
                )
        if any(choice.correct for choice in choices):
            condition = add_element(self._add_score(), "and") if several else self._add_score()
            for ident, choice in labelled.items():
                if choice.correct or several:
                    add_element(
                        condition,
                        "varequal" if choice.correct else "not/varequal",
                        ident,
                        respident=_RESPONSE,
                    )
        return "multiple_answers_question" if several else f"{content.type}_question"

    def _add_answer_box(self, **attributes: str) -> None:
        response = add_element(self.presentation, "response_str", ident=_RESPONSE, rcardinality="Single")
        add_element(
            add_element(response, "render_fib", **attributes),
            "response_label",
            ident="answer1",
            rshuffle="No",
        )

    def _add_short_answer(self) -> str:
        answers = drop_repeats((self.content.answer, *self.content.alternatives))
        if any(_find_plain_text(answer) is None for answer in answers):
            self.losses.append(
                "A short answer with formatting or an image cannot be typed, so it is an essay."
            )
            return self._add_essay()
        self._add_answer_box()
        if answers:
            condition = self._add_score()
            for answer in answers:
                add_element(condition, "varequal", self._strip_formatting(answer), respident=_RESPONSE)
        return "short_answer_question"

    def _add_numerical(self) -> str:
        content = self.content
        accepted = [text.partition(" ± ") for text in drop_repeats((content.answer, *content.alternatives))]
        margins = [(text, margin or content.tolerance) for text, _, margin in accepted]
        if any(
            parse_number(text) is None or parse_number(margin.removesuffix("%") or "0") is None
            for text, margin in margins
        ):
            self.losses.append(
                "A numerical answer that is not a plain number is a short answer, with no tolerance."
            )
            return self._add_short_answer()
        self._add_answer_box(fibtype="Decimal")
        for text, margin in margins:
            value, reach = Decimal(text), Decimal(margin.removesuffix("%") or 0)
            either = add_element(self._add_score(), "or")
            exact = add_element(either, "varequal", text, respident=_RESPONSE)
            if margin.endswith("%"):
                reach = abs(value * reach) / 100
            if margin:
                style = "percent" if margin.endswith("%") else "absolute"
                exact.attrib.update(margintype=style, margin=margin.removesuffix("%"))
            bounds = add_element(either, "and")
            add_element(bounds, "vargte", str(value - reach), respident=_RESPONSE)
            add_element(bounds, "varlte", str(value + reach), respident=_RESPONSE)
        return "numerical_question"

    def _add_essay(self) -> str:
        self._add_answer_box()
        add_element(add_element(self.processing, "respcondition", **{"continue": "No"}), "conditionvar/other")
        if answers := drop_repeats((self.content.answer, *self.content.alternatives)):
            self.losses.append("Model answers to essays are in the file, but Canvas may not show them.")
            self.feedback.append(Element("itemfeedback", ident="solution"))
            model = _write_html("\n\nOr: ".join(answers))
            add_element(
                self.feedback[-1], "solution/solutionmaterial/material/mattext", model, texttype="text/html"
            )
        return "essay_question"

    def _add_menu(
        self, name: str, prompt: str, options: Mapping[str, str], right: Sequence[str], parts: int
    ) -> None:
        response = add_element(self.presentation, "response_lid", ident=f"response_{name}")
        add_element(
            response, "material/mattext", prompt, texttype="text/plain" if prompt == name else "text/html"
        )
        holder = add_element(response, "render_choice")
        for text, ident in options.items():
            self._add_label(holder, ident, text, plain=True)
        for text in right:
            add_element(self._add_score(parts), "varequal", options[text], respident=f"response_{name}")

    def _add_matching(self) -> str:
        options = dict(
            zip(drop_repeats(choice.match for choice in self.content.choices), self.numbers, strict=False)
        )
        pairs = [choice for choice in self.content.choices if choice.text]
        for pair in pairs:
            self._add_menu(next(self.numbers), _write_html(pair.text), options, [pair.match], len(pairs))
        return "matching_question"

    def _add_ordering(self) -> str:
        self.losses.append("Ordering questions need Canvas's New Quizzes.")
        response = add_element(self.presentation, "response_lid", ident=_RESPONSE, rcardinality="Ordered")
        holder = add_element(
            add_element(response, "render_extension/ims_render_object", shuffle="No"), "flow_label"
        )
        condition = self._add_score()
        for choice, ident in zip(self.content.choices, self.numbers, strict=False):
            self._add_label(holder, ident, choice.text)
            add_element(condition, "varequal", ident, respident=_RESPONSE)
        return "ordering_question"

    def _add_cloze(self) -> str:
        gaps, html = self.content.gaps, self.stem.text or ""
        prefix = next(name for n in count() if f"[{(name := 'gap' + '_' * n)}" not in html)
        self.stem.text = GAP_MARK.sub(lambda mark: f"[{prefix}{int(mark[1])}]", html)
        menus = all(gap.options for gap in gaps)
        if not menus and any(gap.options for gap in gaps):
            self.losses.append("Canvas cannot mix typed gaps with drop-downs, so all of them are typed.")
        if any(gap.tolerance for gap in gaps):
            self.losses.append("Gaps lose their tolerance.")
        for position, gap in enumerate(gaps, 1):
            texts = drop_repeats((*gap.options, *gap.answers) if menus else gap.answers)
            name, options = f"{prefix}{position}", dict(zip(texts, self.numbers, strict=False))
            self._add_menu(name, name, options, drop_repeats(gap.answers)[: None if menus else 1], len(gaps))
        return "multiple_dropdowns_question" if menus else "fill_in_multiple_blanks_question"
