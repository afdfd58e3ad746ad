"""Gathers the paragraphs of one stretch of RTF text into tables, which RTF marks only by their ends."""

from testbank.formats.office.content import Grid, Item, Paragraph

DEEPEST_TABLE = 8


class Story:
    """The text of the body, a footnote, a header or a text box."""

    def __init__(self) -> None:
        self.paragraph = Paragraph()
        self._contents: list[list[Item]] = [[]]  # of the story, then of the open cell of each open table
        self._tables: list[Grid] = []

    def end_paragraph(self, depth: int) -> None:
        """End the paragraph, which is inside `depth` tables."""
        self._move_to(depth)
        self._contents[-1].append(self.paragraph)
        self.paragraph = Paragraph()

    def end_cell(self) -> None:
        """End the cell that holds the last paragraph."""
        self._tables[-1].rows[-1].append(self._contents[-1])
        self._contents[-1] = []

    def end_row(self, depth: int) -> None:
        """End a row of the table at this depth, from 1."""
        self._move_to(depth)
        self._tables[-1].rows.append([])

    def finish(self) -> list[Item]:
        """Return the story's paragraphs and tables."""
        if self.paragraph.runs or self.paragraph.floating or self.paragraph.hidden:
            self.end_paragraph(0)
        self._move_to(0)
        return self._contents[0]

    def _move_to(self, depth: int) -> None:
        depth = min(depth, DEEPEST_TABLE)
        while len(self._tables) < depth:
            self._tables.append(Grid([[]]))
            self._contents.append([])
        while len(self._tables) > depth:
            table, unfinished = self._tables.pop(), self._contents.pop()
            self._contents[-1] += [Grid([row for row in table.rows if row]), *unfinished]
