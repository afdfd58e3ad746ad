"""The points of a question that has parts."""

from dataclasses import replace

from testbank.content import Content, Labels

_MOST_POINTS = 10_000


def add_up_parts(content: Content) -> float | None:
    """Return the sum of the parts' points, or None if none has any. One without counts as their mean."""
    given = [part.points for part in content.parts if part.points is not None]
    return min(round(sum(given) * len(content.parts) / len(given), 2), _MOST_POINTS) if given else None


def fill_in_points(content: Content, labels: Labels, before: tuple[Content, Labels] | None = None) -> Labels:
    """Return the labels, with the sum of the parts as their points if they have none.

    Points that were that sum `before` an edit, and that the edit left alone, follow the parts too.
    """
    if (total := add_up_parts(content)) is None:
        return labels
    followed = before is not None and labels.points == before[1].points == add_up_parts(before[0])
    return replace(labels, points=total) if labels.points is None or followed else labels
