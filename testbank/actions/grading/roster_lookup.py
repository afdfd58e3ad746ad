"""Tells which student of the class list each sheet belongs to. The caller checks who may know."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rapidfuzz.distance import OSA

from testbank.models import Paper, Roster, Sheet

MOST_SLIPS = 2  # digits that are wrong, missing or swapped, in an id that is still suggested
_RIVAL_SHARE = 0.5  # a column that fits half as many sheets as the best one may yet be the right one


@dataclass(frozen=True)
class Student:
    """One student of the class list."""

    row: int  # in the file, from 1
    name: str
    ids: tuple[str, ...]  # one from each column of ids; some may be empty
    id: str  # from the column that the sheets use, or else the first


@dataclass(frozen=True)
class Matches:
    """How a paper's sheets and its class list fit together. Sheets are named by their primary keys."""

    has_roster: bool = False
    students: list[Student] = field(default_factory=list)
    by_sheet: dict[int, Student | None] = field(default_factory=dict)  # every sheet
    missing: list[Student] = field(default_factory=list)  # those with no sheet
    unmatched: list[int] = field(default_factory=list)  # empty if there is no class list
    shared: list[list[int]] = field(default_factory=list)  # each holds the sheets of one student, or one id
    id_column: int | None = None  # the place in `Student.ids` that the sheets use, if that is clear


def match_students(paper: Paper) -> Matches:
    """Return each sheet's student, who is missing, and which sheets are unmatched or share a student.

    All sheets are matched in one column of ids. Only a sheet with no id is matched by its name.
    """
    sheets = list(Sheet.objects.filter(paper=paper).values_list("pk", "student", "name"))
    roster = Roster.objects.filter(paper=paper).defer("data").first()
    if roster is None:
        same_id = _group((id, pk) for pk, id, _ in sheets if id)
        return Matches(by_sheet=dict.fromkeys(pk for pk, *_ in sheets), shared=_keep_shared(same_id))
    column, row_of_id = _choose_id_column(roster, {id for _, id, _ in sheets if id})
    students = {one["row"]: _build_student(one, column) for one in roster.students}
    row_of_name = _index_uniquely(((one.name, row) for row, one in students.items()), _fold_name)
    row_of_identity = _index_uniquely(((describe_identity(one), row) for row, one in students.items()), str)
    by_hand = roster.settings.get("by_hand", {})
    by_sheet: dict[int, Student | None] = {}
    for pk, id, name in sheets:
        row = row_of_id.get(id) if id else row_of_name.get(_fold_name(name))
        chosen = by_hand.get(str(pk))
        if chosen and chosen["id"] == id:  # a later correction of the id overrules the choice
            row = row_of_identity.get(chosen["student"], row)
        by_sheet[pk] = None if row is None else students[row]
    sheets_of_row = _group((one.row, pk) for pk, one in by_sheet.items() if one)
    same_id = _group((id, pk) for pk, id, _ in sheets if id and not by_sheet[pk])
    return Matches(
        has_roster=True,
        students=list(students.values()),
        by_sheet=by_sheet,
        missing=[one for row, one in students.items() if row not in sheets_of_row],
        unmatched=[pk for pk, one in by_sheet.items() if not one],
        shared=_keep_shared(sheets_of_row) + _keep_shared(same_id),
        id_column=column,
    )


def suggest_students(paper: Paper, id: str, most: int = 5) -> list[Student]:
    """Return the students whose ids are nearest to one that was read. Of equals, the missing come first."""
    matches = match_students(paper)
    missing = set(matches.missing)
    return find_near_ids(sorted(matches.students, key=lambda one: one not in missing), id)[:most]


def find_near_ids(students: Sequence[Student], id: str) -> list[Student]:
    """Return the students whose ids are a slip or two from `id`, the nearest first."""
    if not id.strip():
        return []
    whole, folded = id.strip(), _fold_id(id)
    slips = {
        one: min(OSA.distance(whole, one.id), OSA.distance(folded, _fold_id(one.id)))
        for one in students
        if one.id
    }
    return sorted((one for one in slips if slips[one] <= MOST_SLIPS), key=slips.__getitem__)


def describe_identity(student: Student) -> str:
    """Return text by which a student is found again in a newer export, where their row may differ."""
    return "\n".join([student.name, *sorted(student.ids)])


def _build_student(stored: Mapping[str, Any], column: int | None) -> Student:
    ids = tuple(stored["ids"])
    place = column or 0
    return Student(stored["row"], stored["name"], ids, ids[place] if place < len(ids) else "")


def _choose_id_column(roster: Roster, ids: set[str]) -> tuple[int | None, dict[str, int]]:
    """Return the place of the column that the sheets' ids come from, and the row of each id found there."""
    width = max((len(one["ids"]) for one in roster.students), default=0)
    told = None if roster.settings.get("first_id_is_internal") else 0
    # An id that is exactly a student's own is not bent to fit another column.
    own = {id for one in roster.students for id in one["ids"][:1]} if told == 0 else set()
    fits = [_fit_ids(roster.students, place, ids, own) for place in range(width)]
    # A few ids can be in any column by chance, so only the one that students are told is trusted with few.
    enough = min(len(ids), len(roster.students)) / 2
    likely = [place for place, fit in enumerate(fits) if fit and (place == told or len(fit) > enough)]
    if not likely:
        return None, {}
    best = max(likely, key=lambda place: len(fits[place]))
    rivals = [fits[place] for place in likely if len(fits[place]) >= _RIVAL_SHARE * len(fits[best])]
    if any(rival.get(id, row) != row for rival in rivals for id, row in fits[best].items()):
        return None, {}
    return best, fits[best]


def _fit_ids(
    students: Sequence[Mapping[str, Any]], place: int, ids: set[str], strict: set[str]
) -> dict[str, int]:
    """Return the row of each id that one student alone has in a column.

    Leading zeros and capitals are forgiven, except in the ids of `strict`. So are an id's letters,
    which an answer sheet has no circles for.
    """
    listed = [(one["ids"][place], one["row"]) for one in students if place < len(one["ids"])]
    exact, loose = _index_uniquely(listed, str), _index_uniquely(listed, _fold_id)
    found = {id: exact.get(id, None if id in strict else loose.get(_fold_id(id))) for id in ids}
    without_letters = _group((_strip_letters(text), row) for text, row in listed)
    for id, row in found.items():
        if (rows := without_letters.get(_fold_id(id))) and _fold_id(id):
            found[id] = rows[0] if len(rows) == 1 and row is None and id not in strict else None
    return {id: row for id, row in found.items() if row is not None}


def _strip_letters(id: str) -> str:
    """Return the digits of an id such as "s0907", folded. Any other id, a login say, gives nothing."""
    digits = re.sub("[^0-9]", "", id)
    return _fold_id(digits) if len(id) / 2 <= len(digits) < len(id.strip()) else ""


def _fold_id(id: str) -> str:
    return unicodedata.normalize("NFKC", id).strip().casefold().lstrip("0")


def _fold_name(name: str) -> str:
    """Return a name's words in order, so that "Lee, Ann" and "Ann Lee" are the same."""
    return " ".join(sorted(re.findall(r"[^\s,]+", unicodedata.normalize("NFKC", name).casefold())))


def _index_uniquely(pairs: Iterable[tuple[str, int]], fold: Callable[[str], str]) -> dict[str, int]:
    """Return the row of each folded text, leaving out text that is empty or in several rows."""
    rows = _group((fold(text), row) for text, row in pairs)
    return {text: own[0] for text, own in rows.items() if text and len(own) == 1}


def _group(pairs: Iterable[tuple[Any, int]]) -> dict[Any, list[int]]:
    groups = defaultdict(list)
    for key, member in pairs:
        groups[key].append(member)
    return groups


def _keep_shared(groups: Mapping[Any, list[int]]) -> list[list[int]]:
    return [sheets for sheets in groups.values() if len(sheets) > 1]
