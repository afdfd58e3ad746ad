"""Turns each of Moodle's question types into one of ours."""

import re
from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.content import GAP_MARK, Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.moodle_xml import keys
from testbank.formats.moodle_xml.cloze import read_cloze
from testbank.formats.moodle_xml.fields import Fields, raw_text, weight_of
from testbank.formats.moodle_xml.keys import Answer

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


def read_content(fields: Fields, kind: str) -> Content:
    if kind in REASONS:
        raise Invalid(f"A Moodle “{kind}” question {REASONS[kind]}, so it cannot be printed.")
    if kind not in READERS:
        raise Invalid(f"The Moodle question type “{kind}” is not one that can be read.")
    content = READERS[kind](fields)
    text = keys.paragraphs(content.text or fields.stem(), fields.old_image())
    solution = [fields.rich(fields.element.find("generalfeedback")), content.solution]
    for tag, heading in EXTRA_FEEDBACK.items():
        for field in fields.element.iterfind(tag):
            if (feedback := fields.rich(field)) and not STOCK_FEEDBACK.fullmatch(feedback):
                solution.append(f"{heading}: {feedback}")
    return replace(content, text=text, solution=keys.paragraphs(*solution))


def _multichoice(fields: Fields) -> Content:
    answers = fields.answers(fields.rich)
    if setting := fields.setting("single").lower():
        single = setting in YES
    else:
        weights = [answer.weight for answer in answers if answer.weight > 0]
        single = len(weights) < 2 or max(weights) >= keys.FULL_MARKS
    return keys.choice_question(answers, single, fields.warnings)


def _multiresponse(fields: Fields) -> Content:
    return keys.choice_question(fields.answers(fields.rich), False, fields.warnings)


def _truefalse(fields: Fields) -> Content:
    answers = fields.answers(lambda answer: fields.converter.guess(raw_text(answer)).title())
    if not all(answer.text in ("True", "False") for answer in answers):
        # Old exports use the author's language, with true first.
        answers = [replace(a, text=text) for a, text in zip(answers, ("True", "False"), strict=False)]
    right = keys.best(answers)
    if len(right) != 1:
        fields.warnings.append("The file does not mark just one of true and false as right.")
    key = right[0].text if len(right) == 1 else ""
    return Content("", "true_false", answer=key, solution=keys.remarks(answers))


def _shortanswer(fields: Fields) -> Content:
    def typed(answer: Element) -> str:
        text = keys.without_wildcards(raw_text(answer), fields.warnings)
        wrapped = answer.get("format") == "html" and text.startswith("<p")
        return fields.converter.html(text) if wrapped else fields.converter.plain(text)

    return keys.written_question("short_answer", fields.answers(typed), fields.warnings)


def _pattern(fields: Fields) -> Content:
    fields.warnings.append("The answer is a pattern for Moodle to match. Write it out for the key.")
    return _shortanswer(fields)


def _numerical(fields: Fields) -> Content:
    answers = []
    for element, answer in zip(fields.element.iterfind("answer"), fields.answers(raw_text), strict=True):
        text, tolerance = keys.number_and_tolerance(answer.text, raw_text(element.find("tolerance")))
        answers.append(replace(answer, text=text, tolerance=tolerance))
    content = keys.written_question("numerical", answers, fields.warnings)
    units = []
    for unit in fields.element.iterfind("units/unit"):
        if name := fields.converter.plain(raw_text(unit.find("unit_name"))):
            factor = keys.decimal(raw_text(unit.find("multiplier")) or "1", "unit's multiplier")
            units.append(name if factor == 1 else f"{name} (the answer times {factor.normalize():f})")
    unit_line = f"Unit: {', or '.join(units)}." if units else ""
    return replace(content, solution=keys.paragraphs(unit_line, content.solution))


def _matching(fields: Fields) -> Content:
    pairs = []
    for item in fields.element.iterfind("subquestion"):
        answer = item.find("answer")
        rich = fields.element.get("type") == "ddmatch"
        match = fields.rich(answer) if rich else fields.converter.guess(raw_text(answer))
        if (text := fields.rich(item)) or match:
            pairs.append(Choice(text, match=match))
    return Content("", "matching", tuple(pairs))


def _ordering(fields: Fields) -> Content:
    items = fields.answers(fields.rich)
    if len({item.weight for item in items}) == len(items):  # the weight is the item's place
        items.sort(key=lambda item: item.weight)
    return Content("", "ordering", tuple(Choice(i.text, feedback=i.feedback) for i in items if i.text))


def _essay(fields: Fields) -> Content:
    if fields.setting("responseformat") == "noinline" or fields.setting("attachmentsrequired") > "0":
        fields.warnings.append("In Moodle, students uploaded a file for this question.")
    text = keys.paragraphs(fields.stem(), fields.rich(fields.element.find("responsetemplate")))
    return Content(text, "essay", answer=fields.rich(fields.element.find("graderinfo")))


def _upload(fields: Fields) -> Content:
    fields.warnings.append("In Moodle, students uploaded a file or a recording for this question.")
    return _essay(fields)


def _cloze(fields: Fields) -> Content:
    stem = fields.element.find("questiontext")
    content, fields.gap_marks = read_cloze(raw_text(stem), fields.conversion(stem), fields.converter)
    return content


def _gapselect(fields: Fields) -> Content:
    """Here [[n]] names the right option, and a gap offers every option of that one's group."""
    options = [
        (fields.converter.guess(raw_text(option)), raw_text(option.find("group")))
        for option in fields.element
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

    return Content(GAP_MARK.sub(renumber, fields.stem()), "cloze", gaps=tuple(gaps))


def _gapfill(fields: Fields) -> Content:
    """The answers stand in the text, between brackets of the author's choosing."""
    brackets = fields.setting("delimitchars")
    left, right = map(re.escape, brackets if len(brackets) == 2 else "[]")
    stem = fields.element.find("questiontext")
    found: list[tuple[str, ...]] = []

    def mark(gap: re.Match[str]) -> str:
        found.append(tuple(map(fields.converter.guess, gap[1].split("|"))))
        return f"[[{len(found)}]]"

    text = fields.conversion(stem)(re.sub(f"{left}([^{left}{right}]+){right}", mark, raw_text(stem)))
    spare = [
        fields.converter.guess(raw_text(a)) for a in fields.element.iterfind("answer") if not weight_of(a)
    ]
    offered = sorted({*spare, *(answers[0] for answers in found)})
    typed = fields.setting("answerdisplay") == "gapfill" or len(offered) < 2  # one option gives it away
    options = () if typed else tuple(offered)
    return Content(text, "cloze", gaps=tuple(Gap(answers, options) for answers in found))


def _statements(fields: Fields) -> Content:
    """Kprime and its kin: each row is true or false, and the first column means true."""
    true_rows = {
        weight.get("rownumber")
        for weight in fields.element.iterfind("weight[@columnnumber='1']")
        if keys.weight(raw_text(weight.find("value"))) > 0
    }
    answers = [
        Answer(
            fields.rich(row.find("optiontext")),
            100 if row.get("number") in true_rows else 0,
            fields.rich(row.find("feedbacktext")),
        )
        for row in fields.element.iterfind("row")
    ]
    fields.warnings.append("Each statement was judged true or false; the true ones are marked right.")
    return keys.choice_question(answers, False, fields.warnings)


READERS: dict[str, Callable[[Fields], Content]] = {
    kind: reader
    for kinds, reader in {
        "multichoice": _multichoice,
        "oumultiresponse multichoiceset": _multiresponse,
        "truefalse": _truefalse,
        "shortanswer": _shortanswer,
        "regexp pmatch": _pattern,
        "numerical": _numerical,
        "match matching ddmatch": _matching,
        "ordering": _ordering,
        "essay essayautograde": _essay,
        "fileresponse poodllrecording recordrtc": _upload,
        "cloze multianswer": _cloze,
        "gapselect ddwtos": _gapselect,
        "gapfill": _gapfill,
        "kprime mtf": _statements,
    }.items()
    for kind in kinds.split()
}
