"""Turns each of Moodle's question types into one of ours."""

import re
from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

from testbank.content import GAP_MARK, Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.common import weighted_answers
from testbank.formats.common.embedded_answers import read_cloze
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.weighted_answers import WeightedAnswer
from testbank.formats.moodle_xml.fields import QuestionFields, read_raw_text, read_weight
from testbank.question_types import QuestionType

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
NO = ("0", "false", "no")


def read_content(fields: QuestionFields, kind: str) -> Content:
    """Return the question in these fields.

    `kind` is Moodle's name for its type. One that cannot be printed raises `Invalid`.
    """
    if kind in REASONS:
        raise Invalid(f"A Moodle “{kind}” question {REASONS[kind]}, so it cannot be printed.")
    if kind not in READERS:
        raise Invalid(f"The Moodle question type “{kind}” is not one that can be read.")
    content = READERS[kind](fields)
    text = join_paragraphs(content.text or fields.read_stem(), fields.read_old_image())
    solution = [fields.read_markdown(fields.element.find("generalfeedback")), content.solution]
    for tag, heading in EXTRA_FEEDBACK.items():
        for field in fields.element.iterfind(tag):
            if (feedback := fields.read_markdown(field)) and not STOCK_FEEDBACK.fullmatch(feedback):
                solution.append(f"{heading}: {feedback}")
    if content.type.picks_choices and fields.read_setting("shuffleanswers").lower() in NO:
        content = replace(content, shuffle=False)
    return replace(content, text=text, solution=join_paragraphs(*solution))


def _read_multichoice(fields: QuestionFields) -> Content:
    answers = fields.read_answers(fields.read_markdown)
    if setting := fields.read_setting("single").lower():
        single = setting in YES
    else:
        weights = [answer.weight for answer in answers if answer.weight > 0]
        single = len(weights) < 2 or max(weights) >= weighted_answers.FULL_MARKS
    return weighted_answers.build_choice_question(answers, single, fields.warnings)


def _read_multiresponse(fields: QuestionFields) -> Content:
    return weighted_answers.build_choice_question(
        fields.read_answers(fields.read_markdown), False, fields.warnings
    )


def _read_truefalse(fields: QuestionFields) -> Content:
    answers = fields.read_answers(
        lambda answer: fields.converter.from_html_or_plain(read_raw_text(answer)).title()
    )
    if not all(answer.text in ("True", "False") for answer in answers):
        # Old exports use the author's language, with true first.
        answers = [replace(a, text=text) for a, text in zip(answers, ("True", "False"), strict=False)]
    right = weighted_answers.pick_best(answers)
    if len(right) != 1:
        fields.warnings.append("The file does not mark just one of true and false as right.")
    key = right[0].text if len(right) == 1 else ""
    return Content(
        "", QuestionType.TRUE_FALSE, answer=key, solution=weighted_answers.describe_feedback(answers)
    )


def _read_shortanswer(fields: QuestionFields) -> Content:
    def typed(answer: Element) -> str:
        text = weighted_answers.strip_wildcards(read_raw_text(answer), fields.warnings)
        wrapped = answer.get("format") == "html" and text.startswith("<p")
        return fields.converter.from_html(text) if wrapped else fields.converter.from_plain(text)

    return weighted_answers.build_written_question(
        QuestionType.SHORT_ANSWER, fields.read_answers(typed), fields.warnings
    )


def _read_pattern(fields: QuestionFields) -> Content:
    fields.warnings.append("The answer is a pattern for Moodle to match. Write it out for the key.")
    return _read_shortanswer(fields)


def _read_numerical(fields: QuestionFields) -> Content:
    answers = []
    for element, answer in zip(
        fields.element.iterfind("answer"), fields.read_answers(read_raw_text), strict=True
    ):
        text, tolerance = weighted_answers.parse_numerical(
            answer.text, read_raw_text(element.find("tolerance"))
        )
        answers.append(replace(answer, text=text, tolerance=tolerance))
    content = weighted_answers.build_written_question(QuestionType.NUMERICAL, answers, fields.warnings)
    units = []
    for unit in fields.element.iterfind("units/unit"):
        if name := fields.converter.from_plain(read_raw_text(unit.find("unit_name"))):
            factor = weighted_answers.parse_decimal(
                read_raw_text(unit.find("multiplier")) or "1", "unit's multiplier"
            )
            units.append(name if factor == 1 else f"{name} (the answer times {factor.normalize():f})")
    unit_line = f"Unit: {', or '.join(units)}." if units else ""
    return replace(content, solution=join_paragraphs(unit_line, content.solution))


def _read_matching(fields: QuestionFields) -> Content:
    pairs = []
    for item in fields.element.iterfind("subquestion"):
        answer = item.find("answer")
        rich = fields.element.get("type") == "ddmatch"
        match = (
            fields.read_markdown(answer)
            if rich
            else fields.converter.from_html_or_plain(read_raw_text(answer))
        )
        if (text := fields.read_markdown(item)) or match:
            pairs.append(Choice(text, match=match))
    return Content("", QuestionType.MATCHING, tuple(pairs))


def _read_ordering(fields: QuestionFields) -> Content:
    items = fields.read_answers(fields.read_markdown)
    if len({item.weight for item in items}) == len(items):  # the weight is the item's place
        items.sort(key=lambda item: item.weight)
    return Content(
        "", QuestionType.ORDERING, tuple(Choice(i.text, feedback=i.feedback) for i in items if i.text)
    )


def _read_essay(fields: QuestionFields) -> Content:
    if (
        fields.read_setting("responseformat") == "noinline"
        or fields.read_setting("attachmentsrequired") > "0"
    ):
        fields.warnings.append("In Moodle, students uploaded a file for this question.")
    text = join_paragraphs(fields.read_stem(), fields.read_markdown(fields.element.find("responsetemplate")))
    return Content(text, QuestionType.ESSAY, answer=fields.read_markdown(fields.element.find("graderinfo")))


def _read_upload(fields: QuestionFields) -> Content:
    fields.warnings.append("In Moodle, students uploaded a file or a recording for this question.")
    return _read_essay(fields)


def _read_embedded_answers(fields: QuestionFields) -> Content:
    stem = fields.element.find("questiontext")
    content, fields.gap_marks = read_cloze(
        read_raw_text(stem), fields.choose_conversion(stem), fields.converter
    )
    return content


def _read_gapselect(fields: QuestionFields) -> Content:
    """Read gaps in which [[n]] names the right option. Each offers every option of that one's group."""
    options = [
        (fields.converter.from_html_or_plain(read_raw_text(option)), read_raw_text(option.find("group")))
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

    return Content(GAP_MARK.sub(renumber, fields.read_stem()), QuestionType.CLOZE, gaps=tuple(gaps))


def _read_gapfill(fields: QuestionFields) -> Content:
    """Read gaps whose answers stand in the text, between brackets of the author's choosing."""
    brackets = fields.read_setting("delimitchars")
    left, right = map(re.escape, brackets if len(brackets) == 2 else "[]")
    stem = fields.element.find("questiontext")
    found: list[tuple[str, ...]] = []

    def mark(gap: re.Match[str]) -> str:
        found.append(tuple(map(fields.converter.from_html_or_plain, gap[1].split("|"))))
        return f"[[{len(found)}]]"

    text = fields.choose_conversion(stem)(
        re.sub(f"{left}([^{left}{right}]+){right}", mark, read_raw_text(stem))
    )
    spare = [
        fields.converter.from_html_or_plain(read_raw_text(a))
        for a in fields.element.iterfind("answer")
        if not read_weight(a)
    ]
    offered = sorted({*spare, *(answers[0] for answers in found)})
    typed = fields.read_setting("answerdisplay") == "gapfill" or len(offered) < 2  # one option gives it away
    options = () if typed else tuple(offered)
    return Content(text, QuestionType.CLOZE, gaps=tuple(Gap(answers, options) for answers in found))


def _read_statements(fields: QuestionFields) -> Content:
    """Read Kprime and its kin, in which each row is true or false and the first column means true."""
    true_rows = {
        weight.get("rownumber")
        for weight in fields.element.iterfind("weight[@columnnumber='1']")
        if weighted_answers.parse_weight(read_raw_text(weight.find("value"))) > 0
    }
    answers = [
        WeightedAnswer(
            fields.read_markdown(row.find("optiontext")),
            100 if row.get("number") in true_rows else 0,
            fields.read_markdown(row.find("feedbacktext")),
        )
        for row in fields.element.iterfind("row")
    ]
    fields.warnings.append("Each statement was judged true or false; the true ones are marked right.")
    return weighted_answers.build_choice_question(answers, False, fields.warnings)


READERS: dict[str, Callable[[QuestionFields], Content]] = {
    kind: reader
    for kinds, reader in {
        "multichoice": _read_multichoice,
        "oumultiresponse multichoiceset": _read_multiresponse,
        "truefalse": _read_truefalse,
        "shortanswer": _read_shortanswer,
        "regexp pmatch": _read_pattern,
        "numerical": _read_numerical,
        "match matching ddmatch": _read_matching,
        "ordering": _read_ordering,
        "essay essayautograde": _read_essay,
        "fileresponse poodllrecording recordrtc": _read_upload,
        "cloze multianswer": _read_embedded_answers,
        "gapselect ddwtos": _read_gapselect,
        "gapfill": _read_gapfill,
        "kprime mtf": _read_statements,
    }.items()
    for kind in kinds.split()
}
