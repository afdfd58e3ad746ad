"""Reads a sheet of topics: a row for each topic, or for each topic and one of its prerequisites."""

import re
from dataclasses import replace

from testbank.content import TopicEntry
from testbank.formats.bank_files.label_cells import read_ids
from testbank.formats.bank_files.reader import MAX_NAME_LENGTH
from testbank.formats.bank_files.unit_cells import read_unit
from testbank.formats.files.cells import CONTROL, quote_text
from testbank.formats.files.formula_guard import unguard_formula
from testbank.formats.files.limits import MAX_TOPICS, OverLimit
from testbank.formats.files.sheets import Sheet
from testbank.formats.reading import Reading
from testbank.formats.spreadsheet.layout import SheetLayout
from testbank.formats.spreadsheet.records import find_row_problem


def read_topics(sheet: Sheet, layout: SheetLayout, reading: Reading) -> None:
    """Add the sheet's topics to the reading, in the order of its rows. A bad row becomes a note."""
    topics: dict[str, TopicEntry] = {}
    needs: dict[str, list[str]] = {}
    for row, unit in zip(layout.rows, _read_units(sheet, layout, reading), strict=True):
        where = f"{sheet.where}, row {row.number}"
        cells = {
            role: [unguard_formula(cell) if sheet.delimiter else cell for cell in found if cell]
            for role, found in layout.group_cells(row).items()
        }
        key, name = (CONTROL.sub(" ", "".join(cells.get(role, ())[:1])) for role in ("id", "topic_name"))
        topic = TopicEntry(key or name.replace(";", ","), name or key, where=where, unit=unit)
        if problem := find_row_problem(sheet, layout, row) or _find_problem(topic, topics):
            reading.notes.append(f"{where}: The topic was left out. {problem}")
            continue
        topics.setdefault(topic.id, topic)
        needs.setdefault(topic.id, []).extend(read_ids("\n".join(cells.get("prerequisites", ()))))
        _check_count(topics, sheet)
    ids = {topic.name.casefold(): topic.id for topic in reversed(topics.values())} | {
        key: key for key in topics
    }

    def known(word: str) -> str:
        return ids.get(word) or ids.get(word.casefold(), "")

    for key, listed in needs.items():
        found = []
        for word in listed:
            parts = [known(part.strip()) for part in re.split("[,|]", word)]
            if known(word) or all(parts):
                found += [known(word)] if known(word) else parts
            elif "id" in layout.roles:  # perhaps a topic that the course has already
                found.append(word)
            elif word.casefold() not in ("-", "–", "none", "n/a"):
                # In a list of pairs, the first topics appear only as prerequisites.
                new = CONTROL.sub(" ", word)[:MAX_NAME_LENGTH]
                topics.setdefault(new, TopicEntry(new, new, where=topics[key].where))
                _check_count(topics, sheet)
                found.append(ids.setdefault(word.casefold(), new))
        topics[key] = replace(topics[key], prerequisites=tuple(dict.fromkeys(found)))
    reading.topics += topics.values()


def _read_units(sheet: Sheet, layout: SheetLayout, reading: Reading) -> list[str]:
    """Return each row's unit. Merged cells name a unit only in the first of its rows."""
    if "unit" not in layout.roles:
        return [""] * len(layout.rows)
    place = layout.roles.index("unit")
    heading, cells = layout.headings[place], (row.cells[place] for row in layout.rows)
    units = [read_unit(unguard_formula(cell) if sheet.delimiter else cell, heading) for cell in cells]
    named = list(filter(None, units))
    # Under the heading that we export, an empty cell is a topic with no unit.
    if heading == "unit" or not (len(set(named)) == len(named) < len(units) and units[0]):
        return units
    reading.notes.append(f"{sheet.where}: A topic with no {quote_text(heading)} was given the one above it.")
    for row in range(1, len(units)):
        units[row] = units[row] or units[row - 1]
    return units


def _find_problem(topic: TopicEntry, earlier: dict[str, TopicEntry]) -> str:
    if not topic.id:
        return "It has neither an id nor a name."
    if max(len(topic.id), len(topic.name)) > MAX_NAME_LENGTH:
        return f"An id or a name may have at most {MAX_NAME_LENGTH} characters."
    if ";" in topic.id:
        return f"{quote_text(topic.id)} holds a semicolon, which separates ids in a list."
    if topic.name not in (topic.id, earlier.get(topic.id, topic).name):
        return f"{quote_text(topic.id)} is already the id of {quote_text(earlier[topic.id].name)}."
    return ""


def _check_count(topics: dict[str, TopicEntry], sheet: Sheet) -> None:
    if len(topics) > MAX_TOPICS:
        raise OverLimit(f"{sheet.where}: There are more than {MAX_TOPICS:,} topics, which is the limit.")
