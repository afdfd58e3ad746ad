"""Changing a draft by hand. Forms, positions and sections count from 1 here, and from 0 in the tables."""

from collections.abc import Mapping

from django.contrib.auth.models import User

from assembly.blueprint import MAX_LENGTH, MAX_POINTS
from assembly.wording import number
from testbank.actions.papers.blueprints import change_paper_settings
from testbank.actions.papers.drafts import Draft, edit_draft
from testbank.actions.papers.item_points import compute_points, get_default_points, get_scale
from testbank.actions.papers.passage_groups import get_passage_id, list_fellows, move_with_group
from testbank.actions.papers.rescore import Form, list_ids
from testbank.actions.papers.sections import choose_section
from testbank.errors import Invalid
from testbank.models import Paper, PaperItem, Question

_WITH_GROUP = " and the others on its passage"


def pin_item(actor: User, item: PaperItem, pinned: bool) -> None:
    """Pin or unpin a question. A pinned one stays when the rest are picked anew."""
    with edit_draft(actor, item.paper) as draft:
        _, item = draft.find_item(item)
        draft.description = f"{'Pinned' if pinned else 'Unpinned'} {draft.name_item(item)}"
        item.pinned = pinned


def remove_item(actor: User, item: PaperItem) -> None:
    """Take a question off a draft. A form's last question cannot be removed."""
    with edit_draft(actor, item.paper) as draft:
        form, item = draft.find_item(item)
        if len(form) == 1:
            raise Invalid("The last question cannot be removed. Swap it, or add another first.")
        draft.description = f"Removed {draft.name_item(item)}"
        form.remove(item)


def add_item(actor: User, paper: Paper, form: int, question: Question) -> PaperItem:
    """Add a ready question to a form. It goes last in its passage's group, or in its type's section."""
    with edit_draft(actor, paper) as draft:
        items = draft.get_form(form)
        if len(items) >= MAX_LENGTH:
            raise Invalid(f"A paper holds at most {MAX_LENGTH} questions. Remove one first.")
        item = _build_new_item(draft, items, question)
        item.section = choose_section(draft, items, item)
        draft.description = f"Added a question{draft.name_form(form, 'to')}"
        items.append(item)
    return item


def move_item(actor: User, item: PaperItem, position: int, section: int | None = None) -> None:
    """Move a question to another position.

    Without a `section`, it joins that of the question whose place it takes. With one, it stays inside that
    section. Beyond its passage's other questions, it takes them along.
    """
    with edit_draft(actor, item.paper) as draft:
        form, item = draft.find_item(item)
        if not 1 <= position <= len(form):
            raise Invalid({"position": f"The position must be from 1 to {len(form)}, not {position}."})
        if section is not None and not 1 <= section <= len(draft.paper.sections):
            raise Invalid({"section": f"This paper has no section {section}."})
        joined = form[position - 1].section if section is None else section - 1
        moved = move_with_group(form, item, position - 1, joined)
        draft.description = f"Moved {draft.name_item(item)}{_WITH_GROUP if moved[1:] else ''}"


def set_points(actor: User, item: PaperItem, points: float | None) -> None:
    """Set what a question is worth, on this paper only. None gives it its usual points again.

    If the paper has a total, the other questions make up the difference.
    """
    if points is not None and not 0 <= points <= MAX_POINTS:
        raise Invalid({"points": f"Points must be a number from 0 to {MAX_POINTS:,}."})
    with edit_draft(actor, item.paper) as draft:
        form, item = draft.find_item(item)
        draft.description = f"Changed the points of {draft.name_item(item)}"
        if points is None:
            item.points_by_hand = False
            return
        item.points = round(float(points), 6)
        item.points_by_hand = bool(get_scale(draft.paper)) or item.points != get_default_points(item.version)
        printed = zip(form, compute_points(draft.paper, form), strict=True)
        if any(one.points_by_hand and one.points != scaled for one, scaled in printed):
            raise Invalid({"points": _explain_missed_total(draft.paper, form)})


def set_scale(
    actor: User,
    paper: Paper,
    total_points: float | None = None,
    points_by_type: Mapping[str, float] | None = None,
) -> None:
    """Set what a draft is out of, and what each question of a type is worth. None turns either off."""
    with edit_draft(actor, paper) as draft:
        draft.description = "Changed the total and the points by type"
        change_paper_settings(paper, {"total_points": total_points, "points_by_type": points_by_type})


def swap_item(actor: User, item: PaperItem, question: Question) -> PaperItem:
    """Put another question in this one's place.

    It is a new item, so that a page in another tab cannot mistake it for the old one.
    """
    with edit_draft(actor, item.paper) as draft:
        form, item = draft.find_item(item)
        new = _build_new_item(draft, form, question)
        staying = [other for other in form if other is not item]
        new.section, new.pinned = choose_section(draft, staying, new, item.section), item.pinned
        draft.description = f"Swapped {draft.name_item(item)}"
        form[item.position] = new
    return new


def update_version(actor: User, item: PaperItem, whole_passage: bool = False) -> None:
    """Bring a question up to its newest version in the bank. Points that were set by hand stay.

    With `whole_passage`, the other questions on its passage take their newest versions too.
    """
    with edit_draft(actor, item.paper) as draft:
        form, item = draft.find_item(item)
        group = [item, *(list_fellows(item, form) if whole_passage else ())]
        behind = [one for one in group if one.version != one.version.question.version]
        if not behind:
            raise Invalid("The paper already has the newest version of this question.")
        draft.description = (
            f"Took the newer version of {draft.name_item(item)}{_WITH_GROUP if group[1:] else ''}"
        )
        for one in behind:
            old, new = one.version.content, one.version.question.version
            if not new.labels.complete:
                which = "" if one is item else f" of {draft.name_item(one)}"
                raise Invalid(
                    f"The newer version{which} lacks a topic, a Bloom level or steps. Label it first."
                )
            passage, one.version = get_passage_id(one), new
            if (new.content.type, get_passage_id(one)) != (old.type, passage):
                one.section = choose_section(draft, form, one, one.section)


def _build_new_item(draft: Draft, form: Form, question: Question) -> PaperItem:
    stored = draft.paper.course.questions.filter(pk=question.pk).first()
    if stored is None:
        raise Invalid({"question": "This course has no such question."})
    if stored.status != Question.Status.READY or not stored.labelled:
        fault = "not fully labelled" if stored.status == Question.Status.READY else stored.status
        raise Invalid({"question": f"Only a ready question can go on a paper, and “{stored}” is {fault}."})
    if stored.slug in (ids := list_ids(form)):
        raise Invalid({"question": f"“{stored}” is already question {ids.index(stored.slug) + 1}."})
    return PaperItem(version=stored.version, points=get_default_points(stored.version))


def _explain_missed_total(paper: Paper, form: Form) -> str:
    by_hand = number(sum(item.points for item in form if item.points_by_hand))
    total = number(get_scale(paper)["total_points"])
    fault = "too little for the other questions"
    if all(item.points_by_hand for item in form):
        fault = "no question to make up the difference"
    return (
        f"The paper is out of {total}. The points set by hand would come to {by_hand}, which leaves {fault}. "
        "Change the total first, or turn it off."
    )
