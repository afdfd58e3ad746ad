"""What a person's edit does to a question's labels, and to the marks on those that are estimates."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from testbank.content import Labels


def edit_labels(before: Labels, values: Mapping[str, Any], confirmed: Collection[str] = ()) -> Labels:
    """Return the labels with the values that a person gave.

    A label stops being an estimate if its value changes or it is among the `confirmed`. So a form that sends
    every label back as it was leaves the marks alone.
    """
    after = replace(before, **values)
    unchanged = (name for name in before.estimated if getattr(after, name) == getattr(before, name))
    return replace(after, estimated=tuple(name for name in unchanged if name not in confirmed))
