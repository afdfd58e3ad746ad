"""What the commands' reports share."""

from collections.abc import Sequence

from testbank.errors import SHOWN_PROBLEMS


def shorten_list(lines: Sequence[str], verbosity: int) -> list[str]:
    """Return the first lines and a count of the rest, or all of them at `--verbosity 2`."""
    hidden = len(lines) - SHOWN_PROBLEMS
    if verbosity > 1 or hidden <= 0:
        return list(lines)
    return [*lines[:SHOWN_PROBLEMS], f"… and {hidden:,} more; --verbosity 2 lists them all."]
