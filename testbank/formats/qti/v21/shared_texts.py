"""Reads the passages that QTI 2 items share as files: stimuli, and included or embedded pages."""

from collections.abc import Callable
from functools import partial
from xml.etree.ElementTree import Element

from testbank.content import Passage
from testbank.errors import Invalid
from testbank.formats.common.passages.descriptions import ABSENT
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.texts import join_paragraphs
from testbank.formats.common.xml_packages import XmlPackage
from testbank.formats.files.decoding import decode_text
from testbank.formats.files.limits import OverLimit
from testbank.formats.qti.v21.item_reader import prepare_pictures
from testbank.formats.reading import Reading

_PAGES = ("text/html", "application/xhtml+xml", "text/plain")


class SharedTexts:
    """A package's shared files, each read once."""

    def __init__(self, package: XmlPackage, reading: Reading, parse: Callable[[bytes, str], Element]) -> None:
        self._package, self._reading, self._parse = package, reading, parse
        self._read: dict[str, tuple[Passage | None, list[str]]] = {}
        self.used: set[str] = set()

    def take_passage(self, item: Element, name: str) -> tuple[Passage | None, list[str]]:
        """Return the passage that the item in the file `name` refers to, and warnings. The references go."""
        passages, warnings = [], []
        in_choices = {inner for each in item.iter() if each.tag.endswith("Choice") for inner in each.iter()}
        for element in [each for each in item.iter() if _is_reference(each) and each not in in_choices]:
            archive = self._package.source.archive
            found = archive and archive.find(element.get("href") or element.get("data") or "", name)
            passage, lost = self.read_file(found) if found else (None, [ABSENT])
            warnings += lost
            if found and passage:
                self.used.add(found)
                passages.append(passage)
                element.tag, element.text, element[:] = "span", "", []
        if len(passages) > 1:
            return Passage(join_paragraphs(*(passage.text for passage in passages))), warnings
        return next(iter(passages), None), warnings

    def read_file(self, name: str) -> tuple[Passage | None, list[str]]:
        """Return the passage in a file of the zip, and warnings about it."""
        if name not in self._read:
            converter = Converter(self._reading, partial(self._package.find_image, beside=name))
            try:
                text, title = self._convert(name, converter)
            except OverLimit:
                raise
            except Invalid as error:
                text = title = ""
                converter.warnings.append(f"Its passage could not be read. {error}")
            self._read[name] = Passage(text, title=title[:200]) if text else None, converter.warnings
        return self._read[name]

    def _convert(self, name: str, converter: Converter) -> tuple[str, str]:
        archive = self._package.source.archive
        data = archive.read(name) if archive else b""
        if not name.lower().endswith(".xml"):
            return converter.from_html_or_plain(decode_text(data, name)), ""
        root = self._parse(data, name)
        prepare_pictures(root)
        return converter.from_element(next(root.iter("stimulusBody"), root)), root.get("title", "").strip()


def _is_reference(element: Element) -> bool:
    is_page = element.tag == "object" and element.get("type", "").lower() in _PAGES
    return is_page or element.tag in ("assessmentStimulusRef", "include")
