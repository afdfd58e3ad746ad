"""A paper's shuffled versions, as stored orders."""

import itertools
from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from testbank.content import PICKED_FROM
from testbank.errors import Invalid
from testbank.models import Arrangement, Paper, PaperItem
from testbank.printing.exam import Item, Order, Section
from testbank.printing.shuffle import versions as shuffling

MAX_VERSIONS = len(shuffling.LETTERS)


def letters_of(paper: Paper) -> list[str]:
    return list(shuffling.LETTERS[: paper.versions])


@transaction.atomic
def set_versions(actor: User, paper: Paper, count: int, shuffle_choices: bool) -> None:
    from testbank.actions.papers.assembling import hold  # which calls `rearrange`

    hold(actor, paper, "shuffled again")
    if not 1 <= count <= MAX_VERSIONS:
        raise Invalid({"versions": f"A paper can have from 1 to {MAX_VERSIONS} versions, not {count}."})
    afresh = shuffle_choices and not paper.shuffle_choices
    paper.versions, paper.shuffle_choices = count, shuffle_choices
    paper.save(update_fields=["versions", "shuffle_choices"])
    rearrange(paper, choices_afresh=afresh)


def rearrange(paper: Paper, *, choices_afresh: bool = False) -> None:
    """Brings the stored orders up to date, moving little. Call it inside the transaction of any change."""
    if paper.finalised:
        raise Invalid("This paper is finalised, so it cannot be shuffled again.")
    stored = {(row.form, row.letter): row.places for row in Arrangement.objects.filter(paper=paper)}
    everything = PaperItem.objects.filter(paper=paper).select_related("version")
    rows = []
    for form, group in itertools.groupby(everything, lambda item: item.form):
        items, letters = list(group), letters_of(paper)
        before = [_as_before(items, stored.get((form, letter), []), choices_afresh) for letter in letters]
        # Papers of one blueprint often share a seed, and must not share a key.
        seed = paper.pk * 1000 + form
        versions = shuffling.shuffle(_plain(paper, items), len(letters), seed, paper.shuffle_choices, before)
        for letter, version in zip(letters, versions, strict=True):
            places = [_place(items[index], order) for index, order in version]
            rows.append(Arrangement(paper=paper, form=form, letter=letter, places=places))
    Arrangement.objects.filter(paper=paper).delete()
    Arrangement.objects.bulk_create(rows)


def places_of(paper: Paper, form: int, version: str = "A") -> list[tuple[PaperItem, Order]]:
    """That version's questions in print order, with the order of their options, as stored."""
    letters = letters_of(paper)
    if version not in letters:
        allowed = f"from A to {letters[-1]}" if letters[1:] else "A"
        raise Invalid({"version": f"The version must be {allowed}, not “{version[:20]}”."})
    rows = PaperItem.objects.filter(paper=paper, form=form - 1).select_related("version__question")
    items = {item.position: item for item in rows}
    stored = Arrangement.objects.filter(paper=paper, form=form - 1, letter=version).first()
    if stored is None and (version == "A" or not items):
        return [(item, Order()) for item in items.values()]
    held = {(place["position"], place["version"]) for place in stored.places} if stored else set()
    if stored is None or held != {(position, item.version_id) for position, item in items.items()}:
        raise Invalid("This paper was changed while it was being read. Try again.")
    return [(items[place["position"]], _order(place)) for place in stored.places]


def _plain(paper: Paper, items: Sequence[PaperItem]) -> list[Item]:
    """As much of each as shuffling needs."""
    plain = []
    for index, item in enumerate(items):
        opens = Section("") if paper.sections and item.section != items[index - 1].section else None
        plain.append(Item(item.version.content, item.points, str(item.version.question_id), opens=opens))
    return plain


def _as_before(
    items: Sequence[PaperItem], places: list[dict[str, Any]], choices_afresh: bool
) -> list[tuple[int | None, Order]]:
    """Stored places are followed by question, since positions shift and a question may have been edited."""
    indexes = {item.version.question_id: index for index, item in enumerate(items)}
    before = []
    for place in places:
        index = indexes.pop(place["question"], None)
        forget = index is None or (choices_afresh and items[index].version.content.type in PICKED_FROM)
        before.append((index, Order() if forget else _order(place)))
    return before


def _place(item: PaperItem, order: Order) -> dict[str, Any]:
    return {
        "position": item.position,
        "question": item.version.question_id,
        "version": item.version_id,
        "choices": list(order.choices),
        "gaps": [list(gap) for gap in order.gaps],
    }


def _order(place: dict[str, Any]) -> Order:
    return Order(tuple(place["choices"]), tuple(tuple(gap) for gap in place["gaps"]))
