"""A paper's layout, logo and shuffled versions, changed together."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.db import transaction

from testbank.actions.bank.images import upload_image
from testbank.actions.papers import arrangements, assembling, layouts
from testbank.errors import Invalid
from testbank.models import Paper


def settings_of(paper: Paper) -> dict[str, Any]:
    others = {name: getattr(paper, name) for name in ("minutes", "versions", "shuffle_choices")}
    layout = layouts.layout_of(paper)
    return asdict(layout) | {"words": layouts.changed_words(layout.words)} | others


@transaction.atomic
def change_settings(
    actor: User, paper: Paper, changes: Mapping[str, Any], logo: "File[bytes] | None" = None
) -> None:
    """Any of `settings_of`, and a new logo: all are saved, or none."""
    assembling.hold(actor, paper, "changed")
    layout = dict(changes)
    count, choices = (layout.pop(name, getattr(paper, name)) for name in ("versions", "shuffle_choices"))
    if logo:
        with _errors_about("logo"):
            layout["logo"] = upload_image(actor, paper.course, logo)
    layouts.set_layout(actor, paper, layout)
    if (count, choices) != (paper.versions, paper.shuffle_choices):
        with _errors_about("versions"):
            arrangements.set_versions(actor, paper, count, choices)


@contextmanager
def _errors_about(name: str) -> Iterator[None]:
    try:
        yield
    except Invalid as refusal:
        raise Invalid({name: " ".join(text for texts in refusal.errors.values() for text in texts)}) from None
