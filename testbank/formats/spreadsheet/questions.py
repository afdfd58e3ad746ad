"""Turns a sheet's records into entries, and reports those that make no question."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from testbank.content import IMAGE_LINK, MAX_CHARACTERS, Content, Entry, Gap, Labels
from testbank.errors import Invalid
from testbank.formats.bank_files.label_cells import read_labels
from testbank.formats.bank_files.reader import MAX_NAME_LENGTH, QUESTION_COLUMNS
from testbank.formats.bank_files.rows import DETAILS, read_row
from testbank.formats.files.formula_guard import unguard
from testbank.formats.files.images import prepare
from testbank.formats.files.sheets import Sheet
from testbank.formats.files.source import Source
from testbank.formats.files.tables import quoted
from testbank.formats.markup.paragraphs import printable
from testbank.formats.markup.rich_text import Converter
from testbank.formats.reading import Reading
from testbank.formats.spreadsheet.contents import Habits, Record, content_of

OWN_ROLES = (*QUESTION_COLUMNS, DETAILS)
_MARKDOWN = re.compile(r"!\[[^\[\]]*\]\(|```|`[^`\n]+`|(?<![\w*)])\*\*\w[^*\n]*\*\*(?![\w*(])|\n\|? ?:?---")
_BAD_ID = re.compile(r"[;\x00-\x1f\x7f-\x9f\u2028\u2029]")
_PLACED = re.compile("\ue000(\\d+)\ue001")  # stands for a picture until the texts are converted


class QuestionReader:
    """One for each file, since ids are unique and pictures shared across its sheets."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source, self._reading = source, reading
        self.absent_images: set[str] = set()
        self._ids: dict[str, str] = {}
        self._find_image = cache(self._image_bytes)

    def read_own(self, sheet: Sheet, records: Iterable[Record], habits: Habits | None) -> None:
        """Our own layout. With `habits`, choices and keys written in another way are read too."""
        for record in records:
            where = f"{sheet.where}, row {record.number}"
            cells = {role: record.first(role) for role in OWN_ROLES}
            cells = {role: unguard(cell) for role, cell in cells.items()} if sheet.delimiter else cells
            if problem := record.problem or self._id_problem(cells["id"], where):
                self._reading.skip(where, problem)
                continue
            try:
                entry = read_row(cells, where)
            except Invalid as error:
                if habits and set(error.errors) <= {"type", "choices", "answer"}:
                    self.read(sheet, [record], habits)
                else:
                    self._reading.skip(where, " ".join(error.lines))
                continue
            self._reading.add(*self._with_pictures(_filed(entry, record), record))

    def read(self, sheet: Sheet, records: Iterable[Record], habits: Habits, folder: str = "") -> None:
        for record in records:
            where = f"{sheet.where}, row {record.number}"
            converter = Converter(self._reading, self._find_image)
            try:
                content = self._content(record, habits, converter)
            except Invalid as error:
                self._reading.skip(where, " ".join(error.lines))
                continue
            key = record.first("id")
            if problem := self._id_problem(key, where):
                converter.warnings.append(f"{problem} The question gets a new one.")
            labels = _labels(record, converter.warnings)
            entry = Entry(
                content, labels, "" if problem else key, where, category=(folder,) if folder else ()
            )
            self._reading.add(_filed(entry, record), converter.warnings)

    def _content(self, record: Record, habits: Habits, converter: Converter) -> Content:
        if record.problem:
            raise Invalid(record.problem)
        used = (cells for role, cells in record.cells.items() if role != "ignore")
        if (size := sum(len(cell) for cells in used for cell in cells)) > 2 * MAX_CHARACTERS:
            raise Invalid(f"The question has {size:,} characters; the limit is {MAX_CHARACTERS:,}.")
        pictures = [converter.image(picture, "") for _, _, picture in record.pictures]
        for number, (role, place, _) in enumerate(record.pictures):
            if role not in ("choice", "right_choice", "wrong_choice", "solution"):
                role, place = "text", 0
            cells = record.cells[role]
            if place < len(cells):
                cells[place] = f"{cells[place]} \ue000{number}\ue001".strip()

        def convert(text: str) -> str:
            if not text:
                return ""
            text = converter.markdown(text) if _MARKDOWN.search(text) else converter.guess(text)
            return _PLACED.sub(lambda found: "".join(pictures[int(found[1][:6]) :][:1]), text)

        content = content_of(record, habits, converter.warnings)
        if content.type == "cloze":  # brackets would be escaped
            content = replace(content, text=re.sub(r"\[\[(\d{1,3})\]\]", "\ue002\\1\ue003", content.text))
        content = _with_texts(content, convert)
        alt = re.sub(r"[\[\]]", "", record.first("image_alt"))
        links = [f"![{alt}]({re.sub(r'[ ()]', _escaped, name)})" for name in record.filled("image")]
        stem = re.sub("\ue002(\\d+)\ue003", r"[[\1]]", content.text)
        parts = [*map(convert, record.filled("passage")), stem, *map(converter.markdown, links)]
        return replace(content, text="\n\n".join(filter(None, parts)))

    def _id_problem(self, key: str, where: str) -> str:
        if len(key) > MAX_NAME_LENGTH or _BAD_ID.search(key):
            return f"An id has at most {MAX_NAME_LENGTH} characters, and no semicolon or line break."
        if key and self._ids.setdefault(key, where) != where:
            return f"{quoted(key)} is already the id of {self._ids[key]}."
        return ""

    def _image_bytes(self, address: str) -> bytes | None:
        archive = self._source.neighbours
        member = archive and archive.find(address, self._source.name)
        return archive.read(member) if archive and member else None

    def _with_pictures(self, entry: Entry, record: Record) -> tuple[Entry, list[str]]:
        """A link whose picture is absent stays as it is: the course may hold the picture already."""
        converter, names = Converter(self._reading), {}
        for name in sorted(entry.content.image_names):
            try:
                if (data := self._find_image(f"images/{name}")) is None:
                    self.absent_images.add(name)
                    continue
                if data not in self._reading.prepared:
                    self._reading.prepared[data] = prepare(data)
            except Invalid as error:
                converter.warnings.append(f"The image “{name}” was not imported. {error}")
                continue
            names[name], picture = self._reading.prepared[data]
            self._reading.images[names[name]] = picture
        content = entry.content
        if names:
            content = _with_texts(
                content,
                lambda text: IMAGE_LINK.sub(lambda link: f"](images/{names.get(link[1], link[1])})", text),
            )
        if laid_over := [converter.image(picture, "") for _, _, picture in record.pictures]:
            content = replace(content, text="\n\n".join([content.text, *laid_over]))
        return replace(entry, content=content), converter.warnings


def _filed(entry: Entry, record: Record) -> Entry:
    path = (part for cell in record.filled("category") for part in re.split(r"(?<! )/| > ", printable(cell)))
    category = tuple(part for part in map(str.strip, path) if part not in ("", "$course$", "top"))
    return replace(
        entry, title=printable(record.first("title")) or entry.title, category=category or entry.category
    )


def _escaped(character: re.Match[str]) -> str:
    return f"%{ord(character[0]):02X}"


def _with_texts(content: Content, change: Callable[[str], str]) -> Content:
    def each(texts: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(map(change, texts))

    content = replace(
        content,
        text=change(content.text),
        solution=change(content.solution),
        choices=tuple(
            replace(one, text=change(one.text), match=change(one.match), feedback=change(one.feedback))
            for one in content.choices
        ),
        gaps=tuple(Gap(each(gap.answers), each(gap.options), gap.tolerance) for gap in content.gaps),
    )
    if content.type == "numerical":
        return content
    return replace(content, answer=change(content.answer), alternatives=each(content.alternatives))


def _labels(record: Record, warnings: list[str]) -> Labels:
    """Another tool's labels may follow another scale, which is no reason to lose the question."""
    cells = {role: record.first(role) for role in ("bloom", "steps", "points", "minutes", "source")}
    cells["topics"] = ";".join(record.filled("topics"))
    try:
        return read_labels(cells)
    except Invalid as error:
        warnings += [f"A label was left out. {line}" for line in error.lines]
        return read_labels({role: cell for role, cell in cells.items() if role not in error.errors})
