"""Finds a sheet's header, and what each column holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from testbank.formats.bank_files.unit_cells import find_unit_column, is_unit_heading
from testbank.formats.files.cells import fold_name
from testbank.formats.files.delimited import HEADER_SEARCH_ROWS, Row
from testbank.formats.files.sheets import Sheet
from testbank.formats.reading import Column
from testbank.formats.spreadsheet import keys
from testbank.formats.spreadsheet.difficulty import find_rating_column
from testbank.formats.spreadsheet.guessing import (
    fill_roles_from_cells,
    find_text_column,
    guess_roles,
    is_unknown_header,
)
from testbank.formats.spreadsheet.headings import find_heading_label, interpret_heading
from testbank.formats.spreadsheet.type_names import find_type

SAMPLE_ROWS = 200
_ONLY_ONCE = ("text", "type", "id", "title", "bloom", "steps", "points", "minutes", "source", "tolerance")
_EDGE_HEADINGS = (("from", "to"), ("source", "target"), ("before", "after"))


@dataclass(frozen=True)
class SheetLayout:
    """A sheet's headings, the role of each column, and the rows under the header."""

    headings: tuple[str, ...]  # empty ones when the sheet has no header
    roles: tuple[str, ...]
    rows: list[Row]
    header: Row | None = None

    @property
    def holds_topics(self) -> bool:
        """Whether the sheet lists topics, as against questions."""
        return "text" not in self.roles and not {"topic_name", "prerequisites"}.isdisjoint(self.roles)

    @cached_property
    def places(self) -> dict[str, list[int]]:
        """Each role's columns. The key B means the column "Option B", wherever that stands."""
        found: dict[str, list[int]] = {}
        for place, role in enumerate(self.roles):
            found.setdefault(role, []).append(place)
        for places in found.values():
            labels = {place: find_heading_label(self.headings[place]) for place in places}
            if len(set(labels.values()) - {""}) == len(places):
                places.sort(key=labels.__getitem__)
        return found

    def group_cells(self, row: Row) -> dict[str, list[str]]:
        """Return a row's cells by role, the empty ones included."""
        return {role: [row.cells[place] for place in places] for role, places in self.places.items()}

    def describe_columns(self) -> list[Column]:
        """Return each column's heading, a sample and its role, for the user to check."""
        shown = []
        for place, (heading, role) in enumerate(zip(self.headings, self.roles, strict=True)):
            sample = next((row.cells[place] for row in self.rows[:SAMPLE_ROWS] if row.cells[place]), "")
            shown.append(Column(heading[:200] or f"Column {place + 1}", sample[:200], role))
        return shown

    def sample_keys(self) -> list[tuple[str, list[str]]]:
        """Return the key and the choices of the first rows that have both."""
        pairs = []
        for row in self.rows[:SAMPLE_ROWS]:
            cells = self.group_cells(row)
            listed = (item for cell in cells.get("choices", ()) for item in keys.split_choices(cell[:5000]))
            choices = keys.strip_labels([*cells.get("choice", ()), *listed])
            if any(choices) and (key := cells.get("answer", [""])[0]):
                pairs.append((key[:5000], choices))
        return pairs


def find_layout(sheet: Sheet) -> SheetLayout:
    """Return the sheet's layout, from its headings or, failing those, from its cells."""
    header = find_header(sheet.rows)
    if header is None:
        return _guess_layout(sheet.rows)
    # Files joined end to end repeat their header.
    rows = [
        row
        for row in sheet.rows
        if row.number > header.number and (row.cells != header.cells or len(row.cells) == 1)
    ]
    roles = _find_topic_roles(header.cells, sheet) or _find_question_roles(header.cells, rows[:SAMPLE_ROWS])
    return _settle_key_style(SheetLayout(header.cells, tuple(roles), rows, header))


def find_header(rows: Sequence[Row]) -> Row | None:
    """Return the early row with the most known headings, if any row is a header."""
    best, most = None, 0
    top = [row for row in rows[:HEADER_SEARCH_ROWS] if not row.problem]
    widest = max((sum(map(bool, row.cells)) for row in top), default=0)
    for place, row in enumerate(top):
        filled = [cell for cell in row.cells if cell]
        meanings = [interpret_heading(cell) for cell in filled]
        known = set(meanings) - {"", "letter"}
        if _heads_edge_list(row.cells):
            known = {"prerequisites", "topic_name"}
        if len(known) <= most or (find_type(filled[0]) and not meanings[0]):
            continue
        if len(known) == 1:
            # One known word may be a title, or a cell like any other.
            sound = (len(filled) > 1 or widest == 1 or filled[0].lower() == "text") and (
                "text" in known and all(sum(map(bool, above.cells)) < 2 for above in top[:place])
            )
        else:
            named = not known.isdisjoint(("text", "prerequisites"))
            above_all = all(sum(map(bool, above.cells)) < len(filled) for above in top[:place])
            asks = any(cell.endswith(("?", "？")) and " " in cell for cell in filled[:2])
            sound = named or (above_all and 2 * len(known) > meanings.count("") and not asks)
            sound = sound and (named or not any(cell.isdecimal() for cell in filled))
        if sound:
            best, most = row, len(known)
            if len(known) > 2 and "text" in known and len(filled) == widest:
                break
    return best


def _guess_layout(rows: list[Row]) -> SheetLayout:
    widths = sorted(sum(map(bool, row.cells)) for row in rows[:SAMPLE_ROWS])
    titles = 0
    while (
        widths[len(widths) // 2] > 2 and sum(map(bool, rows[titles].cells)) == 1 and not rows[titles].problem
    ):
        if rows[titles].cells[0].endswith("?"):
            break
        titles += 1
    rows = rows[titles:]
    header = rows[0] if is_unknown_header(rows[:SAMPLE_ROWS]) else None
    rows = rows[bool(header) :]
    headings = header.cells if header else ("",) * len(rows[0].cells)
    return _settle_key_style(SheetLayout(headings, tuple(guess_roles(rows[:SAMPLE_ROWS])), rows, header))


def _heads_edge_list(headings: tuple[str, ...]) -> bool:
    return tuple(heading.lower() for heading in headings if heading) in _EDGE_HEADINGS


def _find_topic_roles(headings: tuple[str, ...], sheet: Sheet) -> list[str]:
    if _heads_edge_list(headings):
        ends = iter(("prerequisites", "topic_name"))
        return [next(ends) if heading else "ignore" for heading in headings]
    meanings = [interpret_heading(heading) for heading in headings]
    named = not {"title", "topic_name", "topics"}.isdisjoint(meanings)
    beside_units = {
        found for found, name in zip(meanings, headings, strict=True) if not is_unit_heading(name)
    }
    plain = beside_units <= {"id", "title", "topic_name", "topics"} or "topic" in sheet.where.lower()[-20:]
    if "text" in meanings or not ("prerequisites" in meanings or (named and plain)):
        return []
    roles = ["prerequisites" if found == "prerequisites" else "ignore" for found in meanings]
    ids = [
        place
        for place, name in enumerate(headings)
        if meanings[place] == "id" or fold_name(name) == "topic_id"
    ]
    ids = ids or [place for place, found in enumerate(meanings) if found == "number" and headings[place]]
    wanted = ("topic_name", "title", "topics", "category", "")
    names = [place for one in wanted for place, found in enumerate(meanings) if found == one]
    names = [place for place in names if not (ids and fold_name(headings[place]) == "unit")]
    for place in ids[:1]:
        roles[place] = "id"
    for place in [place for place in names if place not in ids and (meanings[place] or not ids)][:1]:
        roles[place] = "topic_name"
    spare = [name if role == "ignore" else "" for name, role in zip(headings, roles, strict=True)]
    if (unit := find_unit_column(spare)) is not None:
        roles[unit] = "unit"
    return roles


def _find_question_roles(headings: tuple[str, ...], rows: list[Row]) -> list[str]:
    roles = [interpret_heading(heading) for heading in headings]
    columns = [[row.cells[place] for row in rows if row.cells[place]] for place in range(len(headings))]

    def places(*wanted: str) -> list[int]:
        return [place for place, role in enumerate(roles) if role in wanted]

    def rename(chosen: list[int], role: str) -> None:
        for place in chosen:
            roles[place] = role

    def are_flags(place: int) -> bool:
        return all(keys.parse_weight(cell) is not None for cell in columns[place])

    rated = find_rating_column(headings, roles, columns)
    rename(places("rating"), "ignore")
    rename([] if rated is None else [rated], "rating")
    if len(texts := places("text")) > 1:  # "Question" may only number the rows
        best = max(texts, key=lambda place: sum(len(cell) for cell in columns[place] if not cell.isdecimal()))
        best = next((place for place in texts if headings[place].lower() == "text"), best)
        wordy = [place for place in texts if any(len(cell) > 30 for cell in columns[place])]
        rename(texts, "")
        rename(wordy, "lead_in")
        roles[best] = "text"
    letters, responses = places("letter"), places("response")
    rename(letters, "choice" if len(letters) > 1 or places("choice", "choices") else "response")
    if not places("choice", "choices") and (len(responses) > 1 or places("choice_correct")):
        # Among "Answer 1", "Answer 2" and "Answer", the last is the key.
        bare = [
            place for place in responses if not re.search(r"(\d|[\W_a-z][A-J]|[\W_][a-j])\b", headings[place])
        ]
        rename(responses, "choice")
        rename(bare if len(bare) == 1 and len(responses) > 2 else [], "answer")
    elif len(responses) == 1 and len(answers := places("answer")) == 1 and not places("choice", "choices"):
        stacked = are_flags(answers[0]) and len({row.cells[0] for row in rows}) < len(rows)
        rename(responses if stacked else [], "choice")
    rename(places("response"), "answer")
    if not places("choice", "choices") and len(answers := places("answer")) > 1:
        plural = [place for place in answers if fold_name(headings[place]) in ("answers", "antworten")]
        rename(plural[:1], "choices")
    choices = places("choice")
    if len(choices) == 1 and 2 * sum(
        len(keys.split_choices(cell[:5000])) > 1 for cell in columns[choices[0]]
    ) > len(columns[choices[0]]):
        rename(choices, "choices")
    elif choices and not places("choice_correct"):
        for flags in (places("answer"), places("points") if len(choices) > 1 else []):
            if len(flags) == len(choices) and all(map(are_flags, flags)):
                rename(flags, "choice_correct")
    if len(choices) > 1 and len(feedback := places("solution")) >= len(choices):
        rename([place for place in feedback if place > choices[0]][: len(choices)], "choice_feedback")
    if places("text") and not places("wrong_choice", "choice_correct"):
        fill_roles_from_cells(roles, headings, rows)
    if places("wrong_choice"):
        rename(places("answer"), "right_choice")
    if not places("text"):
        spare = {place: columns[place] for place in places("", "title", "lead_in", "passage")}
        if (found := find_text_column(spare)) is not None and places(
            "answer", "choice", "choices", "right_choice"
        ):
            roles[found] = "text"
    for role in _ONLY_ONCE:
        rename(places(role)[1:], "")
    rename(places("", "number", "topic_name", "prerequisites"), "ignore")
    return roles


def _settle_key_style(layout: SheetLayout) -> SheetLayout:
    """Decide whether the answers are choices' texts or their numbers, which only the whole column shows."""
    pairs = layout.sample_keys()
    texts = sum(bool(keys.pick_by_text(*pair)) for pair in pairs)
    from_one, from_zero = (sum(bool(keys.pick_by_number(*pair, first)) for pair in pairs) for first in (1, 0))
    letters = sum(bool(keys.pick_by_letter(*pair)) for pair in pairs)
    wordy = not all(re.fullmatch(r"[A-Za-z]|[ivx]+|[IVX]+", key) for key, _ in pairs)
    says_index = any(re.search("index|idx", heading.lower()) for heading in layout.headings)
    key_headings = " ".join(layout.headings[place] for place in layout.places.get("answer", ()))
    says_place = bool(pairs and re.search("index|idx|number|#", key_headings.lower()))
    if is_moodef(layout) or (
        len(pairs) > 2 and wordy and not (texts or letters) and 3 * max(from_one, from_zero) < len(pairs)
    ):
        changes = {"answer": "right_choice", "choice": "wrong_choice", "choices": "wrong_choice"}
    elif max(from_one, from_zero) + says_place > max(texts, letters, says_place):
        zero = from_zero > from_one or (says_index and from_zero == from_one)
        changes = {"answer": "answer_index" if zero else "answer_number"}
    else:
        return layout
    return replace(layout, roles=tuple(changes.get(role, role) for role in layout.roles))


def is_moodef(layout: SheetLayout) -> bool:
    """Whether it is the layout of the R package moodef, where the shape of the answers gives the type."""
    return {"question", "image_alt", "answer", "a_1"}.issubset(map(str.lower, layout.headings))
