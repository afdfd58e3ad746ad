"""What an import's preview shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, OuterRef, Q, Subquery
from django.http import QueryDict
from django.urls import reverse
from django.utils.html import format_html

from frontend.views.core.parameters import parse_whole_number
from frontend.views.imports.sources import TypesetSource, typeset_sources
from testbank.actions.bank.differences import Difference, list_differences
from testbank.actions.bank.loading import get_wording
from testbank.actions.bank.suggestion_lookup import list_backlog
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.imports import repairs, upload_lookup
from testbank.actions.imports.topic_offers import TopicIndex
from testbank.actions.imports.upload_lookup import count_changes
from testbank.content import BLOOM_LEVELS, TYPES, Labels
from testbank.formats import spreadsheet
from testbank.formats.files.code_pages import CODE_PAGES
from testbank.labelling.estimates import overlay_labels
from testbank.models import Import, ImportRow
from testbank.question_types import QuestionType

PAGE_SIZE = 20
Outcome = ImportRow.Outcome
FORMAT_NAMES = {
    "moodle-xml": "Moodle XML",
    "moodle-backup": "Moodle backup",
    "latex": "LaTeX",
    "rexams": "R/exams",
    "gift": "GIFT",
    "canvas-qti12": "QTI 1.2",
    "qti21": "QTI 2.1",
    "blackboard-tsv": "Blackboard",
    "pdf": "PDF",
}
_READ = ~Q(outcome__in=(Outcome.DUPLICATE, *ImportRow.TEXTS))
TABS = {
    "all": ("Questions", _READ),
    "changes": ("Already in the course", Q(namesake__isnull=False)),
    "near": ("Near duplicates", upload_lookup.NEAR_DUPLICATE),
    "warned": ("With a warning", _READ & (~Q(warnings=[]) | ~Q(print_warnings=[]) | ~Q(doubts=[]))),
    "duplicates": ("Exact duplicates", Q(outcome=Outcome.DUPLICATE)),
    "skipped": ("Skipped", Q(outcome=Outcome.SKIPPED)),
    "text": ("Other text", Q(outcome=Outcome.NO_QUESTION)),
    "order": ("All in the file’s order", Q(pk__isnull=False)),
}
_SEND = (
    'name="repair" formaction="{0}" hx-post="{0}" hx-target="#import" hx-select="#import" hx-swap="outerHTML"'
)


@dataclass(frozen=True)
class PreviewRow:
    """One question of the preview, with the earlier row that it resembles and what it would change."""

    row: ImportRow
    where: str
    labels: Labels
    earlier_row: ImportRow | None
    changes: list[Difference]
    source: TypesetSource
    may_split: bool
    may_share_passage: bool

    @property
    def wording(self) -> str:
        """What a student reads, as Markdown."""
        return self.row.content.text or get_wording(self.row.content)

    @property
    def warnings(self) -> list[str]:
        """Its doubts, and then its other warnings. A duplicate is not saved, so it has none."""
        row = self.row
        found = [*row.doubts, *row.warnings, *row.print_warnings]
        return [] if row.outcome == Outcome.DUPLICATE else list(dict.fromkeys(found))

    @property
    def may_accept(self) -> bool:
        """Whether any of its doubts is a warning that a person can dismiss."""
        return not set(self.row.doubts).isdisjoint(self.row.warnings)

    @property
    def has_choices(self) -> bool:
        """Whether it has choices to pick from."""
        return self.row.content.type.picks_choices

    @property
    def takes_typed_key(self) -> bool:
        """Whether its key is one line of text."""
        content = self.row.content
        return (
            bool(self.row.html) and content.type.is_written and not (content.parts or "\n" in content.answer)
        )

    @property
    def key_buttons(self) -> list[tuple[str, str, bool]]:
        """For each choice: its letter, the numbers that pressing it makes right, and whether it is right."""
        content = self.row.content
        if not (self.row.html and self.has_choices):
            return []
        right = {number for number, choice in enumerate(content.choices, 1) if choice.correct}
        kept = right if content.type is QuestionType.MULTIPLE_ANSWER else set()
        return [
            (letter, "".join(f" {each}" for each in sorted(kept ^ {number})), number in right)
            for number, letter in enumerate(ascii_uppercase[: len(content.choices)], 1)
        ]


def describe_sheets(upload: Import) -> dict[str, Any]:
    """Build the context for choosing each file's columns and code page, as they were last chosen."""
    uploaded = list(upload.files.filter(is_image=False).defer("data"))
    files = [file for file in uploaded if file.columns]
    for file in files:
        for column, role in zip(file.columns, file.roles or (), strict=False):
            column["role"] = role
    guessed = any(column["heading"] != column["role"] for file in files for column in file.columns)
    return {
        "sheets": files,
        "roles": spreadsheet.ROLES,
        "guessed": guessed,
        "encoded": [file for file in uploaded if file.encoding or file.chosen_encoding],
        "code_pages": CODE_PAGES,
    }


def build_preview(upload: Import, query: QueryDict) -> dict[str, Any]:
    """Build the preview's context: the counts, the topics on offer and one page of the chosen tab."""
    summary = upload.summary or {}
    graph, incoming = load_topics(upload.course_id), upload_lookup.get_upload_topics(upload)
    topics, stored = TopicIndex([*graph, *incoming]), {topic.id: topic for topic in graph}
    last_repair, tabs = repairs.get_last_repair(upload), dict(TABS)
    if last_repair and last_repair.likeness:
        tabs["like"] = ("Like the last repair", Q(pk__in=repairs.list_rows_like(last_repair).values("pk")))
    counts = upload.rows.aggregate(
        doubtful=Count("pk", filter=upload_lookup.DOUBTFUL),
        **{name: Count("pk", filter=rows) for name, (_, rows) in tabs.items()},
    )
    views = [(name, label, counts[name]) for name, (label, _) in tabs.items() if counts[name]]
    asked = [query["show"], "order"] if query.get("show") in (*TABS, "like") else []
    show = next((str(name) for name in (*asked, *TABS) if counts.get(str(name))), "all")
    rows = upload.rows.filter(tabs[show][1])
    if show in ("all", "warned"):
        rows = rows.order_by("-urgency", "position", "place")
    places = list(rows.values_list("place", flat=True))
    at = parse_whole_number(query.get("at")) if "at" in query and "page" not in query else None
    number = places.index(at) // PAGE_SIZE + 1 if at in places else query.get("page")
    page = Paginator(places, PAGE_SIZE).get_page(number)
    here = f"?show={show}&page={page.number}"
    return describe_sheets(upload) | {
        "here": here,
        "send": format_html(_SEND, reverse("repair-import", args=[upload.pk]) + here),
        "last_repair": last_repair,
        "most_at_once": repairs.MOST_AT_ONCE,
        "truths": ("True", "False"),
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
        "shown": _build_rows(upload, list(page), topics),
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


def _build_rows(upload: Import, places: Sequence[int], topics: TopicIndex) -> list[PreviewRow]:
    questions = upload.rows.exclude(outcome__in=ImportRow.TEXTS)
    before = questions.filter(file=OuterRef("file"), position__lt=OuterRef("position")).reverse()
    found = upload.rows.filter(place__in=places).select_related("namesake__question", "twin__question")
    annotated = found.annotate(passage_before=Subquery(before.values("passage_html")[:1]))
    rows = sorted(annotated, key=lambda row: places.index(row.place))
    # Always one query, whether or not any row resembles an earlier one in the file.
    twins = [row.place if row.twin_place is None else row.twin_place for row in rows]
    by_place = {row.place: row for row in upload.rows.filter(place__in=twins)}
    shown, sheets = [], upload_lookup.list_sheet_names(upload)
    for row, source in zip(rows, typeset_sources(rows), strict=True):
        labels, changes = Labels.from_dict(row.labels_data), []
        if old := row.namesake:
            state = row.content, overlay_labels(old.labels, labels)
            changes = list_differences(old.state, state, topics.names)
        earlier = None if row.twin_place is None else by_place.get(row.twin_place)
        may_split = not upload_lookup.is_from_sheet(row, sheets)
        may_share = bool(row.html and row.passage_before) and row.passage_before != row.passage_html
        where = upload_lookup.shorten_place(upload, row)
        shown.append(PreviewRow(row, where, labels, earlier, changes, source, may_split, may_share))
    return shown


def describe_saved_import(upload: Import, query: QueryDict) -> dict[str, Any]:
    """Build the context of a saved import: its counts, and one page of the skipped questions."""
    rows = upload.rows.filter(outcome=Outcome.SKIPPED)
    return {"tally": count_changes(upload), "page": Paginator(rows, PAGE_SIZE).get_page(query.get("page"))}
