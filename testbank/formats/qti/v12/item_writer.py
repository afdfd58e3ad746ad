"""Writes one question as a QTI 1.2 item, in the shapes that Canvas itself exports."""

from collections.abc import Mapping, Sequence
from decimal import MAX_PREC, Decimal, localcontext
from itertools import count
from typing import assert_never
from xml.etree.ElementTree import Element, SubElement

from testbank.content import GAP_MARK, Choice, Entry
from testbank.errors import Invalid
from testbank.formats.common.site_export import to_name
from testbank.formats.common.site_questions import Site, fit_question, require_sound
from testbank.formats.common.texts import drop_repeats
from testbank.formats.markup.html_writing import to_html
from testbank.formats.qti.v12.material import UNIT_FIELD
from testbank.question_types import QuestionType

LONGEST_TEXT = 16 * 1024  # Canvas puts an apology in place of a longer question
KEEP_ORDER = (
    "Leave the quiz's “Shuffle Answers” off: these questions' choices must keep their order, "
    "and Canvas shows no letters beside them"
)
_RESPONSE = "response1"
_SITE = Site(has_rich_gaps=False)
_IMAGE_ADDRESS = 200  # what an image's address may grow by in Canvas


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
    # Canvas starts MathJax only on a page that holds \( or $$.
    return to_html(markdown, "$IMS-CC-FILEBASE$/images/{}".format, display_dollars=True)


def _require_room(html: str, what: str) -> str:
    if len(html) + _IMAGE_ADDRESS * html.count("<img") > LONGEST_TEXT:
        raise Invalid(f"{what} is longer than the {LONGEST_TEXT:,} characters of HTML that Canvas keeps.")
    return html


def write_text_item(markdown: str, ident: str, title: str) -> Element:
    """Return an <item> that shows a passage and asks nothing. One that is too long raises `Invalid`."""
    item = Element("item", ident=ident, title=title)
    fields = {"question_type": "text_only_question", "points_possible": "0"}
    add_metadata(add_element(item, "itemmetadata"), fields)
    html = _require_room(_write_html(markdown), "Its passage")
    add_element(item, "presentation/material/mattext", html, texttype="text/html")
    return item


class ItemWriter:
    """Writes one question, and collects in `losses` what Canvas cannot hold of it.

    A question that Canvas cannot hold at all raises `Invalid`.
    """

    def __init__(self, entry: Entry, ident: str) -> None:
        require_sound(entry.content)
        self.question = fit_question(entry.content, entry.labels.points, _SITE)
        self.entry, self.content, self.ident = entry, self.question.content, ident
        self.points = self.question.find_points(entry.labels.points)
        self.losses = [*self.question.losses, *([] if self.question.shuffles else [KEEP_ORDER])]
        self.presentation, self.processing = Element("presentation"), Element("resprocessing")
        self.feedback: list[Element] = []
        self.stem = add_element(
            self.presentation, "material/mattext", self.question.write_stem(_write_html), texttype="text/html"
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
        # Canvas shows a marker the general feedback, and not the model answer.
        model = self.question.write_model_answer(_write_html) if content.type is QuestionType.ESSAY else ""
        if general := model + _write_html(content.solution):
            add_element(self._add_feedback("general_fb", general), "other")
        canvas_type = self._add_responses()
        _require_room(self.stem.text or "", "Its text")
        if content.type is QuestionType.ORDERING and any(choice.feedback for choice in content.choices):
            self.losses.append("Feedback on the steps of an ordering question is left out")
        item = Element("item", ident=self.ident, title=to_name(self.entry.title) or "Question")
        fields = {"question_type": canvas_type}
        if self.points is not None:
            fields["points_possible"] = str(self.points)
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

    def _add_feedback(self, ident: str, html: str) -> Element:
        """Add feedback, and return the condition to fill in."""
        rule = add_element(self.processing, "respcondition", **{"continue": "Yes"})
        condition = add_element(rule, "conditionvar")
        add_element(rule, "displayfeedback", feedbacktype="Response", linkrefid=ident)
        self.feedback.append(Element("itemfeedback", ident=ident))
        add_element(self.feedback[-1], "flow_mat/material/mattext", html, texttype="text/html")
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

    def _add_label(self, holder: Element, ident: str, text: str, plain: bool = False) -> Element:
        label = add_element(holder, "response_label", ident=ident)
        shown, kind = (text, "text/plain") if plain else (_write_html(text), "text/html")
        add_element(label, "material/mattext", shown, texttype=kind)
        return label

    def _add_choices(self) -> str:
        content, several = self.content, self.content.type is QuestionType.MULTIPLE_ANSWER
        choices = content.choices or tuple(Choice(word, word == content.answer) for word in ("True", "False"))
        cardinality = "Multiple" if several else "Single"
        holder = add_element(
            add_element(self.presentation, "response_lid", ident=_RESPONSE, rcardinality=cardinality),
            "render_choice",
        )
        if content.shuffle is False:
            holder.set("shuffle", "No")
        labelled = dict(zip(self.numbers, choices, strict=False))
        for ident, choice in labelled.items():
            label = self._add_label(holder, ident, choice.text, plain=not content.choices)
            if choice.fixed:
                label.set("rshuffle", "No")
            if choice.feedback:
                condition = self._add_feedback(f"{ident}_fb", _write_html(choice.feedback))
                add_element(condition, "varequal", ident, respident=_RESPONSE)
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
        self._add_answer_box()
        condition = self._add_score()
        for spelling in self.question.key.spellings:
            add_element(condition, "varequal", spelling, respident=_RESPONSE)
        return "short_answer_question"

    def _add_numerical(self) -> str:
        self._add_answer_box(fibtype="Decimal")
        for number in self.question.key.numbers:
            value, reach = Decimal(number.value), Decimal(number.tolerance or 0)
            either = add_element(self._add_score(), "or")
            exact = add_element(either, "varequal", number.value, respident=_RESPONSE)
            if number.tolerance:
                style = "percent" if number.percent else "absolute"
                exact.attrib.update(margintype=style, margin=number.percent or number.tolerance)
            bounds = add_element(either, "and")
            with localcontext(prec=MAX_PREC):  # Canvas takes the tolerance from the upper bound
                add_element(bounds, "vargte", f"{value - reach:f}", respident=_RESPONSE)
                add_element(bounds, "varlte", f"{value + reach:f}", respident=_RESPONSE)
        return "numerical_question"

    def _add_essay(self) -> str:
        self._add_answer_box()
        add_element(add_element(self.processing, "respcondition", **{"continue": "No"}), "conditionvar/other")
        if model := self.question.write_model_answer(_write_html):
            self.losses.append("The model answer becomes part of the general feedback")
            self.feedback.append(Element("itemfeedback", ident="solution"))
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
        matches = self.question.matches
        options = dict(zip(drop_repeats(matches), self.numbers, strict=False))
        pairs = [
            (pair.text, match) for pair, match in zip(self.content.choices, matches, strict=True) if pair.text
        ]
        for text, match in pairs:
            self._add_menu(next(self.numbers), _write_html(text), options, [match], len(pairs))
        return "matching_question"

    def _add_ordering(self) -> str:
        self.losses.append("Ordering questions need Canvas's New Quizzes")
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
        gaps, html = self.question.gaps, self.stem.text or ""
        prefix = next(name for n in count() if f"[{(name := 'gap' + '_' * n)}" not in html)
        self.stem.text = GAP_MARK.sub(
            lambda mark: f"[{prefix}{int(mark[1])}]" if 0 < int(mark[1]) <= len(gaps) else mark[0], html
        )
        menus = all(gap.options for gap in gaps)
        for position, gap in enumerate(gaps, 1):
            right = gap.key.spellings
            name, options = f"{prefix}{position}", dict(zip(gap.options or right, self.numbers, strict=False))
            self._add_menu(name, name, options, right if menus else right[:1], len(gaps))
        return "multiple_dropdowns_question" if menus else "fill_in_multiple_blanks_question"
