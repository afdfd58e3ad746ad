"""Turns weighted answers into a key, by the rules of Moodle, which GIFT and Aiken follow too."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from testbank.content import Choice, Content
from testbank.errors import Invalid
from testbank.formats.common.texts import join_paragraphs
from testbank.question_types import QuestionType

NUMBER = re.compile(r"[-+]?(?:\d{1,99}(?:[.,]\d{0,99})?|[.,]\d{1,99})(?:[eE][-+]?\d{1,3})?")
FULL_MARKS = 99  # three times 33
ANY_ANSWER = ("", "*")
NO_KEY = "The file marks no answer as right."


@dataclass(frozen=True)
class WeightedAnswer:
    """An answer, and the share of the marks that it earns."""

    text: str
    weight: float  # per cent
    feedback: str = ""
    tolerance: str = ""


def parse_decimal(text: str, what: str) -> Decimal:
    """Return the number in the text. `what` names it in the error if there is none."""
    if not NUMBER.fullmatch(text.strip()):
        raise Invalid(f"The {what} “{text.strip()[:60]}” is not a number.")
    return Decimal(text.strip().replace(",", "."))


def parse_weight(text: str) -> float:
    """Return a weight in per cent. An empty one is 0."""
    return float(parse_decimal(text.strip().removesuffix("%") or "0", "weight"))


def pick_best(answers: Sequence[WeightedAnswer]) -> list[WeightedAnswer]:
    """Return the answers with full marks or, failing any, those with the most."""
    top = min(max((answer.weight for answer in answers), default=0), FULL_MARKS)
    return [answer for answer in answers if answer.weight >= top > 0]


def build_choice_question(answers: Sequence[WeightedAnswer], single: bool, warnings: list[str]) -> Content:
    """Return a multiple choice or multiple answer question, as yet without its text."""
    answers = [answer for answer in answers if answer.text or answer.weight > 0]
    if not all(answer.text for answer in answers):
        raise Invalid("A choice that is marked right has no text.")
    right = set(pick_best(answers) if single else (answer for answer in answers if answer.weight > 0))
    if not right:
        warnings.append(NO_KEY)
    elif single and len(right) > 1:
        warnings.append("Several choices each earned the marks, so this became a multiple answer question.")
    choices = []
    for answer in answers:
        credit = f"({answer.weight:g}% credit)" if answer.weight > 0 and answer not in right else ""
        choices.append(Choice(answer.text, answer in right, feedback=f"{credit} {answer.feedback}".strip()))
    question_type = (
        QuestionType.MULTIPLE_CHOICE
        if single and sum(choice.correct for choice in choices) < 2
        else QuestionType.MULTIPLE_ANSWER
    )
    return Content("", question_type, tuple(choices))


def build_written_question(
    question_type: QuestionType, answers: Sequence[WeightedAnswer], warnings: list[str]
) -> Content:
    """Return a short answer or numerical question, as yet without its text.

    Feedback and partial credit go to the solution.
    """
    right = pick_best([answer for answer in answers if answer.text])
    if not right:
        warnings.append(NO_KEY)
        return Content("", question_type, solution=describe_feedback(answers))
    if len({answer.tolerance for answer in right}) > 1:
        warnings.append("The accepted answers have different tolerances; the first is kept.")
    first, *others = dict.fromkeys(answer.text for answer in right)
    content = Content(
        "", question_type, answer=first, alternatives=tuple(others), tolerance=right[0].tolerance
    )
    return replace(content, solution=describe_feedback(answers))


def describe_feedback(answers: Iterable[WeightedAnswer], prefix: str = "") -> str:
    """Return what the file says about particular answers, as paragraphs for the solution."""
    lines = []
    for answer in answers:
        name = f"“{answer.text}”" if answer.text else "any other answer"
        name += f" ± {answer.tolerance}" if answer.tolerance else ""
        partial = 0 < answer.weight < FULL_MARKS
        name += f" ({answer.weight:g}% credit)" if partial else ""
        if answer.feedback or partial:
            lines.append(f"{prefix}For {name}" + (f": {answer.feedback}" if answer.feedback else "."))
    return join_paragraphs(*lines)


def strip_wildcards(pattern: str, warnings: list[str]) -> str:
    """Return a short answer without the * at its ends, which stands for anything. An escaped * stays."""
    pattern = pattern.strip()
    core = pattern.lstrip("*")
    if not core.endswith("\\*"):
        core = core.rstrip("*")
    if core and core != pattern:
        warnings.append(f"The answer “{pattern[:60]}” had * as a wildcard, which was dropped.")
    return core.replace("\\*", "*").strip()


def parse_numerical(text: str, tolerance: str = "") -> tuple[str, str]:
    """Return the number and tolerance in `3.14`, `3.14:0.01` or `3..4`, with the zeros as typed."""
    text = text.strip()
    if text in ANY_ANSWER:
        return "", ""
    if ".." in text:
        low, high = (parse_decimal(end, "end of the range") for end in text.split("..", 1))
        return f"{(low + high) / 2:f}", f"{abs(high - low) / 2:f}"
    if ":" in text:
        text, tolerance = text.split(":", 1)
    parse_decimal(text, "numerical answer")
    return text.strip(), tolerance.strip() if parse_decimal(tolerance.strip() or "0", "tolerance") else ""
