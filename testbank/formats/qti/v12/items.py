"""One QTI 1.2 item as a question. Metadata names its kind where it can; its structure decides the rest."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from xml.etree.ElementTree import Element

from testbank.content import GAP_MARK, Choice, Content, Gap
from testbank.formats.qti import questions
from testbank.formats.qti.questions import Unreadable, distinct, number, paragraphs
from testbank.formats.qti.v12.material import NAMED_GAP, PIECES, Material, metadata, outermost
from testbank.formats.qti.v12.scoring import Scoring

_RESPONSES = ("response_lid", "response_str", "response_num", "response_grp", "response_xy")
_KIND_FIELDS = ("question_type", "cc_profile", "bbmd_questiontype", "qmd_questiontype", "respondusapi_qtype")
_KIND_NAMES = {
    "multiple_choice": "multiplechoice",
    "multiple_answer": "multipleanswers multipleanswer multipleresponse multiselect",
    "true_false": "truefalse",
    "short_answer": "shortanswer fib patternmatch fillinblank fillintheblank",
    "numerical": "numerical numeric",
    "matching": "matching",
    "categories": "categorization",
    "ordering": "ordering",
    "blanks": "fillinmultipleblanks fillinmultiple fillintheblankplus fillintheblanks",
    "dropdowns": "multipledropdowns jumbledsentence",
    "essay": "essay longanswer shortresponse",
    "upload": "fileupload",
    "text": "textonly textinformation",
    "calculated": "calculated formula arithmetic significantfigures algorithmic",
    "graphical": "hotspot",
}
_KINDS = {name: kind for kind, names in _KIND_NAMES.items() for name in names.split()}
_FOR_ANY_ANSWER = re.compile(r"^(general_fb|correct_fb|correct|solution)$|_(ALL|C)$")
_FOR_WRONG_ANSWERS = re.compile(r"^(general_incorrect_fb|incorrect_fb|incorrect)$|_IC$")
_EITHER_OR = re.compile(r"(yes|true|agree|right)_(no|false|disagree|wrong)\.(true|false)")


class Item:
    def __init__(self, element: Element, material: Material) -> None:
        self.element, self.material = element, material
        self.metadata = metadata(element)
        self.warnings: list[str] = []
        self.kind = _declared_kind(self.metadata)
        self.presentation = next(element.iter("presentation"), Element("presentation"))
        self.responses = list(outermost(self.presentation, _RESPONSES))
        self.blackboard = "bbmd_questiontype" in self.metadata
        self.scoring = Scoring(element, self.blackboard)
        self.feedback: dict[str, str] = {}  # what no choice has taken goes into the solution
        self.feedback_of: dict[str, list[str]] = defaultdict(list)

    def content(self) -> Content | None:
        """None for an item that only holds text."""
        if self.kind == "calculated" or self.element.find("itemproc_extension/calculated") is not None:
            raise Unreadable(questions.CALCULATED)
        if self.kind == "graphical" or any(each.tag == "render_hotspot" for each in self.presentation.iter()):
            raise Unreadable(questions.GRAPHICAL)
        asks = self.kind or self.responses or self.scoring.scores or self.metadata.get("question_type")
        if self.kind == "text" or not asks:
            return None
        self.feedback = {
            each.get("ident", ""): self.material.of(each) for each in self.element.iter("itemfeedback")
        }
        for ident, owner in self.scoring.feedback_owners().items():
            if not (_FOR_ANY_ANSWER.search(ident) or _FOR_WRONG_ANSWERS.search(ident)):
                self.feedback_of[owner].append(ident)
        content = self._question()
        self.warnings += questions.key_warnings(content)
        if self.metadata.get("parent_stimulus_item_ident"):
            self.warnings.append("It belongs to a passage, which is in the notes on this file.")
        return replace(content, solution=paragraphs((content.solution, *self._other_feedback())))

    def stem(self, gaps: Mapping[str, int] | None = None) -> str:
        holder = self.presentation.find(".//flow[@class='QUESTION_BLOCK']")
        rubrics = [self.material.of(each) for each in self.element.findall("rubric[@view='Candidate']")]
        pieces = list(outermost(self.presentation if holder is None else holder, (*PIECES, *_RESPONSES)))
        if len(self.responses) == 1 and not gaps:
            pieces += outermost(self.responses[0], (*PIECES, "response_label"))
        return paragraphs(
            (*rubrics, *(self.material.piece(each, gaps) for each in pieces if each.tag in PIECES))
        )

    def _question(self) -> Content:
        kind, responses = self.kind, self.responses
        if kind in ("essay", "upload"):
            return self._essay()
        if kind == "ordering" or any(each.get("rcardinality") == "Ordered" for each in responses):
            return self._ordering()
        if kind == "categories":
            return self._categories()
        if kind == "matching":
            return self._matching()
        if kind in ("", "blanks", "dropdowns") and (named := self._named_gaps()):
            return named
        if len(responses) > 1 or (responses and kind in ("blanks", "dropdowns")):
            offers = {tuple(self._options(each).values()) for each in responses}
            return self._matching() if not kind and len(offers) == 1 and all(offers) else self._placed_gaps()
        if responses and _offers_choices(responses[0]):
            return self._choices(responses[0])
        if kind in ("multiple_choice", "multiple_answer", "true_false", "blanks", "dropdowns"):
            raise Unreadable("The file gives it no choices or gaps.")
        if kind == "numerical" or (not kind and any(map(_takes_number, responses))):
            return self._numerical()
        if kind == "short_answer" or self.scoring.scores:
            answers = self._typed(self.scoring.every_score())
            return Content(self.stem(), "short_answer", answer="".join(answers[:1]), alternatives=answers[1:])
        if not responses:
            raise Unreadable(f"Its kind, “{self.metadata.get('question_type')}”, has no place for an answer.")
        return self._essay()

    def _options(self, response: Element) -> dict[str, str]:
        if not _offers_choices(response):
            return {}
        options = {}
        for label in response.iter("response_label"):
            text = self.material.of(label) or self.material.converter.plain(label.text or "")
            if self.blackboard and (either := _EITHER_OR.fullmatch(label.get("ident", ""))):
                text = either[1 if either[3] == "true" else 2].title()
            options[label.get("ident", "")] = questions.choice_text(text, label.get("ident", ""))
        return options

    def _prompt(self, response: Element) -> str:
        pieces = outermost(response, (*PIECES, "response_label"))
        return paragraphs(self.material.piece(piece) for piece in pieces if piece.tag in PIECES)

    def _best(self, scores: Mapping[str, Decimal]) -> list[str]:
        top = max(scores.values(), default=0)
        best = [value for value, score in scores.items() if score == top]
        if len(best) < len(scores):
            self.warnings.append(questions.PARTIAL_CREDIT)
        return best

    def _typed(self, scores: Mapping[str, Decimal]) -> tuple[str, ...]:
        return distinct(map(self.material.converter.plain, self._best(scores)))

    def _choices(self, response: Element) -> Content:
        several = self.kind == "multiple_answer" or response.get("rcardinality") == "Multiple"
        options = self._options(response)
        scores = self._choice_scores(list(options))
        right = set(scores if several else self._best(scores))
        several = several and not (self.scoring.takes_one and len(right) == 1)
        if len(right) > 1 and not several:
            self.warnings.append("Any one of several choices scored. It is now a multiple answer question.")
        fixed = {
            label.get("ident") for label in response.iter("response_label") if label.get("rshuffle") == "No"
        }
        choices = [
            Choice(text, ident in right, feedback=self._take_feedback(ident), fixed=ident in fixed)
            for ident, text in options.items()
        ]
        return questions.choice_question(self.stem(), choices, several, self.kind != "multiple_choice")

    def _choice_scores(self, idents: list[str]) -> dict[str, Decimal]:
        scores, verdicts = self.scoring.every_score(), self.scoring.verdicts()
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
        return paragraphs(self.feedback.pop(ident, "") for ident in idents)

    def _other_feedback(self) -> list[str]:
        general = distinct(
            text for ident, text in self.feedback.items() if not _FOR_WRONG_ANSWERS.search(ident)
        )
        wrong = [text for text in distinct(self.feedback.values()) if text not in general]
        hints = distinct(map(self.material.of, self.element.findall("hint")))
        return [*general, *(f"If wrong: {text}" for text in wrong), *(f"Hint: {text}" for text in hints)]

    def _essay(self) -> Content:
        if self.kind == "upload":
            self.warnings.append(questions.FILE_UPLOAD)
        models = (self.feedback.pop("solution", ""), *map(self.material.of, self.element.iter("answer_key")))
        return Content(self.stem(), "essay", answer=paragraphs(models))

    def _numerical(self) -> Content:
        top = max((rule.score for rule in self.scoring.scoring), default=0)
        rules = [rule for rule in self.scoring.scoring if rule.score == top]
        if len(rules) < len(self.scoring.scoring):
            self.warnings.append(questions.PARTIAL_CREDIT)
        accepted = [found for rule in rules if (found := rule.number_and_tolerance())]
        if not accepted and any(rule.tests for rule in rules):
            self.warnings.append("The file accepts any number past a bound, which a key cannot hold.")
        (answer, tolerance), *others = accepted or [("", "")]
        alternatives = distinct(
            f"{value} ± {reach}" if reach not in ("", tolerance) else value for value, reach in others
        )
        return Content(
            self.stem(), "numerical", answer=answer, tolerance=tolerance, alternatives=alternatives
        )

    def _ordering(self) -> Content:
        options = {
            ident: text for response in self.responses for ident, text in self._options(response).items()
        }
        values = [pair for rule in self.scoring.scoring for pair in rule.values]
        # Brightspace gives each item its position; the others list the items in order.
        positions = {name: place for name, value in values if name in options and (place := number(value))}
        order = sorted(positions, key=positions.__getitem__) or distinct(v for _, v in values if v in options)
        if len(order) < len(options):
            raise Unreadable("The file does not give the right order of all its items.")
        return Content(self.stem(), "ordering", tuple(Choice(options[ident]) for ident in order))

    def _matching(self) -> Content:
        right_block = self.presentation.find(".//flow[@class='RIGHT_MATCH_BLOCK']")
        holders = {child: flow for flow in self.presentation.iter("flow") for child in flow}
        pairs = []
        offered: list[str] = []
        for response in self.responses:
            options, left = self._options(response), self._prompt(response)
            if right_block is not None:  # Blackboard keeps both sides outside the response
                options = dict(zip(options, map(self.material.of, right_block), strict=False))
                left = self.material.of(holders.get(response, response))
            offered += options.values()
            pairs.append((left, next(iter(self._picked(response, options)), "")))
        if any(each.tag == "response_grp" for each in self.responses) and self._reuses_matches():
            return self._categories()
        return questions.matching_question(self._stem_without_prompts(), pairs, offered)

    def _reuses_matches(self) -> bool:
        """Whether one response takes several labels, as when Brightspace reuses a match."""
        return any(len(scores) > 1 for scores in self.scoring.scores.values())

    def _categories(self) -> Content:
        """Each item is paired with the category that it belongs in."""
        pairs, names, placed = [], [], set()
        items: list[str] = []
        for response in self.responses:
            name, options = self._prompt(response), self._options(response)
            names.append(name)
            items += options.values()
            for text in self._picked(response, options):
                pairs.append((text, name))
                placed.add(text)
        if unplaced := [text for text in distinct(items) if text not in placed]:
            self.warnings.append(f"Items that belong in no category were left out: {', '.join(unplaced)}.")
        return questions.matching_question(self._stem_without_prompts(), pairs, names)

    def _stem_without_prompts(self) -> str:
        if self.blackboard:
            return self.stem()
        pieces = outermost(self.presentation, (*PIECES, *_RESPONSES))
        return paragraphs(self.material.piece(piece) for piece in pieces if piece.tag in PIECES)

    def _scores_of(self, response: Element) -> dict[str, Decimal]:
        names = [response.get("ident"), response.get("respident")]
        if not _offers_choices(response):
            names += [label.get("ident") for label in response.iter("response_label")]
        return next((self.scoring.scores[name] for name in names if name and name in self.scoring.scores), {})

    def _picked(self, response: Element, options: Mapping[str, str]) -> tuple[str, ...]:
        return distinct(options.get(ident, "") for ident in self._best(self._scores_of(response)))

    def _named_gaps(self) -> Content | None:
        """Gaps that the text marks as [name]."""
        responses = {_gap_name(each.get("ident", "")): each for each in self.responses}
        scores = {_gap_name(name): each for name, each in self.scoring.scores.items()}
        pieces = (each for each in outermost(self.presentation, (*PIECES, *_RESPONSES)) if each.tag in PIECES)
        marked = distinct(NAMED_GAP.findall(" ".join(text for each in pieces for text in each.itertext())))
        names = [name for name in marked if name in responses or name in scores]
        if not names:
            return None
        pool = self._options(self.responses[0]) if len(self.responses) == 1 else {}
        gaps = []
        for name in names:
            if name in responses:
                gaps.append(self._gap(responses[name]))
            elif pool:
                gaps.append(
                    Gap(distinct(pool.get(ident, "") for ident in scores[name]), distinct(pool.values()))
                )
            else:
                gaps.append(Gap(self._typed(scores[name])))
        if not self.blackboard and (unmarked := [name for name in responses if name not in marked]):
            self.warnings.append(f"The text has no place for the gap “{unmarked[0]}”, which was left out.")
        return Content(self.stem({name: n for n, name in enumerate(names, 1)}), "cloze", gaps=tuple(gaps))

    def _placed_gaps(self) -> Content:
        """Gaps that stand between the pieces of the text."""
        parts, gaps = [], []
        for piece in outermost(self.presentation, (*PIECES, *_RESPONSES)):
            if piece.tag in PIECES:
                parts.append(self.material.piece(piece))
            else:
                gaps.append(self._gap(piece))
                parts += [self._prompt(piece), f"[[{len(gaps)}]]"]
        text = " ".join(filter(None, parts))
        if len(GAP_MARK.findall(text)) > len(gaps):
            self.warnings.append("Its text holds something that reads as a gap mark. Check the gaps.")
        return Content(text, "cloze", gaps=tuple(gaps))

    def _gap(self, response: Element) -> Gap:
        options = self._options(response)
        if not options:
            return Gap(self._typed(self._scores_of(response)))
        styles = {label.get("answer_type") for label in response.iter("response_label")}
        if self.kind == "blanks" and not styles & {"dropdown", "wordbank"}:
            return Gap(
                distinct(options.values())
            )  # Canvas accepts every one, though it scores only the first
        return Gap(self._picked(response, options), distinct(options.values()))


def _declared_kind(fields: Mapping[str, str]) -> str:
    for name in _KIND_FIELDS:
        value = (
            fields.get(name, "").lower().removeprefix("cc.").removesuffix(".v0p1").removesuffix("_question")
        )
        if kind := _KINDS.get(re.sub("[^a-z]", "", value)):
            return kind
    return ""


def _gap_name(ident: str) -> str:
    return ident.removeprefix("response_").strip("[]")


def _offers_choices(response: Element) -> bool:
    return response.find(".//render_fib") is None and response.find(".//response_label") is not None


def _takes_number(response: Element) -> bool:
    boxes = {box.get("fibtype") for box in response.iter("render_fib")}
    return response.tag == "response_num" or bool(boxes & {"Decimal", "Integer", "Scientific"})
