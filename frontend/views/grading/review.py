"""The Review page: one doubt at a time, beside its part of the image."""

from collections.abc import Iterator, Sequence
from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from frontend.forms.grading.sheets import build_edit, describe_field
from frontend.views.core.access import Request
from frontend.views.core.parameters import parse_whole_number
from frontend.views.grading.access import build_grading_header, get_marked_paper
from frontend.views.grading.page_pictures import crop_cell
from testbank.actions.grading import scan_pages
from testbank.actions.grading.grades import ID_DOUBT
from testbank.actions.grading.review_lookup import Doubt, list_doubts
from testbank.actions.grading.roster_lookup import match_students, suggest_students
from testbank.actions.grading.sheet_cells import Cell, Cells
from testbank.actions.grading.sheet_edits import correct_sheet
from testbank.errors import Invalid
from testbank.models import Paper, Sheet

STEPS_BACK = 20
RIVALS_SHOWN = 3


@never_cache
def review_doubts(request: Request, pk: int) -> HttpResponse:
    """Show the doubt in the address, or the first, or save a decision and go on to the next.

    The address also holds the doubts that came before, which is the way back.
    """
    paper, error = get_marked_paper(request, pk), ""
    trail = [doubt for text in request.GET.get("back", "").split(",") if (doubt := _parse_doubt(text))]
    doubt = _parse_doubt(request.GET.get("at", ""))
    if request.method == "POST" and doubt:
        text = request.POST.get("pick", "".join(request.POST.getlist("text")))
        edit = build_edit(doubt.name, text, request.POST.get("seen", ""))
        try:
            decided = Doubt(correct_sheet(request.user, paper, doubt.sheet, [edit]).pk, doubt.name)
        except Invalid as refusal:
            error = refusal.sentences
        else:
            if decided in (doubts := list_doubts(paper)):  # its new id is doubtful too
                return redirect(_build_address(paper, decided, trail))
            return redirect(_build_address(paper, _find_next(doubts, doubt), [*trail, decided]))
    doubts = list_doubts(paper)
    if not (doubt and paper.sheets.filter(pk=doubt.sheet).exists()):
        doubt = _find_next(doubts, doubt)
    context = build_grading_header(request, paper, "review") | {
        "error": error,
        "left": len(doubts),
        "has_sheets": paper.sheets.exists(),
        "back": _build_address(paper, trail[-1], trail[:-1]) if trail else "",
    }
    if doubt and (sheet := paper.sheets.filter(pk=doubt.sheet).first()):
        following = _find_next(doubts, doubt)
        context |= _describe_doubt(paper, sheet, doubt.name) | {
            "is_settled": doubt not in doubts,
            "here": _build_address(paper, doubt, trail),
            "skip": _build_address(paper, following, [*trail, doubt]) if following != doubt else "",
        }
    return render(request, "grading/review.html", context)


def _parse_doubt(text: str) -> Doubt | None:
    sheet, _, name = text.partition("-")
    is_name = 0 < len(name) < 10 and name.isascii() and name.replace(".", "").isalnum()
    return Doubt(parse_whole_number(sheet), name) if is_name else None


def _build_address(paper: Paper, doubt: Doubt | None, trail: Sequence[Doubt]) -> str:
    lists = {"at": [doubt] if doubt else [], "back": trail[-STEPS_BACK:]}
    query = {key: ",".join(f"{sheet}-{name}" for sheet, name in own) for key, own in lists.items() if own}
    return f"{reverse('review-sheets', args=[paper.pk])}?{urlencode(query, safe=',')}".removesuffix("?")


def _find_next(doubts: Sequence[Doubt], current: Doubt | None) -> Doubt | None:
    """Return the doubt after the current one. After the last come those that were skipped."""

    def rank(doubt: Doubt) -> tuple[int, tuple[int, int, str]]:
        return doubt.sheet, scan_pages.rank_name(doubt.name)

    later = [doubt for doubt in doubts if current and rank(doubt) > rank(current)]
    return next(iter(later or doubts), None)


def _describe_doubt(paper: Paper, sheet: Sheet, name: str) -> dict[str, Any]:
    pictures = crop_cell(paper, sheet, name)
    shown = {"sheet": sheet, "field": describe_field(sheet, name), "pictures": pictures}
    readings = [picture.page.reading for picture in pictures]
    if name != ID_DOUBT:
        cell = Cells(paper).index_cells(sheet).get(name)
        return shown | {"cell": cell, "reasons": list(_explain_marks(sheet, cell, readings))} if cell else {}
    matches, rivals = match_students(paper), scan_pages.list_rivals(sheet)
    stored = [reading["doubts"][ID_DOUBT] for reading in readings if ID_DOUBT in reading["doubts"]]
    is_unclear = stored and sheet.student and ID_DOUBT in sheet.doubts and not sheet.id_confirmed
    reasons = {
        "The id is missing.": not sheet.student,
        max(stored, default="") or "The id’s marks are unclear.": is_unclear,
        "Another sheet has this id. Change one, or delete one if both are the same student’s.": rivals,
        "This id is not on the class list.": sheet.student and sheet.pk in matches.unmatched,
    }
    listed = matches.by_sheet.get(sheet.pk)
    return shown | {
        "reasons": [reason for reason, holds in reasons.items() if holds],
        "listed": listed,
        "near": [
            (one, one in matches.missing) for one in suggest_students(paper, sheet.student) if one != listed
        ],
        "rivals": [(rival, crop_cell(paper, rival, name)) for rival in rivals[:RIVALS_SHOWN]],
    }


def _explain_marks(sheet: Sheet, cell: Cell, readings: Sequence[scan_pages.StoredReading]) -> Iterator[str]:
    for reading in readings:
        if reason := reading["doubts"].get(cell.name):
            yield reason
        elif len(reading["answers"].get(cell.name, "")) > 1 and not cell.several:
            yield "Several circles are marked, and the question takes one. Keeping them counts as wrong."
        elif cell.name in reading["doubts"]:
            yield "The marks are unclear."
        elif cell.name in sheet.doubts:
            yield "The scan differs from what a marker typed."
