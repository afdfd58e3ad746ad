"""Guesses what columns hold from their cells alone."""

import re
from collections.abc import Callable, Mapping
from itertools import takewhile

from testbank.formats.files.delimited import Row
from testbank.formats.spreadsheet import keys
from testbank.formats.spreadsheet.difficulty import find_unheaded_rating_column
from testbank.formats.spreadsheet.type_names import find_type

_NUMBER = re.compile(r"\d{1,6}([.,]\d+)?")
_KEY = re.compile(r"\(?[A-Ja-j0-9][.)]?([,; ]+[A-Ja-j0-9])*|[A-J]{2,6}")
_ASKS = re.compile(r"[?？:：]$|___|\.\.\.$")


def guess_roles(rows: list[Row]) -> list[str]:
    """Return a role for each column of a table that has no known heading."""
    columns = {
        place: [cell[:5000] for cell in cells if cell]
        for place, cells in enumerate(zip(*(row.cells for row in rows), strict=True))
    }
    roles = ["ignore"] * len(columns)
    columns = {place: cells for place, cells in columns.items() if cells}
    for place in [place for place in columns if _mostly(columns[place], _names_a_type)][:1]:
        roles[place] = "type"
        del columns[place]
    if (rated := find_unheaded_rating_column(columns)) is not None:
        roles[rated] = "rating"
        del columns[rated]
    full = {place: cells for place, cells in columns.items() if len(cells) >= 0.8 * len(rows)}
    text = find_text_column(full)
    if roles[0] == "type" and 3 in full and 2 in full and _mostly(full[2], _NUMBER.fullmatch):
        text = 3  # as Respondus has it: type, title, points, question
    if text is None:
        return ["ignore"] * len(roles)
    roles[text] = "text"
    before = [place for place in columns if place < text]
    after = [place for place in columns if place > text]
    if (key := _find_key_column(rows, columns, after)) is not None:
        roles[key] = "answer"
    for place in before:
        cells = columns[place]
        if _mostly(cells, _NUMBER.fullmatch):
            roles[place] = "points" if place and "type" in roles and "points" not in roles else "ignore"
        elif key is None and len(after) > 1 and _mostly(cells, _KEY.fullmatch):
            roles[key := place] = "answer"
        else:
            roles[place] = "category" if len(set(cells)) < len(cells) or "title" in roles else "title"
    _name_the_rest(rows, columns, [place for place in after if place != key], key, roles)
    return roles


def fill_roles_from_cells(roles: list[str], headings: tuple[str, ...], rows: list[Row]) -> None:
    """Set the roles of choices and a key that stand under empty, merged or unknown headings."""

    def column(place: int) -> list[str]:
        return [row.cells[place][:500] for row in rows if row.cells[place]]

    def unknown_from(start: int) -> list[int]:
        return list(takewhile(lambda place: not roles[place], range(start, min(start + 12, len(roles)))))

    def names_one_of(key: int, places: list[int]) -> bool:
        pairs = [(row.cells[key][:500], [row.cells[place][:500] for place in places]) for row in rows]
        hits = [
            any(way(*pair) for way in (keys.pick_by_letter, keys.pick_by_number, keys.pick_by_text))
            for pair in pairs
            if pair[0]
        ]
        return bool(hits) and sum(hits) >= 0.7 * len(hits)

    listed = [place for place, role in enumerate(roles) if role in ("choice", "choices")]
    if len(listed) == 1 and not _is_list(column(listed[0])):
        merged = list(takewhile(lambda place: not headings[place], unknown_from(listed[0] + 1)))
        listed += merged if len(merged) > 1 else []
    elif not listed and "answer" in roles:
        key = roles.index("answer")
        runs = (unknown_from(start + 1) for start in (roles.index("text"), key))
        listed = next((run for run in runs if len(run) > 1 and names_one_of(key, run)), [])
    if len(listed) < 2 or "choices" in (roles[place] for place in listed[1:]):
        return
    for place in listed:
        roles[place] = "choice"
    if "answer" not in roles:
        # Numbers under an unknown heading could as well be a level or a week.
        spare = [
            place
            for place in range(listed[0], len(roles))
            if roles[place] == "solution" or not (roles[place] or _mostly(column(place), _NUMBER.fullmatch))
        ]
        for place in [place for place in spare[:12] if names_one_of(place, listed)][:1]:
            roles[place] = "answer"


def _name_the_rest(
    rows: list[Row], columns: dict[int, list[str]], rest: list[int], key: int | None, roles: list[str]
) -> None:
    flags = [place for place in rest if all(_is_flag(cell) for cell in columns[place])]
    if key is None and len(flags) > 1 and flags == rest[1::2]:
        for place in rest:
            roles[place] = "choice_correct" if place in flags else "choice"
        return
    if key is None and len(rest) <= 2:
        for place, role in zip(rest, ("answer", "ignore"), strict=False):
            roles[place] = role
        return
    choices = [place for place in rest if key is None or place < key]
    if len(choices) < 2 and not any(_is_list(columns[place]) for place in choices):
        choices = [place for place in rest if key is None or place > key]
    if choices and (len(choices) == 1 or choices[1] != choices[0] + 1) and _is_list(columns[choices[0]]):
        roles[choices[0]] = "choices"
    else:
        for place in choices:
            # Choices fill their columns from the left, so a cell after a gap is something else.
            if place > choices[0] and any(row.cells[place] and not row.cells[place - 1] for row in rows):
                break
            roles[place] = "choice"
    for place in rest:
        if roles[place] == "ignore" and _mostly(columns[place], lambda cell: cell.count(" ") > 2):
            roles[place] = "solution"
            break


def _find_key_column(rows: list[Row], columns: dict[int, list[str]], after: list[int]) -> int | None:
    """Return the column whose cells best name others in their rows."""
    if len(after) < 2:
        return None

    def fit(place: int) -> tuple[float, bool, bool]:
        hits = 0.0
        for row in rows:
            others = [row.cells[other][:500] for other in after if other != place and row.cells[other]]
            others = keys.split_choices(others[0]) if len(others) == 1 else others
            key = row.cells[place]
            if _KEY.fullmatch(key) and (
                keys.pick_by_letter(key, others) or keys.pick_by_number(key, others) or key == "0"
            ):
                hits += 1
            elif key and (key in others or not others):
                hits += 0.9
        varied = len(set(columns[place])) > 1 or len(rows) < 3
        return round(hits / len(rows) * (1 if varied else 0.8), 2), place == after[-1], place == after[0]

    best = max({*after[:2], *after[:12][-8:], after[-1]}, key=lambda place: (*fit(place), -place))
    return best if fit(best)[0] >= 0.6 else None


def find_text_column(columns: Mapping[int, list[str]]) -> int | None:
    """Return the column that reads most like questions, if any does."""

    def likeness(place: int) -> float:
        cells = columns[place]
        asks = sum(bool(_ASKS.search(cell)) for cell in cells)
        wordy = sum(cell.count(" ") > 1 or (len(cell) > 7 and not cell.isascii()) for cell in cells)
        return (2 * asks + wordy) * len(set(cells)) / len(cells) ** 2 if cells else 0

    scores = {place: likeness(place) for place in columns}
    best = max(scores.values(), default=0)
    return next((place for place in scores if scores[place] >= max(0.5, 0.7 * best)), None)


def is_unknown_header(rows: list[Row]) -> bool:
    """Whether the first row has words where the others have numbers, keys or question marks."""
    first, *rest = rows
    if len(rest) < 2 or any(_NUMBER.fullmatch(cell) or _ASKS.search(cell) for cell in first.cells):
        return False
    if any(len(cell) > 30 for cell in first.cells) or _names_a_type(first.cells[0]):
        return False
    for place, heading in enumerate(first.cells):
        cells = [row.cells[place] for row in rest]
        for test in (_NUMBER.fullmatch, _KEY.fullmatch, _ASKS.search):
            if heading and not test(heading) and heading.count(" ") < 2 and _mostly(cells, test):
                return True
    return False


def _names_a_type(cell: str) -> bool:
    return len(cell) > 1 and bool(find_type(cell))


def _is_flag(cell: str) -> bool:
    return keys.parse_truth(cell) is not None or cell in ("x", "X", "100")


def _is_list(cells: list[str]) -> bool:
    return _mostly(cells, lambda cell: len(keys.split_choices(cell)) > 1)


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= 0.7 * len(cells)
