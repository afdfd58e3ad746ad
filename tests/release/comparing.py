"""Compare what a release recorded with what today's code gives. Additions are allowed."""

import math
import re

REQUIRES = "(requires)"  # the key of the one kind of list that may shrink and may not grow
WORDING = ("message", "label", "notes", "warnings", "reason", "reasons", "where")  # keys of prose in JSON
LIMIT = re.compile(r"(?P<name>(?P<end>min|max)\w+) (?P<value>-?[\d.]+)")


def find_losses(recorded, today, where=()):
    """Yield a line for each promise that is no longer kept.

    An interface is a tree of mappings, and each leaf is a list of promises in no order.
    """
    place = " > ".join(where)
    if isinstance(recorded, list):
        yield from (f"{place}: lost “{promise}”" for promise in recorded if not _is_kept(promise, today))
        return
    for name in today.get(REQUIRES, ()):
        if name not in recorded.get(REQUIRES, ()):
            yield f"{place}: now requires “{name}”"
    for name, promises in recorded.items():
        if name == REQUIRES:
            continue
        if name not in today:
            yield f"{' > '.join((*where, name))}: is gone"
        elif type(today[name]) is not type(promises):
            yield f"{' > '.join((*where, name))}: is another kind of thing"
        else:
            yield from find_losses(promises, today[name], (*where, name))


def _is_kept(promise, today):
    """A limit such as "maxLength 200" may be loosened or lifted. Any other promise must be there."""
    if not (old := LIMIT.fullmatch(promise)):
        return promise in today
    sign = 1 if old["end"] == "max" else -1
    limits = [new for new in map(LIMIT.fullmatch, today) if new and new["name"] == old["name"]]
    return all(sign * float(new["value"]) >= sign * float(old["value"]) for new in limits)


def find_changes(recorded, today, where=()):
    """Yield a line for each JSON value that differs. An object may gain keys; a list keeps its order."""
    if isinstance(recorded, dict) and isinstance(today, dict):
        for name, value in recorded.items():
            if name in today:
                yield from find_changes(value, today[name], (*where, name))
            else:
                yield f"{' > '.join((*where, name))}: is gone"
    elif isinstance(recorded, list) and isinstance(today, list) and len(recorded) == len(today):
        for index, pair in enumerate(zip(recorded, today, strict=True)):
            yield from find_changes(*pair, (*where, str(index)))
    elif not _is_same(recorded, today):
        yield f"{' > '.join(where)}: was {recorded!r}, is {today!r}"


def _is_same(recorded, today):
    if {type(recorded), type(today)} <= {int, float}:
        return math.isclose(recorded, today, abs_tol=1e-9)  # processors round sums differently
    return type(recorded) is type(today) and recorded == today


def blank_out(value, keys):
    """Return a JSON value with "any" under these keys, at any depth, so that only their presence counts."""
    if isinstance(value, dict):
        return {key: "any" if key in keys else blank_out(each, keys) for key, each in value.items()}
    return [blank_out(each, keys) for each in value] if isinstance(value, list) else value
