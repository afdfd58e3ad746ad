"""Reads a file's folders as an outline: which is a unit, which a topic, and in what order they are taught."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from testbank.content import TopicEntry

Folders = tuple[str, ...]  # outermost first

_NUMBER = r"[\s._#-]*\d+|[\s._-]+(?:[ivx]+|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve)\b"
_CHAPTER_WORDS = r"chapter|chap|ch|cap[ií]tulo|cap|chapitre|kapitel|kap"
_OTHER_WORDS = (
    r"unit|week|wk|module|lecture|lesson|topic|unidad|unidade|tema|semana|m[oó]dulo|lección|aula|unité"
    r"|semaine|leçon|thème|einheit|woche|modul|lektion|thema|vorlesung"
)
_CHINESE_NUMBER = r"第\s*[\d一二三四五六七八九十]+\s*"
_CHAPTER = re.compile(rf"(?<![^\W_])(?:{_CHAPTER_WORDS})({_NUMBER})|({_CHINESE_NUMBER})章", re.IGNORECASE)
_OTHER_UNIT = re.compile(
    rf"(?<![^\W_])(?:{_OTHER_WORDS})({_NUMBER})|({_CHINESE_NUMBER})(?:单元|周|课|讲)", re.IGNORECASE
)
_NUMBERED = re.compile(r"\d{1,2}(?!\.?\d)")
_MADE_BY_MOODLE = re.compile(
    r"\$\w+\$$|top$|(?:Default for|Por defecto en|Défaut pour|Standard für|Padrão para) ", re.IGNORECASE
)
_DIGITS = re.compile(r"(\d{1,9})")


@dataclass(frozen=True)
class Heading:
    """The topic that a folder becomes, and the unit of that topic."""

    unit: str
    topic: str


def outline_folders(paths: Iterable[Folders], existing: Sequence[TopicEntry] = ()) -> dict[Folders, Heading]:
    """Return each path's unit and topic, in teaching order.

    The innermost folder is the topic. Where two would share a name, or one would fall into an `existing`
    topic of another chapter, the name says which it is: "Review (Chapter 2)".
    """
    tidied = {path: _drop_moodle_folders(path) for path in paths}
    shared = _count_shared_roots(list(tidied.values()))
    spellings: dict[Folders, Folders] = {}
    branches = {}  # each path from its unit down
    for path, folders in tidied.items():
        branch = folders[_find_unit(folders, shared) :]
        branches[path] = spellings.setdefault(tuple(map(str.casefold, branch)), branch)
    headings = _name_branches(_order_branches(list(spellings.values())), existing)
    places = {branch: place for place, branch in enumerate(headings)}
    return {path: headings[branches[path]] for path in sorted(branches, key=lambda p: places[branches[p]])}


def is_unit_name(name: str) -> bool:
    """Tell whether a name is that of a numbered chapter, week or the like."""
    return bool(_read_unit_number(name))


def _read_unit_number(name: str) -> str:
    found = _CHAPTER.search(name) or _OTHER_UNIT.search(name)
    return (found[1] or found[2]).lstrip(" ._#-").casefold().zfill(9) if found else ""


def _drop_moodle_folders(path: Folders) -> Folders:
    return tuple(folder for folder in path if not _MADE_BY_MOODLE.match(folder)) or path[-1:]


def _count_shared_roots(paths: Sequence[Folders]) -> int:
    """Count the outer folders that all share. Questions left loose in one of those do not end the count."""
    depth = 0
    while len({path[depth].casefold() for path in paths if len(path) > depth}) == 1:
        depth += 1
    return depth


def _find_unit(folders: Folders, shared: int) -> int:
    """Return the place of the folder that looks most like a chapter, or else of the first unshared one."""
    first = min(shared, len(folders) - 1)
    places = [*range(first, len(folders)), *reversed(range(first))]
    for pattern in (_CHAPTER, _OTHER_UNIT):
        for place in places:
            if pattern.search(folders[place]):
                return place
    return next((place for place in range(first, len(folders) - 1) if _NUMBERED.match(folders[place])), first)


def _order_branches(branches: Sequence[Folders], depth: int = 0) -> list[Folders]:
    """Return the branches with each folder's together, and the folders of each level in teaching order."""
    ordered = [branch for branch in branches if len(branch) == depth]
    groups = defaultdict(list)
    for branch in branches:
        if len(branch) > depth:
            groups[branch[depth]].append(branch)
    for name in _order_names(list(groups)):
        ordered += groups[name] if len(groups[name]) == 1 else _order_branches(groups[name], depth + 1)
    return ordered


def _order_names(names: list[str]) -> list[str]:
    """Return the names as they came, but numbered ones that were sorted as text (1, 10, 2) by number."""
    series = defaultdict(list)
    for name in names:
        if len(parts := _DIGITS.split(name)) > 1:
            series[parts[0].casefold()].append(name)
    moves: dict[str, str] = {}
    for members in series.values():
        as_text = [name.casefold() for name in members], [_DIGITS.findall(name) for name in members]
        if as_text[0] == sorted(as_text[0]) or as_text[1] == sorted(as_text[1]):
            by_number = sorted(members, key=lambda name: [int(n) for n in _DIGITS.findall(name)])
            moves.update(zip(members, by_number, strict=True))
    return [moves.get(name, name) for name in names]


def _name_branches(branches: Sequence[Folders], existing: Sequence[TopicEntry]) -> dict[Folders, Heading]:
    units = {branch[0].casefold(): branch[0] for branch in branches}
    uses = Counter(branch[-1].casefold() for branch in branches)
    unit_of = {topic.name.casefold(): topic.unit for topic in existing}
    taken: set[str] = set()
    headings = {}
    for branch in branches:
        unit, name = units[branch[0].casefold()], branch[-1]
        key, longer = name.casefold(), f"{name} ({', '.join(branch[:-1])})"
        if len(branch) == 1:
            apart = False
        elif longer.casefold() in unit_of:
            apart = True
        elif key in unit_of:
            other = unit_of[key]
            elsewhere = other.casefold() != unit.casefold() and (
                other.casefold() in units or _are_other_chapters(other, unit)
            )
            apart = elsewhere or (key in taken and is_unit_name(unit))
        else:
            apart = uses[key] > 1
        headings[branch] = Heading(unit, longer if apart else name)
        taken.add(headings[branch].topic.casefold())
    return headings


def _are_other_chapters(one: str, other: str) -> bool:
    numbers = _read_unit_number(one), _read_unit_number(other)
    return all(numbers) and numbers[0] != numbers[1]
