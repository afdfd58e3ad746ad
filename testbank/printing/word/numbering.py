"""Defines Word's automatic lists, so that a question or a choice added by hand renumbers the rest."""

from xml.etree.ElementTree import Element

from testbank.printing.word.ooxml import node, value
from testbank.printing.word.styles import Page


class Numbering:
    """A document's automatic lists. The first, `styles.QUESTIONS`, numbers questions and letters choices."""

    def __init__(self, page: Page) -> None:
        number, label = page.number_width, page.label_width
        questions = _make_level(0, "decimal", "%1.", 1, number, number, "Question")
        questions.append(node("w:rPr", node("w:b"), node("w:bCs")))
        self._lists = [[questions, _make_level(1, "upperLetter", "%2.", 1, number + label, label, "Choice")]]

    def add_list(self, kind: str, label: str, indent: int, hanging: int, start: int = 1) -> tuple[int, int]:
        """Add a list, and return the `number` for its paragraphs. In `label`, %1 stands for the count."""
        self._lists.append([_make_level(0, kind, label, start, indent, hanging)])
        return len(self._lists), 0

    def to_xml(self) -> Element:
        """Return the root of numbering.xml."""
        root = node("w:numbering")
        for number, levels in enumerate(self._lists, 1):
            kind = value("w:multiLevelType", "multilevel" if len(levels) > 1 else "singleLevel")
            root.append(node("w:abstractNum", kind, *levels, abstractNumId=number))
        for number in range(1, len(self._lists) + 1):
            root.append(node("w:num", value("w:abstractNumId", number), numId=number))
        return root


def _make_level(
    level: int, kind: str, label: str, start: int, indent: int, hanging: int, style: str = ""
) -> Element:
    return node(
        "w:lvl",
        value("w:start", start),
        value("w:numFmt", kind),
        value("w:pStyle", style),
        value("w:lvlText", label),
        value("w:lvlJc", "left"),
        node("w:pPr", node("w:ind", left=indent, hanging=hanging)),
        ilvl=level,
    )
