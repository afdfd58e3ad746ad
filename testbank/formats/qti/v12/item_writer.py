"""One question as a QTI 1.2 item, in the shapes that Canvas itself exports."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import count
from xml.etree.ElementTree import Element, SubElement

from testbank.content import GAP_MARK, Choice, Entry
from testbank.formats.markup.html_writing import to_html
from testbank.formats.markup.rich_text import Converter
from testbank.formats.qti.questions import distinct, number
from testbank.formats.reading import Reading

_RESPONSE = "response1"
_ESCAPE = re.compile(r"(\$[^$]+\$)|\\([!-/:-@\[-`{-~])")


def add(parent: Element, path: str, text: str | None = None, /, **attributes: str) -> Element:
    """Append a chain of new elements; the last takes the text and the attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = text
    parent.attrib.update(attributes)
    return parent


def add_metadata(parent: Element, fields: Mapping[str, str]) -> None:
    holder = add(parent, "qtimetadata")
    for label, value in fields.items():
        field = add(holder, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", value)


def _html(markdown: str) -> str:
    return to_html(markdown, lambda name: f"$IMS-CC-FILEBASE$/images/{name}")


def _as_plain(markdown: str) -> str | None:
    """The plain text that reads back as this Markdown, if there is one."""
    unescaped = _ESCAPE.sub(lambda found: found[1] or found[2], markdown)
    converter = Converter(Reading(""))
    for text in (unescaped, markdown):
        back = converter.plain(text)
        if back == markdown or _html(back) == _html(markdown):
            return text
    return None


class ItemWriter:
    def __init__(self, entry: Entry, ident: str) -> None:
        self.entry, self.content, self.ident = entry, entry.content, ident
        self.losses: list[str] = []
        self.presentation, self.processing = Element("presentation"), Element("resprocessing")
        self.feedback: list[Element] = []
        self.stem = add(self.presentation, "material/mattext", _html(self.content.text), texttype="text/html")
        self.numbers = map(str, count(1001))  # Canvas wants numbers for the ids of answers

    def item(self) -> Element:
        content = self.content
        add(
            self.processing,
            "outcomes/decvar",
            maxvalue="100",
            minvalue="0",
            varname="SCORE",
            vartype="Decimal",
        )
        if content.solution:
            add(self._show("general_fb", content.solution), "other")
        kind = {
            "multiple_choice": self._choices,
            "multiple_answer": self._choices,
            "true_false": self._choices,
            "short_answer": self._short_answer,
            "numerical": self._numerical,
            "matching": self._matching,
            "ordering": self._ordering,
            "cloze": self._cloze,
            "essay": self._essay,
        }[content.type]()
        if content.type in ("matching", "ordering") and any(choice.feedback for choice in content.choices):
            self.losses.append("Feedback on the items of matching and ordering questions is left out.")
        if content.answer and (content.choices or content.gaps):
            self.losses.append("A written answer beside choices or gaps is left out.")
        item = Element("item", ident=self.ident, title=self.entry.title or "Question")
        fields = {"question_type": f"{kind}_question"}
        if self.entry.labels.points is not None:
            fields["points_possible"] = str(self.entry.labels.points)
        add_metadata(add(item, "itemmetadata"), fields)
        item.extend((self.presentation, self.processing, *self.feedback))
        return item

    def _show(self, ident: str, markdown: str) -> Element:
        """Add feedback, and return the condition to fill in."""
        rule = add(self.processing, "respcondition", **{"continue": "Yes"})
        condition = add(rule, "conditionvar")
        add(rule, "displayfeedback", feedbacktype="Response", linkrefid=ident)
        self.feedback.append(Element("itemfeedback", ident=ident))
        add(self.feedback[-1], "flow_mat/material/mattext", _html(markdown), texttype="text/html")
        return condition

    def _score(self, parts: int | None = None) -> Element:
        """Give all the points, or one of several parts, and return the condition to fill in."""
        rule = add(self.processing, "respcondition", **({} if parts else {"continue": "No"}))
        condition = add(rule, "conditionvar")
        add(
            rule,
            "setvar",
            f"{100 / parts:.2f}" if parts else "100",
            action="Add" if parts else "Set",
            varname="SCORE",
        )
        return condition

    def _plain(self, markdown: str) -> str:
        text = _as_plain(markdown)
        if text is None or "$" in text:
            self.losses.append(
                "Canvas shows maths and formatting as typed in gaps, matches and typed answers."
            )
        return markdown if text is None else text

    def _label(self, holder: Element, ident: str, markdown: str, plain: bool = False) -> Element:
        label = add(holder, "response_label", ident=ident)
        text, kind = (self._plain(markdown), "text/plain") if plain else (_html(markdown), "text/html")
        add(label, "material/mattext", text, texttype=kind)
        return label

    def _choices(self) -> str:
        content, several = self.content, self.content.type == "multiple_answer"
        choices = content.choices or tuple(Choice(word, word == content.answer) for word in ("True", "False"))
        cardinality = "Multiple" if several else "Single"
        holder = add(
            add(self.presentation, "response_lid", ident=_RESPONSE, rcardinality=cardinality), "render_choice"
        )
        labelled = dict(zip(self.numbers, choices, strict=False))
        for ident, choice in labelled.items():
            label = self._label(holder, ident, choice.text, plain=not content.choices)
            if choice.fixed:
                label.set("rshuffle", "No")
                self.losses.append(
                    "If shuffling is turned on, Canvas also moves choices that keep their place."
                )
            if choice.feedback:
                add(self._show(f"{ident}_fb", choice.feedback), "varequal", ident, respident=_RESPONSE)
        if any(choice.correct for choice in choices):
            condition = add(self._score(), "and") if several else self._score()
            for ident, choice in labelled.items():
                if choice.correct or several:
                    add(
                        condition,
                        "varequal" if choice.correct else "not/varequal",
                        ident,
                        respident=_RESPONSE,
                    )
        return "multiple_answers" if several else content.type

    def _box(self, **attributes: str) -> None:
        response = add(self.presentation, "response_str", ident=_RESPONSE, rcardinality="Single")
        add(add(response, "render_fib", **attributes), "response_label", ident="answer1", rshuffle="No")

    def _short_answer(self) -> str:
        answers = distinct((self.content.answer, *self.content.alternatives))
        if any(_as_plain(answer) is None for answer in answers):
            self.losses.append(
                "A short answer with formatting or an image cannot be typed, so it is an essay."
            )
            return self._essay()
        self._box()
        if answers:
            condition = self._score()
            for answer in answers:
                add(condition, "varequal", self._plain(answer), respident=_RESPONSE)
        return "short_answer"

    def _numerical(self) -> str:
        content = self.content
        accepted = [text.partition(" ± ") for text in distinct((content.answer, *content.alternatives))]
        margins = [(text, margin or content.tolerance) for text, _, margin in accepted]
        if any(
            number(text) is None or number(margin.removesuffix("%") or "0") is None
            for text, margin in margins
        ):
            self.losses.append(
                "A numerical answer that is not a plain number is a short answer, with no tolerance."
            )
            return self._short_answer()
        self._box(fibtype="Decimal")
        for text, margin in margins:
            value, reach = Decimal(text), Decimal(margin.removesuffix("%") or 0)
            either = add(self._score(), "or")
            exact = add(either, "varequal", text, respident=_RESPONSE)
            if margin.endswith("%"):
                reach = abs(value * reach) / 100
            if margin:
                style = "percent" if margin.endswith("%") else "absolute"
                exact.attrib.update(margintype=style, margin=margin.removesuffix("%"))
            bounds = add(either, "and")
            add(bounds, "vargte", str(value - reach), respident=_RESPONSE)
            add(bounds, "varlte", str(value + reach), respident=_RESPONSE)
        return "numerical"

    def _essay(self) -> str:
        self._box()
        add(add(self.processing, "respcondition", **{"continue": "No"}), "conditionvar/other")
        if answers := distinct((self.content.answer, *self.content.alternatives)):
            self.losses.append("Model answers to essays are in the file, but Canvas may not show them.")
            self.feedback.append(Element("itemfeedback", ident="solution"))
            model = _html("\n\nOr: ".join(answers))
            add(self.feedback[-1], "solution/solutionmaterial/material/mattext", model, texttype="text/html")
        return "essay"

    def _menu(
        self, name: str, prompt: str, options: Mapping[str, str], right: Sequence[str], parts: int
    ) -> None:
        response = add(self.presentation, "response_lid", ident=f"response_{name}")
        add(response, "material/mattext", prompt, texttype="text/plain" if prompt == name else "text/html")
        holder = add(response, "render_choice")
        for text, ident in options.items():
            self._label(holder, ident, text, plain=True)
        for text in right:
            add(self._score(parts), "varequal", options[text], respident=f"response_{name}")

    def _matching(self) -> str:
        options = dict(
            zip(distinct(choice.match for choice in self.content.choices), self.numbers, strict=False)
        )
        pairs = [choice for choice in self.content.choices if choice.text]
        for pair in pairs:
            self._menu(next(self.numbers), _html(pair.text), options, [pair.match], len(pairs))
        return "matching"

    def _ordering(self) -> str:
        self.losses.append("Ordering questions need Canvas's New Quizzes.")
        response = add(self.presentation, "response_lid", ident=_RESPONSE, rcardinality="Ordered")
        holder = add(add(response, "render_extension/ims_render_object", shuffle="No"), "flow_label")
        condition = self._score()
        for choice, ident in zip(self.content.choices, self.numbers, strict=False):
            self._label(holder, ident, choice.text)
            add(condition, "varequal", ident, respident=_RESPONSE)
        return "ordering"

    def _cloze(self) -> str:
        gaps, html = self.content.gaps, self.stem.text or ""
        prefix = next(name for n in count() if f"[{(name := 'gap' + '_' * n)}" not in html)
        self.stem.text = GAP_MARK.sub(lambda mark: f"[{prefix}{int(mark[1])}]", html)
        menus = all(gap.options for gap in gaps)
        if not menus and any(gap.options for gap in gaps):
            self.losses.append("Canvas cannot mix typed gaps with drop-downs, so all of them are typed.")
        if any(gap.tolerance for gap in gaps):
            self.losses.append("Gaps lose their tolerance.")
        for position, gap in enumerate(gaps, 1):
            texts = distinct((*gap.options, *gap.answers) if menus else gap.answers)
            name, options = f"{prefix}{position}", dict(zip(texts, self.numbers, strict=False))
            self._menu(name, name, options, distinct(gap.answers)[: None if menus else 1], len(gaps))
        return "multiple_dropdowns" if menus else "fill_in_multiple_blanks"
