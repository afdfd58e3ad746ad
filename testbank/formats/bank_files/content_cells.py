"""Reads the text, type, choices, answer, solution and shuffle cells of a bank file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import cast

from testbank.content import GAP_MARK, MAX_CHARACTERS, Choice, Content, Gap, Part
from testbank.errors import Invalid
from testbank.formats.files.cells import normalise_name, quote_text
from testbank.question_types import QuestionType, for_every_type

_TYPE_NAMES: dict[str, QuestionType] = {
    **{
        normalise_name(name).replace("_", ""): each
        for each in QuestionType
        for name in (each.value, each.label)
    },
    **dict.fromkeys(("mc", "mcq", "multichoice", "singlechoice"), QuestionType.MULTIPLE_CHOICE),
    **dict.fromkeys(
        ("ma", "multipleanswers", "multipleresponse", "multipleselect"), QuestionType.MULTIPLE_ANSWER
    ),
    **dict.fromkeys(("fillintheblank", "fillintheblanks", "fillinthegap"), QuestionType.CLOZE),
    "tf": QuestionType.TRUE_FALSE,
    "numeric": QuestionType.NUMERICAL,
}
# Spreadsheets write TRUE and FALSE in their own language.
_TRUE = (
    "true t yes y 1 right correct ✓ ✔ √ wahr vrai verdadero verdadeiro vero waar sant prawda истина 对 正确"
)
_FALSE = "false f no n 0 wrong incorrect ✗ ✘ × falsch faux falso onwaar falskt fałsz ложь 错 错误"
_TRUTH = dict.fromkeys(_TRUE.split(), "True") | dict.fromkeys(_FALSE.split(), "False")

# Code, maths and escapes, in which a separator is only text. As in pandoc, "$5 and $6" is not maths.
_VERBATIM = (
    r"``.+?``|`[^`\n]+`|\$\$.+?\$\$|\$(?!\s)(?:\\.|[^$\\\n])++(?<!\s)\$(?!\d)"
    r"|\\\((?:(?!\\\().)+?\\\)|\\\[(?:(?!\\\[).)+?\\\]|\\[$`;]"
)
_SEMICOLON = ";"
_ARROW = "-{1,2}>"
_SPACED_ARROW = r"(?<!\S)-{1,2}>(?!\S)"
_PLUS_MINUS = r"±|\+/-"
_BLANK = r"(?:\\?_){3,}"
_LETTER = re.compile(r"\(?([A-Za-z])[.)]?")
_FIGURE = r"[-+−]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:[eE][-+]?\d+)?"
_NUMERICAL = re.compile(rf"{_FIGURE}(?:\s*(?:{_PLUS_MINUS})\s*{_FIGURE}\s*%?)?")


def read_content(
    text: str, type_name: str, choices: str, answer: str, solution: str, parts: tuple[Part, ...] = ()
) -> tuple[Content, tuple[str, ...]]:
    """Return the question in these cells, and warnings about it.

    An empty `type_name` is inferred. `Invalid` is keyed by the column at fault.
    """
    if len(text) + len(choices) + len(answer) > 2 * MAX_CHARACTERS:
        # Too long however it is read, and slow to take apart.
        raise Invalid(Content(text, answer=choices + answer, solution=solution).problems())
    lines = _split_lines(choices)
    if type_name:
        # An unknown name is passed on, for `Content.problems` to report.
        key = normalise_name(type_name).replace("_", "")
        question_type = _TYPE_NAMES.get(key, cast(QuestionType, type_name))
    else:
        question_type = _infer_type(text, lines, answer)
    content = Content(text, question_type, tuple(map(Choice, lines)), answer, solution, parts=parts)
    warnings: list[str] = []
    if reader := _READERS.get(question_type):
        content = reader(content, warnings)
    if problems := content.problems():
        raise Invalid(problems)
    return content, tuple(warnings)


def read_shuffle(cell: str) -> tuple[bool | None, tuple[str, ...]]:
    """Return the shuffle switch in a cell, and any warning.

    Only "always" overrules the choices' wording. Other tools write "yes" on every question by default.
    """
    word = cell.casefold()
    if word == "always":
        return True, ()
    if word == "never" or _parse_truth(word) == "False":
        return False, ()
    if word in ("", "auto") or _parse_truth(word):
        return None, ()
    return None, (f"Under “shuffle”, {quote_text(cell)} was not read. Write never or always, or nothing.",)


def _infer_type(text: str, choices: list[str], answer: str) -> QuestionType:
    if sorted(choice.casefold() for choice in choices) == ["false", "true"]:
        return QuestionType.TRUE_FALSE
    if choices:
        picked = _find_named_choices(choices, answer)
        if not picked and all(_find_separators(_ARROW, choice) for choice in choices):
            return QuestionType.MATCHING
        return QuestionType.MULTIPLE_ANSWER if len(set(picked)) > 1 else QuestionType.MULTIPLE_CHOICE
    if _find_separators(r"\[\[1\]\]", text):
        return QuestionType.CLOZE
    if answer.casefold() in ("true", "false"):
        return QuestionType.TRUE_FALSE
    return QuestionType.NUMERICAL if _NUMERICAL.fullmatch(answer) else QuestionType.SHORT_ANSWER


def _read_choice_key(content: Content, warnings: list[str]) -> Content:
    texts = [choice.text for choice in content.choices]
    if len(texts) == 1:
        raise Invalid({"choices": "There is only one choice. Put each on a line of its own in the cell."})
    if not texts or not content.answer:
        return content
    picked = _find_named_choices(texts, content.answer)
    if not picked:
        hint = "Give the exact text of the right choice, or its letter."
        raise Invalid({"answer": f"{quote_text(content.answer)} matches no choice. {hint}"})
    if any(texts.count(texts[place]) > 1 for place in picked):
        warnings.append("The right choice is listed more than once, and only one is marked right.")
    choices = tuple(Choice(text, correct=place in picked) for place, text in enumerate(texts))
    return replace(content, choices=choices, answer="")


def _find_named_choices(choices: list[str], answer: str) -> list[int]:
    """Return the places of the choices that the answer names, or none unless all of it is understood."""
    lines = _split_lines(answer)
    listed = [part for line in lines for part in ([line] if line in choices else _split_list(line))]
    for parts in (lines, listed):
        if all(part in choices for part in parts):
            return [choices.index(part) for part in parts]
    # A spreadsheet turns a cell that says True into TRUE.
    if answer in ("TRUE", "FALSE"):
        return [place for place, choice in enumerate(choices) if choice.upper() == answer]
    letters = [_LETTER.fullmatch(part) for part in re.split(r"[\s;,]+", answer) if part]
    places = [ord(letter[1].upper()) - ord("A") for letter in letters if letter]
    return places if len(places) == len(letters) and all(place < len(choices) for place in places) else []


def _read_true_false(content: Content, warnings: list[str]) -> Content:
    texts = [choice.text for choice in content.choices]
    answer = content.answer
    if _are_true_and_false(texts):
        content = replace(content, choices=())
        if len(picked := _find_named_choices(texts, answer)) == 1:
            answer = texts[picked[0]]
    return replace(content, answer=_parse_truth(answer) or answer)


def _parse_truth(word: str) -> str:
    return _TRUTH.get(word.casefold().removesuffix(".0").rstrip("."), "")


def _are_true_and_false(choices: list[str]) -> bool:
    return sorted(map(_parse_truth, choices)) == ["False", "True"]


def _read_numerical(content: Content, warnings: list[str]) -> Content:
    # A leading sign, as in ±2, is part of the answer.
    signs = [sign for sign in _find_separators(_PLUS_MINUS, content.answer) if sign.start()]
    if not signs:
        return content
    answer, tolerance = _cut(content.answer, signs[-1:])
    if answer.endswith("="):
        return content
    if not tolerance:
        raise Invalid({"answer": f"{quote_text(content.answer)} has no tolerance after its ± sign."})
    return replace(content, answer=answer, tolerance=tolerance)


def _read_matching(content: Content, warnings: list[str]) -> Content:
    pairs = []
    for line in (choice.text for choice in content.choices):
        arrows = (
            _find_separators(_SPACED_ARROW, line)
            or _find_separators(_ARROW, line)
            or _find_separators("→", line)
        )
        if not arrows:
            raise Invalid({"choices": f"{quote_text(line)} is not a pair. Write it as: left -> right"})
        if len(arrows) > 1:
            hint = "Put those that are part of the text in `code` or $maths$."
            raise Invalid({"choices": f"{quote_text(line)} has several arrows. {hint}"})
        left, right = _cut(line, arrows)
        pairs.append(Choice(left, match=right))
    return _move_answer_to_solution(replace(content, choices=tuple(pairs)), warnings)


def _read_ordering(content: Content, warnings: list[str]) -> Content:
    texts = [choice.text for choice in content.choices]
    order = _find_named_choices(texts, content.answer)
    if sorted(order) != list(range(len(texts))) or not order:
        return _move_answer_to_solution(content, warnings)
    if order != sorted(order):
        warnings.append("The choices were put in the order that the answer gives.")
    return replace(content, choices=tuple(content.choices[place] for place in order), answer="")


def _move_answer_to_solution(content: Content, warnings: list[str]) -> Content:
    if not content.answer:
        return content
    warnings.append("The key was taken from the choices as listed. The answer was moved to the solution.")
    return replace(content, answer="", solution=f"{content.answer}\n\n{content.solution}".rstrip())


def _read_cloze(content: Content, warnings: list[str]) -> Content:
    text = content.text
    if not GAP_MARK.search(text):
        # Underscores in code or maths are gaps only when there are none in the prose.
        first, *rest = _cut(
            text, _find_separators(_BLANK, text) or list(re.finditer(_BLANK, text)), trim=False
        )
        text = first + "".join(f"[[{number}]]{piece}" for number, piece in enumerate(rest, 1))
    count = max(map(int, GAP_MARK.findall(text)), default=0)
    if not count:
        return content
    if not content.answer:
        return replace(content, text=text, gaps=(Gap(),) * count)
    answers = _split_lines(content.answer)
    if len(answers) == 1 and count > 1:
        answers = _split_list(content.answer)
    if len(answers) != count:
        counts = f"Gaps in the text: {count}. Answers: {len(answers)}."
        raise Invalid({"answer": f"Give one answer for each gap, each on its own line. {counts}"})
    return replace(content, text=text, answer="", gaps=tuple(Gap((answer,)) for answer in answers))


def _split_lines(cell: str) -> list[str]:
    return [line.strip() for line in cell.split("\n") if line.strip()]


def _split_list(line: str) -> list[str]:
    return [part for part in _cut(line, _find_separators(_SEMICOLON, line)) if part]


def _find_separators(separator: str, text: str) -> list[re.Match[str]]:
    """Return where the separator stands outside code and maths."""
    return [match for match in re.finditer(f"({separator})|{_VERBATIM}", text, re.DOTALL) if match[1]]


def _cut(text: str, separators: list[re.Match[str]], trim: bool = True) -> list[str]:
    starts = [0, *(separator.end() for separator in separators)]
    ends = [*(separator.start() for separator in separators), len(text)]
    pieces = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    return [piece.strip() for piece in pieces] if trim else pieces


# None: the answer cell is the key as it stands.
_READERS: Mapping[QuestionType, Callable[[Content, list[str]], Content] | None] = for_every_type(
    {
        QuestionType.MULTIPLE_CHOICE: _read_choice_key,
        QuestionType.MULTIPLE_ANSWER: _read_choice_key,
        QuestionType.TRUE_FALSE: _read_true_false,
        QuestionType.NUMERICAL: _read_numerical,
        QuestionType.MATCHING: _read_matching,
        QuestionType.ORDERING: _read_ordering,
        QuestionType.CLOZE: _read_cloze,
        QuestionType.SHORT_ANSWER: None,
        QuestionType.ESSAY: None,
    }
)
