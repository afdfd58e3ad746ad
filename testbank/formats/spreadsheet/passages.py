"""Finds and reads a bank's table of passages: a sheet of its workbook, or a file in its zip."""

from collections.abc import Sequence

from testbank.content import Passage
from testbank.errors import Invalid
from testbank.formats.bank_files.reader import PASSAGES_FILE, read_passage_table
from testbank.formats.files.cells import normalise_name
from testbank.formats.files.sheets import Sheet, read_sheets
from testbank.formats.files.source import Source
from testbank.formats.files.tables import Table
from testbank.formats.spreadsheet.header import find_header
from testbank.formats.spreadsheet.headings import is_heading

_OF_QUESTIONS = {"type", "choices", "answer", "solution", "question", "passage"}


def holds_passages(sheet: Sheet, source: Source) -> bool:
    """Whether the sheet is named for passages, and has their columns and not those of questions."""
    name = sheet.name or source.name.rpartition("/")[2].rpartition(".")[0]
    header = find_header(sheet.rows) if normalise_name(name) == "passages" else None
    headings = set(map(normalise_name, header.cells if header else ()))
    return {"id", "text"} <= headings and headings.isdisjoint(_OF_QUESTIONS)


def gather_passages(sheets: Sequence[Sheet], source: Source, notes: list[str]) -> dict[str, Passage]:
    """Return the passages on these sheets, or else in the passages.csv beside the file, by id.

    Bad rows are added to `notes`.
    """
    archive = source.neighbours
    if not sheets and archive and (name := archive.find(PASSAGES_FILE, source.name)):
        beside = Source(archive.read(name), name)
        try:
            sheets = [sheet for sheet in read_sheets(beside, is_heading) if holds_passages(sheet, beside)]
        except Invalid:
            return {}  # reported when the zip's files are read in turn
        notes = []  # as are its bad rows
    passages: dict[str, Passage] = {}
    for sheet in sheets:
        if header := find_header(sheet.rows):
            table = Table(header, [row for row in sheet.rows if row.number > header.number])
            found, problems = read_passage_table(table, sheet.where, is_csv=bool(sheet.delimiter))
            passages |= found
            notes += [f"A passage was left out. {problem}" for problem in problems]
    return passages
