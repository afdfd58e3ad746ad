"""Using a paper again: its blueprint saved under a name, or the whole of it copied."""

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from testbank.actions.core import audit
from testbank.actions.core.checks import require_member, require_owner, require_reader, validate
from testbank.actions.papers import arrangements
from testbank.actions.papers.assembling import require_questions
from testbank.actions.papers.drafts import lock_course
from testbank.actions.papers.rescore import forms_of, rescore
from testbank.errors import Invalid
from testbank.models import Blueprint, Job, Paper, PaperItem

_COPY = " (copy)"


@transaction.atomic
def save_blueprint(actor: User, paper: Paper, name: str) -> Blueprint:
    """Leaves out the earlier paper to differ from, which holds for this paper alone."""
    require_owner(actor, paper.owner, paper.course)
    paper = _read(actor, paper)
    if not (name := name.strip()):
        raise Invalid({"name": "Give the settings a name."})
    settings = paper.blueprint.settings
    settings["rules"].pop("unlike", None)
    blueprint = Blueprint(course=paper.course, owner=actor, name=name, settings=settings)
    validate(blueprint)
    if paper.course.blueprints.filter(owner=actor, name=name).exists():
        raise Invalid({"name": f"You already have settings called “{name}”. Choose another name."})
    blueprint.save()
    return blueprint


@transaction.atomic
def delete_blueprint(actor: User, blueprint: Blueprint) -> None:
    """One that a paper was made from only loses its name, and stays as that paper's record."""
    require_owner(actor, blueprint.owner, blueprint.course)
    row = Blueprint.objects.filter(pk=blueprint.pk)
    if row.filter(papers__isnull=False).exists():
        row.update(name="")
    else:
        row.delete()


@transaction.atomic
def copy_paper(actor: User, paper: Paper) -> Paper:
    """The actor's own, unshared draft of it. The copy of a finalised paper has no date yet."""
    copy = _read(actor, paper)
    if not (copy.has_alternatives and not copy.picked):
        require_questions(copy)
    forms, course, was_set = forms_of(copy), copy.course, bool(copy.finalised)
    borrowed = copy.owner != actor
    if borrowed:
        audit.record_paper(actor, paper, "Copied")
    copy.pk, copy._state.adding, copy.owner = None, True, actor
    copy.title = copy.title[: 200 - len(_COPY)] + _COPY
    copy.date = None if was_set else copy.date
    copy.finalised, copy.course_title = None, ""
    copy.blueprint = course.blueprints.create(owner=actor, settings=copy.blueprint.settings)
    done = {"state": Job.State.DONE, "progress": 1, "message": "Copied", "finished": timezone.now()}
    copy.job = course.jobs.create(owner=actor, kind=Job.Kind.ASSEMBLE, **done)
    if (was_set or borrowed) and copy.blueprint.settings["rules"].get("not_in_last"):
        rescore(copy, forms)  # other papers now count as recent
    copy.save()
    items = [item for form in forms for item in form]
    for item in items:
        item.pk, item.paper = None, copy
    PaperItem.objects.bulk_create(items)
    arrangements.rearrange(copy)
    return copy


def _read(actor: User, paper: Paper) -> Paper:
    """A separate object, as the paper now stands."""
    require_member(actor, paper.course)
    lock_course(paper)
    try:
        found = Paper.objects.select_for_update().get(pk=paper.pk)
    except Paper.DoesNotExist:
        raise Invalid("This paper has been deleted.") from None
    require_reader(actor, found)
    return found
