"""The texts, images, settings and answers in one <question> element."""

import base64
from collections.abc import Callable
from urllib.parse import unquote
from xml.etree.ElementTree import Element, tostring

from testbank.formats.files.source import Source
from testbank.formats.markup.rich_text import Converter
from testbank.formats.moodle_xml import keys
from testbank.formats.moodle_xml.keys import Answer
from testbank.formats.reading import Reading


class Fields:
    def __init__(self, element: Element, reading: Reading, source: Source) -> None:
        self.element = element
        self._source = source
        self.field = element  # the one being converted: two fields may each have their own image.png
        self.converter = Converter(reading, self._find_image)
        self.warnings = self.converter.warnings
        self.gap_marks: float | None = None
        stem = element.find("questiontext")
        self.format = "" if stem is None else stem.get("format", "")

    def points(self) -> float | None:
        if not (grade := self.setting("defaultgrade")):
            return self.gap_marks
        if keys.NUMBER.fullmatch(grade):
            return float(keys.decimal(grade, "mark"))
        self.warnings.append(f"The mark “{grade[:60]}” is not a number, and was left out.")
        return None

    def stem(self) -> str:
        return self.rich(self.element.find("questiontext"))

    def rich(self, field: Element | None) -> str:
        text = raw_text(field)
        return self.conversion(field)(text) if text else ""

    def conversion(self, field: Element | None) -> Callable[[str], str]:
        self.field = self.element if field is None else field
        converter = self.converter
        known = {"html": converter.html, "markdown": converter.markdown, "plain_text": converter.plain}
        return known.get(self.field.get("format", self.format).lower(), converter.guess)

    def setting(self, name: str) -> str:
        return raw_text(self.element.find(name))

    def _find_image(self, reference: str) -> bytes | None:
        path = reference.removeprefix("@@PLUGINFILE@@").lstrip("/")
        for holder in (self.field, self.element):
            files = _files(holder)
            for name in (unquote(path.partition("?")[0]), path):
                if name in files:
                    return _decode(files[name].text)
        return self._source.image(reference)

    def old_image(self) -> str:
        name = self.setting("image")
        if data := _decode(self.setting("image_base64")):
            return self.converter.image(data, name.rpartition("/")[2])
        if name:
            self.warnings.append(f"The image “{name[:200]}” is not in the file.")
        return ""

    def answers(self, text: Callable[[Element], str]) -> list[Answer]:
        return [
            Answer(text(answer), weight_of(answer), self.rich(answer.find("feedback")))
            for answer in self.element.iterfind("answer")
        ]


def raw_text(element: Element | None) -> str:
    """An element's <text>, or its own. HTML that was put there unescaped is kept."""
    if element is None:
        return ""
    text = element.find("text")
    if text is None:
        return (element.text or "").strip()
    if not len(text):
        return (text.text or "").strip()
    try:
        markup = tostring(text, encoding="unicode", method="html")
    except RecursionError:
        return "".join(text.itertext()).strip()
    return markup[markup.index(">") + 1 : markup.rindex("</")].strip()


def weight_of(answer: Element) -> float:
    if (old := answer.find("fraction")) is not None and "fraction" not in answer.attrib:
        return 100 * keys.weight(raw_text(old))
    return keys.weight(answer.get("fraction", ""))


def _decode(text: str | None) -> bytes | None:
    try:
        return base64.b64decode((text or "").encode("ascii", "ignore") + b"==") or None
    except ValueError:
        return None


def _files(element: Element) -> dict[str, Element]:
    """By path. The element's own come last, and so overrule those of the fields within it."""
    files = (*element.iter("file"), *element.iterfind("file"))
    return {(file.get("path", "/") + file.get("name", "")).lstrip("/"): file for file in files}
