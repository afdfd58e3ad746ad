"""Small pieces of the sentences that the engine writes."""

import json
from collections.abc import Iterable

BLOOM_NAMES = ("Remember", "Understand", "Apply", "Analyse", "Evaluate", "Create")


def shown(value: object) -> str:
    """Write a value as its author would have typed it, cut short if long."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError, RecursionError):
        return f"this {type(value).__name__}"
    return text if len(text) <= 80 else f"{text[:79]}…"


def number(value: float) -> str:
    """Write a number with no needless zeros."""
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def span(low: float, high: float) -> str:
    """Write limits, as in "3 to 5" or "at most 5"."""
    if low == high:
        return number(low)
    return f"{number(low)} to {number(high)}" if low else f"at most {number(high)}"


def counted(amount: float, noun: str) -> str:
    """Write an amount with its noun, as in "2 questions"."""
    return f"{number(amount)} {noun}{'' if number(amount) == '1' else 's'}"


def last_papers(count: int) -> str:
    return "the last paper" if count == 1 else f"the last {count} papers"


def listed(items: Iterable[str], most: int = 5, joint: str = "and") -> str:
    """Join items as in "a, b and c", cutting a list longer than `most` short."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f" {joint} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def of_type(name: str) -> str:
    """Return "of the short answer type"."""
    return f"of the {name.replace('_', ' ')} type"


def sentence(words: str) -> str:
    """Give the words a capital and a full stop."""
    return f"{words[0].upper()}{words[1:]}."


def tidy_number(value: float) -> float:
    """Round away the noise of a sum, and make a whole number an int, as JSON should show it."""
    rounded = round(float(value), 6)
    return int(rounded) if rounded.is_integer() else rounded
