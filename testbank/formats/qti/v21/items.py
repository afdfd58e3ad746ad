"""One QTI 2 item as a question. Its interactions are cut out of its body, and what is left is the text."""

import re
from collections import defaultdict
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.content import Choice, Content, Gap
from testbank.formats.markup.rich_text import Converter
from testbank.formats.qti import questions
from testbank.formats.qti.questions import Unreadable, distinct, paragraphs
from testbank.formats.qti.v21.keys import Keys

_GRAPHICAL = ("hotspot", "graphic", "selectPoint", "positionObject", "drawing")
_NO_ANSWER = ("endAttemptInteraction", "mediaInteraction")
_INLINE = ("textEntryInteraction", "inlineChoiceInteraction")
_FEEDBACK = ("feedbackInline", "feedbackBlock", "modalFeedback")
_PADDING = re.compile(r"(?<!\d)0+")
_OPTIONS = ("simpleChoice", "inlineChoice", "simpleAssociableChoice", "gapText", "gapImg", "hottext")


class Item:
    def __init__(self, root: Element, converter: Converter) -> None:
        self.root, self.converter = root, converter
        self.warnings: list[str] = []
        self.keys = Keys(root, self.warnings)
        self.body = next(root.iter("itemBody"), Element("itemBody"))
        self.feedback: dict[str, list[str]] = defaultdict(list)  # by the choice that it is for
        self.gaps: list[Gap] = []

    def content(self) -> Content | None:
        """None for an item that only holds text."""
        if self.root.find("templateProcessing/*") is not None:
            raise Unreadable(questions.CALCULATED)
        found = [each for each in self.body.iter() if each.tag.endswith("Interaction")]
        interactions = [each for each in found if each.tag not in _NO_ANSWER]
        if any(each.tag.startswith(_GRAPHICAL) for each in interactions):
            raise Unreadable(questions.GRAPHICAL)
        if any(each.tag.endswith(("customInteraction", "CustomInteraction")) for each in interactions):
            raise Unreadable("It is answered in a program of its own, which a printed question cannot hold.")
        self._tidy()
        if not interactions:
            return None
        content = self._question(interactions)
        if not content.text and (title := self.root.get("title", "").strip()):
            self.warnings.append("The question has no text, so its title stands in.")
            content = replace(content, text=self.converter.plain(title))
        self.warnings += questions.key_warnings(content)
        if self.root.find("assessmentStimulusRef") is not None:
            self.warnings.append("It belongs to a passage, which is in the notes on this file.")
        general = distinct(text for texts in self.feedback.values() for text in texts)
        return replace(content, solution=paragraphs((content.solution, *general)))

    def text(self, element: Element) -> str:
        holder = Element("div")
        holder.text = element.text
        holder.extend(element)
        return self.converter.element(holder)

    def _tidy(self) -> None:
        """Take out what a student does not see at first, and turn QTI's own markup into HTML."""
        values = {
            each.get("identifier"): each.findtext("defaultValue/value")
            for each in self.root.iter("templateDeclaration")
        }
        for element in list(self.root.iter()):
            if element.tag == "object" and element.get("type", "").startswith("image"):
                address, alt = element.get("data", ""), "".join(element.itertext()).strip()
                _become(element, "img")
                element.attrib.update(src=address, alt=alt)
            elif element.tag == "printedVariable":
                _become(element, "span", values.get(element.get("identifier")) or "")
            elif element.tag in ("prompt", "contentBody"):
                element.attrib = {"role": element.tag}
                element.tag = "div"
        owners = {
            inner: each.get("identifier", "") for each in self.body.iter("simpleChoice") for inner in each
        }
        for element in list(self.root.iter()):
            for_staff = element.tag == "rubricBlock" and "candidate" not in element.get("view", "candidate")
            if element.tag in _FEEDBACK or for_staff:
                if not any(inner.tag.endswith("Interaction") for inner in element.iter()):
                    self.feedback[owners.get(element, element.get("identifier", ""))].append(
                        self.text(element)
                    )
                    _become(element, "span")
            elif element.tag == "rubricBlock":
                element.tag = "div"

    def _question(self, interactions: list[Element]) -> Content:
        first = interactions[0]
        scored = self.keys.tested.get(first.get("responseIdentifier", ""))
        if len(interactions) == 1 and first.tag == "extendedTextInteraction" and scored:
            return self._typed(first)  # a large box, but marked by comparing its words
        if all(each.tag in ("extendedTextInteraction", "uploadInteraction") for each in interactions):
            return self._essay(interactions)
        if len(interactions) == 1:
            if first.tag in ("choiceInteraction", "hottextInteraction"):
                return self._choices(first)
            if first.tag == "orderInteraction":
                return self._ordering(first)
            if first.tag in ("matchInteraction", "associateInteraction"):
                return self._matching(first)
            if first.tag == "sliderInteraction" or (
                first.tag == "textEntryInteraction" and self._ends_body(first)
            ):
                return self._typed(first)
        for interaction in interactions:
            self._make_gaps(interaction)
        return Content(self.text(self.body), "cloze", gaps=tuple(self.gaps))

    def _ends_body(self, interaction: Element) -> bool:
        """Whether a box comes after the question, and not within a sentence of it."""
        interaction.text = "\0"
        before, _, after = "".join(self.body.itertext()).partition("\0")
        interaction.text = None
        holder = next(each for each in self.body.iter() if interaction in list(each))
        alone = not "".join(holder.itertext()).strip()
        return not after.strip() and (alone or before.rstrip().endswith(("?", ":", ".")))

    def _options(self, holder: Element) -> dict[str, str]:
        found = {each.get("identifier", ""): each for each in holder.iter() if each.tag in _OPTIONS}
        return {ident: questions.choice_text(self.text(each), ident) for ident, each in found.items()}

    def _stem(self, *interactions: Element) -> str:
        for interaction in interactions:
            _keep_prompt(interaction)
        return self.text(self.body)

    def _choices(self, interaction: Element) -> Content:
        options = self._options(interaction)
        right = {self._choice_meant(ident, options) for ident in self.keys.right(interaction)} - {None}
        fixed = {each.get("identifier") for each in interaction if each.get("fixed") in ("true", "1")}
        choices = [
            Choice(
                text, ident in right, feedback=paragraphs(self.feedback.pop(ident, ())), fixed=ident in fixed
            )
            for ident, text in options.items()
        ]
        several = (
            self.keys.declared(interaction, "cardinality") == "multiple"
            and interaction.get("maxChoices") != "1"
        )
        if len(right) > 1 and not several:
            self.warnings.append("Any one of several choices scored. It is now a multiple answer question.")
        if interaction.tag == "hottextInteraction":
            interaction.tag = "div"
            for word in list(interaction.iter("hottext")):
                word.tag = "b"
            return questions.choice_question(self._stem(), choices, several, False)
        return questions.choice_question(self._stem(interaction), choices, several, True)

    def _choice_meant(self, ident: str, options: dict[str, str]) -> str | None:
        """Some generators pad the number in the key, and not the one in the choice."""
        if ident in options:
            return ident
        alike = [each for each in options if _PADDING.sub("", each) == _PADDING.sub("", ident)]
        if len(alike) != 1:
            self.warnings.append(f"The key names “{ident}”, which is not one of the choices.")
            return None
        self.warnings.append(f"The key names “{ident}”, which was taken to be the choice “{alike[0]}”.")
        return alike[0]

    def _ordering(self, interaction: Element) -> Content:
        options = self._options(interaction)
        order = [ident for ident in self.keys.right(interaction) if ident in options]
        if not order:
            raise Unreadable("The file does not give the right order of its items.")
        if len(order) < len(options):
            self.warnings.append("Items that have no place in the right order were left out.")
        return Content(self._stem(interaction), "ordering", tuple(Choice(options[ident]) for ident in order))

    def _pairs(self, interaction: Element) -> list[tuple[str, str]]:
        return [
            (ends[0], ends[1]) for value in self.keys.right(interaction) if len(ends := value.split()) == 2
        ]

    def _matching(self, interaction: Element) -> Content:
        options = self._options(interaction)
        pairs = [pair for pair in self._pairs(interaction) if pair[0] in options and pair[1] in options]
        if not pairs:
            raise Unreadable("The file does not say which of its items match.")
        sets = interaction.findall("simpleMatchSet")
        left = {each.get("identifier") for each in sets[0]} if sets else {first for first, _ in pairs}
        places = {ident: place for place, ident in enumerate(options)}
        pairs = sorted(((a, b) if a in left else (b, a) for a, b in pairs), key=lambda pair: places[pair[0]])
        if unmatched := sorted(
            options.get(ident or "", "") for ident in left - {first for first, _ in pairs}
        ):
            self.warnings.append(f"Items that match nothing were left out: {', '.join(unmatched)}.")
        offered = [text for ident, text in options.items() if ident not in left]
        return questions.matching_question(
            self._stem(interaction), [(options[a], options[b]) for a, b in pairs], offered
        )

    def _answers(self, interaction: Element) -> tuple[str, ...]:
        return distinct(map(self.converter.plain, self.keys.right(interaction)))

    def _typed(self, interaction: Element) -> Content:
        answers, tolerance = self._answers(interaction), self.keys.tolerance(interaction)
        kind = (
            "numerical"
            if self.keys.declared(interaction, "baseType") in ("float", "integer")
            else "short_answer"
        )
        text = self._stem(interaction)
        return Content(text, kind, answer="".join(answers[:1]), alternatives=answers[1:], tolerance=tolerance)

    def _essay(self, interactions: list[Element]) -> Content:
        if any(each.tag == "uploadInteraction" for each in interactions):
            self.warnings.append(questions.FILE_UPLOAD)
        answer = paragraphs(text for each in interactions for text in self._answers(each))
        return Content(self._stem(*interactions), "essay", answer=answer)

    def _mark(self, gap: Gap) -> str:
        self.gaps.append(gap)
        return f"[[{len(self.gaps)}]]"

    def _make_gaps(self, interaction: Element) -> None:
        """Also for an item in several parts, each of which becomes one gap or a few."""
        options, tag = self._options(interaction), interaction.tag
        offered = distinct(options.values())
        if tag == "gapMatchInteraction":
            fillers = defaultdict(list)
            for first, second in self._pairs(interaction):
                word, place = (first, second) if first in options else (second, first)
                fillers[place].append(options.get(word, ""))
            interaction.tag = "div"
            for element in list(interaction.iter()):
                if element.tag == "gap":
                    _become(
                        element,
                        "span",
                        self._mark(Gap(distinct(fillers[element.get("identifier", "")]), offered)),
                    )
                elif element.tag in _OPTIONS:
                    _become(element, "span")
            return
        if tag in ("matchInteraction", "associateInteraction"):
            pairs = [(options.get(a, ""), options.get(b, "")) for a, b in self._pairs(interaction)]
            gap = Gap(distinct(["; ".join(f"{a}: {b}" for a, b in pairs)]), offered)
        elif options:
            answers = distinct(options.get(ident, "") for ident in self.keys.right(interaction))
            together = self.keys.declared(interaction, "cardinality") in ("multiple", "ordered")
            gap = Gap(distinct(["; ".join(answers)]) if together else answers, offered)
        else:
            gap = Gap(self._answers(interaction), tolerance=self.keys.tolerance(interaction))
        if tag in _INLINE:
            _become(interaction, "span", self._mark(gap))
            return
        self.warnings.append("This had several parts, which are now gaps. Check how it reads.")
        if tag == "hottextInteraction":
            interaction.tag = "div"
        else:
            _keep_prompt(interaction)
        mark = Element("p")
        mark.text = self._mark(gap)
        interaction.append(mark)


def _become(element: Element, tag: str, text: str = "") -> None:
    tail = element.tail
    element.clear()
    element.tag, element.text, element.tail = tag, text, tail


def _keep_prompt(interaction: Element) -> None:
    prompts = [child for child in interaction if child.get("role") == "prompt"]
    _become(interaction, "div")
    interaction.extend(prompts)
