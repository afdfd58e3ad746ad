"""Reads one QTI 2 item. Its interactions are cut out of its body, and what is left is the text."""

import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.content import Choice, Content, Gap, Part
from testbank.formats.common import xml_items
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import drop_repeats, join_paragraphs
from testbank.formats.common.xml_items import UnreadableItem
from testbank.formats.qti.parts import build_question_in_parts
from testbank.formats.qti.v21.keys import ItemKey
from testbank.question_types import QuestionType

_GRAPHICAL = ("hotspot", "graphic", "selectPoint", "positionObject", "drawing")
_NO_ANSWER = ("endAttemptInteraction", "mediaInteraction")
_INLINE = ("textEntryInteraction", "inlineChoiceInteraction")
_FEEDBACK = ("feedbackInline", "feedbackBlock", "modalFeedback")
_WRITTEN = ("extendedTextInteraction", "textEntryInteraction", "uploadInteraction")
_BOX = "\ue004"  # stands for a box while the text around it is converted
_PADDING = re.compile(r"(?<!\d)0+")
_OPTIONS = ("simpleChoice", "inlineChoice", "simpleAssociableChoice", "gapText", "gapImg", "hottext")


class Qti21ItemReader:
    """Reads one <assessmentItem>, changing it as it goes, and collects warnings about it."""

    def __init__(self, root: Element, converter: Converter) -> None:
        self.root, self.converter = root, converter
        self.warnings: list[str] = []
        self.key = ItemKey(root, self.warnings)
        self.body = next(root.iter("itemBody"), Element("itemBody"))
        self.feedback: dict[str, list[str]] = defaultdict(list)  # by the choice that it is for
        self.gaps: list[Gap] = []

    def read_content(self) -> Content | None:
        """Return the question, or None for an item that only holds text."""
        if self.root.find("templateProcessing/*") is not None:
            raise UnreadableItem(xml_items.CALCULATED)
        found = [each for each in self.body.iter() if each.tag.endswith("Interaction")]
        interactions = [each for each in found if each.tag not in _NO_ANSWER]
        if any(each.tag.startswith(_GRAPHICAL) for each in interactions):
            raise UnreadableItem(xml_items.GRAPHICAL)
        if any(each.tag.endswith(("customInteraction", "CustomInteraction")) for each in interactions):
            raise UnreadableItem(
                "It is answered in a program of its own, which a printed question cannot hold."
            )
        self._prepare_body()
        if not interactions:
            return None
        content = self._read_question(interactions)
        if not (content.text or content.parts) and (title := self.root.get("title", "").strip()):
            self.warnings.append("The question has no text, so its title stands in.")
            content = replace(content, text=self.converter.from_plain(title))
        self.warnings += xml_items.warn_of_missing_key(content)
        general = drop_repeats(text for texts in self.feedback.values() for text in texts)
        return replace(content, solution=join_paragraphs(content.solution, *general))

    def _convert(self, element: Element) -> str:
        holder = Element("div")
        holder.text = element.text
        holder.extend(element)
        return self.converter.from_element(holder)

    def _prepare_body(self) -> None:
        """Take out what a student does not see at first, and turn QTI's own markup into HTML."""
        values = {
            each.get("identifier"): each.findtext("defaultValue/value")
            for each in self.root.iter("templateDeclaration")
        }
        prepare_pictures(self.root)
        for element in list(self.root.iter()):
            if element.tag == "printedVariable":
                _replace_element(element, "span", values.get(element.get("identifier")) or "")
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
                        self._convert(element)
                    )
                    _replace_element(element, "span")
            elif element.tag == "rubricBlock":
                element.tag = "div"

    def _read_question(self, interactions: list[Element]) -> Content:
        first = interactions[0]
        scored = self.key.tested.get(first.get("responseIdentifier", ""))
        if len(interactions) == 1 and first.tag == "extendedTextInteraction" and scored:
            return self._read_typed(first)  # a large box, but marked by comparing its words
        if len(interactions) > 1 and (in_parts := self._read_parts(interactions)):
            return in_parts
        if all(each.tag in ("extendedTextInteraction", "uploadInteraction") for each in interactions):
            return self._read_essay(interactions)
        if len(interactions) == 1:
            if first.tag in ("choiceInteraction", "hottextInteraction"):
                return self._read_choices(first)
            if first.tag == "orderInteraction":
                return self._read_ordering(first)
            if first.tag in ("matchInteraction", "associateInteraction"):
                return self._read_matching(first)
            if first.tag == "sliderInteraction" or (
                first.tag == "textEntryInteraction" and self._ends_body(first)
            ):
                return self._read_typed(first)
        for interaction in interactions:
            self._make_gaps(interaction)
        return Content(self._convert(self.body), QuestionType.CLOZE, gaps=tuple(self.gaps))

    def _read_parts(self, interactions: list[Element]) -> Content | None:
        """Return a question with a part for each box, unless the boxes are gaps in a sentence or a table."""
        in_tables = {inner for table in self.body.iter("table") for inner in table.iter()}
        if any(each.tag not in _WRITTEN or each in in_tables for each in interactions):
            return None
        body = deepcopy(self.body)  # the item may yet have to be read in another way
        for box in [each for each in body.iter() if each.tag in _WRITTEN]:
            _replace_element(box, "span" if box.tag in _INLINE else "p", _BOX)
        *leads, ending = self._convert(body).split(_BOX)
        if len(leads) != len(interactions):
            return None
        for box, before, after in zip(interactions, leads, [*leads[1:], ending], strict=True):
            follows_question = before.rstrip(" *\\").endswith(("?", ".", "\n"))
            if box.tag in _INLINE and not (follows_question and after[:1] in ("", "\n")):
                return None
        boxes = [(lead.strip(), self._read_part(box)) for lead, box in zip(leads, interactions, strict=True)]
        content = build_question_in_parts(boxes, ending.strip())
        if content and any(each.tag == "uploadInteraction" for each in interactions):
            self.warnings.append(xml_items.FILE_UPLOAD)
        return content

    def _read_part(self, box: Element) -> Part:
        prompt = join_paragraphs(*(self._convert(child) for child in box if child.get("role") == "prompt"))
        answer, tolerance = " or ".join(self._read_answers(box)), self.key.find_tolerance(box)
        lines = xml_items.parse_number(box.get("expectedLines"))
        return Part(
            prompt,
            self.key.read_points(f"_{box.get('responseIdentifier', '')}"),
            f"{answer} ± {tolerance}" if answer and tolerance else answer,
            int(lines) if lines and 1 <= lines <= 100 else None,
        )

    def _ends_body(self, interaction: Element) -> bool:
        """Whether a box comes after the question, and not within a sentence of it."""
        interaction.text = "\0"
        before, _, after = "".join(self.body.itertext()).partition("\0")
        interaction.text = None
        holder = next(each for each in self.body.iter() if interaction in list(each))
        alone = not "".join(holder.itertext()).strip()
        return not after.strip() and (alone or before.rstrip().endswith(("?", ":", ".")))

    def _read_options(self, holder: Element) -> dict[str, str]:
        found = {each.get("identifier", ""): each for each in holder.iter() if each.tag in _OPTIONS}
        return {
            ident: xml_items.fill_choice_text(self._convert(each), ident) for ident, each in found.items()
        }

    def read_stem(self, *interactions: Element) -> str:
        """Return the item's body as Markdown, with only the prompts of these interactions."""
        for interaction in interactions:
            _keep_prompt(interaction)
        return self._convert(self.body)

    def _read_choices(self, interaction: Element) -> Content:
        options = self._read_options(interaction)
        right = {self._resolve_choice(ident, options) for ident in self.key.find_right(interaction)} - {None}
        fixed = {each.get("identifier") for each in interaction if each.get("fixed") in ("true", "1")}
        choices = [
            Choice(
                text,
                ident in right,
                feedback=join_paragraphs(*self.feedback.pop(ident, ())),
                fixed=ident in fixed,
            )
            for ident, text in options.items()
        ]
        several = (
            self.key.read_declared(interaction, "cardinality") == "multiple"
            and interaction.get("maxChoices") != "1"
        )
        if len(right) > 1 and not several:
            self.warnings.append("Any one of several choices scored. It is now a multiple answer question.")
        if interaction.tag == "hottextInteraction":
            interaction.tag = "div"
            for word in list(interaction.iter("hottext")):
                word.tag = "b"
            return xml_items.build_choice_question(self.read_stem(), choices, several, False)
        in_order = interaction.get("shuffle") in ("false", "0")
        return xml_items.build_choice_question(self.read_stem(interaction), choices, several, True, in_order)

    def _resolve_choice(self, ident: str, options: dict[str, str]) -> str | None:
        """Return the choice that the key means. Some generators pad its number only in the key."""
        if ident in options:
            return ident
        alike = [each for each in options if _PADDING.sub("", each) == _PADDING.sub("", ident)]
        if len(alike) != 1:
            self.warnings.append(f"The key names “{ident}”, which is not one of the choices.")
            return None
        self.warnings.append(f"The key names “{ident}”, which was taken to be the choice “{alike[0]}”.")
        return alike[0]

    def _read_ordering(self, interaction: Element) -> Content:
        options = self._read_options(interaction)
        order = [ident for ident in self.key.find_right(interaction) if ident in options]
        if not order:
            raise UnreadableItem("The file does not give the right order of its items.")
        if len(order) < len(options):
            self.warnings.append("Items that have no place in the right order were left out.")
        return Content(
            self.read_stem(interaction),
            QuestionType.ORDERING,
            tuple(Choice(options[ident]) for ident in order),
        )

    def _read_pairs(self, interaction: Element) -> list[tuple[str, str]]:
        return [
            (ends[0], ends[1])
            for value in self.key.find_right(interaction)
            if len(ends := value.split()) == 2
        ]

    def _read_matching(self, interaction: Element) -> Content:
        options = self._read_options(interaction)
        pairs = [pair for pair in self._read_pairs(interaction) if pair[0] in options and pair[1] in options]
        if not pairs:
            raise UnreadableItem("The file does not say which of its items match.")
        sets = interaction.findall("simpleMatchSet")
        left = {each.get("identifier") for each in sets[0]} if sets else {first for first, _ in pairs}
        places = {ident: place for place, ident in enumerate(options)}
        pairs = sorted(((a, b) if a in left else (b, a) for a, b in pairs), key=lambda pair: places[pair[0]])
        if unmatched := sorted(
            options.get(ident or "", "") for ident in left - {first for first, _ in pairs}
        ):
            self.warnings.append(f"Items that match nothing were left out: {', '.join(unmatched)}.")
        offered = [text for ident, text in options.items() if ident not in left]
        return xml_items.build_matching_question(
            self.read_stem(interaction), [(options[a], options[b]) for a, b in pairs], offered
        )

    def _read_answers(self, interaction: Element) -> tuple[str, ...]:
        return drop_repeats(map(self.converter.from_plain, self.key.find_right(interaction)))

    def _read_typed(self, interaction: Element) -> Content:
        answers, tolerance = self._read_answers(interaction), self.key.find_tolerance(interaction)
        question_type = (
            QuestionType.NUMERICAL
            if self.key.read_declared(interaction, "baseType") in ("float", "integer")
            else QuestionType.SHORT_ANSWER
        )
        text = self.read_stem(interaction)
        return Content(
            text, question_type, answer="".join(answers[:1]), alternatives=answers[1:], tolerance=tolerance
        )

    def _read_essay(self, interactions: list[Element]) -> Content:
        if any(each.tag == "uploadInteraction" for each in interactions):
            self.warnings.append(xml_items.FILE_UPLOAD)
        answer = join_paragraphs(*(text for each in interactions for text in self._read_answers(each)))
        return Content(self.read_stem(*interactions), QuestionType.ESSAY, answer=answer)

    def _add_gap(self, gap: Gap) -> str:
        self.gaps.append(gap)
        return f"[[{len(self.gaps)}]]"

    def _make_gaps(self, interaction: Element) -> None:
        """Replace an interaction with one gap or a few. This also serves an item in several parts."""
        options, tag = self._read_options(interaction), interaction.tag
        offered = drop_repeats(options.values())
        if tag == "gapMatchInteraction":
            fillers = defaultdict(list)
            for first, second in self._read_pairs(interaction):
                word, place = (first, second) if first in options else (second, first)
                fillers[place].append(options.get(word, ""))
            interaction.tag = "div"
            for element in list(interaction.iter()):
                if element.tag == "gap":
                    _replace_element(
                        element,
                        "span",
                        self._add_gap(Gap(drop_repeats(fillers[element.get("identifier", "")]), offered)),
                    )
                elif element.tag in _OPTIONS:
                    _replace_element(element, "span")
            return
        if tag in ("matchInteraction", "associateInteraction"):
            pairs = [(options.get(a, ""), options.get(b, "")) for a, b in self._read_pairs(interaction)]
            gap = Gap(drop_repeats(["; ".join(f"{a}: {b}" for a, b in pairs)]), offered)
        elif options:
            answers = drop_repeats(options.get(ident, "") for ident in self.key.find_right(interaction))
            together = self.key.read_declared(interaction, "cardinality") in ("multiple", "ordered")
            gap = Gap(drop_repeats(["; ".join(answers)]) if together else answers, offered)
        else:
            gap = Gap(self._read_answers(interaction), tolerance=self.key.find_tolerance(interaction))
        if tag in _INLINE:
            _replace_element(interaction, "span", self._add_gap(gap))
            return
        self.warnings.append("This had several parts, which are now gaps. Check how it reads.")
        if tag == "hottextInteraction":
            interaction.tag = "div"
        else:
            _keep_prompt(interaction)
        mark = Element("p")
        mark.text = self._add_gap(gap)
        interaction.append(mark)


def prepare_pictures(root: Element) -> None:
    """Turn each <object> that is a picture into an <img>."""
    for element in list(root.iter("object")):
        if element.get("type", "").startswith("image"):
            address, alt = element.get("data", ""), "".join(element.itertext()).strip()
            _replace_element(element, "img")
            element.attrib.update(src=address, alt=alt)


def _replace_element(element: Element, tag: str, text: str = "") -> None:
    tail = element.tail
    element.clear()
    element.tag, element.text, element.tail = tag, text, tail


def _keep_prompt(interaction: Element) -> None:
    prompts = [child for child in interaction if child.get("role") == "prompt"]
    _replace_element(interaction, "div")
    interaction.extend(prompts)
