"""Makes a question of an R/exams exercise, by its meta-information."""

import re
from collections.abc import Callable
from dataclasses import replace

from testbank.content import Choice, Content, Entry, Gap, Labels, Part
from testbank.errors import Invalid
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.weighted_answers import NUMBER, parse_numerical
from testbank.formats.files.limits import MB, OverLimit
from testbank.formats.files.source import Source
from testbank.formats.latex.project import Project
from testbank.formats.latex.quizzes import Quiz
from testbank.formats.latex.reader import build_typesetter
from testbank.formats.latex.tokens import tokenise
from testbank.formats.reading import Doubt, Reading
from testbank.formats.rexams.exercise import LATEX_TYPE, MARKDOWN_TYPE, Exercise, parse_latex, parse_markdown
from testbank.question_types import QuestionType

MAX_EXERCISE_MB = 1
_PICKED = ("schoice", "mchoice")
_PICTURE_SIZE = re.compile(r"(!\[[^\[\]]*+\]\([^()]*+\))\{[^{}]*+\}")
_LATEX_PICTURE = re.compile(r"\\includegraphics(?:\[[^\[\]]*+\])?\{([^{}]++)\}")
_VERDICT = re.compile(r"(?:true|false|(?:in)?correct|wrong|right)[.!]?", re.IGNORECASE)
_GAP = "RexamsGap{}Here"  # passes unchanged through Markdown and LaTeX


def recognise(source: Source) -> float:
    """Return 1 if the file has R/exams's meta-information, and otherwise 0."""
    if b"extype" not in source.data or not source.is_plain_text:
        return 0
    return 1 if MARKDOWN_TYPE.search(source.text) or LATEX_TYPE.search(source.text) else 0


def read(source: Source) -> Reading:
    """Return the file's one question. It is skipped if it computes."""
    if len(source.data) > MAX_EXERCISE_MB * MB:
        raise OverLimit(f"{source.name}: An R/exams exercise may have at most {MAX_EXERCISE_MB} MB.")
    project = Project(source.neighbours, source.name)
    quiz = Quiz(build_typesetter("", project), source.name)
    reading, is_latex = quiz.reading, bool(LATEX_TYPE.search(source.text))
    reading.format = "rexams"
    quiz.setter.stream.allowance += 30 * len(source.data)
    converter = Converter(reading, lambda name: project.read_picture(project.find_picture(name) or name))

    def convert(text: str) -> str:
        text = re.sub(r"##ANSWER(\d{1,3})##", lambda found: _GAP.format(found[1]), text)
        if is_latex:
            text = quiz.convert_tokens(tokenise(text))
        else:
            text = _LATEX_PICTURE.sub(r"![](\1)", _PICTURE_SIZE.sub(r"\1", text))
            text = converter.from_markdown(re.sub(r"^\\[ \t]*$", "", text, flags=re.MULTILINE))
        return re.sub(_GAP.format(r"(\d+)"), r"[[\1]]", text)

    try:
        exercise = (parse_latex if is_latex else parse_markdown)(source.text)
        meta = exercise.meta = {name: value.strip() for name, value in exercise.meta.items()}
        content = _build_content(exercise, convert, converter.warnings)
    except Invalid as error:
        reading.skip(source.name, str(error))
        return reading
    points = [each.strip().replace(",", ".") for each in meta.get("expoints", "").split("|")]
    entry = Entry(
        content,
        Labels(points=sum(map(float, points)) if all(map(NUMBER.fullmatch, points)) else None),
        where=source.name,
        title=meta.get("extitle") or meta.get("exname", ""),
        category=tuple(filter(None, map(str.strip, meta.get("exsection", "").split("/")))),
    )
    reading.add(entry, [*converter.warnings, *quiz.warnings, *quiz.setter.stream.warnings])
    return reading


def _build_content(exercise: Exercise, convert: Callable[[str], str], warnings: list[str]) -> Content:
    meta = exercise.meta
    kind, key = meta.get("extype", ""), meta.get("exsolution", "")
    answers = [convert(text) for text in exercise.answers]
    remarks = ["" if _VERDICT.fullmatch(text.strip()) else convert(text) for text in exercise.explanations]
    content = Content(convert(exercise.question), solution=convert(exercise.solution))
    if kind in _PICKED:
        rights = _parse_rights(key, len(answers))
        if len(remarks) != len(answers):
            content, remarks = (
                replace(content, solution=join_paragraphs(content.solution, *remarks)),
                [""] * len(answers),
            )
        if kind == "schoice" and sum(rights) > 1:
            warnings.append(
                Doubt("R/exams would show one of several right choices. All are here, and in the key.")
            )
        is_single = kind == "schoice" and sum(rights) < 2
        choices = (
            Choice(text, right, feedback=why)
            for text, right, why in zip(answers, rights, remarks, strict=True)
        )
        return replace(
            content,
            type=QuestionType.MULTIPLE_CHOICE if is_single else QuestionType.MULTIPLE_ANSWER,
            choices=tuple(choices),
        )
    content = replace(content, solution=join_paragraphs(content.solution, *remarks))
    if kind == "cloze":
        return _build_cloze(content, answers, meta, warnings)
    if kind == "num":
        answer, tolerance = parse_numerical(key.replace("|", ".."), meta.get("extol", "").partition("|")[0])
        return replace(content, type=QuestionType.NUMERICAL, answer=answer, tolerance=tolerance)
    if kind not in ("string", "essay", "file"):
        raise Invalid(f"“{kind[:40]}” is not a type of R/exams exercise.")
    is_essay = kind != "string" or re.search("essay|file", meta.get("exstringtype", ""))
    answer = "" if key == "nil" else convert(key)
    return replace(content, type=QuestionType.ESSAY if is_essay else QuestionType.SHORT_ANSWER, answer=answer)


def _parse_rights(key: str, count: int) -> list[bool]:
    if not re.fullmatch("[01]+", key) or len(key) != count:
        raise Invalid(f"Its exsolution must be a 0 or 1 for each of its {count} choices, not “{key[:40]}”.")
    return [digit == "1" for digit in key]


def _build_cloze(content: Content, answers: list[str], meta: dict[str, str], warnings: list[str]) -> Content:
    """Return a cloze question, or a question in parts if it marks no gaps and offers no choices."""
    kinds, keys, margins = (
        [each.strip() for each in meta.get(name, "").split("|")]
        for name in ("exclozetype", "exsolution", "extol")
    )
    kinds = kinds * len(keys) if len(kinds) == 1 else kinds
    if len(kinds) != len(keys):
        raise Invalid("Its exclozetype and exsolution do not list the same number of answers.")
    is_marked, gaps, prompts = "[[1]]" in content.text, [], []
    if len(margins) != len(keys):  # one for all, or one for each number
        each = iter(margins * len(keys))
        margins = [next(each) if kind == "num" else "" for kind in kinds]
    for kind, key, margin in zip(kinds, keys, margins, strict=True):
        count = len(key) if kind in _PICKED else 1
        own, answers = answers[:count], answers[count:]
        prompts.append("" if kind in _PICKED else "".join(own))
        if kind in _PICKED:
            rights = tuple(
                text for text, right in zip(own, _parse_rights(key, len(own)), strict=True) if right
            )
            gaps.append(Gap(rights, tuple(own)))
        else:
            number, margin = parse_numerical(key, margin) if kind == "num" else (key, "")
            gaps.append(Gap(() if key == "nil" else (number,), tolerance=margin))
        if kind in ("mchoice", "verbatim"):
            warnings.append(
                Doubt("A gap asks for several options, or has Moodle's own code as its key. Check it.")
            )
    if not is_marked and all(prompts):
        keyed = ("".join(gap.answers) + f" ± {gap.tolerance}" * bool(gap.tolerance) for gap in gaps)
        parts = (Part(prompt, answer=answer) for prompt, answer in zip(prompts, keyed, strict=True))
        return replace(content, type=QuestionType.SHORT_ANSWER, parts=tuple(parts))
    lines = [
        f"{prompt} [[{n}]]".strip() for n, prompt in enumerate(prompts, 1) if f"[[{n}]]" not in content.text
    ]
    return replace(
        content, type=QuestionType.CLOZE, text=join_paragraphs(content.text, *lines), gaps=tuple(gaps)
    )
