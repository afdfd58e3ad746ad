"""What Moodle's importers demand of a file, and how Moodle then marks an answer.

The conditions are those of its XML and GIFT importers and of each question type, from 3.11 to 5.1. Where
releases differ, a file must suit them all. A broken condition fails an assertion.
"""

import html
import re
from dataclasses import dataclass, field
from xml.etree import ElementTree

SHARES = {top / bottom for bottom in (1, 2, 3, 4, 5, 6, 10) for top in range(bottom + 1)} | {
    1 / 7,
    1 / 8,
    1 / 9,
    0.05,
}
NUMBER = r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"  # no plus sign, and no comma in any language
GAP_START = re.compile(r"\{([0-9]*):(NUMERICAL|NM|SHORTANSWER(?:_C)?|SAC?|MWC?|MULTI[A-Z_]+|M[CR][VH]?S?):")
KINDS = "description|multichoice|truefalse|shortanswer|numerical|matching|ordering|cloze|essay"
GAP_KINDS = {"NUMERICAL": "numerical", "SHORTANSWER": "shortanswer", "MULTICHOICE": "multichoice"}


@dataclass
class Question:
    kind: str
    name: str = "gap"
    id: str = ""
    text: str = ""
    answers: list = field(default_factory=list)  # of text, share and tolerance
    pairs: list = field(default_factory=list)
    gaps: list = field(default_factory=list)
    single: bool = True
    shuffles: bool = True
    for_marker: str = ""
    weight: int = 1

    def accepts(self, typed):
        if self.kind == "numerical":
            start = re.match(NUMBER, typed.replace(",", "").lstrip("+"))  # the rest is taken for a unit
            return bool(start) and any(
                abs(float(start[0]) - float(text)) <= float(reach) + 1e-14 for text, _, reach in self.answers
            )
        patterns = (
            ".*".join(re.escape(bit.replace("\\*", "*")) for bit in re.split(r"(?<!\\)\*+", text))
            for text, share, _ in self.answers
            if share == 1
        )
        return any(re.fullmatch(pattern, typed, re.IGNORECASE) for pattern in patterns)


def check(question):
    assert 0 < len(question.name) <= 255
    assert re.sub(r"<(?!\s)[^>]*>?", "", question.name).strip(), "the name is only a tag"
    assert len(question.id) <= 100
    shares = [share for _, share, _ in question.answers]
    assert all(text.strip() for text, _, _ in question.answers), "a blank answer"
    if question.kind != "ordering":
        assert all(any(abs(abs(share) - grade) < 1e-5 for grade in SHARES) for share in shares), shares
    if question.kind in ("multichoice", "truefalse", "ordering"):
        assert len(shares) >= 2
    if question.kind in ("multichoice", "truefalse", "shortanswer", "numerical"):
        positive = [share for share in shares if share > 0]
        assert round(max(positive, default=0) if question.single else sum(positive), 2) == 1
    if question.kind == "numerical":
        for text, _, reach in question.answers:
            assert re.fullmatch(NUMBER, text), text
            assert re.fullmatch(NUMBER, reach), reach
            assert len(reach) <= 255
    if question.kind == "matching":
        assert len(question.pairs) >= 2
        assert any(left for left, _ in question.pairs)
        assert all(0 < len(right.strip()) <= 255 for _, right in question.pairs), question.pairs
    if question.kind == "cloze":
        assert "{#" not in GAP_START.split(question.text)[0], "it looks like a gap's stand-in"
        question.gaps = [check(gap) for gap in read_gaps(question.text)]
        assert 0 < sum(gap.weight for gap in question.gaps) < 100_000
    return question


def read_gaps(text):
    while start := GAP_START.search(text):
        body, text = re.split(r"(?<!\\)\}", text[start.end() :], maxsplit=1)
        assert not re.search(r"&(?:amp;)?(?:~|$)", body), "older releases read on past an ampersand"
        assert not re.search(r"(?<!\\)#", body), "the rest of the answer would be feedback"
        gap = Question(GAP_KINDS[start[2].removesuffix("_S")], weight=int(start[1]))
        gap.shuffles = start[2].endswith("_S")
        for answer in re.split(r"(?<!\\)~", body):
            mark, words = re.fullmatch(r"(=|%-?[0-9]+%)?(.+)", answer, re.DOTALL).groups("")
            words, reach = html.unescape(words).replace("\\}", "}").replace("\\#", "#"), ""
            if gap.kind == "numerical":
                words, _, reach = words.partition(":")
            gap.answers.append((words, 1 if mark == "=" else int(mark.strip("%") or 0) / 100, reach))
        yield gap


def check_category(path):
    assert all(len(name) <= 255 for name in path.replace("//", "_").split("/"))


def import_xml(data):
    questions = []
    for element in ElementTree.fromstring(data):
        if (kind := element.get("type")) == "category":
            check_category(element.findtext("category/text"))
            continue
        assert re.fullmatch(KINDS, kind)
        assert float(element.findtext("defaultgrade", "1")) < 100_000
        question = Question(
            kind,
            element.findtext("name/text").strip(),
            element.findtext("idnumber"),
            element.findtext("questiontext/text"),
            [
                (each.findtext("text"), float(each.get("fraction")) / 100, each.findtext("tolerance"))
                for each in element.iterfind("answer")
            ],
            [
                (each.findtext("text"), each.findtext("answer/text"))
                for each in element.iterfind("subquestion")
            ],
            single=element.findtext("single") != "false",
            shuffles=element.findtext("shuffleanswers") == "true",
            for_marker=element.findtext("graderinfo/text", ""),
        )
        for holder in element.iter():
            shown = re.findall(r'src="@@PLUGINFILE@@/([^"]+)"', holder.findtext("text") or "")
            assert set(shown) == {each.get("name") for each in holder.iterfind("file")}
        questions.append(check(question))
    return questions


SIGNS = "\\:#={}~n"


def hide_escapes(text):
    return re.sub(r"\\([\\:#={}~n])", lambda found: chr(0xF0000 + SIGNS.index(found[1])), text)


def show_escapes(text, has_format=True):
    if has_format:
        text = re.sub(r"^\[(?:html|plain|markdown|moodle)\]", "", text.strip())
    return text.translate({0xF0000 + n: sign for n, sign in enumerate(SIGNS.replace("n", "\n"))}).strip()


def import_gift(data):
    questions = []
    for block in re.split(r"\n\s*\n", data.decode().strip()) if data.strip() else ():
        if block.startswith("$CATEGORY:"):
            assert "\n" not in block
            check_category(block.removeprefix("$CATEGORY:"))
            continue
        comment, rest = re.fullmatch(r"(//[^\n]*\n)?(.*)", block, re.DOTALL).groups("")
        name, rest = re.fullmatch(r"::(.*?)::(.*)", hide_escapes(rest), re.DOTALL).groups()
        text, body = re.fullmatch(r"([^{}]*)(?:\{([^{}]*)\})?", rest).groups()
        number = re.search(r"\[id:((?:\\\]|[^]])+)\]", comment)
        question = Question(
            "description", show_escapes(name, False), number[1].replace("\\]", "]") if number else ""
        )
        question.text = show_escapes(text)
        if body is not None:
            body, _, feedback = body.rpartition("####") if "####" in body else (body, "", "")
            question.for_marker = show_escapes(feedback)
            read_gift_answers(question, body.strip())
        questions.append(check(question))
    return questions


def read_gift_answers(question, body):
    def weigh(answer, usual):
        weight, text = re.fullmatch(r"(?:%(-?[0-9.]+)%)?([^#]*).*", answer.strip(), re.DOTALL).groups()
        return show_escapes(text), float(weight) / 100 if weight else usual, ""

    if not body:
        question.kind = "essay"
    elif body[0] == "#":
        question.kind = "numerical"
        numbers = (each.strip().partition(":") for each in body.split("=")[1:])
        question.answers = [(value, 1, reach) for value, _, reach in numbers]
    elif "~" in body:
        question.kind, question.single = "multichoice", "=" in body
        question.answers = [
            weigh(text, int(sign == "=")) for sign, text in re.findall("([=~])([^=~]*)", body)
        ]
    elif "=" in body and "->" in body:
        question.kind = "matching"
        sides = (each.split("->", 1) for each in body.split("=")[1:])
        question.pairs = [(show_escapes(left), show_escapes(right, False)) for left, right in sides]
    elif body in ("TRUE", "FALSE"):
        question.kind = "truefalse"
        question.answers = [(word, int(word == body), "") for word in ("TRUE", "FALSE")]
    else:
        question.kind = "shortanswer"
        question.answers = [weigh(each, 1) for each in body.split("=")[1:]]
