"""Reads one QTI 1.2 item. Metadata names its kind where it can, and its structure decides the rest."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from enum import Enum, auto
from xml.etree.ElementTree import Element

from testbank.content import GAP_MARK, Choice, Content, Gap, Part
from testbank.formats.common import xml_items
from testbank.formats.common.texts import drop_repeats, join_paragraphs
from testbank.formats.common.xml_items import UnreadableItem, parse_number
from testbank.formats.qti.parts import build_question_in_parts
from testbank.formats.qti.v12.material import (
    NAMED_GAP,
    PIECES,
    MaterialConverter,
    find_outermost,
    read_metadata,
)
from testbank.formats.qti.v12.scoring import ItemScoring
from testbank.question_types import QuestionType


class _OtherKind(Enum):
    """A kind of item that is not simply one of our types."""

    CATEGORIES = auto()
    BLANKS = auto()
    DROPDOWNS = auto()
    UPLOAD = auto()
    TEXT = auto()
    CALCULATED = auto()
    GRAPHICAL = auto()


_RESPONSES = ("response_lid", "response_str", "response_num", "response_grp", "response_xy")
_KIND_FIELDS = ("question_type", "cc_profile", "bbmd_questiontype", "qmd_questiontype", "respondusapi_qtype")
_KIND_NAMES: dict[QuestionType | _OtherKind, str] = {
    QuestionType.MULTIPLE_CHOICE: "multiplechoice",
    QuestionType.MULTIPLE_ANSWER: "multipleanswers multipleanswer multipleresponse multiselect",
    QuestionType.TRUE_FALSE: "truefalse",
    QuestionType.SHORT_ANSWER: "shortanswer fib patternmatch fillinblank fillintheblank",
    QuestionType.NUMERICAL: "numerical numeric",
    QuestionType.MATCHING: "matching",
    _OtherKind.CATEGORIES: "categorization",
    QuestionType.ORDERING: "ordering",
    _OtherKind.BLANKS: "fillinmultipleblanks fillinmultiple fillintheblankplus fillintheblanks",
    _OtherKind.DROPDOWNS: "multipledropdowns jumbledsentence",
    QuestionType.ESSAY: "essay longanswer shortresponse",
    _OtherKind.UPLOAD: "fileupload",
    _OtherKind.TEXT: "textonly textinformation",
    _OtherKind.CALCULATED: "calculated formula arithmetic significantfigures algorithmic",
    _OtherKind.GRAPHICAL: "hotspot",
}
_KINDS = {name: kind for kind, names in _KIND_NAMES.items() for name in names.split()}
_FOR_ANY_ANSWER = re.compile(r"^(general_fb|correct_fb|correct|solution)$|_(ALL|C)$")
_FOR_WRONG_ANSWERS = re.compile(r"^(general_incorrect_fb|incorrect_fb|incorrect)$|_IC$")
_EITHER_OR = re.compile(r"(yes|true|agree|right)_(no|false|disagree|wrong)\.(true|false)")


class Qti12ItemReader:
    """Reads one <item> element, and collects warnings about it."""

    def __init__(self, element: Element, material: MaterialConverter) -> None:
        self.element, self.material, self.converter = element, material, material.converter
        self.metadata = read_metadata(element)
        self.warnings: list[str] = []
        self.kind = _find_declared_kind(self.metadata)
        self.presentation = next(element.iter("presentation"), Element("presentation"))
        self.responses = list(find_outermost(self.presentation, _RESPONSES))
        self.blackboard = "bbmd_questiontype" in self.metadata
        self.scoring = ItemScoring(element, self.blackboard)
        self.feedback: dict[str, str] = {}  # what no choice has taken goes into the solution
        self.feedback_of: dict[str, list[str]] = defaultdict(list)

    def read_content(self) -> Content | None:
        """Return the question, or None for an item that only holds text."""
        if (
            self.kind is _OtherKind.CALCULATED
            or self.element.find("itemproc_extension/calculated") is not None
        ):
            raise UnreadableItem(xml_items.CALCULATED)
        if self.kind is _OtherKind.GRAPHICAL or any(
            each.tag == "render_hotspot" for each in self.presentation.iter()
        ):
            raise UnreadableItem(xml_items.GRAPHICAL)
        asks = self.kind or self.responses or self.scoring.scores or self.metadata.get("question_type")
        if self.kind is _OtherKind.TEXT or not asks:
            return None
        self.feedback = {
            each.get("ident", ""): self.material.convert(each) for each in self.element.iter("itemfeedback")
        }
        for ident, owner in self.scoring.find_feedback_owners().items():
            if not (_FOR_ANY_ANSWER.search(ident) or _FOR_WRONG_ANSWERS.search(ident)):
                self.feedback_of[owner].append(ident)
        content = self._read_question()
        self.warnings += xml_items.warn_of_missing_key(content)
        solution = join_paragraphs(content.solution, *self._collect_other_feedback())
        # For Canvas's markers, our export repeats the model answer at the head of the feedback.
        if content.type is QuestionType.ESSAY and f"{solution}\n\n".startswith(f"{content.answer}\n\n"):
            solution = solution.removeprefix(content.answer).strip()
        return replace(content, solution=solution)

    def read_stem(self, gaps: Mapping[str, int] | None = None) -> str:
        """Return the item's text as Markdown. `gaps` numbers the names that stand in square brackets."""
        holder = self.presentation.find(".//flow[@class='QUESTION_BLOCK']")
        rubrics = [self.material.convert(each) for each in self.element.findall("rubric[@view='Candidate']")]
        pieces = list(find_outermost(self.presentation if holder is None else holder, (*PIECES, *_RESPONSES)))
        if len(self.responses) == 1 and not gaps:
            pieces += find_outermost(self.responses[0], (*PIECES, "response_label"))
        return join_paragraphs(
            *rubrics, *(self.material.convert_piece(each, gaps) for each in pieces if each.tag in PIECES)
        )

    def _read_question(self) -> Content:
        kind, responses = self.kind, self.responses
        if self._has_several_boxes() and (in_parts := self._read_parts()):
            return in_parts
        if kind in (QuestionType.ESSAY, _OtherKind.UPLOAD):
            return self._read_essay()
        if kind is QuestionType.ORDERING or any(each.get("rcardinality") == "Ordered" for each in responses):
            return self._read_ordering()
        if kind is _OtherKind.CATEGORIES:
            return self._read_categories()
        if kind is QuestionType.MATCHING:
            return self._read_matching()
        if kind in (None, _OtherKind.BLANKS, _OtherKind.DROPDOWNS) and (named := self._read_named_gaps()):
            return named
        if len(responses) > 1 or (responses and kind in (_OtherKind.BLANKS, _OtherKind.DROPDOWNS)):
            offers = {tuple(self._read_options(each).values()) for each in responses}
            return (
                self._read_matching()
                if not kind and len(offers) == 1 and all(offers)
                else self._read_placed_gaps()
            )
        if responses and _offers_choices(responses[0]):
            return self._read_choices(responses[0])
        if kind in (
            QuestionType.MULTIPLE_CHOICE,
            QuestionType.MULTIPLE_ANSWER,
            QuestionType.TRUE_FALSE,
            _OtherKind.BLANKS,
            _OtherKind.DROPDOWNS,
        ):
            raise UnreadableItem("The file gives it no choices or gaps.")
        if kind is QuestionType.NUMERICAL or (not kind and any(map(_takes_number, responses))):
            return self._read_numerical()
        if kind is QuestionType.SHORT_ANSWER or self.scoring.scores:
            answers = self._read_typed_answers(self.scoring.merge_scores())
            return Content(
                self.read_stem(),
                QuestionType.SHORT_ANSWER,
                answer="".join(answers[:1]),
                alternatives=answers[1:],
            )
        if not responses:
            raise UnreadableItem(
                f"Its kind, “{self.metadata.get('question_type')}”, has no place for an answer."
            )
        return self._read_essay()

    def _has_several_boxes(self) -> bool:
        """Whether it has several places for a written answer, as against gaps in a sentence."""
        if len(self.responses) < 2 or any(map(_offers_choices, self.responses)):
            return False
        rows = (parse_number(box.get("rows")) or 0 for box in self.presentation.iter("render_fib"))
        return self.kind is QuestionType.ESSAY or (not self.kind and any(count > 1 for count in rows))

    def _read_parts(self) -> Content | None:
        boxes, texts = [], [*map(self.material.convert, self.element.findall("rubric[@view='Candidate']"))]
        for piece in find_outermost(self.presentation, (*PIECES, *_RESPONSES)):
            if piece.tag in PIECES:
                texts.append(self.material.convert_piece(piece))
                continue
            answer = " or ".join(self._read_typed_answers(self._find_scores(piece)))
            boxes.append((join_paragraphs(*texts), Part(self._read_prompt(piece), answer=answer)))
            texts = []
        content = build_question_in_parts(boxes, join_paragraphs(*texts))
        return content and replace(content, answer=self._read_essay().answer)

    def _read_options(self, response: Element) -> dict[str, str]:
        if not _offers_choices(response):
            return {}
        options = {}
        for label in response.iter("response_label"):
            text = self.material.convert(label) or self.converter.from_plain(label.text or "")
            if self.blackboard and (either := _EITHER_OR.fullmatch(label.get("ident", ""))):
                text = either[1 if either[3] == "true" else 2].title()
            options[label.get("ident", "")] = xml_items.fill_choice_text(text, label.get("ident", ""))
        return options

    def _read_prompt(self, response: Element) -> str:
        pieces = find_outermost(response, (*PIECES, "response_label"))
        return join_paragraphs(
            *(self.material.convert_piece(piece) for piece in pieces if piece.tag in PIECES)
        )

    def _pick_best(self, scores: Mapping[str, Decimal]) -> list[str]:
        top = max(scores.values(), default=0)
        best = [value for value, score in scores.items() if score == top]
        if len(best) < len(scores):
            self.warnings.append(xml_items.PARTIAL_CREDIT)
        return best

    def _read_typed_answers(self, scores: Mapping[str, Decimal]) -> tuple[str, ...]:
        return drop_repeats(map(self.converter.from_plain, self._pick_best(scores)))

    def _read_choices(self, response: Element) -> Content:
        several = self.kind is QuestionType.MULTIPLE_ANSWER or response.get("rcardinality") == "Multiple"
        options = self._read_options(response)
        scores = self._score_choices(list(options))
        right = set(scores if several else self._pick_best(scores))
        several = several and not (self.scoring.takes_one and len(right) == 1)
        if len(right) > 1 and not several:
            self.warnings.append("Any one of several choices scored. It is now a multiple answer question.")
        fixed = {
            label.get("ident")
            for label in response.iter("response_label")
            if label.get("rshuffle", "").lower() == "no"
        }
        in_order = any(
            each.get("shuffle", "").lower() in ("no", "false") for each in response.iter("render_choice")
        )
        choices = [
            Choice(text, ident in right, feedback=self._take_feedback(ident), fixed=ident in fixed)
            for ident, text in options.items()
        ]
        return xml_items.build_choice_question(
            self.read_stem(), choices, several, self.kind is not QuestionType.MULTIPLE_CHOICE, in_order
        )

    def _score_choices(self, idents: list[str]) -> dict[str, Decimal]:
        scores, verdicts = self.scoring.merge_scores(), self.scoring.read_verdicts()
        if self.blackboard and len(verdicts) == len(idents) and set(verdicts) != set(idents):
            # Blackboard goes by position, and the names in its key may be stale or off by one.
            self.warnings.append("The key names the choices differently, so it was read by their order.")
            return {
                ident: Decimal(1) for ident, right in zip(idents, verdicts.values(), strict=True) if right
            }
        known = {value: score for value, score in scores.items() if value in idents}
        if known and (unknown := [value for value in scores if value not in known]):
            self.warnings.append(f"The key names “{unknown[0][:60]}”, which is not one of the choices.")
        return known

    def _take_feedback(self, choice: str) -> str:
        idents = (*self.feedback_of.get(choice, ()), f"{choice}_fb", *([choice] if self.blackboard else []))
        return join_paragraphs(*(self.feedback.pop(ident, "") for ident in idents))

    def _collect_other_feedback(self) -> list[str]:
        general = drop_repeats(
            text for ident, text in self.feedback.items() if not _FOR_WRONG_ANSWERS.search(ident)
        )
        wrong = [text for text in drop_repeats(self.feedback.values()) if text not in general]
        hints = drop_repeats(map(self.material.convert, self.element.findall("hint")))
        return [*general, *(f"If wrong: {text}" for text in wrong), *(f"Hint: {text}" for text in hints)]

    def _read_essay(self) -> Content:
        if self.kind is _OtherKind.UPLOAD:
            self.warnings.append(xml_items.FILE_UPLOAD)
        models = (
            self.feedback.pop("solution", ""),
            *map(self.material.convert, self.element.iter("answer_key")),
        )
        return Content(self.read_stem(), QuestionType.ESSAY, answer=join_paragraphs(*models))

    def _read_numerical(self) -> Content:
        top = max((condition.score for condition in self.scoring.rewarded), default=0)
        conditions = [condition for condition in self.scoring.rewarded if condition.score == top]
        if len(conditions) < len(self.scoring.rewarded):
            self.warnings.append(xml_items.PARTIAL_CREDIT)
        accepted = [found for condition in conditions if (found := condition.read_numerical())]
        if not accepted and any(condition.tests for condition in conditions):
            self.warnings.append("The file accepts any number past a bound, which a key cannot hold.")
        (answer, tolerance), *others = accepted or [("", "")]
        alternatives = drop_repeats(
            f"{value} ± {reach}" if reach not in ("", tolerance) else value for value, reach in others
        )
        return Content(
            self.read_stem(),
            QuestionType.NUMERICAL,
            answer=answer,
            tolerance=tolerance,
            alternatives=alternatives,
        )

    def _read_ordering(self) -> Content:
        options = {
            ident: text for response in self.responses for ident, text in self._read_options(response).items()
        }
        values = [pair for condition in self.scoring.rewarded for pair in condition.values]
        # Brightspace gives each item its position; the others list the items in order.
        positions = {
            name: place for name, value in values if name in options and (place := parse_number(value))
        }
        order = sorted(positions, key=positions.__getitem__) or drop_repeats(
            v for _, v in values if v in options
        )
        if len(order) < len(options):
            raise UnreadableItem("The file does not give the right order of all its items.")
        return Content(
            self.read_stem(), QuestionType.ORDERING, tuple(Choice(options[ident]) for ident in order)
        )

    def _read_matching(self) -> Content:
        right_block = self.presentation.find(".//flow[@class='RIGHT_MATCH_BLOCK']")
        holders = {child: flow for flow in self.presentation.iter("flow") for child in flow}
        pairs = []
        offered: list[str] = []
        for response in self.responses:
            options, left = self._read_options(response), self._read_prompt(response)
            if right_block is not None:  # Blackboard keeps both sides outside the response
                options = dict(zip(options, map(self.material.convert, right_block), strict=False))
                left = self.material.convert(holders.get(response, response))
            offered += options.values()
            pairs.append((left, next(iter(self._find_right_options(response, options)), "")))
        if any(each.tag == "response_grp" for each in self.responses) and self._reuses_matches():
            return self._read_categories()
        return xml_items.build_matching_question(self._read_stem_without_prompts(), pairs, offered)

    def _reuses_matches(self) -> bool:
        """Whether one response takes several labels, as when Brightspace reuses a match."""
        return any(len(scores) > 1 for scores in self.scoring.scores.values())

    def _read_categories(self) -> Content:
        """Return a matching question that pairs each item with the category that it belongs in."""
        pairs, names, placed = [], [], set()
        items: list[str] = []
        for response in self.responses:
            name, options = self._read_prompt(response), self._read_options(response)
            names.append(name)
            items += options.values()
            for text in self._find_right_options(response, options):
                pairs.append((text, name))
                placed.add(text)
        if unplaced := [text for text in drop_repeats(items) if text not in placed]:
            self.warnings.append(f"Items that belong in no category were left out: {', '.join(unplaced)}.")
        return xml_items.build_matching_question(self._read_stem_without_prompts(), pairs, names)

    def _read_stem_without_prompts(self) -> str:
        if self.blackboard:
            return self.read_stem()
        pieces = find_outermost(self.presentation, (*PIECES, *_RESPONSES))
        return join_paragraphs(
            *(self.material.convert_piece(piece) for piece in pieces if piece.tag in PIECES)
        )

    def _find_scores(self, response: Element) -> dict[str, Decimal]:
        names = [response.get("ident"), response.get("respident")]
        if not _offers_choices(response):
            names += [label.get("ident") for label in response.iter("response_label")]
        return next((self.scoring.scores[name] for name in names if name and name in self.scoring.scores), {})

    def _find_right_options(self, response: Element, options: Mapping[str, str]) -> tuple[str, ...]:
        return drop_repeats(options.get(ident, "") for ident in self._pick_best(self._find_scores(response)))

    def _read_named_gaps(self) -> Content | None:
        """Return a cloze question if the text marks gaps as [name]."""
        responses = {_gap_name(each.get("ident", "")): each for each in self.responses}
        scores = {_gap_name(name): each for name, each in self.scoring.scores.items()}
        pieces = (
            each for each in find_outermost(self.presentation, (*PIECES, *_RESPONSES)) if each.tag in PIECES
        )
        marked = drop_repeats(
            NAMED_GAP.findall(" ".join(text for each in pieces for text in each.itertext()))
        )
        names = [name for name in marked if name in responses or name in scores]
        if not names:
            return None
        pool = self._read_options(self.responses[0]) if len(self.responses) == 1 else {}
        gaps = []
        for name in names:
            if name in responses:
                gaps.append(self._read_gap(responses[name]))
            elif pool:
                gaps.append(
                    Gap(
                        drop_repeats(pool.get(ident, "") for ident in scores[name]),
                        drop_repeats(pool.values()),
                    )
                )
            else:
                gaps.append(Gap(self._read_typed_answers(scores[name])))
        if not self.blackboard and (unmarked := [name for name in responses if name not in marked]):
            self.warnings.append(f"The text has no place for the gap “{unmarked[0]}”, which was left out.")
        return Content(
            self.read_stem({name: n for n, name in enumerate(names, 1)}), QuestionType.CLOZE, gaps=tuple(gaps)
        )

    def _read_placed_gaps(self) -> Content:
        """Return a cloze question whose gaps stand between the pieces of the text."""
        parts, gaps = [], []
        for piece in find_outermost(self.presentation, (*PIECES, *_RESPONSES)):
            if piece.tag in PIECES:
                parts.append(self.material.convert_piece(piece))
            else:
                gaps.append(self._read_gap(piece))
                parts += [self._read_prompt(piece), f"[[{len(gaps)}]]"]
        text = " ".join(filter(None, parts))
        if len(GAP_MARK.findall(text)) > len(gaps):
            self.warnings.append("Its text holds something that reads as a gap mark. Check the gaps.")
        return Content(text, QuestionType.CLOZE, gaps=tuple(gaps))

    def _read_gap(self, response: Element) -> Gap:
        options = self._read_options(response)
        if not options:
            return Gap(self._read_typed_answers(self._find_scores(response)))
        styles = {label.get("answer_type") for label in response.iter("response_label")}
        if self.kind is _OtherKind.BLANKS and not styles & {"dropdown", "wordbank"}:
            # Canvas accepts every one, though it scores only the first.
            return Gap(drop_repeats(options.values()))
        return Gap(self._find_right_options(response, options), drop_repeats(options.values()))


def _find_declared_kind(fields: Mapping[str, str]) -> QuestionType | _OtherKind | None:
    for name in _KIND_FIELDS:
        value = (
            fields.get(name, "").lower().removeprefix("cc.").removesuffix(".v0p1").removesuffix("_question")
        )
        if kind := _KINDS.get(re.sub("[^a-z]", "", value)):
            return kind
    return None


def _gap_name(ident: str) -> str:
    return ident.removeprefix("response_").strip("[]")


def _offers_choices(response: Element) -> bool:
    return response.find(".//render_fib") is None and response.find(".//response_label") is not None


def _takes_number(response: Element) -> bool:
    boxes = {box.get("fibtype") for box in response.iter("render_fib")}
    return response.tag == "response_num" or bool(boxes & {"Decimal", "Integer", "Scientific"})
