"""A paper's shuffled versions, each stored as an order of its questions and their choices."""

import itertools
from collections.abc import Sequence
from typing import Any

from testbank.errors import Invalid
from testbank.models import Arrangement, Paper, PaperItem
from testbank.printing.exam import Item, Order, Section
from testbank.printing.shuffle.versions import VERSION_LETTERS, shuffle_versions

MAX_VERSIONS = len(VERSION_LETTERS)


def list_letters(paper: Paper) -> list[str]:
    """Return the letters of a paper's shuffled versions."""
    return list(VERSION_LETTERS[: paper.versions])


def check_version_count(count: int) -> None:
    """Refuse a number of shuffled versions that a paper cannot have."""
    if not 1 <= count <= MAX_VERSIONS:
        raise Invalid({"versions": f"A paper can have from 1 to {MAX_VERSIONS} versions, not {count}."})


def update_arrangements(paper: Paper, *, choices_afresh: bool = False) -> None:
    """Bring the stored orders up to date, moving as little as possible.

    Call it inside the transaction of any change to a draft.
    """
    if paper.finalised:
        raise Invalid("This paper is finalised, so it cannot be shuffled again.")
    stored = {(row.form, row.letter): row.places for row in Arrangement.objects.filter(paper=paper)}
    everything = PaperItem.objects.filter(paper=paper).select_related("version")
    rows = []
    for form, group in itertools.groupby(everything, lambda item: item.form):
        items, letters = list(group), list_letters(paper)
        before = [
            _match_stored_places(items, stored.get((form, letter), []), choices_afresh) for letter in letters
        ]
        # Papers of one blueprint often share a seed, and must not share a key.
        seed = paper.pk * 1000 + form
        versions = shuffle_versions(
            _build_shuffle_items(paper, items), len(letters), seed, paper.shuffle_choices, before
        )
        for letter, version in zip(letters, versions, strict=True):
            places = [_encode_place(items[index], order) for index, order in version]
            rows.append(Arrangement(paper=paper, form=form, letter=letter, places=places))
    Arrangement.objects.filter(paper=paper).delete()
    Arrangement.objects.bulk_create(rows)


def load_places(paper: Paper, form: int, version: str = "A") -> list[tuple[PaperItem, Order]]:
    """Return one version's questions in print order, each with the order of its choices.

    `form` counts from 1.
    """
    letters = list_letters(paper)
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
    return [(items[place["position"]], _decode_order(place)) for place in stored.places]


def _build_shuffle_items(paper: Paper, items: Sequence[PaperItem]) -> list[Item]:
    """Return the questions with only as much as shuffling needs."""
    plain = []
    for index, item in enumerate(items):
        opens = Section("") if paper.sections and item.section != items[index - 1].section else None
        plain.append(Item(item.version.content, item.points, str(item.version.question_id), opens=opens))
    return plain


def _match_stored_places(
    items: Sequence[PaperItem], places: list[dict[str, Any]], choices_afresh: bool
) -> list[tuple[int | None, Order]]:
    """Return the stored order in terms of today's items.

    Places are matched by question, since positions shift and a question may have been edited.
    """
    indexes = {item.version.question_id: index for index, item in enumerate(items)}
    before = []
    for place in places:
        index = indexes.pop(place["question"], None)
        forget = index is None or (choices_afresh and items[index].version.content.type.picks_choices)
        before.append((index, Order() if forget else _decode_order(place)))
    return before


def _encode_place(item: PaperItem, order: Order) -> dict[str, Any]:
    return {
        "position": item.position,
        "question": item.version.question_id,
        "version": item.version_id,
        "choices": list(order.choices),
        "gaps": [list(gap) for gap in order.gaps],
    }


def _decode_order(place: dict[str, Any]) -> Order:
    return Order(tuple(place["choices"]), tuple(tuple(gap) for gap in place["gaps"]))
