"""Putting scanned pages into students' sheets, and taking them out. The caller is inside `change_sheets`."""

from collections.abc import Iterable
from typing import TypedDict

from django.db.models import QuerySet

from testbank.actions.grading.grades import ID_DOUBT
from testbank.models import Paper, ScanPage, Sheet
from testbank.sheet_layout import RowKind, SheetLayout

UNREAD = (ScanPage.Outcome.BLANK, ScanPage.Outcome.FOREIGN, ScanPage.Outcome.UNREADABLE)
MOST_UNSURE_DIFFERENCES = 3  # between two scans of one page


class StoredReading(TypedDict):
    """What `ScanPage.reading` holds for a page that was read or typed in."""

    code: str  # the text of its corner codes; empty if it was typed in
    form: int
    version: str
    pages: int  # how many the sheet has
    rows: list[str]  # the names of the rows on this page
    answers: dict[str, str]
    marks: dict[str, float]
    doubts: dict[str, str]  # by name, each with any reason besides unclear marks


def select_pages() -> QuerySet[ScanPage]:
    """Return scanned pages without their images."""
    return ScanPage.objects.defer("image").select_related("scan")


def list_row_names(layout: SheetLayout, page: int) -> list[str]:
    """Return the names of the answers and points on one page of a sheet."""
    return [
        *dict.fromkeys(row.name for row in layout.rows if row.page == page and row.kind is not RowKind.DIGIT)
    ]


def place_page(page: ScanPage) -> None:
    """Save a page that was read: as a repeat of an earlier one, or else into its student's sheet."""
    if original := _find_original(page):
        page.outcome, page.repeats = ScanPage.Outcome.REPEATED, original
        page.save()
        _flag_new_marks(page, original)
    else:
        add_page(page)


def add_page(page: ScanPage) -> Sheet:
    """Save a page into the sheet that waits for it, or into a new one, and return that sheet."""
    sheet = join_sheets(start_sheet(page, page.student, page.reading))
    flag_shared_id(sheet)
    return sheet


def start_sheet(page: ScanPage, student: str, reading: StoredReading) -> Sheet:
    """Make a sheet of this page alone."""
    doubts = list(reading["doubts"])
    page.sheet = Sheet.objects.create(
        paper_id=page.scan.paper_id,
        source=Sheet.Source.SCAN,
        student=student,
        form=reading["form"],
        version=reading["version"],
        answers=dict(reading["answers"]),
        marks=dict(reading["marks"]),
        doubts=sort_doubts(doubts if student else [ID_DOUBT, *doubts]),
    )
    page.repeats = None
    if page.outcome == ScanPage.Outcome.REPEATED:
        page.outcome = ScanPage.Outcome.READ
    page.save()
    return page.sheet


def join_sheets(sheet: Sheet) -> Sheet:
    """Move a sheet's pages into the one sheet that has its id and lacks them. Return the sheet that is left.

    An id in doubt joins nothing.
    """
    waiting = [other for other in _list_namesakes(sheet) if _complete_each_other(sheet, other)]
    if len(waiting) != 1 or ID_DOUBT in (*sheet.doubts, *waiting[0].doubts):
        return sheet
    [kept] = waiting
    doubts = {*kept.doubts, *sheet.doubts}
    for ours, theirs in ((kept.answers, sheet.answers), (kept.marks, sheet.marks)):
        for name, value in theirs.items():
            if ours.setdefault(name, value) != value:  # a marker typed something else before the page came
                doubts.add(name)
    kept.doubts, kept.id_confirmed = sort_doubts(doubts), kept.id_confirmed or sheet.id_confirmed
    kept.save()
    ScanPage.objects.filter(sheet=sheet).update(sheet=kept)
    sheet.delete()
    return kept


def flag_shared_id(sheet: Sheet) -> None:
    """Put the id in doubt on this sheet and its rivals, if it has any."""
    if rivals := list_rivals(sheet):
        for each in (sheet, *rivals):
            each.doubts = sort_doubts([ID_DOUBT, *each.doubts])
            each.save(update_fields=["doubts"])


def release_ids(paper: Paper, students: Iterable[str]) -> None:
    """Settle these ids on the sheets where they were in doubt only for a rival that has now gone."""
    for pk in list(Sheet.objects.filter(paper=paper, student__in=students).values_list("pk", flat=True)):
        sheet = Sheet.objects.filter(pk=pk).first()
        if not sheet or ID_DOUBT not in sheet.doubts or not sheet.student or list_rivals(sheet):
            continue
        pages = list(select_pages().filter(sheet=sheet))
        if pages and all(
            page.student == sheet.student and ID_DOUBT not in page.reading["doubts"] for page in pages
        ):
            sheet.doubts.remove(ID_DOUBT)
            sheet.save(update_fields=["doubts"])
            join_sheets(sheet)


def list_rivals(sheet: Sheet) -> list[Sheet]:
    """Return the other sheets with this one's id, apart from any that hold only the pages it lacks."""
    return [other for other in _list_namesakes(sheet) if not _complete_each_other(sheet, other)]


def replace_page(page: ScanPage, copy: ScanPage) -> None:
    """Let a repeat stand for a page in its sheet, which keeps its corrections."""
    ScanPage.objects.filter(repeats=page).update(repeats=copy)
    if ID_DOUBT in page.reading["doubts"]:
        copy.reading["doubts"][ID_DOUBT] = page.reading["doubts"][ID_DOUBT]
    copy.outcome, copy.sheet_id, copy.repeats = ScanPage.Outcome.READ, page.sheet_id, None
    copy.save()


def withdraw_page(page: ScanPage) -> None:
    """Take a page and what it gave out of its sheet. A sheet that has no other page is deleted."""
    sheet = Sheet.objects.get(pages=page)
    ScanPage.objects.filter(pk=page.pk).update(sheet=None)
    if not sheet.pages.exists():
        sheet.delete()
        return
    rows = page.reading["rows"]
    sheet.answers = {name: got for name, got in sheet.answers.items() if name not in rows}
    sheet.marks = {name: got for name, got in sheet.marks.items() if not has_points(page, name)}
    sheet.doubts = [name for name in sheet.doubts if name not in rows]
    sheet.save()


def has_points(page: ScanPage, name: str) -> bool:
    """Tell whether a sheet's points for a question or part come from this page, as read or as reviewed."""
    return name in page.reading["marks"] or name in page.reading["doubts"]


def sort_doubts(names: Iterable[str]) -> list[str]:
    """Return each name once, in the order of the sheet, with the id first."""
    return sorted(set(names), key=rank_name)


def rank_name(name: str) -> tuple[int, int, str]:
    """Return what sorts the names of a sheet's cells: "id", "3", "4a", "5.2", "5.10"."""
    rest = name.lstrip("0123456789")
    return int(name.removesuffix(rest) or 0), len(rest), rest


def _list_namesakes(sheet: Sheet) -> list[Sheet]:
    others = Sheet.objects.filter(paper=sheet.paper_id).exclude(pk=sheet.pk)
    return list(others.filter(student=sheet.student)) if sheet.student else []


def _complete_each_other(one: Sheet, other: Sheet) -> bool:
    """Tell whether two sheets are different scanned pages of the same form and version."""
    if (one.form, one.version) != (other.form, other.version):
        return False
    ours, theirs = (set(each.pages.order_by().values_list("sheet_page", flat=True)) for each in (one, other))
    return bool(ours and theirs) and ours.isdisjoint(theirs)


def _find_original(page: ScanPage) -> ScanPage | None:
    """Return the page in use that this one repeats: the same image, or the same id with the same marks."""
    in_use = select_pages().filter(sheet__isnull=False)
    paper_id = page.scan.paper_id
    # Each look-up starts from its own index, so that its cost does not grow with the class.
    for other in in_use.filter(digest=page.digest, outcome=ScanPage.Outcome.READ).order_by():
        if other.scan.paper_id == paper_id:
            return other
    if page.student and ID_DOUBT not in page.reading["doubts"]:
        for other in in_use.filter(student=page.student, sheet_page=page.sheet_page).order_by():
            if other.scan.paper_id == paper_id and _agree(page.reading, other.reading):
                return other
    return None


def _flag_new_marks(copy: ScanPage, original: ScanPage) -> None:
    """Put in doubt the rows where a repeat shows a mark that the original missed and nobody has looked at."""
    sheet, new, old = Sheet.objects.get(pages=original), copy.reading, original.reading
    seen, held = old["answers"] | old["marks"], sheet.answers | sheet.marks
    found = [name for name, got in new["answers"].items() if set(got) - set(seen.get(name, ""))]
    found += [name for name, points in new["marks"].items() if points != seen.get(name)]
    if names := [name for name in found if name not in old["doubts"] and held.get(name) == seen.get(name)]:
        reason = f"Page {copy.number} of {copy.scan.name} repeats this page, and shows another mark here."
        old["doubts"] |= dict.fromkeys(names, reason)
        original.save(update_fields=["reading"])
        sheet.doubts = sort_doubts([*sheet.doubts, *names])
        sheet.save(update_fields=["doubts"])


def _agree(new: StoredReading, old: StoredReading) -> bool:
    """Tell whether two readings differ in no more than a few rows, all of which one of them doubts."""
    if (new["form"], new["version"]) != (old["form"], old["version"]) or ID_DOUBT in old["doubts"]:
        return False
    ours, theirs = new["answers"] | new["marks"], old["answers"] | old["marks"]
    differing = {name for name in new["rows"] if ours.get(name) != theirs.get(name)}
    return len(differing) <= MOST_UNSURE_DIFFERENCES and differing <= {*new["doubts"], *old["doubts"]}
