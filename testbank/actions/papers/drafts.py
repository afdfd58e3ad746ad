"""What every change to a draft's questions shares: its lock, its rescoring and its undoing."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from testbank.actions.bank.loading import load_bank
from testbank.actions.core.permissions import require_owner
from testbank.actions.papers import arrangements
from testbank.actions.papers.blueprints import change_paper_settings
from testbank.actions.papers.guards import lock_draft
from testbank.actions.papers.item_points import (
    SCALE_FIELDS,
    get_own_points,
    get_scale,
    list_scaled,
    update_points,
)
from testbank.actions.papers.passage_groups import follow_newest_passages, gather_groups, get_passage_id
from testbank.actions.papers.rescore import Form, decide_status, list_ids, load_forms, rescore_paper
from testbank.actions.papers.time_allowed import follow_time_limit
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, QuestionVersion

UNDO_STEPS = 30
STALE = "That question is no longer on this paper, which was changed elsewhere. Reload the paper."
_PAPER_FIELDS = ("result", "report", "sections", "adjusted")
_ITEM_FIELDS = ("form", "position", "version_id", "points", "points_by_hand", "section", "pinned")


@dataclass
class Draft:
    """A paper's questions while they are being changed.

    Change the lists and their items. Positions follow from the lists, section by section, with a passage's
    questions together. The printed points follow from the items' own.
    """

    paper: Paper
    forms: list[Form]
    description: str = ""

    def get_form(self, number: int) -> Form:
        """Return a form, counted from 1. Of alternatives, only the picked one can be changed."""
        if not 1 <= number <= len(self.forms):
            raise Invalid({"form": f"This paper has no form {number}."})
        if self.paper.picked not in (None, number):
            raise Invalid({"form": f"Pick alternative {number} before you change it."})
        return self.forms[number - 1]

    def find_item(self, item: PaperItem) -> tuple[Form, PaperItem]:
        """Return an item's form, and the item as it now stands. One that has left the paper is refused."""
        for own in (own for form in self.forms for own in form if own.pk == item.pk):
            return self.get_form(own.form + 1), own
        raise Invalid(STALE)

    def name_item(self, item: PaperItem) -> str:
        """Return words for the undo list, such as "question 3 of form 2"."""
        return f"question {item.position + 1}{self.name_form(item.form + 1, 'of')}"

    def name_form(self, number: int, word: str) -> str:
        """Return words such as " to form 2", or nothing if the paper has no parallel forms."""
        return f" {word} form {number}" if self.paper.has_parallel_forms else ""


@contextmanager
def edit_draft(actor: User, paper: Paper) -> Iterator[Draft]:
    """Lock a draft and yield it to be changed. The change is then rescored and saved as one step to undo."""
    require_owner(actor, paper.owner, paper.course)
    bank = load_bank(paper.course).bank
    if paper.blueprint.settings["rules"].get("avoid_similar"):
        bank.compared(0)  # starts what can take seconds before anything is locked
    with transaction.atomic():
        lock_draft(actor, paper)
        with record_change(paper) as draft:
            yield draft


@contextmanager
def record_change(paper: Paper) -> Iterator[Draft]:
    """Yield the draft, and save what was done to it as one step to undo. The caller holds the locks."""
    draft = Draft(paper, load_forms(paper))
    before, chosen = _copy_state(draft), _list_points(draft)
    scaled = [list_scaled(form) for form in draft.forms]
    settled = {(item.pk, get_passage_id(item)) for form in draft.forms for item in form}
    yield draft
    if sum(follow_newest_passages(form) for form in draft.forms):
        draft.description += ", with the newer passage"
    for number, form in enumerate(draft.forms):
        gather_groups(form, settled)
        for position, item in enumerate(form):
            item.paper, item.form, item.position = paper, number, position
    if update_points(paper, draft.forms, scaled if get_scale(paper) == before["scale"] else []):
        draft.description += ", and scaled points that were set by hand to keep the total"
    if _copy_state(draft) == before:
        return
    if _list_points(draft) == chosen:
        _reorder_report(draft)
    else:
        rescore_paper(paper, draft.forms)
    _record_printed_points(draft)
    paper.changes.create(description=draft.description, before=before)
    paper.changes.filter(pk__in=list(paper.changes.values_list("pk", flat=True)[UNDO_STEPS:])).delete()
    _save_items(paper, [item for form in draft.forms for item in form])


@transaction.atomic
def undo_change(actor: User, paper: Paper) -> None:
    """Take back the latest change to a draft."""
    lock_draft(actor, paper)
    change = paper.changes.first()
    if change is None:
        raise Invalid("There is nothing to undo.")
    items = [PaperItem(paper=paper, **fields) for fields in change.before["items"]]
    versions = {item.version_id for item in items}
    if QuestionVersion.objects.filter(pk__in=versions).count() < len(versions):
        raise Invalid("This cannot be undone: a question that it took off has been deleted from the bank.")
    for name in _PAPER_FIELDS:
        setattr(paper, name, change.before[name])
    if paper.adjusted and paper.picked and paper.result and paper.report:  # the pick may have changed since
        paper.result["status"] = decide_status([paper.report["forms"][paper.picked - 1]])
    change_paper_settings(paper, dict.fromkeys(SCALE_FIELDS) | change.before.get("scale", {}))
    change.delete()
    _save_items(paper, items)
    follow_time_limit(paper)  # a print setting, which stays as it is


def describe_last_change(paper: Paper) -> str:
    """Return what `undo_change` would take back, such as "Removed question 3"; empty if nothing."""
    return "" if paper.finalised else paper.changes.values_list("description", flat=True).first() or ""


def _copy_state(draft: Draft) -> dict[str, Any]:
    items = [{name: getattr(i, name) for name in ("id", *_ITEM_FIELDS)} for form in draft.forms for i in form]
    stored = {name: getattr(draft.paper, name) for name in _PAPER_FIELDS}
    return deepcopy(stored | {"scale": get_scale(draft.paper)}) | {"items": items}


def _list_points(draft: Draft) -> list[dict[int, float]]:
    """Return each form's versions and own points, which are all that the scores and the rules depend on."""
    return [{item.version_id: get_own_points(item) for item in form} for form in draft.forms]


def _reorder_report(draft: Draft) -> None:
    assert draft.paper.report is not None
    for form, stored, report in zip(draft.forms, draft.paper.forms, draft.paper.report["forms"], strict=True):
        explained = dict(zip(stored["questions"], report["questions"], strict=True))
        stored["questions"] = list_ids(form)
        report["questions"] = [explained[id] for id in stored["questions"]]


def _record_printed_points(draft: Draft) -> None:
    for form, stored in zip(draft.forms, draft.paper.forms, strict=True):
        stored.pop("points", None)
        if get_scale(draft.paper):
            stored["points"] = [item.points for item in form]


def _save_items(paper: Paper, items: list[PaperItem]) -> None:
    """Store the paper and its items.

    Items keep their ids, so that a page in another tab still names the right questions.
    """
    paper.save(update_fields=_PAPER_FIELDS)
    paper.items.all().delete()
    PaperItem.objects.bulk_create(items)
    arrangements.update_arrangements(paper)
