"""Finds the XML documents and images of a QTI file or a Blackboard pool, lone or zipped."""

import re
from collections.abc import Collection, Iterator
from functools import cached_property

from testbank.formats.files.source import Source

_HEAD_BYTES = 16_384
_FIRST_TAG = re.compile(rb"<!--.*?(?:-->|\Z)|<(?:[\w.-]{1,30}:)?([A-Za-z][\w-]*)", re.DOTALL)
_BLACKBOARD_FILE = re.compile(r"xid-\d{1,20}_\d{1,5}")


def _peek_root_tag(data: bytes) -> str:
    """Return the first tag of an XML file in any ordinary encoding, without parsing it."""
    head = data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    if not head.startswith(b"<"):
        return ""
    return next((found[1].decode() for found in _FIRST_TAG.finditer(head) if found[1]), "")


class XmlPackage:
    """A lone XML document, or a zip of them with their images."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._images: dict[str, bytes] = {}

    def find_documents(self, roots: Collection[str]) -> Iterator[tuple[str, bytes]]:
        """Yield the name and bytes of each document with one of these root tags.

        The manifest is not used, since it is too often wrong.
        """
        archive = self.source.archive
        if archive is None:
            if _peek_root_tag(self.source.data) in roots:
                yield self.source.name, self.source.data
        elif "[Content_Types].xml" not in archive.names:  # Word and Excel files are zips of XML too
            for name in sorted(archive.names, key=_natural_order):
                if name.lower().endswith((".xml", ".qti", ".dat")):
                    data = archive.read(name)
                    if _peek_root_tag(data) in roots:
                        yield name, data

    def find_image(self, reference: str, beside: str) -> bytes | None:
        """Return the picture that a link in the document `beside` points to, if the zip has it."""
        archive = self.source.archive
        if archive is None:
            return None
        reference = reference.removeprefix("%%LINKPATH%%")  # Respondus
        stored = _BLACKBOARD_FILE.search(reference)
        name = (stored and self._blackboard_files.get(stored[0])) or archive.find(reference, beside)
        if name is None:
            return None
        if name not in self._images:
            self._images[name] = archive.read(name)
        return self._images[name]

    @cached_property
    def _blackboard_files(self) -> dict[str, str]:
        """The zip's files by the id that Blackboard links to them with, and adds to their names."""
        names = self.source.archive.names if self.source.archive else ()
        found = ((_BLACKBOARD_FILE.findall(name), name) for name in names if not name.endswith(".xml"))
        return {ids[-1]: name for ids, name in found if ids}


def _natural_order(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)
