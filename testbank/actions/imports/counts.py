"""How many questions and topics an import adds, changes and leaves out."""

from typing import Any

from django.db.models import Count

from testbank.actions.imports import uploads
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


def tally(upload: Import) -> dict[str, Any]:
    """The counts as saved, or as the choices so far would make them."""
    if upload.saved:
        counts = dict(upload.summary or {})
    else:
        found = dict(upload.rows.order_by().values_list("outcome").annotate(Count("pk")))
        counts = {name: found.get(outcome, 0) for name, outcome in _COUNTED_AS.items()}
        stored = set(upload.course.topics.values_list("slug", flat=True))
        counts["changed_topics"] = sum(topic["id"] in stored for topic in upload.topics)
        counts["new_topics"] = len(upload.topics) - counts["changed_topics"]
        try:
            counts["new_topics"] += len(uploads.filing_of(upload).new_topics)
        except Invalid as refusal:
            counts["problem"] = str(refusal)
    return counts | {"total": sum(counts[name] for name in _COUNTED_AS)}
