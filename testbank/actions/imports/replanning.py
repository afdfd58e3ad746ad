"""Planning a preview's repaired rows again, at a cost that hardly grows with the upload or the course."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from rapidfuzz import fuzz, process

from testbank.actions.bank.loading import get_wording
from testbank.actions.bank.topic_graph import load_topics, overlay_topics
from testbank.actions.imports.ids import derive_id
from testbank.actions.imports.plan import ImportPlan, PlanScope
from testbank.actions.imports.rows import read_entry, strip_nul
from testbank.actions.imports.topic_offers import build_offers
from testbank.actions.imports.upload_lookup import get_offers, get_upload_topics, is_proposal
from testbank.content import Content, Entry, Labels
from testbank.duplicates.exact import compute_signature
from testbank.formats.reading import Reading
from testbank.models import Import, ImportRow

Outcome = ImportRow.Outcome
_CANDIDATES = 10  # for each repaired question, from the course and from the upload
_COMPARED = 200  # characters


def plan_rows(
    upload: Import, repaired: Sequence[tuple[ImportRow, Entry]], replaced: Sequence[int]
) -> list[ImportRow]:
    """Return a planned and typeset row for each entry, in place of the row that comes with it.

    `replaced` has the places of all the stored rows that are about to go.
    """
    if not repaired:
        return []
    entries = [entry for _, entry in repaired]
    others = upload.rows.exclude(place__in=replaced)
    near = _find_nearest_rows(upload, entries, replaced)
    wordings = dict(upload.course.questions.values_list("slug", "wording"))
    ids = _find_nearest([get_wording(entry.content) for entry in entries], wordings)
    scope = PlanScope(
        compared={*ids, *(entry.id or derive_id(entry.content) for entry in entries)},
        taken={*wordings, *others.values_list("slug", flat=True)},
        claimed={*others.exclude(namesake=None).values_list("namesake__question__slug", flat=True)},
    )
    olds = [*near, *(row for row, _ in repaired)]
    reading = Reading(
        (upload.summary or {})["format"],
        [*(replace(read_entry(row), id="") for row in near), *entries],
        images=dict.fromkeys(upload.files.filter(is_image=True).values_list("name", flat=True), b""),
        topics=get_upload_topics(upload),
    )
    files = [row.file for row in olds]
    plan = ImportPlan(upload.course, reading, files, not is_proposal(upload), lambda *step: None, scope)
    rows = [row for batch in plan.build_rows(len(near)) for row in batch]
    for row, (old, _) in zip(rows, repaired, strict=True):
        row.place, row.position, row.urgency = old.place, old.position, old.urgency
        if row.twin_place is not None:
            row.twin_place = olds[row.twin_place].place
        had_this_choice = row.namesake_id and row.namesake_id == old.namesake_id
        if row.outcome != Outcome.DUPLICATE and (old.outcome == Outcome.LEFT_OUT or had_this_choice):
            row.outcome = old.outcome
    return rows


def recount_offers(upload: Import) -> list[dict[str, Any]]:
    """Return the upload's offers for the rows as they stand, keeping the answers given so far."""
    rows = upload.rows.filter(outcome__in=(*ImportRow.SAVED, Outcome.LEFT_OUT))
    blank = Content("")
    entries = [
        (Entry(blank, Labels(tuple(topics or ())), category=tuple(category)), file)
        for topics, category, file in rows.values_list("labels_data__topics", "category", "file")
    ]
    graph = overlay_topics(load_topics(upload.course_id), get_upload_topics(upload))
    offers = {(old.source, old.is_label, old.is_file): old for old in get_offers(upload)}
    recounted = []
    for new in build_offers(entries, graph, not is_proposal(upload)):
        old = offers.get((new.source, new.is_label, new.is_file), new)
        recounted.append(asdict(replace(old, questions=new.questions, place=new.place)))
    return list(strip_nul(recounted))


def _find_nearest_rows(upload: Import, entries: Sequence[Entry], replaced: Sequence[int]) -> list[ImportRow]:
    """Return the upload's other questions that these entries may repeat, exactly or nearly."""
    rows = upload.rows.filter(outcome__in=ImportRow.SAVED).exclude(place__in=replaced)
    texts = {place: str(text or "") for place, text in rows.values_list("place", "content_data__text")}
    places = _find_nearest([entry.content.text for entry in entries], texts)
    marks = [compute_signature(entry.content).hex() for entry in entries]
    return list(rows.filter(place__in=places) | rows.filter(signature__in=marks))


def _find_nearest(texts: Sequence[str], known: Mapping[Any, str]) -> set[Any]:
    """Return the keys of the known texts that are most like any of `texts`."""
    openings = {key: text[:_COMPARED] for key, text in known.items()}
    return {
        key
        for text in {text[:_COMPARED] for text in texts}
        for _, _, key in process.extract(
            text, openings, scorer=fuzz.ratio, limit=_CANDIDATES, score_cutoff=60
        )
    }
