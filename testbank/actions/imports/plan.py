"""Decides what each question of a file is to a course: new, a change, or a duplicate. It writes nothing."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from django.db.models import Max
from rapidfuzz import fuzz

from testbank.actions.bank.images import image_names
from testbank.actions.bank.loading import topic_entries, wording_of
from testbank.actions.bank.topics import differing_topics, merged_topics
from testbank.actions.bank.versions import check_room
from testbank.actions.imports.bank_files import TYPESET_BATCH
from testbank.actions.imports.topic_offers import Offer, Topics, is_id, offers_for
from testbank.content import Content, Entry, Labels, TopicEntry
from testbank.duplicates.exact import signature
from testbank.duplicates.near import near_pairs
from testbank.formats.reading import Reading
from testbank.models import Course, ImportRow
from testbank.printing import render_html

Outcome = ImportRow.Outcome
Progress = Callable[[float, str], None]

# These keep ids, but respell the text and fill in labels of their own, so neither counts as an edit.
_RESPELLING = {"moodle-xml", "gift"}
_RUNNING_NUMBER = re.compile(r"(?:q|question|item|no)?[\s._#-]*\d+\.?", re.IGNORECASE)
_RELATED = 75  # how alike, of 100, two wordings with one id must be to pass for one question
_COMPARED = 2000  # characters
_EXCERPT = 160


@dataclass(frozen=True, slots=True)
class _Stored:
    version: int
    signature: bytes
    fingerprint: str
    wording: str
    labels: Labels


@dataclass(slots=True)
class _Verdict:
    entry: Entry
    outcome: str
    slug: str = ""
    reason: str = ""
    namesake: int | None = None
    twin: int | None = None
    twin_place: int | None = None


def own_id(content: Content) -> str:
    return f"q-{content.fingerprint[:10]}"


def overlaid(old: Labels, new: Labels) -> Labels:
    """A label that the file leaves out stays as it is."""
    return replace(old, **{name: value for name, value in vars(new).items() if value not in (None, "", ())})


class Plan:
    """Unless `curating`, it changes no topic and no existing question."""

    def __init__(self, course: Course, reading: Reading, curating: bool, progress: Progress) -> None:
        self._reading, self._curating, self._progress = reading, curating, progress
        self._images = image_names(course) | reading.images.keys()
        progress(0.1, "Looking for duplicates")
        self.last_version: int = course.questions.aggregate(last=Max("current_id"))["last"] or 0
        self._stored = dict(_stored_in(course))
        self._graph = topic_entries(course.pk)
        incoming = list({topic.id: topic for topic in reading.topics}.values()) if curating else []
        topics = Topics(merged_topics(self._graph, incoming))
        self.topics: list[TopicEntry] = differing_topics(self._graph, incoming)
        self._seen = {old.signature: f"“{id}” in the course" for id, old in reversed(self._stored.items())}
        self._taken = set(self._stored)
        self._claimed: set[str] = set()
        self._verdicts = [
            self._judge(replace(entry, labels=topics.by_id(entry.labels))) for entry in reading.entries
        ]
        check_room(len(self._stored) + sum(each.outcome == Outcome.NEW for each in self._verdicts))
        kept = [each.entry for each in self._verdicts if each.outcome in ImportRow.SAVED]
        self.offers: list[Offer] = offers_for(kept, topics, curating)
        progress(0.15, "Looking for near duplicates")
        self._find_twins()

    @property
    def summary(self) -> dict[str, Any]:
        reading, notes = self._reading, list(self._reading.notes)
        if reading.topics and not self._curating:
            notes.append("The file’s topics are left out: only a curator can change the course’s topics.")
        return {
            "notes": notes,
            "types": dict(Counter(entry.content.type for entry in reading.entries).most_common()),
            "images": len(reading.images),
            "proposed": not self._curating,
        }

    def rows(self) -> Iterator[list[ImportRow]]:
        """A row for every question in the file, in batches, each typeset when it is asked for."""
        total = len(self._verdicts)
        for start in range(0, total, TYPESET_BATCH):
            self._progress(0.2 + 0.8 * start / total, f"Typesetting question {start + 1:,} of {total:,}")
            batch = self._verdicts[start : start + TYPESET_BATCH]
            rows = [_row(place, verdict) for place, verdict in enumerate(batch, start)]
            kept = [row for row in rows if row.outcome != Outcome.DUPLICATE]
            contents = [self._verdicts[row.place].entry.content for row in kept]
            for row, html in zip(kept, render_html(contents, images=self._images), strict=True):
                row.html, row.key_html, row.print_warnings = html.question, html.key, list(html.warnings)
            yield rows
        yield [
            ImportRow(place=place, outcome=Outcome.SKIPPED, **storable(asdict(skipped)))
            for place, skipped in enumerate(self._reading.skipped, total)
        ]

    def _judge(self, entry: Entry) -> _Verdict:
        mark = signature(entry.content)
        old = self._stored.get(entry.id) if self._curating and entry.id not in self._claimed else None
        if old and old.signature == mark and self._is_edited(entry, old):
            self._claimed.add(entry.id)
            return _Verdict(entry, Outcome.CHANGED, self._free_id(entry), namesake=old.version)
        if mark in self._seen:
            return _Verdict(entry, Outcome.DUPLICATE, reason=self._seen[mark])
        if not entry.id and (id := own_id(entry.content)) in self._stored:
            return _Verdict(entry, Outcome.DUPLICATE, reason=f"an earlier version of “{id}” in the course")
        self._seen[mark] = entry.where
        if old is None:
            return _Verdict(entry, Outcome.NEW, self._free_id(entry))
        self._claimed.add(entry.id)
        outcome = Outcome.CHANGED if _is_related(entry, old) else Outcome.NEW
        return _Verdict(entry, outcome, self._free_id(entry), namesake=old.version)

    def _is_edited(self, entry: Entry, old: _Stored) -> bool:
        if _RESPELLING.intersection(self._reading.format.split(", ")):
            return False
        return (
            entry.content.fingerprint != old.fingerprint or overlaid(old.labels, entry.labels) != old.labels
        )

    def _free_id(self, entry: Entry) -> str:
        id = entry.id if is_id(entry.id) and entry.id not in self._taken else own_id(entry.content)
        return claim_id(id, self._taken)

    def _find_twins(self) -> None:
        """Give each new question the earlier one that is most like it, if any is close."""
        stored = list(self._stored.values())
        places = [place for place, each in enumerate(self._verdicts) if each.outcome == Outcome.NEW]
        if not places:
            return
        texts = [old.wording for old in stored]
        texts += [wording_of(self._verdicts[place].entry.content) for place in places]
        pairs = sorted(near_pairs(texts, len(stored)), key=lambda pair: (pair[2], -pair[0]))
        for later, earlier in {later: earlier for earlier, later, _ in pairs}.items():
            verdict = self._verdicts[places[later - len(stored)]]
            if earlier < len(stored):
                verdict.twin = stored[earlier].version
            else:
                verdict.twin_place = places[earlier - len(stored)]


def claim_id(wished: str, taken: set[str]) -> str:
    id, number = wished, 1
    while id in taken:
        number += 1
        id = f"{wished[:190]}-{number}"
    taken.add(id)
    return id


def storable(value: Any) -> Any:
    """Without NUL, which a file's names and messages may hold and PostgreSQL may not."""
    if isinstance(value, str):
        return value.replace("\0", "")
    if isinstance(value, dict):
        return {name: storable(each) for name, each in value.items()}
    return [storable(each) for each in value] if isinstance(value, Sequence) else value


def _stored_in(course: Course) -> Iterator[tuple[str, _Stored]]:
    columns = ("slug", "current", "fingerprint", "wording", "current__content_data", "current__labels_data")
    for id, version, fingerprint, wording, content, labels in course.questions.values_list(
        *columns
    ).iterator():
        mark = signature(Content.from_dict(content))
        yield id, _Stored(version, mark, fingerprint, wording, Labels.from_dict(labels))


def _is_related(entry: Entry, old: _Stored) -> bool:
    """Every file has a question 1, so an id like that counts only with the very same wording."""
    wording = wording_of(entry.content)
    if _RUNNING_NUMBER.fullmatch(entry.id):
        return wording == old.wording
    return fuzz.ratio(wording[:_COMPARED], old.wording[:_COMPARED]) >= _RELATED


def _row(place: int, verdict: _Verdict) -> ImportRow:
    entry = verdict.entry
    row = ImportRow(
        place=place, outcome=verdict.outcome, where=storable(entry.where), type=entry.content.type
    )
    if verdict.outcome == Outcome.DUPLICATE:
        row.reason, row.content_data = storable(verdict.reason), {"text": entry.content.text[:_EXCERPT]}
        return row
    row.slug, row.category, row.warnings = verdict.slug, storable(entry.category), storable(entry.warnings)
    if entry.id and entry.id != row.slug and not verdict.namesake:
        row.warnings.append(f"Its id in the file is taken or cannot be used, so it gets the id {row.slug}.")
    row.content_data, row.labels_data = entry.content.to_dict(), storable(entry.labels.to_dict())
    row.namesake_id, row.twin_id, row.twin_place = verdict.namesake, verdict.twin, verdict.twin_place
    return row
