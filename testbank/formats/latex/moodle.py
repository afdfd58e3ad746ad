"""Reads the quizzes of moodle.sty."""

import re
from dataclasses import replace
from typing import NamedTuple

from testbank.content import Choice, Content, Gap
from testbank.errors import Invalid
from testbank.formats.common import weighted_answers
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.weighted_answers import WeightedAnswer
from testbank.formats.latex.quizzes import Quiz
from testbank.formats.latex.tokens import PAR, Token, TokenStream, read_settings, spell_value, split_at
from testbank.formats.latex.typesetter import Typesetter
from testbank.formats.reading import Doubt
from testbank.question_types import QuestionType

SIGNS = re.compile(
    r"\\(?:usepackage|RequirePackage)(?:\[[^\]]{0,200}\])?\{moodle\}"
    r"|\\begin\{(?:multi|numerical|shortanswer|cloze)\}"
)
_KINDS = ("multi", "truefalse", "numerical", "shortanswer", "essay", "matching", "cloze", "description")
_GAP = re.compile("\ue002(\\d+)\ue003")
Settings = dict[str, list[Token]]


class _Item(NamedTuple):
    tokens: list[Token]
    is_starred: bool
    settings: Settings


class MoodleQuiz:
    """Teaches a typesetter moodle.sty's environments."""

    def __init__(self, quiz: Quiz) -> None:
        self._quiz = quiz
        self._defaults: Settings = {}
        self._gaps: list[tuple[str, Settings, list[Token]]] | None = None  # of the open cloze question
        self._in_question = False
        setter = quiz.setter
        self._begin_list = setter.environments["description"]
        setter.environments |= dict.fromkeys(_KINDS, self._read_question) | {"quiz": self._begin_quiz}
        setter.stream.of_package |= {*_KINDS, "quiz"}
        setter.commands |= dict.fromkeys(("\\setcategory", "\\setsubcategory"), self._set_category)
        setter.commands["\\moodleset"] = lambda *_: self._defaults.update(
            read_settings(setter.stream.read_argument())
        )
        setter.commands["\\moodleregisternewcommands"] = lambda *_: None

    def _begin_quiz(self, setter: Typesetter, _: str) -> None:
        outer = self._defaults
        self._defaults = outer | read_settings(setter.stream.read_option())
        self._set_category(setter, "")
        setter.groups[-1].on_close = lambda: setattr(self, "_defaults", outer)

    def _set_category(self, setter: Typesetter, command: str) -> None:
        names = tuple(filter(None, setter.capture_line(setter.stream.read_argument()).text.split("/")))
        self._quiz.category = self._quiz.category[: "sub" in command] + names
        self._quiz.passage = None

    def _read_question(self, setter: Typesetter, kind: str) -> None:
        stream, quiz = setter.stream, self._quiz
        if kind == "description" and (
            self._in_question or not any(group.name == "quiz" for group in setter.groups)
        ):
            self._begin_list(setter, kind)
            return
        own = read_settings(stream.read_option())
        if self._gaps is not None:
            self._gaps.append((kind, own, setter.take_body(kind)))
            stem = split_at(self._gaps[-1][2], "\\item")[0]
            stream.push([*stem, Token(" "), Token(f"\ue002{len(self._gaps)}\ue003")])
            return
        quiz.settle_loose_text()
        title = setter.capture_line(stream.read_argument()).text.replace("\ufffc", "…")
        self._in_question = True
        if kind == "description":
            setter.page.add(setter.capture(setter.take_body(kind)))
            quiz.settle_loose_text(is_passage=True)
        else:
            quiz.add(title, lambda: self._build(kind, self._defaults | own, setter.take_body(kind)))
        self._in_question = False

    def _build(self, kind: str, settings: Settings, body: list[Token]) -> tuple[Content, float | None]:
        quiz = self._quiz
        if kind == "cloze":
            content = self._build_cloze(body, settings)
        else:
            stem, items = _split_items(body)
            text = quiz.convert_tokens(stem)
            content = replace(self._build_key(kind, settings, items), text=text)
        solution = join_paragraphs(quiz.convert_tokens(settings.get("feedback", [])), content.solution)
        points = spell_value(settings.get("points") or settings.get("default grade"))
        is_number = weighted_answers.NUMBER.fullmatch(points) and kind != "cloze"
        return replace(content, solution=solution), float(points.replace(",", ".")) if is_number else None

    def _build_key(self, kind: str, settings: Settings, items: list[_Item]) -> Content:
        quiz = self._quiz
        if kind == "essay":
            notes = (quiz.convert_tokens(item.tokens) for item in items)
            return Content("", QuestionType.ESSAY, solution=join_paragraphs(*notes))
        if kind == "matching":
            sides = ([*split_at(item.tokens, "\\answer"), []] for item in items)
            pairs = (
                Choice(quiz.convert_tokens(left), match=quiz.convert_tokens(right))
                for left, right, *_ in sides
            )
            return Content("", QuestionType.MATCHING, tuple(pairs))
        if kind == "truefalse":
            right = [truth for truth, item in zip(("True", "False"), items, strict=False) if item.is_starred]
            quiz.warnings += [weighted_answers.NO_KEY] * (len(right) != 1)
            remarks = (quiz.convert_tokens(item.settings.get("feedback") or item.tokens) for item in items)
            remarks = (remark for remark in remarks if remark.lower() not in ("true", "false"))
            answer = right[0] if len(right) == 1 else ""
            return Content("", QuestionType.TRUE_FALSE, answer=answer, solution=join_paragraphs(*remarks))
        answers = [self._read_answer(kind, settings, item) for item in items]
        if kind != "multi":
            written = QuestionType.NUMERICAL if kind == "numerical" else QuestionType.SHORT_ANSWER
            return weighted_answers.build_written_question(written, answers, quiz.warnings)
        is_multiple = (
            _is_on(settings, "multiple") or _is_on(settings, "allornothing") or _is_off(settings, "single")
        )
        content = weighted_answers.build_choice_question(answers, not is_multiple, quiz.warnings)
        return replace(content, shuffle=False if _is_off(settings, "shuffle") else None)

    def _read_answer(self, kind: str, settings: Settings, item: _Item) -> WeightedAnswer:
        quiz = self._quiz
        weight = 100.0 * (item.is_starred or kind != "multi")
        if "fraction" in item.settings:
            weight = weighted_answers.parse_weight(spell_value(item.settings["fraction"]))
        tolerance = ""
        if kind == "numerical":
            number = quiz.setter.stream.expand_text(
                [token for token in item.tokens if token.text not in (PAR, "$")]
            )
            margin = spell_value(item.settings.get("tolerance") or settings.get("tolerance"))
            text, tolerance = weighted_answers.parse_numerical(number, margin)
        else:
            text = quiz.convert_tokens(item.tokens)
            text = "" if kind == "shortanswer" and text in ("*", "\\*") else text
        return WeightedAnswer(text, weight, quiz.convert_tokens(item.settings.get("feedback", [])), tolerance)

    def _build_cloze(self, body: list[Token], defaults: Settings) -> Content:
        found: list[tuple[str, Settings, list[Token]]] = []
        self._gaps = found
        blocks = self._quiz.setter.capture(body)
        self._gaps = None
        text, remarks = _GAP.sub(r"[[\1]]", self._quiz.convert(blocks)), []
        gaps: list[Gap] = []
        for kind, settings, tokens in found:
            key = self._build_key(kind, defaults | settings, _split_items(tokens)[1])
            right = [choice.text for choice in key.choices if choice.correct] or [
                key.answer,
                *key.alternatives,
            ]
            if not right[0]:
                raise Invalid(f"Gap {len(gaps) + 1}: None of its answers earns full marks.")
            if key.type is QuestionType.MULTIPLE_ANSWER and len(right) > 1:
                self._quiz.warnings.append(
                    Doubt("A gap has several right options. Say in the text if all are needed.")
                )
            gaps.append(Gap(tuple(right), tuple(choice.text for choice in key.choices), key.tolerance))
            remarks += [
                key.solution,
                *(f"For “{each.text}”: {each.feedback}" for each in key.choices if each.feedback),
            ]
        return Content(text, QuestionType.CLOZE, gaps=tuple(gaps), solution=join_paragraphs(*remarks))


def _split_items(body: list[Token]) -> tuple[list[Token], list[_Item]]:
    stem, *rest = split_at(body, "\\item")
    items = []
    for tokens in rest:
        source = TokenStream(tokens)
        settings = read_settings(source.read_option())
        is_alone = all(token.text in ("*", " ", PAR) for token in source.waiting) and "fraction" in settings
        is_starred = not is_alone and source.take("*")
        settings |= read_settings(source.read_option()) if is_starred and source.peek() == "[" else {}
        items.append(_Item(source.waiting[::-1], is_starred, settings))
    return stem, items


def _is_on(settings: Settings, key: str) -> bool:
    return key in settings and not _is_off(settings, key)


def _is_off(settings: Settings, key: str) -> bool:
    return spell_value(settings.get(key)) == "false"
