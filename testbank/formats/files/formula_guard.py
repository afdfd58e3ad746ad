"""Keeps a spreadsheet from running a CSV cell as a formula, with an apostrophe that reading removes."""

import re

_RISKY = re.compile(r"'*[=+\-@\t\r]")
# A file that we did not write may well open a cell with a quoted sign: '+' joins two strings.
_QUOTED_SIGN = re.compile(r"'[=+\-@][^\s']*'(?!\w)")


def guard_formula(cell: str) -> str:
    """Return the cell with an apostrophe in front if a spreadsheet would take it for a formula."""
    if not _RISKY.match(cell) or _QUOTED_SIGN.match(cell):
        return cell
    # With one apostrophe, -f'(x) would pass for a quoted sign.
    return f"''{cell}" if _QUOTED_SIGN.match(f"'{cell}") else f"'{cell}"


def unguard_formula(cell: str) -> str:
    """Return the cell as it was before `guard_formula`."""
    if not cell.startswith("'") or not _RISKY.match(cell) or _QUOTED_SIGN.match(cell):
        return cell
    return cell[2:] if _QUOTED_SIGN.match(cell, 1) else cell[1:]
