"""Reads the questions of Auto Multiple Choice, under its English and French names."""

import re
from dataclasses import replace

from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.formats.common import weighted_answers
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.documents.blocks import Block, Role
from testbank.formats.latex.quizzes import Quiz
from testbank.formats.latex.tokens import Token, brace, read_settings, spell, spell_value
from testbank.formats.latex.typesetter import Typesetter
from testbank.formats.reading import Doubt
from testbank.question_types import QuestionType

SIGNS = re.compile(
    r"automultiplechoice|\\(?:wrongchoice|mauvaise|AMCOpen|AMCnumericChoices)\b|\\begin\{(?:questionmult|reponses)"
)
_QUESTIONS = ("question", "questionmult", "questionmultx", "questionouverte")
_CHOICES = ("choices", "choiceshoriz", "choicescustom", "reponses", "reponseshoriz", "reponsesperso")


class AutoMultipleChoice:
    """Teaches a typesetter AMC's commands. A group of questions becomes a category."""

    def __init__(self, quiz: Quiz, adds_none: bool) -> None:
        self._quiz = quiz
        self._adds_none = adds_none  # the completemulti option
        self._stated: Content | None = None  # what \AMCOpen or \AMCnumericChoices says of the question
        self._keeps_order = False
        self._points: float | None = None
        self._in_element = False
        setter = quiz.setter
        setter.environments |= dict.fromkeys(_QUESTIONS, self._read_question)
        setter.environments |= dict.fromkeys(_CHOICES, self._begin_choices)
        setter.stream.of_package |= {*_QUESTIONS, *_CHOICES}
        self._start_choice = setter.commands["\\correctchoice"]
        setter.commands |= {
            **dict.fromkeys(("\\correctchoice", "\\wrongchoice", "\\bonne", "\\mauvaise"), self._read_choice),
            "\\element": self._read_element,
            "\\AMCOpen": self._read_open,
            "\\AMCnumericChoices": self._read_number,
            "\\explain": setter.commands["\\0solution"],
            "\\scoring": self._read_scoring,
            "\\bareme": self._read_scoring,
            **dict.fromkeys(("\\lastchoices", "\\alafin", "\\QuestionIndicative"), lambda *_: None),
        }

    def _read_element(self, setter: Typesetter, _: str) -> None:
        quiz = self._quiz
        quiz.settle_loose_text()
        name = setter.stream.read_name()
        quiz.category, quiz.passage, self._in_element = (name,), None, True
        tokens = setter.stream.read_argument()
        outer, setter.stream.waiting = setter.stream.waiting, []
        groups, setter.groups = setter.groups, []
        setter.stream.push(tokens)
        before = len(quiz.reading.entries) + len(quiz.reading.skipped)
        setter.run()
        setter.stream.waiting, setter.groups = outer, groups
        if len(quiz.reading.entries) + len(quiz.reading.skipped) == before:
            quiz.skip_if_computed(name)
        quiz.settle_loose_text()
        quiz.category, quiz.passage, self._in_element = (), None, False

    def _read_question(self, setter: Typesetter, name: str) -> None:
        quiz = self._quiz
        setter.page.end_block()
        follows_one = bool(quiz.reading.entries) and sum(len(block.text) for block in setter.page.blocks) > 60
        quiz.settle_loose_text(self._in_element or follows_one, is_sure=self._in_element)
        setter.stream.skip("o")
        title = setter.stream.expand_text(setter.stream.read_argument())
        quiz.add(title, lambda: self._build(setter.take_body(name), name != "question"))

    def _build(self, body: list[Token], is_multiple: bool) -> tuple[Content, float | None]:
        quiz = self._quiz
        self._stated, self._keeps_order, self._points = None, False, None
        sections: list[list[Block]] = []
        for block in quiz.setter.capture([Token("\\question"), Token("{"), Token("}"), *body]):
            sections += [[]] * bool(block.role or not sections)
            sections[-1].append(block)
        texts = [(section[0].role, quiz.convert(section)) for section in sections]
        stem = join_paragraphs(*(text for role, text in texts if role in (Role.QUESTION, Role.PART, None)))
        solution = join_paragraphs(*(text for role, text in texts if role in (Role.SOLUTION, Role.ANSWER)))
        choices = [
            Choice(text, role is Role.RIGHT_CHOICE)
            for role, text in texts
            if role in (Role.CHOICE, Role.RIGHT_CHOICE)
        ]
        if self._stated or not choices:
            return replace(
                self._stated or Content("", QuestionType.ESSAY), text=stem, solution=solution
            ), self._points
        if not all(choice.text for choice in choices):
            raise Invalid("Its choices are boxes with no text, as for marking by hand.")
        right = sum(choice.correct for choice in choices)
        if is_multiple and self._adds_none and not right:
            choices.append(Choice("None of these answers is correct.", True, fixed=True))
        elif not right:
            quiz.warnings.append(weighted_answers.NO_KEY)
        kind = QuestionType.MULTIPLE_ANSWER if is_multiple or right > 1 else QuestionType.MULTIPLE_CHOICE
        shuffle = False if self._keeps_order else None
        return Content(stem, kind, tuple(choices), solution=solution, shuffle=shuffle), self._points

    def _read_choice(self, setter: Typesetter, command: str) -> None:
        """Begin a choice. What is printed in its box is its text only if it has no other."""
        self._start_choice(setter, command)
        if (label := setter.stream.read_option()) is not None:
            text = setter.stream.read_argument()
            setter.stream.push(brace(text if spell(text).strip() else label))

    def _begin_choices(self, setter: Typesetter, _: str) -> None:
        self._keeps_order |= spell_value(setter.stream.read_option()) == "o"
        setter.groups[-1].on_close = setter.page.mark_tail

    def _read_scoring(self, setter: Typesetter, _: str) -> None:
        settings = read_settings(setter.stream.read_argument())
        text = spell_value(settings.get("MAX") or settings.get("haut") or settings.get("b"))
        is_of_choice = any(group.name in _CHOICES for group in setter.groups)
        if re.fullmatch(r"\d{1,3}(?:\.\d+)?", text) and not is_of_choice:
            self._points = float(text)

    def _read_open(self, setter: Typesetter, _: str) -> None:
        answer = read_settings(setter.stream.read_argument()).get("answer", [])
        marks = re.findall(
            r"\\(?:scoring|bareme)\{(?:b=)?(\d{1,3}(?:\.\d+)?)\}", spell(setter.stream.read_argument())
        )
        self._points = max(map(float, marks), default=self._points)
        self._stated = Content("", QuestionType.ESSAY, answer=self._quiz.convert_tokens(answer))

    def _read_number(self, setter: Typesetter, _: str) -> None:
        answer = setter.stream.expand_text(setter.stream.read_argument())
        settings = {
            key: spell_value(value) for key, value in read_settings(setter.stream.read_argument()).items()
        }
        if not weighted_answers.NUMBER.fullmatch(answer):
            self._quiz.warnings.append(Doubt("LaTeX computes the answer, and is not run here. Add the key."))
            answer = ""
        steps, decimals = settings.get("exact", ""), settings.get("decimals", "0")
        has_margin = re.fullmatch(r"[1-9]\d{0,5} \d", f"{steps} {decimals}") and "exponent" not in settings
        tolerance = f"{int(steps) / 10 ** int(decimals):.{decimals}f}" if has_margin and answer else ""
        self._stated = Content("", QuestionType.NUMERICAL, answer=answer, tolerance=tolerance)
