"""Saving, changing and deleting blueprints."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

import assembly
from testbank.actions.core.actors import require_account
from testbank.actions.core.permissions import require_owner
from testbank.actions.core.validation import translate_engine_errors, validate_row
from testbank.actions.papers.guards import lock_for_copying
from testbank.actions.papers.planning import check_blueprint
from testbank.errors import Invalid
from testbank.models import Blueprint, Course, Paper


@transaction.atomic
def save_blueprint(actor: User, paper: Paper, name: str) -> Blueprint:
    """Save a paper's blueprint under a name.

    The rule `unlike` is left out, since it holds for that paper alone.
    """
    require_owner(actor, paper.owner, paper.course)
    paper = lock_for_copying(actor, paper)
    if not (name := name.strip()):
        raise Invalid({"name": "Give the settings a name."})
    settings = paper.blueprint.settings
    settings["rules"].pop("unlike", None)
    blueprint = Blueprint(course=paper.course, owner=actor, name=name, settings=settings)
    validate_row(blueprint)
    if paper.course.blueprints.filter(owner=actor, name=name).exists():
        raise Invalid({"name": f"You already have settings called “{name}”. Choose another name."})
    blueprint.save()
    return blueprint


def create_blueprint(actor: User, course: Course, name: str, settings: Any) -> Blueprint:
    """Save settings, in the fields of a blueprint file, that no paper has been made from."""
    blueprint = Blueprint(course=course, owner=require_account(actor), name=name)
    set_blueprint_settings(actor, blueprint, settings)
    return blueprint


def rename_blueprint(actor: User, blueprint: Blueprint, name: str) -> None:
    """Set a blueprint's name."""
    require_owner(actor, blueprint.owner, blueprint.course)
    blueprint.name = name
    validate_row(blueprint)
    blueprint.save(update_fields=["name"])


def set_blueprint_settings(actor: User, blueprint: Blueprint, settings: Any) -> None:
    """Replace a blueprint's settings. It is refused once a paper has been made from the blueprint."""
    require_owner(actor, blueprint.owner, blueprint.course)
    if blueprint.pk and blueprint.papers.exists():
        raise Invalid(
            {"settings": "A paper was made from this blueprint, so its settings cannot be changed."}
        )
    try:
        blueprint.settings = check_blueprint(blueprint.course, settings).to_dict()
    except Invalid as error:
        raise Invalid({"settings": " ".join(error.lines)}) from None
    validate_row(blueprint)
    blueprint.save()


def change_paper_settings(paper: Paper, changes: Mapping[str, Any]) -> None:
    """Change a draft's blueprint, as `assembly.Blueprint.changed` does. The caller holds the paper's lock.

    A blueprint that is also a saved one, or another paper's, stays as it is, and the paper gets its own.
    """
    blueprint = paper.blueprint
    with translate_engine_errors():
        asked = assembly.Blueprint.from_dict(blueprint.settings)
        if (wanted := asked.changed(changes)) == asked:
            return
    if blueprint.name or blueprint.papers.exclude(pk=paper.pk).exists():
        paper.blueprint = paper.course.blueprints.create(owner=paper.owner, settings=wanted.to_dict())
        paper.save(update_fields=["blueprint"])
    else:
        blueprint.settings = wanted.to_dict()
        blueprint.save(update_fields=["settings"])


@transaction.atomic
def delete_blueprint(actor: User, blueprint: Blueprint) -> None:
    """Delete a saved blueprint.

    One that a paper was made from only loses its name, and stays as that paper's record.
    """
    require_owner(actor, blueprint.owner, blueprint.course)
    row = Blueprint.objects.filter(pk=blueprint.pk)
    if row.filter(papers__isnull=False).exists():
        row.update(name="")
    else:
        row.delete()
