"""Turns parsed text into LaTeX. Users' words pass through `escape` and their formulas through `standard`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from testbank.printing.latex.characters import escape
from testbank.printing.latex.formulas import Formulas, breadth, widest_piece
from testbank.printing.latex.images import Pictures
from testbank.printing.markup.trees import BLOCKS, LIST_MARKERS, code_text, image_name, missing_image_note

DEEPEST_LIST = 4  # LaTeX allows six, and a question and its choices take two
LINES_PER_TABLE = 24  # a table cannot cross pages, so a longer one is set in parts
NARROW_COLUMN = 14
CELL_PADDING = 3
_STYLES = {"strong": "textbf", "em": "emph"}
_COUNTERS = {"a": r"\alph*", "A": r"\Alph*", "i": r"\roman*", "I": r"\Roman*"}
_RAGGED = {"l": r"\raggedright", "c": r"\centering", "r": r"\raggedleft"}


@dataclass(frozen=True)
class TextWriter:
    formulas: Formulas
    pictures: Pictures
    room: float  # letters to a line
    depth: int = 0
    in_cell: bool = False

    def within(self, room: float) -> "TextWriter":
        return replace(self, room=room)

    def blocks(self, elements: Iterable[Element]) -> str:
        return _tidy("\n\n".join(map(self._element, elements)))

    def _children(self, parent: Element) -> str:
        parts = [escape(parent.text or "")]
        for child in parent:
            written = self._element(child)
            parts += [f"\n\n{written}\n\n" if child.tag in BLOCKS else written, escape(child.tail or "")]
        return "".join(parts)

    def _element(self, element: Element) -> str:
        tag = element.tag
        if tag == "math":
            return self._formula(element)
        if tag == "br":
            return " " if self.in_cell else "\\leavevmode\\newline\n"
        if tag == "hr":
            return r"\noindent\hrulefill"
        if tag == "code":
            return f"\\texttt{{{escape(code_text(element))}}}"
        if tag == "pre":
            return self._listing(element)
        if tag == "img":
            path = self.pictures.path(image_name(element))
            return f"\\figurefile{{{path}}}" if path else f"\\emph{{{escape(missing_image_note(element))}}}"
        if tag == "table":
            return self._table(element)
        if tag in ("ul", "ol", "blockquote"):
            return self._list(element, "")
        if delimiter := element.get("data-delimiter"):
            return self._list(element[0], delimiter)
        if element.get("class") == "gap":
            return f"\\gap{{{escape(element.text or '')}}}"
        if tag == "del" and not len(element):
            return " ".join(f"\\struck{{{escape(word)}}}" for word in (element.text or "").split())
        return self._styled(element, self._children(element))

    def _styled(self, element: Element, body: str) -> str:
        if element.tag in _STYLES:
            return f"\\{_STYLES[element.tag]}{{{body}}}"
        if element.tag == "del":
            return f"\\fit{{\\struck{{{replace(self, in_cell=True)._children(element)}}}}}"
        if element.get("dir") == "rtl" and element.tag == "p":
            return f"\\fromright{{{body}}}"
        address = element.get("href", "")
        if address.startswith(("http://", "https://")) and address != "".join(element.itertext()):
            return f"{body} ({escape(address)})"  # paper cannot be clicked
        return body

    def _formula(self, math: Element) -> str:
        if (tex := self.formulas.tex(math)) is None:
            return f"\\texttt{{{escape(self.formulas.as_typed(math))}}}"
        is_displayed, risky = math.get("display") == "block", 0.8 * self.room
        inline = f"$\\displaystyle {tex}$" if is_displayed else f"${tex}$"
        fitted = f"\\fit{{{inline}}}" if widest_piece(math) > risky else inline
        if not is_displayed or self.in_cell:
            return fitted
        return f"\n\\[ {tex} \\]\n" if breadth(math) <= risky else f"\n\\longformula{{{fitted}}}\n"

    def _listing(self, element: Element) -> str:
        """Not verbatim, which a user's text could end. Indents are kept, and long lines wrap."""
        lines = []
        for line in code_text(element).expandtabs(4).splitlines():
            kept = re.sub(r"^ +| {2,}", lambda spaces: "\u00a0" * len(spaces[0]), line)
            lines.append(f"\\codeline{{{escape(kept)}}}")
        return "\n".join(lines)

    def _list(self, element: Element, delimiter: str) -> str:
        inner = replace(self, room=max(self.room - 5, 10), depth=self.depth + 1)
        items = [inner._children(item) for item in ([element] if element.tag == "blockquote" else element)]
        start, kind = min(abs(int(element.get("start", "1"))), 10**6), element.get("type", "1")
        marker = LIST_MARKERS.get(delimiter, "{}.")
        if self.depth >= DEEPEST_LIST or not items:
            labels = (marker.format(start + n) if element.tag == "ol" else "" for n in range(len(items)))
            return "\n\n".join(f"{label} {item}" for label, item in zip(labels, items, strict=True))
        if element.tag == "blockquote":
            return environment("quote", "\\relax " * items[0].lstrip().startswith("[") + _tidy(items[0]))
        body = "\n".join(f"\\item {_not_an_option(_tidy(item))}" for item in items)
        if element.tag == "ul":
            return environment("itemize", body)
        has_letters = start > 0 and (kind in "iI" or start + len(items) <= 27)
        counter = _COUNTERS.get(kind if has_letters else "", r"\arabic*")
        options = f"label={marker.format(counter)}" + (f", start={start}" if start != 1 else "")
        return environment("enumerate", body, f"[{options}]")

    def _table(self, table: Element) -> str:
        rows = [list(row) for row in table.iter("tr")]
        if not rows or not rows[0]:
            return ""
        natural = [max(map(breadth, column)) + CELL_PADDING for column in zip(*rows, strict=False)]
        header = rows[:1] if table.find("thead") is not None else []
        tables = []
        for band in self._bands(natural):
            widths = self._widths([natural[index] for index in band])
            head, body = ([[row[i] for i in band] for row in part] for part in (header, rows[len(header) :]))
            wraps = [width < natural[index] for width, index in zip(widths, band, strict=True)]
            tables += [self._tabular([*head, *part], widths, wraps) for part in _parts(body, widths)]
        return "\n\n".join(tables)

    def _bands(self, natural: Sequence[float]) -> list[list[int]]:
        """A table too wide to read when shrunk continues below, with its first column repeated."""
        least = [min(width, NARROW_COLUMN) for width in natural]
        room = self.room * (1.3 if sum(least) <= self.room * 1.3 else 1)
        bands = [[0]]
        for column in range(1, len(natural)):
            if len(bands[-1]) > 1 and sum(least[index] for index in (*bands[-1], column)) > room:
                bands.append([0])
            bands[-1].append(column)
        return bands

    def _widths(self, natural: Sequence[float]) -> list[float]:
        least = [min(width, NARROW_COLUMN) for width in natural]
        if sum(natural) <= max(self.room, sum(least)):
            return list(natural)
        share = max(self.room - sum(least), 0) / (sum(natural) - sum(least))
        return [low + (high - low) * share for low, high in zip(least, natural, strict=True)]

    def _tabular(self, rows: list[list[Element]], widths: list[float], wraps: list[bool]) -> str:
        columns, writers = [], []
        for cell, width, wrapped in zip(rows[0], widths, wraps, strict=True):
            side = {"left": "l", "right": "r"}.get(cell.get("align", ""), "c")
            share = (width - CELL_PADDING) / self.room
            columns.append(
                f">{{{_RAGGED[side]}\\arraybackslash}}m{{{share:.2f}\\linewidth}}" if wrapped else side
            )
            writers.append(replace(self, room=width if wrapped else self.room, in_cell=True))
        lines = [
            " & ".join(writer._children(cell).strip() for writer, cell in zip(writers, row, strict=True))
            for row in rows
        ]
        body = "\n".join([r"\hline", *(f"{line} \\\\ \\hline" for line in lines)])
        return environment("fittedtable", body, f"{{|{'|'.join(columns)}|}}")


def environment(name: str, body: str, arguments: str = "") -> str:
    indented = re.sub(r"(?m)^(?=.)", "  ", body)
    return f"\\begin{{{name}}}{arguments}\n{indented}\n\\end{{{name}}}"


def _parts(rows: list[list[Element]], widths: Sequence[float]) -> Iterator[list[list[Element]]]:
    part: list[list[Element]] = []
    lines = 0.0
    for row in rows:
        height = max(breadth(cell) // width + 1 for cell, width in zip(row, widths, strict=True))
        height += 6 * any(cell.find(".//img") is not None for cell in row)
        if part and lines + height > LINES_PER_TABLE:
            yield part
            part, lines = [], 0
        part.append(row)
        lines += height
    yield part


def _not_an_option(text: str) -> str:
    return "{}" + text if text.startswith("[") else text


def _tidy(text: str) -> str:
    """At most one blank line in a row, and none round a displayed formula."""
    text = re.sub(r"\n\s*\n(?: (?! ))?", "\n\n", text)
    text = re.sub(r"\s*\n(?=\\\[ |\\longformula)", "\n", text)
    return re.sub(r"(?m) +$(?<!\\ )", "", text).strip()
