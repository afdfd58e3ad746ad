"""Tells what a column holds from its heading, and what a row holds from its label."""

import re

from testbank.formats.files.cells import normalise_name

_QUESTION = re.compile(
    r"(?:q|qn|qu|question|item|i|no|p|problem|task|ex|exercise|frage|aufgabe|pregunta|vraag|domanda)"
    r"_?(\d{1,4})[a-z]?(?:_.*)?|(\d{1,3})(?:[a-z]|_.*[^\W\d_].*)?"
)
_PART = re.compile(
    r"\D*\d+(?:([a-z])(?![^\W_])|\W*\(([a-z])\)|[\W_]+(?:part\W*)?([a-z])\W*(?:$|out of|max|\d))"
)
_OUT_OF = re.compile(
    r"(?:out of|max\w*\.?:?|/)\s*(\d+(?:[.,]\d+)?)\W*$|(\d+(?:[.,]\d+)?)\s*(?:pts?|points?|marks?)\b", re.I
)
_FORM_OR_VERSION = {"form": "form", "version": "version", "variant": "version", "ver": "version"}
_FILLER_WORDS = {"exam", "test", "paper", "quiz", "key", "sat", "letter", "number", "no", "id", "code"}
# One of these anywhere in a heading is enough.
_PERSONAL = re.compile(
    r"(?:student|user|candidate|person|respondent|sis|net|org_?defined)?_?ids?|\w*names?|e?mail|login|"
    r"students?(?:no|nr|num|number)?|candidate|pupil|learner|examinee|sid|uid|matri[ck]\w*|idnumber|"
    r"nom|prénom|nombre|apellidos?|nome|naam|姓名|学号"
)
# These also turn up in the titles of questions, so a heading must hold nothing else.
_OTHER = re.compile(
    r"\d+|(?:sub)?totals?|sum|score|marks?|points?|pts|grade|percent(?:age)?|pct|result|rank|average|mean|"
    r"final|overall|raw|grand|letter|max|possible|earned|correct|out|of|on|exam|test|first|last|given|family|"
    r"number|no|nr|num|roll|reg|registration|index|row|unnamed|seat|room|section|class|group|cohort|year|age|"
    r"sex|gender|date|time|timestamp|taken|duration|started|completed|submitted|submission|state|status|"
    r"attempt|comments?|notes?|feedback|remarks?|phone|user|subject|person|summe|gesamt|punkte"
)
_SUMMARY = re.compile(
    r"(?:(?:class|overall|group|grand|item|question|column)_)?"
    r"(?:averages?|avg|mean|median|mode|(?:sub)?totals?|sum|count|std?_?dev\w*|sd|standard_deviation|variance|"
    r"maximum|minimum|highest|lowest|p_value|difficulty|facility|(?:percent_)?correct|mittelwert|durchschnitt|"
    r"summe|gesamt|moyenne|promedio|média|out_of|possible|points|answer_key|answers|(?:max|min)(?=_[a-z]))"
    r"(?:_(?:scores?|marks?|points|possible|answers?|rows?|students|\d+))*"
)


def parse_question_number(heading: str) -> int | None:
    """Return 3 for "Q3", "Q. 3 /1.00", "Question 3 (2 pts)" or "3", and None for other headings."""
    found = _QUESTION.fullmatch(normalise_name(heading[:200]))
    return int(found[1] or found[2]) if found else None


def parse_part_letter(heading: str) -> str:
    """Return "b" for a question's heading such as "Q3b", "3 (b)" or "Q3.b", and otherwise ""."""
    found = _PART.match(heading[:200].lower())
    return "".join(found.groups("")) if found else ""


def parse_points(heading: str) -> float | None:
    """Return the points in a heading such as "Q3 (out of 2)", if it gives any."""
    found = _OUT_OF.search(heading[:200])
    return float((found[1] or found[2]).replace(",", ".")) if found else None


def parse_form_or_version(heading: str) -> str:
    """Return "form" or "version" if the heading names that column, and otherwise ""."""
    words = [word for word in normalise_name(heading[:200]).split("_") if word not in _FILLER_WORDS]
    return _FORM_OR_VERSION.get(words[0], "") if len(words) == 1 else ""


def is_ignored(heading: str) -> bool:
    """Whether the heading is over names, ids, totals or the like."""
    if heading in ("%", "#"):
        return True
    if parse_question_number(heading) is not None:
        return False
    words = normalise_name(heading[:200]).split("_")
    return any(map(_PERSONAL.fullmatch, words)) or all(map(_OTHER.fullmatch, words))


def is_heading(cell: str) -> bool:
    """Whether the cell is any heading that is known."""
    if not any(map(str.isalpha, cell)):
        return False
    return parse_question_number(cell) is not None or bool(parse_form_or_version(cell)) or is_ignored(cell)


def is_summary(label: str) -> bool:
    """Whether the label is that of a row that sums up the others, such as "Average"."""
    return bool(_SUMMARY.fullmatch(normalise_name(label[:60])))


def may_be_summary(label: str) -> bool:
    """Whether the label could be either a summary's or a student's name, as "Max" could."""
    return normalise_name(label[:60]) in ("max", "min", "key")
