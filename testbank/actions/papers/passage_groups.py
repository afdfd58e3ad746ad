"""Keeping a passage's questions together on a form, under one state of the passage.

A group is the questions of one passage on one form. A question with no passage is a group of one.
"""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from assembly.wording import listed
from testbank.content import Passage
from testbank.errors import Invalid
from testbank.models import PaperItem, QuestionVersion


def get_passage_id(item: PaperItem) -> str:
    """Return what an item is grouped by, or "" if it has no passage."""
    passage = item.version.content.passage
    return passage.identity if passage else ""


def list_fellows(item: PaperItem, form: Iterable[PaperItem]) -> list[PaperItem]:
    """Return the other questions on a form that have this one's passage."""
    id = get_passage_id(item)
    return [other for other in form if other is not item and get_passage_id(other) == id] if id else []


def list_groups(form: Iterable[PaperItem]) -> list[list[PaperItem]]:
    """Return a form's groups, in the order of their first questions."""
    groups: dict[str | int, list[PaperItem]] = {}
    for place, item in enumerate(form):
        groups.setdefault(get_passage_id(item) or place, []).append(item)
    return list(groups.values())


def word_reference(first: int, last: int) -> str:
    """Return words such as "Questions 4 to 6 refer to", for a group with these first and last numbers."""
    if first == last:
        return f"Question {first} refers to"
    return f"Questions {first} {'and' if last == first + 1 else 'to'} {last} refer to"


def gather_groups(form: list[PaperItem], settled: Container[tuple[int, str]] = ()) -> None:
    """Put each group in one run and one section: those of its first question that is not a newcomer.

    `settled` holds the key and the passage of each item that the form had before the change.
    """
    places = {id(item): place for place, item in enumerate(form)}
    runs = {}
    for group in list_groups(form):
        anchor = next((item for item in group if (item.pk, get_passage_id(item)) in settled), group[0])
        runs[anchor.section, places[id(anchor)]] = group
        for item in group:
            item.section = anchor.section
    form[:] = [item for place in sorted(runs) for item in runs[place]]


def move_with_group(form: list[PaperItem], item: PaperItem, place: int, section: int) -> list[PaperItem]:
    """Move a question to a place and a section, both from 0. Returns the questions that were moved.

    Within its group it moves alone. Beyond, the group moves, as near as it can without splitting another.
    """
    groups = list_groups(form)
    slot, own = next((slot, group) for slot, group in enumerate(groups) if item in group)
    if form[place] in own and section == item.section:
        form.remove(item)
        form.insert(place, item)
        return [item]
    del groups[slot]
    if form[place] not in own:
        onwards = range(slot + 1, len(groups) + 1) if place > item.position else reversed(range(slot))
        slot = min(onwards, key=lambda n: abs(sum(map(len, groups[:n])) + own.index(item) - place))
    for one in own:
        one.section = section
    form[:] = [one for group in (*groups[:slot], own, *groups[slot:]) for one in group]
    return own


def follow_newest_passages(form: Sequence[PaperItem]) -> bool:
    """Bring each group to the newest state of its passage that it has. Returns whether any was behind.

    It is refused if that would change anything else that a question prints.
    """
    followed = False
    for group in list_groups(form):
        newest = max(group, key=lambda item: item.version.pk).version.content.passage
        stuck = []
        for item in group:
            if not newest or not (own := item.version.content.passage) or own == newest:
                continue
            if version := _find_version_under(item.version, newest):
                item.version, followed = version, True
            elif own.text != newest.text:
                stuck.append(str(item.position + 1))
        if stuck:
            named = f"question {stuck[0]} has" if len(stuck) == 1 else f"questions {listed(stuck)} have"
            raise Invalid(
                f"The passage has been edited in the bank, and a paper prints it only once. But {named} "
                "changed too. First take the newer versions of the passage and all its questions."
            )
    return followed


def _find_version_under(old: QuestionVersion, passage: Passage) -> QuestionVersion | None:
    """Return the first later version that prints as this one does, but for having that passage."""
    wanted = replace(old.content, passage=passage), old.labels.points
    later = old.question.versions.filter(number__gt=old.number).order_by("number")
    return next(
        (new for new in later if (new.content, new.labels.points) == wanted and new.labels.complete), None
    )
