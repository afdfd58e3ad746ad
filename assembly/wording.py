"""Small pieces of the sentences that the engine writes."""

import json
from collections.abc import Iterable

BLOOM_NAMES = ("Remember", "Understand", "Apply", "Analyse", "Evaluate", "Create")


def shown(value: object) -> str:
    """A value as its author would have typed it, cut short if long."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str)
    except (TypeError, ValueError, RecursionError):
        return f"this {type(value).__name__}"
    return text if len(text) <= 80 else f"{text[:79]}…"


def number(value: float) -> str:
    return f"{value:,.6f}".rstrip("0").rstrip(".")


def span(low: float, high: float) -> str:
    if low == high:
        return number(low)
    return f"{number(low)} to {number(high)}" if low else f"at most {number(high)}"


def counted(amount: float, noun: str) -> str:
    return f"{number(amount)} {noun}{'' if number(amount) == '1' else 's'}"


def last_papers(count: int) -> str:
    return "the last paper" if count == 1 else f"the last {count} papers"


def listed(items: Iterable[str], most: int = 5) -> str:
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
