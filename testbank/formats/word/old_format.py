"""Converts Word's old binary format, .doc, to .docx with LibreOffice."""

from testbank.errors import Invalid
from testbank.formats.files.decoding import OLD_OFFICE
from testbank.formats.files.source import Source
from testbank.formats.office import libreoffice

_ADVICE = "Open it in Word and save it as .docx."


def is_old_document(source: Source) -> bool:
    """Return whether the file is a .doc."""
    is_word = source.data.startswith(OLD_OFFICE) and "WordDocument".encode("utf-16-le") in source.data
    return is_word and not source.name.lower().endswith(".xls")  # a workbook can embed one


def convert_old_document(source: Source) -> Source:
    """Return the file as a .docx. Where that cannot be done, raise `Invalid` with what to do instead."""
    if not libreoffice.find_libreoffice():
        raise Invalid(
            f"{source.name}: The file is an old Word document (.doc), which can be read only where "
            f"LibreOffice is installed. {_ADVICE}"
        )
    if not (converted := libreoffice.convert_file(source.data, "MS Word 97", "docx")):
        raise Invalid(
            f"{source.name}: The file is an old Word document (.doc) that is damaged, has a password, or "
            f"took more than {libreoffice.MAX_SECONDS} seconds to convert. {_ADVICE}"
        )
    return Source(converted, source.name)
