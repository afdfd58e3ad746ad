"""A script that reads a workbook from standard input, and prints its sheets as JSON."""

import json
import sys
from contextlib import suppress
from io import BytesIO

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY_BYTES = 2**30


def main(cells_left: int) -> None:
    """Print each sheet's name, whether it is hidden, and its rows. Exit with 1 beyond `cells_left` cells."""
    with suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY_BYTES, _MEMORY_BYTES))
    workbook = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for listed in workbook.sheets_metadata:
        if listed.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(listed.name)
        cells_left -= (sheet.total_height + 1) * (sheet.total_width + 1)
        if cells_left < 0:
            sys.exit(1)
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        filled = [(number, cells) for number, cells in rows if cells.count("") < len(cells)]
        sheets.append((listed.name, listed.visible != SheetVisibleEnum.Visible, filled))
    json.dump(sheets, sys.stdout, default=str)


if __name__ == "__main__":
    main(int(sys.argv[1]))
