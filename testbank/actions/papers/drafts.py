"""What every change to a draft's questions shares: its lock, its rescoring and its undoing."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User
from django.db import connection, transaction

from testbank.actions.bank.loading import load_bank
from testbank.actions.core.checks import require_owner
from testbank.actions.papers import arrangements
from testbank.actions.papers.assembling import hold, require_questions
from testbank.actions.papers.rescore import Form, forms_of, ids_of, rescore, status_of
from testbank.errors import Invalid
from testbank.models import Course, Job, Paper, PaperItem, QuestionVersion

UNDO_STEPS = 30
STALE = "That question is no longer on this paper, which was changed elsewhere. Reload the paper."
_PAPER_FIELDS = ("result", "report", "sections", "adjusted")
_ITEM_FIELDS = ("form", "position", "version_id", "points", "section", "pinned")


@dataclass
class Draft:
    """Change the lists and their items; positions follow from the lists, section by section."""

    paper: Paper
    forms: list[Form]
    description: str = ""

    def form(self, number: int) -> Form:
        """Counted from 1. Of alternatives, only the picked one can be changed."""
        if not 1 <= number <= len(self.forms):
            raise Invalid({"form": f"This paper has no form {number}."})
        if self.paper.picked not in (None, number):
            raise Invalid({"form": f"Pick alternative {number} before you change it."})
        return self.forms[number - 1]

    def find(self, item: PaperItem) -> tuple[Form, PaperItem]:
        """The item as it now stands, and its form."""
        for own in (own for form in self.forms for own in form if own.pk == item.pk):
            return self.form(own.form + 1), own
        raise Invalid(STALE)

    def name(self, item: PaperItem) -> str:
        return f"question {item.position + 1}{self.of_form(item.form + 1, 'of')}"

    def of_form(self, number: int, word: str) -> str:
        return f" {word} form {number}" if self.paper.has_parallel_forms else ""


@contextmanager
def editing(actor: User, paper: Paper) -> Iterator[Draft]:
    require_owner(actor, paper.owner, paper.course)
    bank = load_bank(paper.course).bank
    if paper.blueprint.settings["rules"].get("avoid_similar"):
        bank.compared(0)  # starts what can take seconds before anything is locked
    with transaction.atomic():
        hold_draft(actor, paper)
        with recording(paper) as draft:
            yield draft


def hold_draft(actor: User, paper: Paper) -> None:
    lock_course(paper)
    hold(actor, paper, "changed")
    require_questions(paper)
    # The news that a redo failed lasts until the next change.
    if paper.job.kind == Job.Kind.REDO and paper.job.state != Job.State.DONE:
        paper.job.state, paper.job.message, paper.job.error = Job.State.DONE, Job.State.DONE.label, ""
        paper.job.save(update_fields=["state", "message", "error"])


def lock_course(paper: Paper) -> None:
    """Before the paper's own lock, as in finalising. Deleting a question takes this lock too."""
    no_key = connection.features.has_select_for_no_key_update
    list(Course.objects.select_for_update(no_key=no_key).filter(pk=paper.course_id).values_list("pk"))


@contextmanager
def recording(paper: Paper) -> Iterator[Draft]:
    """Saves what was done to the draft as one step to undo. The caller holds the locks."""
    draft = Draft(paper, forms_of(paper))
    before, chosen = _state(draft), _chosen(draft)
    yield draft
    for number, form in enumerate(draft.forms):
        form.sort(key=lambda item: item.section)
        for position, item in enumerate(form):
            item.paper, item.form, item.position = paper, number, position
    if _state(draft) == before:
        return
    if _chosen(draft) == chosen:
        _reorder_report(draft)
    else:
        rescore(paper, draft.forms)
    paper.changes.create(description=draft.description, before=before)
    paper.changes.filter(pk__in=list(paper.changes.values_list("pk", flat=True)[UNDO_STEPS:])).delete()
    _save(paper, [item for form in draft.forms for item in form])


@transaction.atomic
def undo(actor: User, paper: Paper) -> None:
    hold_draft(actor, paper)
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
        paper.result["status"] = status_of([paper.report["forms"][paper.picked - 1]])
    change.delete()
    _save(paper, items)


def last_change(paper: Paper) -> str:
    """What `undo` would take back, such as "Removed question 3"; empty if nothing."""
    return "" if paper.finalised else paper.changes.values_list("description", flat=True).first() or ""


def _state(draft: Draft) -> dict[str, Any]:
    items = [{name: getattr(i, name) for name in ("id", *_ITEM_FIELDS)} for form in draft.forms for i in form]
    return {name: deepcopy(getattr(draft.paper, name)) for name in _PAPER_FIELDS} | {"items": items}


def _chosen(draft: Draft) -> list[dict[int, float]]:
    """All that the scores and the rules depend on."""
    return [{item.version_id: item.points for item in form} for form in draft.forms]


def _reorder_report(draft: Draft) -> None:
    assert draft.paper.report is not None
    for form, stored, report in zip(draft.forms, draft.paper.forms, draft.paper.report["forms"], strict=True):
        explained = dict(zip(stored["questions"], report["questions"], strict=True))
        stored["questions"] = ids_of(form)
        report["questions"] = [explained[id] for id in stored["questions"]]


def _save(paper: Paper, items: list[PaperItem]) -> None:
    """Items keep their ids, so that a page in another tab still names the right questions."""
    paper.save(update_fields=_PAPER_FIELDS)
    paper.items.all().delete()
    PaperItem.objects.bulk_create(items)
    arrangements.rearrange(paper)
