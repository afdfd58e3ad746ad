"""Writes gaps as Moodle's embedded answers, such as {1:MULTICHOICE:=right~wrong}."""

import html
import re

from testbank.formats.common.moodle_export import escape_wildcards
from testbank.formats.common.site_questions import SiteGap

_LIKE_A_GAP = re.compile(r"\{(?=#|[\d.]*:[A-Z])")


def holds_in_gap(text: str) -> bool:
    """Whether every release of Moodle reads the text back from a gap.

    Nothing escapes ~ or a backslash. Older releases never end an answer at &, and newer ones cut a numerical
    character reference at its #.
    """
    return not re.search(r"[~\\]|&$", text) and text.count("{") <= text.count("}")


def hide_false_gaps(markup: str) -> str:
    """Return HTML in which Moodle finds no gap, nor the {#1} that it puts in a gap's place."""
    return _LIKE_A_GAP.sub("&#123;", markup)


def write_gap(gap: SiteGap) -> str:
    """Return one gap."""
    if gap.options:
        kind = "MULTICHOICE_S" if gap.shuffles else "MULTICHOICE"
        answers = [
            ("=" if option in gap.key.spellings else "%0%" if option[0] in "=%" else "") + _escape(option)
            for option in gap.options
        ]
    elif gap.key.numbers:
        kind, answers = "NUMERICAL", [f"={each.value}:{each.tolerance or 0}" for each in gap.key.numbers]
    else:
        kind, answers = "SHORTANSWER", ["=" + _escape(escape_wildcards(each)) for each in gap.key.spellings]
    return f"{{{gap.weight}:{kind}:{'~'.join(answers)}}}"


def _escape(text: str) -> str:
    return re.sub("[#}]", r"\\\g<0>", html.escape(text, quote=False))
