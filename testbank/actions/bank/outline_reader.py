"""Reading a pasted syllabus as units and topics. Nothing here knows of a course."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from testbank.actions.bank.outline_lines import BULLET, Line, read_lines, strip_number

_MOST_COLUMNS = 30
_LIST_BULLET = re.compile(r"\A[-*•]\s+")
_LIST_MARKER = re.compile(r"\W|o|\(?\w{1,4}[.)]")
_SECTION_NUMBER = re.compile(r"\d+(?:\.\d+)+")
_SEMICOLON = re.compile(r"\s*[;；]\s*")
_TOPIC_HEADING = re.compile(
    r"topics?|sections?|temas?|tópicos?|thema|themen|thèmes?|sujets?|argomenti|тем[аы]|主题|内容",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class OutlineTopic:
    """A topic that an outline names."""

    line: int
    name: str
    unit: str = ""
    written: str = ""  # with its number, which a course's own name for it may have too
    stands_in: bool = False  # for a unit with nothing under it


@dataclass
class Outline:
    """A syllabus's topics in order, and the lines that are neither a unit nor a topic."""

    topics: list[OutlineTopic] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    @property
    def has_units(self) -> bool:
        """Whether it is more than a flat list."""
        return any(topic.unit for topic in self.topics)


@dataclass
class _Branch:
    line: Line
    under: list["_Branch"] = field(default_factory=list)


def read_outline(text: str) -> Outline:
    """Read a syllabus by its form. Text with no headings is a flat list."""
    texts = text.splitlines()
    if sum(bool(line.strip()) for line in texts) < 2:
        return read_flat_list(text)
    rows = _split_columns(texts)
    outline = _read_table(rows) if rows else _read_tree(_build_tree(read_lines(texts)))
    return outline if outline.has_units else read_flat_list(text)


def read_flat_list(text: str) -> Outline:
    """Read each line as the name of a topic."""
    names = (_LIST_BULLET.sub("", " ".join(line.split())) for line in text.splitlines())
    return Outline([OutlineTopic(number, name) for number, name in enumerate(names, 1) if name])


def _build_tree(lines: Sequence[Line]) -> list[_Branch]:
    """Nest the lines. A form that is not yet open goes under the line before it."""
    roots: list[_Branch] = []
    path: list[_Branch] = []
    for line in lines:
        del path[_count_parents([branch.line for branch in path], line) :]
        branch = _Branch(line)
        (path[-1].under if path else roots).append(branch)
        path.append(branch)
    return roots


def _count_parents(path: Sequence[Line], line: Line) -> int:
    for depth, above in enumerate(path):
        if line.hashes or above.hashes:
            ends = bool(line.hashes) and not 0 < above.hashes < line.hashes
        elif line.form == above.form and (line.worded or line.form.startswith("1.1")):
            ends = True  # whatever the indent, which copying often upsets
        elif line.indent != above.indent:
            ends = line.indent < above.indent
        else:
            ends = line.form == above.form or _outranks(line, above)
        if ends:
            return depth
    return len(path)


def _outranks(line: Line, above: Line) -> bool:
    """Tell whether a line cannot stand under one of another form and the same indent."""
    if above.form.startswith("1.1"):
        return line.worded or line.form in ("1", "1.")
    if BULLET.fullmatch(f"{above.form} "):
        return line.worded or line.form != "o"  # Word's bullet for the second level
    return line.worded and not above.form


def _read_tree(roots: Sequence[_Branch]) -> Outline:
    outline = Outline()
    headings = list(_find_units(roots, outline))
    forms = {branch.line.form for branch in headings if branch.under}
    for branch in headings:
        line = branch.line
        if branch.under:
            for each in branch.under:
                outline.topics.append(
                    OutlineTopic(each.line.number, each.line.title, line.text, each.line.text)
                )
                outline.left_out += _list_texts(each.under)
        elif line.worded and line.title != line.text and _SEMICOLON.search(line.title):
            unit = line.text.removesuffix(line.title).rstrip(" :：.-–—")
            outline.topics += _split_topics(line.number, line.title, unit)
        elif line.worded or line.form in forms:
            outline.topics.append(OutlineTopic(line.number, line.text, line.text, stands_in=True))
        else:
            outline.topics.append(OutlineTopic(line.number, line.title, written=line.text))
    return outline


def _find_units(branches: Sequence[_Branch], outline: Outline) -> Iterator[_Branch]:
    """Yield the branches at the level of units, looking through a course's title and its parts."""
    for branch in branches:
        line, deep = branch.line, [each for each in branch.under if each.under]
        is_title = (
            len(branches) == 1
            and not outline.left_out
            and line.title == line.text
            and not line.worded
            and bool(deep)
        )
        is_part = any(each.line.worded or _has_sections(each) for each in deep)
        lists_units = not line.worded and sum(each.line.worded for each in branch.under) > 1
        if is_title or is_part or (lists_units and len(branches) == 1):
            outline.left_out.append(line.text)
            yield from _find_units(branch.under, outline)
        else:
            yield branch


def _has_sections(branch: _Branch) -> bool:
    return branch.line.form in ("1", "1.") and branch.under[0].line.form == "1.1"


def _list_texts(branches: Sequence[_Branch]) -> list[str]:
    waiting, lines = list(branches), []
    while waiting:
        lines.append((branch := waiting.pop()).line)
        waiting += branch.under
    return [line.text for line in sorted(lines, key=lambda line: line.number)]


def _split_columns(texts: Sequence[str]) -> dict[int, list[str]]:
    """Return each row's cells by its line, or nothing unless the text is a table.

    A word processor also puts a tab after a bullet or a number, and before a page number.
    """
    rows = {}
    for number, text in enumerate(texts, 1):
        if re.search(r"[^\W_]", text):
            piped = text.lstrip().startswith("|")
            cells = text.strip()[1:].split("|") if piped else text.split("\t")
            rows[number] = [" ".join(cell.split()) for cell in cells[:_MOST_COLUMNS]]
    opening = [cells for cells in rows.values() if cells[0]]
    firsts = [cells[0] for cells in opening]
    wide = [cells for cells in opening if any(cell and not cell.isdigit() for cell in cells[1:])]
    if all(sum(map(bool, cells)) == 2 for cells in wide):
        counts_up = all(first.isdigit() for first in firsts) and len(set(firsts)) == len(firsts)
        if counts_up or any(map(_SECTION_NUMBER.fullmatch, firsts)):
            return {}
        wide = [cells for cells in wide if not _LIST_MARKER.fullmatch(cells[0])]
    if 2 * len(wide) <= len(opening):
        return {}
    width = max(map(len, rows.values()))
    return {number: cells + [""] * (width - len(cells)) for number, cells in rows.items()}


def _read_table(rows: dict[int, list[str]]) -> Outline:
    """Read a table whose first column has the units. A blank cell there continues the unit above."""
    outline = Outline()
    (_, top), *body = rows.items()
    named = [place for place, cell in enumerate(top) if place and _TOPIC_HEADING.fullmatch(cell)]
    numbered = [_has_digit(cells[0]) for _, cells in body if cells[0]]
    has_heading = bool(named) or (not _has_digit(top[0]) and 2 * sum(numbered) > len(numbered))
    if has_heading:
        outline.left_out.append(" ".join(filter(None, top)))
    else:
        body = list(rows.items())

    def count_names(column: int) -> int:  # dates and readings have digits, and weekdays repeat
        return len({cells[column] for _, cells in body if not _has_digit(strip_number(cells[column]))} - {""})

    column, unit = named[-1] if named else max(range(1, len(top)), key=count_names), ""
    for number, cells in body:
        if cells[0]:
            unit = (
                f"{top[0]} {cells[0]}"
                if has_heading and cells[0][0].isdigit() and len(cells[0]) < 6
                else cells[0]
            )
            outline.topics.append(OutlineTopic(number, unit.strip(), unit.strip(), stands_in=True))
        outline.topics += _split_topics(number, cells[column], unit.strip())
    filled = {topic.unit for topic in outline.topics if not topic.stands_in}
    return replace(
        outline, topics=[one for one in outline.topics if not (one.stands_in and one.unit in filled)]
    )


def _split_topics(line: int, text: str, unit: str) -> list[OutlineTopic]:
    return [OutlineTopic(line, strip_number(name), unit, name) for name in _SEMICOLON.split(text) if name]


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)
