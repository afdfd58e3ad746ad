"""The signs by which people mark the parts of an exam."""

import re
from typing import NamedTuple

from testbank.formats.common.rating_words import read_difficulty_line
from testbank.formats.documents.blocks import Block

_QUESTION = r"question|problem|exercise|item|task|pregunta|questão|frage|aufgabe|exercice|câu|ques|qn|no\.|q"
_NUMBER = re.compile(
    r"(?:_{2,}+\s*+|\*(?=\(?\d)|(?P<truth>T\s*+/?\s*+F\s++))?"
    rf"(?:(?P<word>{_QUESTION})\.? ?(?:#|no[.:]? ?)?(?P<named>\d{{1,6}}+)(?:\.\d{{1,3}}+)?"
    r"(?:\s?[.:)：](?!\d)|\s[-–—]\s|$|\s(?=\s*+(?-i:[^a-z=+<>\s])))"
    r"|(?P<open>[(#])?(?P<bare>\d{1,6}+)(?P<close>\.?\)|\.-|\.(?![\d.])"
    r"|[、．）]|:(?=\s)| [-–](?= [^\W\d]{2})))",
    re.IGNORECASE,
)
_TICK = r"[*✓✔√]"
LETTER = (
    rf"(?P<tick>{_TICK} ?|\[[xX*]\] ?|\[ ?\] ?)?(?P<open>[(\[（])?(?P<inner>\*)?(?P<letter>[A-Za-z])"
    r"(?P<close>\.?\)|\]|[）．、]|\.(?![a-zA-Z]\.)(?:(?![a-z_])|(?<=[A-Z]\.))|:(?=\s))"
)
_LETTER = re.compile(rf"(?:[-•] +)?{LETTER}")
BOX = re.compile(r"(?:[-*] +)?(?:\[(?P<tick>[xX*✓✔])\]|\[ ?\]|(?P<ticked>[☒☑])|☐)\s+(?=\S)")
_UNIT = r"(?:points?|pts?|marks?)\.?"
_AMOUNT = r"\d{1,4}(?:[.,]\d{1,3})?"
POINTS = re.compile(rf"[(\[] ?({_AMOUNT}) ?{_UNIT} ?[)\]]", re.IGNORECASE)
_EXPLANATION = "explicación|explicação|explication|erklärung|giải thích|пояснение|解析|해설"
FIELD = re.compile(
    r"【?(?P<name>title|points?|pts|marks?|type|topic|category|image|(?:the )?(?:correct|right|model|sample) "
    r"(?:answers?|option|choice)|answers?|ans|key|correct|solution"
    r"|(?:respuesta|resposta|risposta|réponse)(?: (?:correc?ta|corretta|esatta|correcte))?|bonne réponse"
    r"|(?:richtige )?antwort|gabarito|(?:kunci )?jawaban|đáp án(?: đúng)?|(?:правильный )?ответ"
    rf"|(?:正确|参考)?答案|정답|{_EXPLANATION}|explanation/reference"
    r"|explanation|rationale|feedback|hint|reference|source|ref|difficulty|dif|obj|top|msc|bloom(?:'?s)?)"
    r"(?:\(s\):|(?<=correct answers) are:|(?<=correct answer) is(?::|(?= \(?(?-i:[A-H])[.):,]))"
    r"|\s?:-(?=\s)|】[:：]?|(?<=ans)-(?=(?-i:[A-H])$)"
    r"|\s?[:：=]|\s[-–]\s|(?<=ans)\.|(?<=answer) is\b:?(?=.{1,8}$)"
    r"|(?:(?<=answer)|(?<=ans))(?= (?-i:[A-H])$))",
    re.IGNORECASE,
)
TYPE_CODE = re.compile(r"MC|MA|MR|TF|SA|ES|MT|NU|ORD")
RULE = re.compile(r"(?:[_.…] ?){3,}+|\^{3,}+")
BLANK = re.compile(r"_{3}")
KIND_NAMES = (
    r"multiple[- ](?:choice|answers?|response)|true ?(?:/|or|and|-) ?false|short[- ](?:answers?|response)"
    r"|essays?|matching|fill[- ]in(?:[- ]the[- ](?:blank|gap)s?)?"
    r"|(?:free|long)[- ](?:response|answers?)|mcqs?"
)
SECTION = re.compile(
    r"(?i:part|section|chapter|unit|module|week|lesson) "
    r"(?:\d{1,3}|[IVX]{1,5}|[A-H]|(?i:one|two|three|four))"
    rf"(?:$| ?[-–—:.(]| [A-Z])"
    rf"|(?:[IVX]{{1,4}}[.)] +)?(?i:(?:{KIND_NAMES})(?: questions)?)(?:$| ?[-–—:.(])"
)
INSTRUCTIONS = re.compile(r"(?:\w+ )?(?:instructions?|directions?|rules)\b(?: to \w+)?(?: ?[:.]|$)", re.I)
SETTING = re.compile(
    r"(?:quiz (?:title|description)|text title|shuffle answers|show correct answers|one question at a time"
    r"|can.t go back|feedback is solution|solutions sample groups):|(?:pick|points per question): ?\d"
    r"|(?:END_)?GROUP$"
    r"|end of (?:the )?(?:exam|test|quiz|paper|section)\w*\W*$|good luck\W*$",
    re.IGNORECASE,
)


class Number(NamedTuple):
    value: int
    style: str  # "question", ".", ")" and so on
    end: int
    true_or_false: bool

    @property
    def named(self) -> bool:
        return self.style[0].isalpha()


def number_of(line: Block) -> Number | None:
    if line.code or not (found := _NUMBER.match(line.text)):
        return None
    style = (found["word"] or (found["open"] or "") + found["close"]).lower()
    return Number(int(found["named"] or found["bare"]), style, found.end(), bool(found["truth"]))


def letter_of(line: Block) -> re.Match[str] | None:
    found = None if line.code else _LETTER.match(line.text)
    if not found or found[0].lower().endswith("[x]"):  # a ticked box
        return None
    return found if (found["open"] == "[") == (found["close"] == "]") else None


def rank(letter: re.Match[str]) -> int:
    return ord(letter["letter"].lower()) - ord("a")


def is_option(line: Block) -> bool:
    letter = letter_of(line)
    return rank(letter) < 8 if letter else not line.code and bool(BOX.match(line.text))


def field_of(line: Block) -> tuple[str, Block] | None:
    """The name and the value of a line such as "Points: 2"."""
    if line.code:
        return None
    if points := POINTS.fullmatch(line.text):
        return "points", line.cut(*points.span(1))
    if TYPE_CODE.fullmatch(line.text):
        return "type", line
    if read_difficulty_line(line.text):
        return "difficulty", line
    if not (found := FIELD.match(line.text)):
        return None
    name, value = found["name"].lower(), line.cut(found.end())
    if found[0].endswith("=") and (found[0].islower() or not name.startswith("ans")):
        return None  # a program's variable
    if name in ("point", "points", "pts", "mark", "marks"):
        points = re.fullmatch(rf"({_AMOUNT})(?: ?{_UNIT})?", value.text)
        return ("points", value.cut(*points.span(1))) if points else None
    if name in ("title", "type", "image", "hint"):
        return name, value
    if name in ("topic", "category", "top"):
        return "category", value
    if name.startswith(("solution", "explanation", "rationale", "feedback", *_EXPLANATION.split("|"))):
        return "solution", value
    if name.startswith("dif"):
        return "difficulty", line
    if name.startswith(("ref", "source", "obj", "msc", "bloom")):
        return "remark", line
    return "answer", value
