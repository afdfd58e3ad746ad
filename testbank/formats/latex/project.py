"""Finds the files that a LaTeX document names, in the uploaded zip and nowhere else."""

import posixpath
import re
import time
from collections.abc import Sequence
from contextlib import suppress

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.pdf_pages import draw_pages
from testbank.formats.latex.vocabulary import KNOWN_PACKAGE

_PICTURE_ENDINGS = ("", ".png", ".jpg", ".jpeg", ".pdf", ".gif", ".svg", "-eps-converted-to.pdf")
_POSTSCRIPT = (".eps", ".ps")
_INPUT = re.compile(r"\\(?:input|include|usepackage) ?\{([^{}\n]{1,200})\}")
_DECLARED = re.compile(rb"^[^%\n]{0,80}\\usepackage ?\[([\w-]{1,12})\] ?\{inputenc\}", re.MULTILINE)
_CODE_PAGES = {"latin1": "cp1252", "ansinew": "cp1252", "applemac": "mac-roman", "latin9": "iso8859-15"}
_CODE_PAGES |= {
    name: name for name in ("latin2", "latin5", "cp1250", "cp1251", "cp1252", "cp850", "cp866", "koi8-r")
}
MAX_DRAWING_SECONDS = 60  # for all of a document's PDF figures


class Project:
    """The files round one main document."""

    def __init__(self, archive: Archive | None, main: str) -> None:
        self.included: set[str] = set()
        self.written: dict[str, str] = {}  # by filecontents environments
        self.picture_folders: list[str] = []
        self._archive = archive
        self._main = main
        self._seconds_left: float = MAX_DRAWING_SECONDS
        self._pictures: dict[str, bytes | None] = {}

    def read_text(self, name: str, ending: str = "") -> str | None:
        """Return a file's text, or None if the upload lacks it."""
        for whole in (name + ending, name):
            if whole in self.written:
                return self.written[whole]
        member = self._find([name + ending] if ending in (".sty", ".cls") else [name + ending, name])
        if not (member and self._archive):
            return None
        self.included.add(member)
        try:
            return decode_latex(self._archive.read(member), member)
        except Invalid:
            return None

    def gather_inputs(self, text: str) -> str:
        """Return the starts of the files that the text includes, to show which packages it uses."""
        names = list(dict.fromkeys(_INPUT.findall(text)))[:50]
        included = set(self.included)
        texts = [self.read_text(name, ".tex") or self._read_own_package(name) for name in names]
        self.included = included
        return "\n".join(each[:20_000] for each in texts)

    def _read_own_package(self, name: str) -> str:
        return "" if KNOWN_PACKAGE.fullmatch(name) else self.read_text(name, ".sty") or ""

    def find_picture(self, name: str) -> str | None:
        """Return the member that a figure names. For PostScript, a copy in another format is preferred."""
        stem = posixpath.splitext(name)[0] if name.lower().endswith(_POSTSCRIPT) else name
        return self._find(
            [
                posixpath.join(folder, stem + ending)
                for ending in (*_PICTURE_ENDINGS, *_POSTSCRIPT)
                for folder in (*self.picture_folders[:20], "")
            ]
        )

    def read_picture(self, member: str) -> bytes | None:
        """Return a picture that `find_picture` found. A PDF's first page becomes a PNG."""
        if self._archive is None or self._archive.find(member) != member:
            return None
        self.included.add(member)
        if member not in self._pictures:
            data = self._archive.read(member)
            self._pictures[member] = self._draw_first_page(data) if data.startswith(b"%PDF") else data
        return self._pictures[member]

    def _draw_first_page(self, data: bytes) -> bytes:
        """Return a PDF as a PNG. Failing that, return it as it is, to be warned of as unreadable."""
        if self._seconds_left <= 0:
            return data
        start = time.monotonic()
        drawn = draw_pages(data, ["page"], self._seconds_left, may_have_more=True)
        self._seconds_left -= time.monotonic() - start
        return next(filter(None, drawn), data)

    def _find(self, names: Sequence[str]) -> str | None:
        if self._archive is None:
            return None
        return next(filter(None, (self._archive.find(name, self._main) for name in names)), None)


def decode_latex(data: bytes, name: str) -> str:
    """Return a file's text. One that is not UTF-8 is in the code page that it gives to inputenc, if any."""
    declared = _DECLARED.search(data[:20_000])
    if declared and (page := _CODE_PAGES.get(declared[1].decode())):
        try:
            data.decode()
        except UnicodeDecodeError:
            with suppress(UnicodeDecodeError):
                data = data.decode(page).encode()
    return decode_text(data, name)


def is_postscript(name: str) -> bool:
    return name.lower().endswith(_POSTSCRIPT)
