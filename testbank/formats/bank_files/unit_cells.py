"""Finds and reads the column that gives each topic its unit."""

import unicodedata
from collections.abc import Sequence

from testbank.formats.files.cells import CONTROL, fold_name

_MAX_LENGTH = 200
# Where a table has several of these columns, the earliest word here wins.
_WORDS = """unit chapter module week section part block lecture lesson einheit kapitel modul woche unité
    chapitre semaine unidad capítulo módulo semana unidade unità capitolo settimana hoofdstuk раздел глава
    модуль неделя 单元 單元 章 章节 周 単元 단원"""
_RANKS = {fold_name(word): rank for rank, word in enumerate(_WORDS.split())}
_ENDINGS = ("", "name", "title", "no", "nr", "number")


def is_unit_heading(heading: str) -> bool:
    """Whether the heading is one such as "Unit", "Chapter title" or "Week no."."""
    return _rank_heading(heading) is not None


def find_unit_column(headings: Sequence[str]) -> int | None:
    """Return the place of the column that best names the units, if there is one."""
    ranked = [(rank, place) for place, name in enumerate(headings) if (rank := _rank_heading(name))]
    return min(ranked)[1] if ranked else None


def read_unit(cell: str, heading: str) -> str:
    """Return a unit's name, on one line. Under "Week", 3 is "Week 3"; under "unit" it stays as typed."""
    # Names that look the same must be the same, or one unit would be two.
    name = " ".join(unicodedata.normalize("NFC", CONTROL.sub(" ", cell))[:_MAX_LENGTH].split())
    word = heading.replace("_", " ").partition(" ")[0].capitalize()
    if name.isdecimal() and fold_name(word) in _RANKS and word != "Unit" and word.istitle():
        return f"{word} {name}"[:_MAX_LENGTH]
    return name


def _rank_heading(heading: str) -> tuple[int, int] | None:
    word, _, ending = fold_name(heading[:100]).partition("_")
    rank = _RANKS.get(word, _RANKS.get(word.removesuffix("s")))
    return (rank, _ENDINGS.index(ending)) if rank is not None and ending in _ENDINGS else None
