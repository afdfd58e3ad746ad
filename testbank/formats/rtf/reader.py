"""Reads the questions of an RTF file."""

import codecs
import re
import struct

from testbank.formats.files.source import Source
from testbank.formats.office.to_blocks import read_questions
from testbank.formats.reading import Reading
from testbank.formats.rtf.document import RtfFile

_START = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s{0,100}\{\\rtf")
_CODE_PAGE = re.compile(rb"\\(?:ansicpg|fcharset|mac\b|pca?\b)")


def recognise(source: Source) -> float:
    """Return 1 if the file is in Rich Text Format, and otherwise 0."""
    return 1 if _START.match(source.data[:400].replace(b"\0", b"")) else 0


def read(source: Source) -> Reading:
    """Return the document's questions, as it reads with all tracked changes accepted."""
    return read_questions(RtfFile(_escape_raw_text(source), source.name).to_document())


def _escape_raw_text(source: Source) -> bytes:
    """Return the file with Unicode escapes for raw characters, which scripts and text editors leave in it.

    Raw bytes that are not Unicode stay as they are if the file names a code page for them.
    """
    data = source.data
    if data.isascii() or b"\\bin" in data:
        return data
    is_unicode = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    if not (is_unicode or data.decode(errors="ignore").encode() == data) and _CODE_PAGE.search(data):
        return data

    def escape(found: re.Match[str]) -> str:
        units = struct.iter_unpack("<h", found[0].encode("utf-16-le", "replace"))
        return "{\\uc0" + "".join(f"\\u{unit}" for (unit,) in units) + "}"

    return re.sub(r"[^\0-\x7f]+", escape, source.text.removeprefix("\ufeff")).encode()
