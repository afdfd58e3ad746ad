"""Reads the texts, images, settings and answers in one <question> element."""

import base64
from collections.abc import Callable
from urllib.parse import unquote
from xml.etree.ElementTree import Element, tostring

from testbank.formats.common import weighted_answers
from testbank.formats.common.rich_text import Converter
from testbank.formats.common.weighted_answers import WeightedAnswer
from testbank.formats.reading import Reading


class QuestionFields:
    """The fields of one <question> element, each converted as its `format` attribute says."""

    def __init__(self, element: Element, reading: Reading, find_image: Callable[[str], bytes | None]) -> None:
        self.element = element
        self._find_outside = find_image
        self.field = element  # the one being converted: two fields may each have their own image.png
        self.converter = Converter(reading, self._find_image)
        self.warnings = self.converter.warnings
        self.gap_marks: float | None = None
        stem = element.find("questiontext")
        self.format = "" if stem is None else stem.get("format", "")

    def read_points(self) -> float | None:
        """Return the question's mark or, failing that, the sum of its gaps' marks."""
        if not (grade := self.read_setting("defaultgrade")):
            return self.gap_marks
        if weighted_answers.NUMBER.fullmatch(grade):
            return float(weighted_answers.parse_decimal(grade, "mark"))
        self.warnings.append(f"The mark “{grade[:60]}” is not a number, and was left out.")
        return None

    def read_stem(self) -> str:
        """Return the question's text as Markdown."""
        return self.read_markdown(self.element.find("questiontext"))

    def read_markdown(self, field: Element | None) -> str:
        """Return a field's text as Markdown."""
        text = read_raw_text(field)
        return self.choose_conversion(field)(text) if text else ""

    def choose_conversion(self, field: Element | None) -> Callable[[str], str]:
        """Return the conversion for a field's format, and look in that field first for images from now on."""
        self.field = self.element if field is None else field
        converter = self.converter
        known = {
            "html": converter.from_html,
            "markdown": converter.from_markdown,
            "plain_text": converter.from_plain,
        }
        return known.get(self.field.get("format", self.format).lower(), converter.from_html_or_plain)

    def read_setting(self, name: str) -> str:
        """Return the text of the child element with this name, or ""."""
        return read_raw_text(self.element.find(name))

    def _find_image(self, reference: str) -> bytes | None:
        path = reference.removeprefix("@@PLUGINFILE@@").lstrip("/")
        for holder in (self.field, self.element):
            files = _index_files(holder)
            for name in (unquote(path.partition("?")[0]), path):
                if name in files:
                    return _decode(files[name].text)
        return self._find_outside(reference)

    def read_old_image(self) -> str:
        """Return the Markdown for the picture that Moodle 1.9 keeps beside the text, or ""."""
        name = self.read_setting("image")
        if data := _decode(self.read_setting("image_base64")):
            return self.converter.add_image(data, name.rpartition("/")[2])
        if name:
            self.warnings.append(f"The image “{name[:200]}” is not in the file.")
        return ""

    def read_answers(self, text: Callable[[Element], str]) -> list[WeightedAnswer]:
        """Return the weighted answers. `text` reads the words of one."""
        return [
            WeightedAnswer(text(answer), read_weight(answer), self.read_markdown(answer.find("feedback")))
            for answer in self.element.iterfind("answer")
        ]


def read_raw_text(element: Element | None) -> str:
    """Return an element's <text>, or its own. HTML that was put there unescaped is kept."""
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


def read_weight(answer: Element) -> float:
    """Return an answer's weight in per cent. Old exports give it as a fraction."""
    if (old := answer.find("fraction")) is not None and "fraction" not in answer.attrib:
        return 100 * weighted_answers.parse_weight(read_raw_text(old))
    return weighted_answers.parse_weight(answer.get("fraction", ""))


def _decode(text: str | None) -> bytes | None:
    try:
        return base64.b64decode((text or "").encode("ascii", "ignore") + b"==") or None
    except ValueError:
        return None


def _index_files(element: Element) -> dict[str, Element]:
    """Return the embedded files by path. The element's own overrule those of the fields within it."""
    files = (*element.iter("file"), *element.iterfind("file"))
    return {(file.get("path", "/") + file.get("name", "")).lstrip("/"): file for file in files}
