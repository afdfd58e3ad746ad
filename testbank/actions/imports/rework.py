"""Working out what a repair does to a preview's rows. Nothing here writes."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace
from enum import StrEnum, auto
from typing import assert_never

from django.db.models import Max, Q, QuerySet

from testbank.actions.imports import rewriting
from testbank.actions.imports.plan import drop_plan_warnings
from testbank.actions.imports.replanning import plan_rows
from testbank.actions.imports.rows import build_question_row, build_text_row, read_entry
from testbank.actions.imports.upload_lookup import is_from_sheet, list_sheet_names
from testbank.content import Content, Entry, Labels, Passage
from testbank.errors import Invalid
from testbank.formats.reading import Doubt, LeftOut, Skipped
from testbank.models import Import, ImportRow

Outcome = ImportRow.Outcome
MOST_UNDER_A_PASSAGE = 100
_FROM_CELLS = Doubt("It holds all the cells of its row, which may include the key. Edit it.")


class RepairKind(StrEnum):
    """What a repair does. Its value is the name that the page and the API use."""

    SPLIT = auto()
    JOIN_NEXT = auto()
    JOIN_PREVIOUS = auto()
    CHOICES_TO_PARTS = auto()
    PARTS_TO_CHOICES = auto()
    MAKE_PASSAGE = auto()
    SHARE_PASSAGE = auto()
    LEAVE_PASSAGE = auto()
    MAKE_QUESTION = auto()
    SET_KEY = auto()
    ACCEPT = auto()
    LEAVE_OUT = auto()
    EDIT = auto()


@dataclass(frozen=True)
class Repair:
    """A repair, with what its kind needs to know."""

    kind: RepairKind
    block: int = 0  # to split: the first block of the second half, counted from 1
    count: int = 1  # to make a passage: how many questions go under it
    choices: Sequence[int] = ()  # to set the key: the right ones, counted from 1
    answer: str = ""  # to set the key
    edited: tuple[Content, Labels] | None = None


class Rework:
    """The rows that some repairs replace, and those that take their place."""

    def __init__(self, upload: Import) -> None:
        self._upload, self._sheets = upload, list_sheet_names(upload)
        self.replaced: dict[int, ImportRow] = {}  # as they are stored, by place
        self._ready: list[ImportRow] = []
        self._to_plan: list[tuple[ImportRow, Entry]] = []
        self._last_place: int = upload.rows.aggregate(last=Max("place", default=-1))["last"]

    def apply(self, repair: Repair, row: ImportRow) -> None:
        """Add a repair of one row. If it is refused, the rework is as it was."""
        before = dict(self.replaced), list(self._ready), list(self._to_plan)
        try:
            self._take(row)
            self._dispatch(repair, row)
        except Invalid:
            self.replaced, self._ready, self._to_plan = before
            raise

    def build_rows(self) -> list[ImportRow]:
        """Return the rows that take the place of `replaced`, planned and typeset."""
        unchanged = {row.place for row in self._ready if row.holds_question}
        changed = [row for row in self.replaced.values() if row.signature and row.place not in unchanged]
        self._list_freed_passages(changed)
        repeats = self._list_others().filter(
            outcome=Outcome.DUPLICATE, signature__in={row.signature for row in changed}
        )
        for row in repeats:  # what they repeated may be gone
            self._put_question(self._take(row), _read(row))
        self._to_plan.sort(key=lambda pair: pair[0].position)
        return [*self._ready, *plan_rows(self._upload, self._to_plan, list(self.replaced))]

    def _dispatch(self, repair: Repair, row: ImportRow) -> None:
        match repair.kind:
            case RepairKind.SPLIT:
                self._split(row, repair.block - 1)
            case RepairKind.JOIN_NEXT:
                self._join(row, self._take(self._find_neighbour(row, after=True)))
            case RepairKind.JOIN_PREVIOUS:
                self._join(self._take(self._find_neighbour(row, after=False)), row)
            case RepairKind.CHOICES_TO_PARTS:
                new = rewriting.turn_choices_into_parts(_read(row))
                self._put_question(row, new)
                self._list_lost_keys(row, [_read(row)], [new])
            case RepairKind.PARTS_TO_CHOICES:
                self._put_question(row, rewriting.turn_parts_into_choices(_read(row)))
            case RepairKind.MAKE_PASSAGE:
                self._make_passage(row, repair.count)
            case RepairKind.SHARE_PASSAGE:
                earlier = self._list_beside(row, after=False).exclude(outcome__in=ImportRow.TEXTS).first()
                if not (earlier and (passage := _read(earlier).content.passage)):
                    raise Invalid("The question before this one is under no passage.")
                self._put_question(row, rewriting.set_passage(_read(row), passage))
            case RepairKind.LEAVE_PASSAGE:
                if not _read(row).content.passage:
                    raise Invalid("This question is under no passage.")
                self._put_question(row, rewriting.set_passage(_read(row), None))
            case RepairKind.MAKE_QUESTION:
                if row.holds_question:
                    raise Invalid("This is a question already.")
                self._put_question(row, self._read_text_as_question(row))
            case RepairKind.SET_KEY:
                self._put_question(row, rewriting.set_key(_read(row), repair.choices, repair.answer))
            case RepairKind.ACCEPT:
                self._accept(row)
            case RepairKind.LEAVE_OUT:
                if row.outcome not in ImportRow.SAVED:
                    raise Invalid("This would not be saved in any case.")
                self._ready.append(_copy_row(row, outcome=Outcome.LEFT_OUT))
            case RepairKind.EDIT:
                if not repair.edited:
                    raise Invalid({"question": "Give the question as it should be."})
                entry = _read(row) if row.holds_question else self._start_entry(row)
                content, labels = repair.edited
                self._put_question(row, replace(entry, content=content, labels=labels, warnings=()))
            case unknown:
                assert_never(unknown)

    def _split(self, row: ImportRow, size: int) -> None:
        if not self._has_blocks(row) or not 0 < size < len(row.excerpt):
            raise Invalid({"block": "Split at the second block of a document's source, or at a later one."})
        halves = [
            _copy_row(row, excerpt=row.excerpt[:size]),
            self._add_row(row, position=row.position + size, excerpt=row.excerpt[size:]),
        ]
        if not row.holds_question:
            for half in halves:
                self._put_text(half, row.reason, half.excerpt, row.outcome == Outcome.SKIPPED)
            return
        old, news = _read(row), []
        second = replace(old, id="", title="", where=halves[1].where, labels=replace(old.labels, points=None))
        for half, entry in zip(halves, (old, second), strict=True):
            try:
                news.append(rewriting.reread_entry(entry, half.excerpt, [old]))
                self._put_question(half, news[-1])
            except Invalid as refusal:
                self._put_text(half, refusal.sentences, half.excerpt, is_skipped=True)
        self._list_lost_keys(row, [old], news)

    def _join(self, first: ImportRow, second: ImportRow) -> None:
        pair, excerpt = (first, second), [*first.excerpt, *second.excerpt]
        olds = [_read(row) for row in pair if row.holds_question]
        kept = first if first.holds_question or not olds else _copy_row(second, position=first.position)
        if not olds:
            self._put_text(first, first.reason, excerpt, first.outcome == Outcome.SKIPPED)
            return
        if all(map(self._has_blocks, pair)):
            new = rewriting.reread_entry(olds[0], excerpt, olds)
            passage = new.content.passage or olds[-1].content.passage
            new = replace(new, content=replace(new.content, passage=passage))
        else:
            new = rewriting.join_entries(
                *(_read(row) if row.holds_question else self._read_text_as_question(row) for row in pair)
            )
        self._put_question(kept, new)
        self._list_lost_keys(kept, olds, [new])

    def _make_passage(self, row: ImportRow, count: int) -> None:
        if not 1 <= count <= MOST_UNDER_A_PASSAGE:
            raise Invalid({"count": f"A passage is for 1 to {MOST_UNDER_A_PASSAGE} questions."})
        under = list(self._list_beside(row, after=True).exclude(outcome__in=ImportRow.TEXTS)[:count])
        if len(under) < count:
            raise Invalid({"count": f"The number of questions after this in its file is only {len(under)}."})
        if row.holds_question:
            passage = rewriting.write_as_passage(_read(row).content)
            self._list_lost_keys(row, [_read(row)], [])
        else:
            passage = Passage(row.content.text)
        for each in under:
            self._put_question(self._take(each), rewriting.set_passage(_read(each), passage))

    def _accept(self, row: ImportRow) -> None:
        entry = _read(row)
        if not (answered := set(row.doubts).intersection(row.warnings)):
            raise Invalid("No warning holds this question back.")
        new = build_question_row(
            replace(entry, warnings=tuple(w for w in entry.warnings if w not in answered))
        )
        warnings = [each for each in row.warnings if each not in answered]
        self._ready.append(_copy_row(row, warnings=warnings, doubts=new.doubts, likeness=new.likeness))

    def _read_text_as_question(self, row: ImportRow) -> Entry:
        """Return left-out or skipped text as a question. If it makes no sound one, it is all the wording."""
        if not row.excerpt:
            raise Invalid("The file gives no text for this, so it cannot become a question here.")
        entry = self._start_entry(row)
        if not self._has_blocks(row):
            return replace(entry, warnings=(_FROM_CELLS,))
        try:
            return rewriting.reread_entry(entry, row.excerpt)
        except Invalid as refusal:
            doubt = f"It is kept as plain text, which may show its key. {refusal.sentences}"
            return replace(entry, warnings=(Doubt(doubt),))

    def _start_entry(self, row: ImportRow) -> Entry:
        """Return a row's text as a question's wording, in the category of the nearest question."""
        near = (self._list_beside(row, after).exclude(outcome__in=ImportRow.TEXTS) for after in (True, False))
        category = next((found.category for rows in near if (found := rows.first())), ())
        return Entry(row.content, where=row.where, category=tuple(category), excerpt=tuple(row.excerpt))

    def _list_lost_keys(self, row: ImportRow, olds: Sequence[Entry], news: Sequence[Entry]) -> None:
        if lost := rewriting.list_lost_keys(olds, news):
            self._put_text(self._add_row(row), "A key that fits no question since a repair", lost)

    def _list_freed_passages(self, changed: Sequence[ImportRow]) -> None:
        """List as left out each passage that the repairs leave with no question."""
        held = {entry.content.passage.text for _, entry in self._to_plan if entry.content.passage}
        for row in changed:
            if (text := row.content_data.get("passage", {}).get("text")) and text not in held:
                held.add(text)
                if not self._list_others().filter(content_data__passage__text=text).exists():
                    before = self._add_row(row, position=max(0, row.position - 1))
                    self._put_text(before, "A passage that no question is under since a repair", [text])

    def _put_question(self, row: ImportRow, entry: Entry) -> None:
        if problems := entry.content.problems() | entry.labels.problems():
            raise Invalid(problems)
        self._to_plan.append((row, entry))

    def _put_text(
        self, row: ImportRow, reason: str, excerpt: Sequence[str], is_skipped: bool = False
    ) -> None:
        blocks = tuple(excerpt)
        new = build_text_row(
            Skipped(row.where, reason, blocks) if is_skipped else LeftOut(row.where, reason, blocks, 0)
        )
        new.place, new.position, new.file = row.place, row.position, row.file
        self._ready.append(new)

    def _add_row(self, beside: ImportRow, **changes: object) -> ImportRow:
        self._last_place += 1
        where = f"{beside.where.removesuffix(', continued')}, continued"
        return _copy_row(beside, place=self._last_place, where=where, namesake_id=None, **changes)

    def _take(self, row: ImportRow) -> ImportRow:
        if row.place in self.replaced:
            raise Invalid("This row has been repaired already.")
        self.replaced[row.place] = row
        return row

    def _has_blocks(self, row: ImportRow) -> bool:
        return bool(row.excerpt) and not is_from_sheet(row, self._sheets)

    def _find_neighbour(self, row: ImportRow, after: bool) -> ImportRow:
        if found := self._list_beside(row, after).first():
            return found
        raise Invalid(f"Nothing comes {'after' if after else 'before'} this in its file.")

    def _list_beside(self, row: ImportRow, after: bool) -> QuerySet[ImportRow]:
        """Return the rows of the same file that come after this one, or before it, the nearest first."""
        side = "gt" if after else "lt"
        rows = self._upload.rows.filter(
            Q(**{f"position__{side}": row.position})
            | Q(position=row.position, **{f"place__{side}": row.place}),
            file=row.file,
        )
        return rows if after else rows.reverse()

    def _list_others(self) -> QuerySet[ImportRow]:
        return self._upload.rows.exclude(place__in=list(self.replaced))


def _read(row: ImportRow) -> Entry:
    if not row.holds_question:
        raise Invalid("This is not a question. Make a question of it first.")
    if not row.signature:
        raise Invalid("An earlier version of Testbank read this upload. Upload it again to repair it.")
    return drop_plan_warnings(read_entry(row))


def _copy_row(row: ImportRow, **changes: object) -> ImportRow:
    new = copy(row)
    for name, value in changes.items():
        setattr(new, name, value)
    return new
