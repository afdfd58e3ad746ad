"""The table of specifications on the New paper page: its grid, and what the bank offers each cell."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError

from assembly.reports import Holding
from frontend.forms.papers.blueprint import BlueprintForm
from frontend.forms.papers.limits import OPEN_COUNT, OPEN_TOTAL, describe_limits, drop_zero_fraction
from frontend.forms.papers.outline import Part
from frontend.forms.papers.table import BREAKDOWNS, COUNT, POINTS, Cell, Column, Table, add_up
from frontend.forms.papers.table_fields import parse_row
from frontend.forms.papers.table_points import Fit
from frontend.forms.papers.table_rules import Plan
from frontend.templatetags.pages import counted

GROUP_LABELS = {"points": "Points", "bloom": "Bloom level", "types": "Type", "rating": "Easy, medium or hard"}
MOST_WARNINGS = 4
_SHARE_NOTES = {
    Fit.EXACT: "The points are shares of the total, and each row gets exactly its share.",
    Fit.NEAR: "The points are shares of the total. Each row comes near its share, but may miss it.",
    Fit.NONE: "No choice of questions comes near these shares of the points, so they will be passed over.",
}


def _list_columns(table: Table) -> list[Column]:
    return [COUNT, POINTS, *(column for group in BREAKDOWNS for column in table.list_columns(group))]


def _list_parts(table: Table) -> list[Part]:
    return [table.whole, *(part for outer in table.outline for part in (outer, *outer.parts))]


def build_grid(form: BlueprintForm, live: dict[str, Any]) -> dict[str, Any]:
    """Build the grid's columns and rows. `live` is from `survey_grid`, or empty after a mistake."""
    table, columns = form.grid, _list_columns(form.grid)
    typed_parts = {cell.part for cell in table.texts}
    typed_groups = {cell.column.group for cell in table.texts}

    def build_cell(cell: Cell) -> dict[str, Any]:
        if cell.name not in table.cells:
            return {"group": cell.column.group}
        return {
            "group": cell.column.group,
            "name": cell.name,
            "label": cell.label,
            "value": table.texts.get(cell, ""),
            "invalid": cell.name in form.errors,
            **live.get("cells", {}).get(cell.name, {}),
        }

    def build_row(part: Part) -> dict[str, Any]:
        return {
            "part": part,
            "cells": [build_cell(Cell(part, column)) for column in columns],
            "topics": [build_row(topic) for topic in part.parts],
            "open": not typed_parts.isdisjoint(part.parts),
        }

    return {
        "groups": [(group, label, group in typed_groups) for group, label in GROUP_LABELS.items()],
        "columns": columns,
        "whole": build_row(table.whole)["cells"][2:],
        "rows": [build_row(part) for part in table.outline],
        "others": list(_describe_other_rows(form)),
        "errors": [form[cell.name] for cell in table.texts if cell.name in form.errors],
    }


def _describe_other_rows(form: BlueprintForm) -> Iterator[tuple[str, str]]:
    """Yield each row that has no cell, as its JSON and in words."""
    for text in form["table"].value() or ():
        with suppress(ValidationError):  # the field reports it
            row = parse_row(text)
            limits = (
                f"{'Questions' if name == 'count' else 'Points'} {row.describe(form.bank.graph)}: "
                + describe_limits(list(ends), OPEN_COUNT if name == "count" else OPEN_TOTAL)
                for name, ends in row.list_limits()
            )
            yield text, ". ".join(limits)


def survey_grid(table: Table, plan: Plan, left_out: Collection[str]) -> tuple[dict[str, Any], list[str]]:
    """Return what the grid shows beside the typed numbers, and warnings of those that cannot be met."""
    settings, columns = plan.settings, _list_columns(table)
    holdings = {one["topics"][0]: one for one in plan.survey["topics"] if one["topics"][0] not in left_out}
    # Forms that may share no question each need their own.
    sets = settings["forms"] if not settings.get("max_overlap") else 1
    cells: dict[str, dict[str, Any]] = {}
    warnings = []
    for part in _list_parts(table):
        own = [holdings[id] for id in part.topics if id in holdings]
        for cell in (cell for column in columns if (cell := Cell(part, column)).name in table.cells):
            held = drop_zero_fraction(round(sum(_count_held(one, cell.column) for one in own), 2))
            asked = table.typed.get(cell, (0, 0))[0]
            is_short = asked > 0 and not held if cell.in_points and plan.shares else asked * sets > held
            cells[cell.name] = {
                "held": f"{'only' if is_short else 'of'} {held:,}" if own or is_short else "",
                "short": is_short,
                "suggestion": _suggest_count(plan, part, own) if cell.column == COUNT else "",
            }
            if is_short:
                need = f"{asked:,} for each of {sets} forms" if sets > 1 else f"{asked:,}"
                offer = f"the bank has only {held:,}" if own else "it is not ticked under “What it covers”"
                warnings.append(f"{cell.label}: you ask for {need}, but {offer}.")
    if len(warnings) > MOST_WARNINGS:
        warnings[MOST_WARNINGS:] = [
            f"The bank cannot fill {counted(len(warnings) - MOST_WARNINGS, 'more cell')}."
        ]
    if (least := add_up(table.find_amounts(COUNT).values())[0]) > settings["length"]:
        warnings.append(
            f"The table adds up to {least:,}, but the paper has {counted(settings['length'], 'question')}."
        )
    if plan.shares is Fit.NONE:
        warnings.append(
            f"{_SHARE_NOTES[Fit.NONE]} Change the counts, or set the points on the paper afterwards."
        )
    typed = {id for cell in table.texts if cell.part is not table.whole for id in cell.part.topics}
    hidden = [
        part.key
        for part in _list_parts(table)
        if all(id in left_out and id not in typed for id in part.topics)
    ]
    totals = {"count": settings["length"], "points": add_up(table.find_amounts(POINTS).values())[0] or ""}
    return {
        "cells": cells,
        "hidden": hidden,
        "totals": totals,
        "total": _describe_total(table, plan),
    }, warnings


def _count_held(holding: Holding, column: Column) -> float:
    match column:
        case Column("bloom", int(level)):
            return holding["bloom"][level - 1]
        case Column("types", str(type)):
            return holding["types"].get(type, 0)
        case Column("rating", str(rating)):
            return holding["ratings"][rating]
    return holding["points"] if column == POINTS else holding["count"]


def _suggest_count(plan: Plan, part: Part, holdings: list[Holding]) -> int | str:
    """Return the questions that the spread gives a row, or nothing where it leaves that open."""
    spread = plan.settings["rules"].get("spread")
    is_settled = sum(one["share"] for one in plan.survey["topics"]) == plan.settings["length"]
    if is_settled and (spread is True or (spread and "units" in part.filters)):
        return sum(one["share"] for one in holdings)
    return ""


def _describe_total(table: Table, plan: Plan) -> str:
    """Put the running total in words."""
    length, (low, high) = plan.settings["length"], add_up(table.find_amounts(COUNT).values())
    points = add_up(table.find_amounts(POINTS).values())[0]
    words = [f"{counted(length, 'question')} in all."]
    if low > length:
        words = [f"The table has {low:,}, which is {low - length:,} more than the number of questions."]
    elif low == length:
        words = [f"{counted(length, 'question')} in all, and none from the blank rows."]
    elif low:
        least = "at least " if low < high else ""
        words = [
            f"{counted(length, 'question')} in all: {least}{low:,} as typed, and the rest from anywhere else."
        ]
    if plan.shares:
        words.append(_SHARE_NOTES[plan.shares])
    elif points:
        words.append(f"The table has {counted(points, 'point')}, counting each question at its own.")
    return " ".join(words)
