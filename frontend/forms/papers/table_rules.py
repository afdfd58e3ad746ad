"""Completing a blueprint so that its length and rules follow the table of specifications."""

from dataclasses import replace
from typing import Any, NamedTuple

from django.contrib.auth.models import User

from assembly.parsing import MAX_LENGTH
from assembly.reports import Survey
from frontend.forms.papers import table_points
from frontend.forms.papers.outline import bar_topics
from frontend.forms.papers.table import Table
from frontend.forms.papers.table_points import Fit, OwnPoints
from testbank.actions.bank.loading import load_bank
from testbank.actions.papers.planning import is_possible, survey_bank
from testbank.actions.papers.presets import Preset, complete_blueprint
from testbank.errors import Invalid
from testbank.models import Course


class Plan(NamedTuple):
    """A whole blueprint, and what the bank offers it."""

    settings: dict[str, Any]
    survey: Survey
    shares: Fit | None = None  # set where the table's points are shares of what the paper is out of


def complete_with_table(
    course: Course, preset: Preset, typed: dict[str, Any], table: Table, reader: User | None
) -> Plan:
    """Add the grid's rows to a partial blueprint, and fill in the rest.

    Where no length is typed and the rows fix one, the paper has their questions and no others.
    """
    if not table.typed:
        return Plan(*complete_blueprint(course, preset, typed, reader))
    preset = replace(preset, focused=False)  # the table says where the questions come from
    if "length" not in typed and (length := table.find_length()):
        if length > MAX_LENGTH:
            raise Invalid({"table": f"It adds up to {length:,} questions; a paper has at most {MAX_LENGTH}."})
        typed = typed | {"length": length}
    if table_points.find_shares(table, typed.get("total_points")):
        return _complete_with_shares(course, preset, typed, table, reader)
    if "length" not in typed and (length := table_points.estimate_length(table)):
        preset, typed = replace(preset, length=length), _bar_blank_rows(typed, table)
    return Plan(*complete_blueprint(course, preset, _add_rows(typed, table.list_rows()), reader))


def _complete_with_shares(
    course: Course, preset: Preset, typed: dict[str, Any], table: Table, reader: User | None
) -> Plan:
    bank, typed = load_bank(course, reader).bank, _bar_blank_rows(typed, table)
    shares = table_points.find_shares(table, typed["total_points"])

    def ask_for(own: OwnPoints) -> dict[str, Any]:
        return _add_rows(typed, table.list_rows(own.points)) | {"length": own.length}

    def works(own: OwnPoints) -> bool:
        return is_possible(bank, {"difficulty": 0.5} | ask_for(own))

    if is_fixed := "length" in typed:
        survey_bank(course, {"difficulty": 0.5} | typed)  # refuses a length that is out of range
        length = typed["length"]
    else:
        unshared = _add_rows(typed, table.list_rows({}))
        length = complete_blueprint(course, preset, unshared, reader)[0]["length"]
    own = table_points.fit_shares(bank, shares, length, is_fixed, works)
    # Points by type are printed in place of the questions' own, which are all that the table can count.
    fit = Fit.NEAR if own.fit is Fit.EXACT and typed["points_by_type"] else own.fit
    return Plan(*complete_blueprint(course, preset, ask_for(own), reader), fit)


def _bar_blank_rows(typed: dict[str, Any], table: Table) -> dict[str, Any]:
    graph = table.bank.graph
    in_scope = graph.with_prerequisites(typed.get("scope") or graph.topics)
    rows = bar_topics(graph, table_points.find_blank_topics(table) & in_scope)
    return _add_rows(typed, [row for row in rows if row not in typed["rules"]["table"]])


def _add_rows(typed: dict[str, Any], rows: list[dict[str, Any]]) -> dict[str, Any]:
    return typed | {"rules": typed["rules"] | {"table": [*rows, *typed["rules"]["table"]]}}
