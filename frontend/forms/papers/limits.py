"""A rule's lower and upper limits, as the pages show them."""

# A blueprint's limits always have two ends, so these stand for an upper end that was left blank.
OPEN_TOTAL = 1_000_000
OPEN_COUNT = 200


def describe_limits(limits: list[float] | None, open_end: int = OPEN_TOTAL) -> str:
    """Put a pair of limits in words, such as "at least 5" or "5 to 10"."""
    if not limits:
        return "any"
    low, high = (f"{drop_zero_fraction(end):,}" for end in limits)
    if low == high:
        return low
    if limits[0] and limits[1] == open_end:
        return f"at least {low}"
    return f"{low} to {high}" if limits[0] else f"at most {high}"


def drop_zero_fraction(number: float) -> float:
    """Return a whole number as an int, so that it is shown without ".0"."""
    return int(number) if number == int(number) else number
