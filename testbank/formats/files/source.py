"""An uploaded file, opened once for all the formats that look at it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from xml.etree.ElementTree import Element

from testbank.errors import Invalid
from testbank.formats.files.archives import Archive
from testbank.formats.files.code_pages import guess_code_page
from testbank.formats.files.decoding import decode_text, describe_guess
from testbank.formats.files.limits import MAX_FILE_MB, MB, OverLimit
from testbank.formats.files.xml_files import looks_like_xml, parse_xml


class Source:
    """A file's bytes, with its text, zip and XML each worked out once, when first asked for.

    `columns` is a user's corrected role for each column of a spreadsheet. `encoding` is the code page of text
    that is not Unicode: "" takes the likeliest, and None refuses a doubtful one.
    """

    def __init__(
        self, data: bytes, name: str, columns: Sequence[str] | None = None, encoding: str | None = None
    ) -> None:
        if len(data) > MAX_FILE_MB * MB:
            raise OverLimit(f"{name}: The file is larger than {MAX_FILE_MB} MB, which is the limit.")
        self.data = data
        self.name = name
        self.columns = columns
        self.encoding = encoding
        self.code_page = ""  # the one that the text was read in, if it needed one
        self.encoding_note = ""  # if that was a guess
        self.neighbours: Archive | None = None  # the zip that the file came in, with its images
        self._failures: dict[str, Invalid] = {}  # so that each format does not repeat the attempt

    @cached_property
    def text(self) -> str:
        """The decoded text. A file that is not text raises `Invalid`."""
        try:
            if "text" not in self._failures:
                return decode_text(self.data, self.name, self._page_chooser)
        except Invalid as error:
            self._failures["text"] = error
        raise self._failures["text"]

    @cached_property
    def archive(self) -> Archive | None:
        """The opened zip, or None if the file is not one."""
        return Archive(self.data, self.name) if self.data.startswith((b"PK\x03\x04", b"PK\x05\x06")) else None

    @cached_property
    def xml(self) -> Element | None:
        """The root element, or None if the file does not look like XML. Broken XML raises `Invalid`."""
        try:
            if "xml" not in self._failures:
                return (
                    parse_xml(self.data, self.name, self._page_chooser) if looks_like_xml(self.data) else None
                )
        except Invalid as error:
            self._failures["xml"] = error
        raise self._failures["xml"]

    @property
    def is_plain_text(self) -> bool:
        """Whether the file is neither a zip nor XML, so that the text formats should look at it."""
        return self.archive is None and self.xml is None

    @property
    def is_named_as_table(self) -> bool:
        """Whether the file's name says that it is delimited text."""
        return self.name.lower().endswith((".csv", ".tsv"))

    @property
    def _page_chooser(self) -> Callable[[bytes], str] | None:
        return None if self.encoding is None else self._choose_page

    def _choose_page(self, data: bytes) -> str:
        self.code_page = self.encoding or self.code_page
        if not self.code_page:
            guess = guess_code_page(data)
            self.code_page, self.encoding_note = guess.page, f"{self.name}: {describe_guess(data, guess)}"
        return self.code_page

    def find_image(self, reference: str) -> bytes | None:
        """Return the picture that a link points to in the zip that the file came in, if there is one."""
        if self.neighbours is None or not (name := self.neighbours.find(reference)):
            return None
        return self.neighbours.read(name)
