"""From Moodle's weighted answers to a key. GIFT and embedded answers follow the same rules."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from testbank.content import Choice, Content
from testbank.errors import Invalid

NUMBER = re.compile(r"[-+]?(?:\d{1,99}(?:[.,]\d{0,99})?|[.,]\d{1,99})(?:[eE][-+]?\d{1,3})?")
FULL_MARKS = 99  # three times 33
ANY_ANSWER = ("", "*")
NO_KEY = "The file marks no answer as right."


@dataclass(frozen=True)
class Answer:
    text: str
    weight: float  # per cent
    feedback: str = ""
    tolerance: str = ""


def decimal(text: str, what: str) -> Decimal:
    if not NUMBER.fullmatch(text.strip()):
        raise Invalid(f"The {what} “{text.strip()[:60]}” is not a number.")
    return Decimal(text.strip().replace(",", "."))


def weight(text: str) -> float:
    return float(decimal(text.strip().removesuffix("%") or "0", "weight"))


def paragraphs(*texts: str) -> str:
    return "\n\n".join(text for text in texts if text)


def best(answers: Sequence[Answer]) -> list[Answer]:
    """Those with full marks or, failing any, with the most."""
    top = min(max((answer.weight for answer in answers), default=0), FULL_MARKS)
    return [answer for answer in answers if answer.weight >= top > 0]


def choice_question(answers: Sequence[Answer], single: bool, warnings: list[str]) -> Content:
    answers = [answer for answer in answers if answer.text or answer.weight > 0]
    if not all(answer.text for answer in answers):
        raise Invalid("A choice that is marked right has no text.")
    right = set(best(answers) if single else (answer for answer in answers if answer.weight > 0))
    if not right:
        warnings.append(NO_KEY)
    elif single and len(right) > 1:
        warnings.append("Several choices each earned the marks, so this became a multiple answer question.")
    choices = []
    for answer in answers:
        credit = f"({answer.weight:g}% credit)" if answer.weight > 0 and answer not in right else ""
        choices.append(Choice(answer.text, answer in right, feedback=f"{credit} {answer.feedback}".strip()))
    kind = (
        "multiple_choice" if single and sum(choice.correct for choice in choices) < 2 else "multiple_answer"
    )
    return Content("", kind, tuple(choices))


def written_question(kind: str, answers: Sequence[Answer], warnings: list[str]) -> Content:
    """A short answer or numerical question. Feedback and partial credit go to the solution."""
    right = best([answer for answer in answers if answer.text])
    if not right:
        warnings.append(NO_KEY)
        return Content("", kind, solution=remarks(answers))
    if len({answer.tolerance for answer in right}) > 1:
        warnings.append("The accepted answers have different tolerances; the first is kept.")
    first, *others = dict.fromkeys(answer.text for answer in right)
    content = Content("", kind, answer=first, alternatives=tuple(others), tolerance=right[0].tolerance)
    return replace(content, solution=remarks(answers))


def remarks(answers: Iterable[Answer], prefix: str = "") -> str:
    """What the file says about particular answers, as paragraphs for the solution."""
    lines = []
    for answer in answers:
        name = f"“{answer.text}”" if answer.text else "any other answer"
        name += f" ± {answer.tolerance}" if answer.tolerance else ""
        partial = 0 < answer.weight < FULL_MARKS
        name += f" ({answer.weight:g}% credit)" if partial else ""
        if answer.feedback or partial:
            lines.append(f"{prefix}For {name}" + (f": {answer.feedback}" if answer.feedback else "."))
    return paragraphs(*lines)


def without_wildcards(pattern: str, warnings: list[str]) -> str:
    r"""In a short answer, * stands for anything and \* for itself."""
    pattern = pattern.strip()
    core = pattern.lstrip("*")
    if not core.endswith("\\*"):
        core = core.rstrip("*")
    if core and core != pattern:
        warnings.append(f"The answer “{pattern[:60]}” had * as a wildcard, which was dropped.")
    return core.replace("\\*", "*").strip()


def number_and_tolerance(text: str, tolerance: str = "") -> tuple[str, str]:
    """From `3.14`, `3.14:0.01` or `3..4`, with the zeros as typed."""
    text = text.strip()
    if text in ANY_ANSWER:
        return "", ""
    if ".." in text:
        low, high = (decimal(end, "end of the range") for end in text.split("..", 1))
        return f"{(low + high) / 2:f}", f"{abs(high - low) / 2:f}"
    if ":" in text:
        text, tolerance = text.split(":", 1)
    decimal(text, "numerical answer")
    return text.strip(), tolerance.strip() if decimal(tolerance.strip() or "0", "tolerance") else ""
