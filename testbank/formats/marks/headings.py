"""What a heading says about its column, and a label about its row."""

import re

from testbank.formats.files.tables import plain_name

_QUESTION = re.compile(
    r"(?:q|qn|qu|question|item|i|no|p|problem|task|ex|exercise|frage|aufgabe|pregunta|vraag|domanda)"
    r"_?(\d{1,4})[a-z]?(?:_.*)?|(\d{1,3})(?:[a-z]|_.*[^\W\d_].*)?"
)
_OUT_OF = re.compile(
    r"(?:out of|max\w*\.?:?|/)\s*(\d+(?:[.,]\d+)?)\W*$|(\d+(?:[.,]\d+)?)\s*(?:pts?|points?|marks?)\b", re.I
)
_EDITIONS = {"form": "form", "version": "version", "variant": "version", "ver": "version"}
_BESIDE_EDITIONS = {"exam", "test", "paper", "quiz", "key", "sat", "letter", "number", "no", "id", "code"}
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


def question_number(heading: str) -> int | None:
    """3 for "Q3", "Q. 3 /1.00", "Question 3 (2 pts)" or plain "3"."""
    found = _QUESTION.fullmatch(plain_name(heading[:200]))
    return int(found[1] or found[2]) if found else None


def stated_points(heading: str) -> float | None:
    found = _OUT_OF.search(heading[:200])
    return float((found[1] or found[2]).replace(",", ".")) if found else None


def edition_of(heading: str) -> str:
    """Whether it heads the "form", the "version" or neither."""
    words = [word for word in plain_name(heading[:200]).split("_") if word not in _BESIDE_EDITIONS]
    return _EDITIONS.get(words[0], "") if len(words) == 1 else ""


def is_dropped(heading: str) -> bool:
    """Whether it heads names, ids, totals or the like."""
    if heading in ("%", "#"):
        return True
    if question_number(heading) is not None:
        return False
    words = plain_name(heading[:200]).split("_")
    return any(map(_PERSONAL.fullmatch, words)) or all(map(_OTHER.fullmatch, words))


def is_heading(cell: str) -> bool:
    if not any(map(str.isalpha, cell)):
        return False
    return question_number(cell) is not None or bool(edition_of(cell)) or is_dropped(cell)


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.fullmatch(plain_name(label[:60])))


def may_be_summary(label: str) -> bool:
    """These are also people's names."""
    return plain_name(label[:60]) in ("max", "min", "key")
