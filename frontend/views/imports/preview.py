"""What an import's preview shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import QueryDict

from testbank.actions.bank.differences import Difference, list_differences
from testbank.actions.bank.suggestion_lookup import list_backlog
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.imports import upload_lookup
from testbank.actions.imports.topic_offers import TopicIndex
from testbank.actions.imports.upload_lookup import count_changes
from testbank.content import BLOOM_LEVELS, TYPES, Content, Labels
from testbank.formats import spreadsheet
from testbank.labelling.estimates import overlay_labels
from testbank.models import Import, ImportRow

PAGE_SIZE = 20
Outcome = ImportRow.Outcome
FORMAT_NAMES = {
    "moodle-xml": "Moodle XML",
    "gift": "GIFT",
    "canvas-qti12": "QTI 1.2",
    "qti21": "QTI 2.1",
    "blackboard-tsv": "Blackboard",
}
TABS = {
    "all": ("Questions", ~Q(outcome__in=(Outcome.DUPLICATE, Outcome.SKIPPED))),
    "changes": ("Id already in the course", Q(namesake__isnull=False)),
    "near": ("Near duplicates", upload_lookup.NEAR_DUPLICATE),
    "warned": ("With a warning", ~Q(warnings=[]) | ~Q(print_warnings=[])),
    "duplicates": ("Exact duplicates", Q(outcome=Outcome.DUPLICATE)),
    "skipped": ("Skipped", Q(outcome=Outcome.SKIPPED)),
}


@dataclass(frozen=True)
class PreviewRow:
    """One question of the preview, with the earlier row that it resembles and what it would change."""

    row: ImportRow
    labels: Labels
    earlier_row: ImportRow | None
    changes: list[Difference]


def describe_sheets(upload: Import) -> dict[str, Any]:
    """Build the context for choosing each spreadsheet's columns, with the roles last chosen."""
    files = list(upload.files.exclude(columns=[]).defer("data"))
    for file in files:
        for column, role in zip(file.columns, file.roles or (), strict=False):
            column["role"] = role
    guessed = any(column["heading"] != column["role"] for file in files for column in file.columns)
    return {"sheets": files, "roles": spreadsheet.ROLES, "guessed": guessed}


def build_preview(upload: Import, query: QueryDict) -> dict[str, Any]:
    """Build the preview's context: the counts, the topics on offer and one page of the chosen tab."""
    summary = upload.summary or {}
    graph, incoming = load_topics(upload.course_id), upload_lookup.get_upload_topics(upload)
    topics, stored = TopicIndex([*graph, *incoming]), {topic.id: topic for topic in graph}
    counts = upload.rows.aggregate(**{name: Count("pk", filter=rows) for name, (_, rows) in TABS.items()})
    views = [(name, label, counts[name]) for name, (label, _) in TABS.items() if counts[name]]
    show = next((name for name in (query.get("show", ""), *TABS) if counts.get(name)), "all")
    rows = upload.rows.filter(TABS[show][1]).select_related("namesake__question", "twin__question")
    page = Paginator(rows, PAGE_SIZE).get_page(query.get("page"))
    return describe_sheets(upload) | {
        "tally": count_changes(upload),
        "formats": [
            FORMAT_NAMES.get(name, name.replace("-", " ").capitalize())
            for name in summary["format"].split(", ")
        ],
        "types": sorted(((n, TYPES[type]) for type, n in summary["types"].items()), reverse=True),
        "counts": counts,
        "views": views,
        "show": show,
        "page": page,
        "shown": _build_rows(upload, list(page), topics) if show not in ("duplicates", "skipped") else [],
        "offers": _list_offers(upload, topics),
        "unlabelled": 0 if counts["all"] else list_backlog(upload.course).count(),
        "topics": [(topic, stored.get(topic.id)) for topic in incoming],
        "names": topics.names,
        "levels": BLOOM_LEVELS,
        "type_names": TYPES,
    }


def _list_offers(upload: Import, topics: TopicIndex) -> list[dict[str, Any]]:
    """Return the offers in teaching order, each with its number and under the name that it would have."""
    shown = []
    for number, offer in enumerate(upload_lookup.get_offers(upload)):
        name = offer.outline_name or offer.name
        shown.append(vars(offer) | {"number": number, "name": name, "exists": bool(topics.find_id(name))})
    return sorted(shown, key=lambda offer: offer["place"])


def _build_rows(upload: Import, rows: Sequence[ImportRow], topics: TopicIndex) -> list[PreviewRow]:
    # Always one query, whether or not any row resembles an earlier one in the file.
    places = [row.place if row.twin_place is None else row.twin_place for row in rows]
    by_place = {row.place: row for row in upload.rows.filter(place__in=places)}
    shown = []
    for row in rows:
        labels, changes = Labels.from_dict(row.labels_data), []
        if old := row.namesake:
            state = Content.from_dict(row.content_data), overlay_labels(old.labels, labels)
            changes = list_differences(old.state, state, topics.names)
        earlier = None if row.twin_place is None else by_place[row.twin_place]
        shown.append(PreviewRow(row, labels, earlier, changes))
    return shown


def describe_saved_import(upload: Import, query: QueryDict) -> dict[str, Any]:
    """Build the context of a saved import: its counts, and one page of the skipped questions."""
    rows = upload.rows.filter(outcome=Outcome.SKIPPED)
    return {"tally": count_changes(upload), "page": Paginator(rows, PAGE_SIZE).get_page(query.get("page"))}
