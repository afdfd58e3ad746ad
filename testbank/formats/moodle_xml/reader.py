"""Reads Moodle XML, from version 1.9 on."""

import base64
import re
from collections.abc import Callable
from dataclasses import replace
from urllib.parse import unquote
from xml.etree.ElementTree import Element, tostring

from testbank.content import GAP_MARK, Choice, Content, Entry, Gap, Labels
from testbank.errors import Invalid
from testbank.formats.archives import Archive
from testbank.formats.moodle_xml import filing, keys
from testbank.formats.moodle_xml.cloze import read_cloze
from testbank.formats.moodle_xml.keys import Answer
from testbank.formats.reading import Reading
from testbank.formats.rich_text import Converter
from testbank.formats.source import Source

CANNOT_PRINT = {
    "draws new numbers for each student": (
        "calculated calculatedsimple calculatedmulti formulas stack varnumeric varnumericset varnumunit"
    ),
    "is answered by dragging or drawing on a picture": "ddimageortext ddmarker drawing drawlines",
    "draws on other questions and has no content of its own": "random randomsamatch",
}
REASONS = {kind: reason for reason, kinds in CANNOT_PRINT.items() for kind in kinds.split()}
EXTRA_FEEDBACK = {
    "correctfeedback": "If right",
    "partiallycorrectfeedback": "If partly right",
    "incorrectfeedback": "If wrong",
    "hint": "Hint",
}
# Moodle fills in "Your answer is correct." and its kin by itself, in the author's language.
STOCK_FEEDBACK = re.compile(
    r"(?:\w+ ){1,2}(?:answer|réponse|antwort|respuesta|resposta|risposta|antwoord) (?:\w+ ){0,2}"
    r"(?:(?:in)?correc?t\w*|richtig|falsch|errata|(?:on)?juist)\.?|respuesta (?:\w+ )?(?:in)?correcta\.?",
    re.IGNORECASE,
)
YES = ("1", "true", "yes")


def recognise(source: Source) -> float:
    root = source.xml
    if root is None or root.tag != "quiz":
        return 0
    return 1 if root.find("question[@type]") is not None else 0.6


def read(source: Source) -> Reading:
    if source.xml is None or source.xml.tag != "quiz":
        raise Invalid(f"{source.name} is not Moodle XML, which is held in a <quiz> element.")
    reading = Reading("moodle-xml")
    category: tuple[str, ...] = ()
    unused_tags: set[str] = set()
    number = 0
    for element in source.xml.iter("question"):
        kind = element.get("type", "").strip().lower()
        if kind == "category":
            category = filing.read_category(_raw(element.find("category")))
            continue
        title = " ".join(_raw(element.find("name")).split())
        question = _Question(element, reading, source.neighbours)
        if kind == "description":
            reading.notes.append(f"The description “{title}” is not a question: {question.stem()}")
            continue
        number += 1
        where = f"{source.name}, question {number}" + (f" ({title[:60]})" if title else "")
        try:
            content = question.content(kind)
        except Invalid as error:
            reading.skip(where, str(error))
            continue
        labels = Labels(points=question.points())
        entry = Entry(content, labels, _raw(element.find("idnumber")), where, title=title, category=category)
        tags = map(_raw, element.iterfind("tags/tag"))
        reading.add(filing.with_tags(entry, tags, unused_tags), question.warnings)
    reading.notes += filing.unused_tag_notes(unused_tags)
    return reading


def _raw(element: Element | None) -> str:
    """An element's <text>, or its own. HTML that was put there unescaped is kept."""
    if element is None:
        return ""
    text = element.find("text")
    if text is None:
        return (element.text or "").strip()
    if not len(text):
        return (text.text or "").strip()
    try:
        markup = tostring(text, encoding="unicode", method="html")
    except RecursionError:
        return "".join(text.itertext()).strip()
    return markup[markup.index(">") + 1 : markup.rindex("</")].strip()


def _decode(text: str | None) -> bytes | None:
    try:
        return base64.b64decode((text or "").encode("ascii", "ignore") + b"==") or None
    except ValueError:
        return None


def beside(neighbours: Archive | None, reference: str) -> bytes | None:
    """An image in the zip that the file came in."""
    if neighbours is None or not (name := neighbours.find(reference)):
        return None
    return neighbours.read(name)


def _files(element: Element) -> dict[str, Element]:
    """By path. The element's own come last, and so overrule those of the fields within it."""
    files = (*element.iter("file"), *element.iterfind("file"))
    return {(file.get("path", "/") + file.get("name", "")).lstrip("/"): file for file in files}


class _Question:
    def __init__(self, element: Element, reading: Reading, neighbours: Archive | None) -> None:
        self.element = element
        self.neighbours = neighbours
        self.field = element  # the one being converted: two fields may each have their own image.png
        self.converter = Converter(reading, self._find_image)
        self.warnings = self.converter.warnings
        self.gap_marks: float | None = None
        stem = element.find("questiontext")
        self.format = "" if stem is None else stem.get("format", "")

    def content(self, kind: str) -> Content:
        if kind in REASONS:
            raise Invalid(f"A Moodle “{kind}” question {REASONS[kind]}, so it cannot be printed.")
        if kind not in READERS:
            raise Invalid(f"The Moodle question type “{kind}” is not one that can be read.")
        content = READERS[kind](self)
        text = keys.paragraphs(content.text or self.stem(), self._old_image())
        solution = [self.rich(self.element.find("generalfeedback")), content.solution]
        for tag, heading in EXTRA_FEEDBACK.items():
            for field in self.element.iterfind(tag):
                if (feedback := self.rich(field)) and not STOCK_FEEDBACK.fullmatch(feedback):
                    solution.append(f"{heading}: {feedback}")
        return replace(content, text=text, solution=keys.paragraphs(*solution))

    def points(self) -> float | None:
        if not (grade := self._setting("defaultgrade")):
            return self.gap_marks
        if keys.NUMBER.fullmatch(grade):
            return float(keys.decimal(grade, "mark"))
        self.warnings.append(f"The mark “{grade[:60]}” is not a number, and was left out.")
        return None

    def stem(self) -> str:
        return self.rich(self.element.find("questiontext"))

    def rich(self, field: Element | None) -> str:
        text = _raw(field)
        return self._conversion(field)(text) if text else ""

    def _conversion(self, field: Element | None) -> Callable[[str], str]:
        self.field = self.element if field is None else field
        converter = self.converter
        known = {"html": converter.html, "markdown": converter.markdown, "plain_text": converter.plain}
        return known.get(self.field.get("format", self.format).lower(), converter.guess)

    def _setting(self, name: str) -> str:
        return _raw(self.element.find(name))

    def _find_image(self, reference: str) -> bytes | None:
        path = reference.removeprefix("@@PLUGINFILE@@").lstrip("/")
        for holder in (self.field, self.element):
            files = _files(holder)
            for name in (unquote(path.partition("?")[0]), path):
                if name in files:
                    return _decode(files[name].text)
        return beside(self.neighbours, reference)

    def _old_image(self) -> str:
        name = self._setting("image")
        if data := _decode(self._setting("image_base64")):
            return self.converter.image(data, name.rpartition("/")[2])
        if name:
            self.warnings.append(f"The image “{name[:200]}” is not in the file.")
        return ""

    def _answers(self, text: Callable[[Element], str]) -> list[Answer]:
        return [
            Answer(text(answer), _weight(answer), self.rich(answer.find("feedback")))
            for answer in self.element.iterfind("answer")
        ]

    def multichoice(self) -> Content:
        answers = self._answers(self.rich)
        if setting := self._setting("single").lower():
            single = setting in YES
        else:
            weights = [answer.weight for answer in answers if answer.weight > 0]
            single = len(weights) < 2 or max(weights) >= keys.FULL_MARKS
        return keys.choice_question(answers, single, self.warnings)

    def multiresponse(self) -> Content:
        return keys.choice_question(self._answers(self.rich), False, self.warnings)

    def truefalse(self) -> Content:
        answers = self._answers(lambda answer: self.converter.guess(_raw(answer)).title())
        if not all(answer.text in ("True", "False") for answer in answers):
            # Old exports use the author's language, with true first.
            answers = [replace(a, text=text) for a, text in zip(answers, ("True", "False"), strict=False)]
        right = keys.best(answers)
        if len(right) != 1:
            self.warnings.append("The file does not mark just one of true and false as right.")
        key = right[0].text if len(right) == 1 else ""
        return Content("", "true_false", answer=key, solution=keys.remarks(answers))

    def shortanswer(self) -> Content:
        def typed(answer: Element) -> str:
            text = keys.without_wildcards(_raw(answer), self.warnings)
            wrapped = answer.get("format") == "html" and text.startswith("<p")
            return self.converter.html(text) if wrapped else self.converter.plain(text)

        return keys.written_question("short_answer", self._answers(typed), self.warnings)

    def pattern(self) -> Content:
        self.warnings.append("The answer is a pattern for Moodle to match. Write it out for the key.")
        return self.shortanswer()

    def numerical(self) -> Content:
        answers = []
        for element, answer in zip(self.element.iterfind("answer"), self._answers(_raw), strict=True):
            text, tolerance = keys.number_and_tolerance(answer.text, _raw(element.find("tolerance")))
            answers.append(replace(answer, text=text, tolerance=tolerance))
        content = keys.written_question("numerical", answers, self.warnings)
        units = []
        for unit in self.element.iterfind("units/unit"):
            if name := self.converter.plain(_raw(unit.find("unit_name"))):
                factor = keys.decimal(_raw(unit.find("multiplier")) or "1", "unit's multiplier")
                units.append(name if factor == 1 else f"{name} (the answer times {factor.normalize():f})")
        unit_line = f"Unit: {', or '.join(units)}." if units else ""
        return replace(content, solution=keys.paragraphs(unit_line, content.solution))

    def matching(self) -> Content:
        pairs = []
        for item in self.element.iterfind("subquestion"):
            answer = item.find("answer")
            rich = self.element.get("type") == "ddmatch"
            match = self.rich(answer) if rich else self.converter.guess(_raw(answer))
            if (text := self.rich(item)) or match:
                pairs.append(Choice(text, match=match))
        return Content("", "matching", tuple(pairs))

    def ordering(self) -> Content:
        items = self._answers(self.rich)
        if len({item.weight for item in items}) == len(items):  # the weight is the item's place
            items.sort(key=lambda item: item.weight)
        return Content("", "ordering", tuple(Choice(i.text, feedback=i.feedback) for i in items if i.text))

    def essay(self) -> Content:
        if self._setting("responseformat") == "noinline" or self._setting("attachmentsrequired") > "0":
            self.warnings.append("In Moodle, students uploaded a file for this question.")
        text = keys.paragraphs(self.stem(), self.rich(self.element.find("responsetemplate")))
        return Content(text, "essay", answer=self.rich(self.element.find("graderinfo")))

    def upload(self) -> Content:
        self.warnings.append("In Moodle, students uploaded a file or a recording for this question.")
        return self.essay()

    def cloze(self) -> Content:
        stem = self.element.find("questiontext")
        content, self.gap_marks = read_cloze(_raw(stem), self._conversion(stem), self.converter)
        return content

    def gapselect(self) -> Content:
        """Here [[n]] names the right option, and a gap offers every option of that one's group."""
        options = [
            (self.converter.guess(_raw(option)), _raw(option.find("group")))
            for option in self.element
            if option.tag in ("selectoption", "dragbox")
        ]
        gaps: list[Gap] = []

        def renumber(mark: re.Match[str]) -> str:
            if not 1 <= int(mark[1]) <= len(options):
                raise Invalid(f"The gap {mark[0]} names an option that the question does not have.")
            right, group = options[int(mark[1]) - 1]
            offered = dict.fromkeys(text for text, other in options if text and other == group)
            gaps.append(Gap((right,), tuple(offered)))
            return f"[[{len(gaps)}]]"

        return Content(GAP_MARK.sub(renumber, self.stem()), "cloze", gaps=tuple(gaps))

    def gapfill(self) -> Content:
        """The answers stand in the text, between brackets of the author's choosing."""
        brackets = self._setting("delimitchars")
        left, right = map(re.escape, brackets if len(brackets) == 2 else "[]")
        stem = self.element.find("questiontext")
        found: list[tuple[str, ...]] = []

        def mark(gap: re.Match[str]) -> str:
            found.append(tuple(map(self.converter.guess, gap[1].split("|"))))
            return f"[[{len(found)}]]"

        text = self._conversion(stem)(re.sub(f"{left}([^{left}{right}]+){right}", mark, _raw(stem)))
        spare = [self.converter.guess(_raw(a)) for a in self.element.iterfind("answer") if not _weight(a)]
        offered = sorted({*spare, *(answers[0] for answers in found)})
        options = () if self._setting("answerdisplay") == "gapfill" else tuple(offered)
        return Content(text, "cloze", gaps=tuple(Gap(answers, options) for answers in found))

    def statements(self) -> Content:
        """Kprime and its kin: each row is true or false, and the first column means true."""
        true_rows = {
            weight.get("rownumber")
            for weight in self.element.iterfind("weight[@columnnumber='1']")
            if keys.weight(_raw(weight.find("value"))) > 0
        }
        answers = [
            Answer(
                self.rich(row.find("optiontext")),
                100 if row.get("number") in true_rows else 0,
                self.rich(row.find("feedbacktext")),
            )
            for row in self.element.iterfind("row")
        ]
        self.warnings.append("Each statement was judged true or false; the true ones are marked right.")
        return keys.choice_question(answers, False, self.warnings)


def _weight(answer: Element) -> float:
    if (old := answer.find("fraction")) is not None and "fraction" not in answer.attrib:
        return 100 * keys.weight(_raw(old))
    return keys.weight(answer.get("fraction", ""))


READERS: dict[str, Callable[[_Question], Content]] = {
    kind: reader
    for kinds, reader in {
        "multichoice": _Question.multichoice,
        "oumultiresponse multichoiceset": _Question.multiresponse,
        "truefalse": _Question.truefalse,
        "shortanswer": _Question.shortanswer,
        "regexp pmatch": _Question.pattern,
        "numerical": _Question.numerical,
        "match matching ddmatch": _Question.matching,
        "ordering": _Question.ordering,
        "essay essayautograde": _Question.essay,
        "fileresponse poodllrecording recordrtc": _Question.upload,
        "cloze multianswer": _Question.cloze,
        "gapselect ddwtos": _Question.gapselect,
        "gapfill": _Question.gapfill,
        "kprime mtf": _Question.statements,
    }.items()
    for kind in kinds.split()
}
