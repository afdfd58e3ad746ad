"""Reads XLS, XLSB and ODS workbooks.

Calamine reads them in a process of its own: a damaged or sparse one makes it ask for more memory than there
is, and that ends the process.
"""

import json
import re
import subprocess
import sys
from io import BytesIO
from pathlib import Path

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.cells import trim_cell
from testbank.formats.files.decoding import OLD_OFFICE
from testbank.formats.files.delimited import Row
from testbank.formats.files.sheets.numbers import format_cell_number
from testbank.formats.files.sheets.sheet import MAX_CELLS, Sheet, SheetBuilder
from testbank.formats.files.source import Source
from testbank.formats.files.xml_files import check_office_xml
from testbank.zips import pack

_SECONDS = 60
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_TYPED_VALUE = re.compile(
    rb'office:value-type="(?:float|percentage|currency|date|time)"([^<>]{0,200}?) '
    rb'office:(?:date-|time-)?value="[^"<>]*"(?=[^<>]{0,500}>\s*<text:p)'
)


def is_other_workbook(source: Source) -> bool:
    """Whether the file is an XLS, XLSB or ODS workbook."""
    if source.archive is None:
        streams = (name.encode("utf-16-le") for name in ("Workbook\0", "Book\0"))
        return source.data.startswith(OLD_OFFICE) and any(stream in source.data for stream in streams)
    return "xl/workbook.bin" in source.archive.names or _is_ods(source.archive)


def read(source: Source) -> list[Sheet]:
    """Return the workbook's sheets. Only ODS keeps its number formats."""
    ods = source.archive is not None and _is_ods(source.archive)
    data = _mark_numbers_as_text(source.archive, source.name) if source.archive and ods else source.data
    command = [sys.executable, "-P", str(Path(__file__).with_name("calamine_process.py")), str(MAX_CELLS)]
    try:
        output = subprocess.run(command, input=data, capture_output=True, timeout=_SECONDS, check=True).stdout
    except subprocess.SubprocessError:
        raise Invalid(
            f"{source.name}: The workbook is damaged, has a password, or spreads over more than "
            f"{MAX_CELLS:,} cells. Open it in a spreadsheet and save the table as .xlsx."
        ) from None
    builder, sheets = SheetBuilder(source.name), []
    for name, hidden, rows in json.loads(output):
        sheet = builder.build(
            name[:100], (Row(number, tuple(map(_format_cell, cells))) for number, cells in rows)
        )
        sheet.hidden = hidden
        if not ods and any(type(cell) in (int, float) for _, cells in rows for cell in cells):
            sheet.notes.append(
                f"{sheet.where}: Number formats cannot be read from this kind of workbook, so 0.50 may "
                "have become 0.5. Save it as .xlsx to keep them."
            )
        sheets.append(sheet)
    return sheets


def _is_ods(archive: Archive) -> bool:
    return "mimetype" in archive.names and archive.read("mimetype").startswith(_ODS)


def _mark_numbers_as_text(archive: Archive, name: str) -> bytes:
    """Return the ODS file with its numbers marked as text, for which calamine gives what is shown."""
    content = archive.read("content.xml")
    check_office_xml(BytesIO(content), name)
    parts = {part: archive.read(part) for part in ("mimetype", "META-INF/manifest.xml")}
    return pack(parts | {"content.xml": _TYPED_VALUE.sub(rb'office:value-type="string"\1', content)})


def _format_cell(cell: str | float) -> str:
    if isinstance(cell, str):
        return trim_cell(cell.replace("\r\n", "\n").replace("\r", "\n"))
    return str(cell).upper() if isinstance(cell, bool) else format_cell_number(cell)
