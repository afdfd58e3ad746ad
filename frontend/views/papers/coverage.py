"""What a form covers, by unit, by the table's rows and by topic, as the Paper page shows it."""

from collections import Counter
from typing import Any

from frontend.forms.papers.limits import OPEN_COUNT, OPEN_TOTAL, describe_limits
from frontend.views.core.topic_graph import draw_graph
from testbank.content import TopicEntry
from testbank.models import Paper, PaperItem


def describe_coverage(paper: Paper, number: int, items: list[PaperItem]) -> dict[str, Any]:
    """Return a form's units, table and topics. A report from the first release has only topics."""
    assert paper.report is not None
    report, stored = paper.report["forms"][number - 1], paper.report["topics"]
    units = _list_units(report.get("units", []), stored, items)
    planned = paper.blueprint.settings["rules"].get("table")
    left_out = [unit for unit in units if planned and unit["asked"] == [0, 0] and not unit["got"]]
    # A row that only counts one unit's questions already stands among the units.
    shown = {("questions", f"from {unit['name']}") for unit in units}
    rows = [row for row in report.get("table", []) if (row["counts"], row["subject"]) not in shown]
    units = [unit for unit in units if unit not in left_out]
    return _describe_topics(stored, report["topics"]) | {
        "units": units,
        "units_left_out": [unit["name"] for unit in left_out if unit["name"]],
        "units_asked": any(unit["asked"] for unit in units),
        "empty_units": [unit for unit in units if unit["name"] and not unit["got"]],
        "table_rows": [row | _compare_limits(row, row["counts"]) for row in rows],
    }


def _list_units(
    units: list[dict[str, Any]], topics: list[dict[str, Any]], items: list[PaperItem]
) -> list[dict[str, Any]]:
    names = {topic["id"]: topic.get("unit", "") for topic in topics}
    printed = [(names.get(item.version.labels.topics[0]), item.points) for item in items]
    return [
        unit
        | _compare_limits(unit, "questions")
        | {"points": sum(points for name, points in printed if name == unit["name"])}
        for unit in units
    ]


def _compare_limits(row: dict[str, Any], counts: str) -> dict[str, Any]:
    asked = row["asked"]
    return {
        "limits": describe_limits(asked, OPEN_COUNT if counts == "questions" else OPEN_TOTAL),
        "off": bool(asked) and not asked[0] <= row["got"] <= asked[1],
    }


def _describe_topics(stored: list[dict[str, Any]], states: dict[str, str]) -> dict[str, Any]:
    topics = [TopicEntry.from_dict(t) for t in stored if t["id"] in states]
    tested = [topic for topic in topics if states[topic.id] == "tested"]
    near = {id for topic in tested for id in (topic.id, *topic.prerequisites)}
    whole = draw_graph(topics)
    return {
        "states": states,
        "tally": Counter(states.values()),
        "untested": [topic.name for topic in topics if states[topic.id] != "tested"],
        "drawing": whole or draw_graph([topic for topic in topics if topic.id in near]) or draw_graph(tested),
        "partial": whole is None,
    }
