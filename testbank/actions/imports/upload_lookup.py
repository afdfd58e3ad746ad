"""Reading an upload's preview: its rows, its topics and its counts."""

from collections.abc import Collection
from typing import Any

from django.db.models import Count, Q, QuerySet

from testbank.actions.bank.topic_graph import count_topic_changes, load_topics, overlay_topics
from testbank.actions.imports.topic_offers import TopicChoices, TopicOffer
from testbank.content import TopicEntry
from testbank.errors import Invalid
from testbank.models import Import, ImportRow

Outcome = ImportRow.Outcome
_COUNTED_AS = {
    "new_questions": Outcome.NEW,
    "changed_questions": Outcome.CHANGED,
    "duplicates": Outcome.DUPLICATE,
    "left_out": Outcome.LEFT_OUT,
    "skipped": Outcome.SKIPPED,
}
_SHEET_ENDINGS = (".csv", ".tsv", ".xlsx", ".ods")
DOUBTFUL = ~Q(doubts=[]) & Q(outcome__in=ImportRow.SAVED)
NEAR_DUPLICATE = Q(twin__isnull=False) | Q(twin_place__isnull=False)


def count_changes(upload: Import) -> dict[str, Any]:
    """Count the questions and topics that an import adds, changes and leaves out.

    Until it is saved, these follow the choices made so far.
    """
    if upload.saved:
        counts = dict(upload.summary or {})
    else:
        found = dict(upload.rows.order_by().values_list("outcome").annotate(Count("pk")))
        counts = {name: found.get(outcome, 0) for name, outcome in _COUNTED_AS.items()}
        counts |= count_topic_changes(load_topics(upload.course_id), get_upload_topics(upload))
        try:
            counts["new_topics"] += len(build_topic_choices(upload).new_topics)
        except Invalid as refusal:
            counts["problem"] = str(refusal)
    return counts | {"total": sum(counts[name] for name in _COUNTED_AS)}


def list_choosable_rows(upload: Import) -> QuerySet[ImportRow]:
    """Return the rows that the user may keep or leave out: the questions that were read, less duplicates."""
    return upload.rows.exclude(outcome__in=(Outcome.DUPLICATE, *ImportRow.TEXTS))


def shorten_place(upload: Import, row: ImportRow) -> str:
    """Return a row's place without the name of its file, if the upload is that one file."""
    return row.where.removeprefix(f"{upload.name}, ")


def list_sheet_names(upload: Import) -> set[str]:
    """Return the names of the upload's files that were read as tables."""
    return set(upload.files.filter(is_image=False).exclude(columns=[]).values_list("name", flat=True))


def is_from_sheet(row: ImportRow, sheet_names: Collection[str]) -> bool:
    """Tell whether a row's excerpt is the cells of a table, and not the blocks of a document."""
    return row.file in sheet_names or row.file.lower().endswith(_SHEET_ENDINGS)


def get_upload_topics(upload: Import) -> list[TopicEntry]:
    """Return the topics that the upload adds or changes."""
    return [TopicEntry.from_dict(each) for each in upload.topics]


def build_topic_choices(upload: Import) -> TopicChoices:
    """Return the upload's offers as they were answered. An answer that could not be saved is refused."""
    graph = overlay_topics(load_topics(upload.course_id), get_upload_topics(upload))
    return TopicChoices(get_offers(upload), graph, not is_proposal(upload), upload.use_at_once)


def is_proposal(upload: Import) -> bool:
    """Tell whether the upload's questions will await a curator, because an instructor sent it."""
    return bool((upload.summary or {})["proposed"])


def get_offers(upload: Import) -> list[TopicOffer]:
    """Return the upload's topic offers, with the answers given so far."""
    return [TopicOffer(**offer) for offer in upload.offers]
