"""Explains what a file that cannot be imported seems to be, and what to do about it."""

from testbank.formats.files.decoding import OLD_OFFICE
from testbank.formats.files.source import Source
from testbank.formats.files.svg import looks_like_svg

_READ = (
    "CSV, XLSX, Moodle XML and backups, GIFT, Aiken, QTI, Blackboard text, LaTeX, R/exams, "
    "or numbered questions in PDF, Word, ODT, RTF or plain text"
)
_RETYPE = "Copy its text and paste it as numbered questions, or import the file that it was made from."
_PICTURE = "The file is a picture, whose words cannot be read. Type or paste the questions as numbered text."
_REPACK = "The file is an archive, but not a zip. Unpack it and import what is inside."
_BY_SIGNATURE = {
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"), _PICTURE),
    **dict.fromkeys((b"Rar!\x1a", b"7z\xbc\xaf"), _REPACK),
}
_BY_MEMBER = {
    "ppt/presentation.xml": f"The file is a PowerPoint presentation. {_RETYPE}",
    "moodle.xml": "The file may be a backup from Moodle 1.9. Export the questions as Moodle XML instead.",
    "content.xml": "The file is an OpenDocument file, but no text or workbook. Save it as .odt or .ods.",
    "Index/Document.iwa": "The file is from Pages or Numbers. Export it as .docx or .xlsx.",
}


def explain_unsupported(source: Source) -> str:
    """Return why the file's first bytes rule out every format, or "" if they do not."""
    data = source.data
    if not data.strip(b"\0\xef\xbb\xbf\xff\xfe \t\r\n"):
        return "The file is empty."
    if data.startswith(OLD_OFFICE) and "EncryptedPackage".encode("utf-16-le") in data:
        return "The file is protected by a password. Save a copy without one."
    return next((cause for signature, cause in _BY_SIGNATURE.items() if data.startswith(signature)), "")


def explain_unrecognised(source: Source) -> str:
    """Return what to tell the user about a file that no format recognised."""
    if source.archive is not None:
        known = (cause for member, cause in _BY_MEMBER.items() if member in source.archive.names)
        return next(known, f"The archive holds no file of questions. These can be read: {_READ}.")
    if looks_like_svg(source.data):
        return _PICTURE
    if source.text.lstrip()[:20].lower().startswith(("<!doctype html", "<html")):
        return f"The file is a web page. {_RETYPE}"
    if source.xml is not None:
        return (
            f"The file is XML that begins with <{source.xml.tag[:60]}>, which is neither Moodle XML nor QTI."
        )
    if source.text.lstrip().startswith(('{"', "{\n", "[{", "[\n")):
        return f"The file seems to be JSON. These can be read: {_READ}."
    return (
        "The file is text, but no questions were recognised in it. Number them (1., 2., …) with any "
        f"lettered choices below, or use one of: {_READ}."
    )
