"""Changes one column of delimited text, and keeps its encoding, quotation marks and line ends."""

import re
from collections.abc import Container, Mapping
from contextlib import suppress

from testbank.errors import Invalid
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.source import Source

_ENCODINGS = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be", "gb18030")
_LINE_END = r"\r\r\n|\r\n|\r|\n"
_OPENING = re.compile(rf'\ufeff*(?:"?sep=[^\w\r\n"]"?[,;\t ]*(?:{_LINE_END}))?', re.I)


def decode_exactly(source: Source) -> tuple[str, str] | None:
    """Return a file's text with its byte-order mark and line ends, and the encoding that gives it back."""
    for encoding in (source.code_page,) if source.code_page else _ENCODINGS:
        with suppress(UnicodeError, Invalid):
            text = source.data.decode(encoding)
            is_same = "\0" not in text and decode_text(text.encode(), source.name) == source.text
            if is_same and text.encode(encoding) == source.data:
                return text, encoding
    return None


def splice_column(
    text: str, delimiter: str, column: int, cells: Mapping[int, str], widened: Container[int]
) -> str:
    """Return the text with `cells`, by row, in a column. Rows in `widened` are made to reach that column.

    It cuts and numbers the rows as `files.delimited.split_rows` does.
    """
    opening = _OPENING.match(text)
    assert opening is not None
    body, mark = text[opening.end() :].rstrip("\x1a"), re.escape(delimiter)
    pattern = rf'([ \xa0]*+"(?:[^"]++|"")*+"[ \xa0]*+|[^{mark}\r\n]*+)({mark}|{_LINE_END}|\Z)'
    pieces, number = [opening[0]], 1
    row: list[str] = []
    for found in re.finditer(pattern, body):
        row.append(found[1])
        if found[2] == delimiter:
            continue
        if number in widened:
            row += [""] * (column + 1 - len(row))
        if number in cells:
            row[column] = _quote(cells[number], delimiter, always=row[column].startswith('"'))
        pieces += [delimiter.join(row), found[2]]
        number, row = number + 1, []
    return "".join(pieces) + text[opening.end() + len(body) :]


def _quote(cell: str, delimiter: str, always: bool) -> str:
    return '"' + cell.replace('"', '""') + '"' if always or delimiter in cell or '"' in cell else cell
