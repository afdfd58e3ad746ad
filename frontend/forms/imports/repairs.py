"""The repair buttons of an import's preview."""

from django.http import QueryDict

from testbank.actions.imports.rework import Repair, RepairKind
from testbank.errors import Invalid


def read_repair(data: QueryDict) -> tuple[int, Repair]:
    """Return the place of the row whose button was pressed, and the repair.

    A button's value is the kind, the place, and then the block to split at, the numbers of the right
    choices, or True or False.
    """
    name, *words = str(data.get("repair", "")).split(" ")
    if name not in set(RepairKind) or not words:
        raise Invalid("That is not a repair.")
    kind, place = RepairKind(name), _read_number(words[0])
    if words[-1] in ("True", "False"):
        return place, Repair(kind, answer=words[-1])
    numbers = [_read_number(word) for word in words[1:]]
    if kind is RepairKind.SPLIT:
        return place, Repair(kind, block=next(iter(numbers), 0))
    if kind is RepairKind.MAKE_PASSAGE:
        return place, Repair(kind, count=_read_number(str(data.get(f"count-{place}", ""))))
    return place, Repair(kind, choices=numbers, answer=str(data.get(f"answer-{place}", "")))


def _read_number(text: str) -> int:
    if not (text.isdecimal() and len(text) < 10):
        raise Invalid(f"“{text[:20]}” is not a whole number.")
    return int(text)
