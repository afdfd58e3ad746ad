"""Saves a planned import. The slow work comes first, so that the course is locked only to write."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User

from testbank.actions.bank.loading import changing, topic_entries
from testbank.actions.bank.topics import merged_topics, write_topics
from testbank.actions.bank.versions import Revision, write_revisions
from testbank.actions.core.checks import require_curator, require_member
from testbank.actions.imports.plan import claim_id, overlaid
from testbank.actions.imports.topic_offers import Filing, Offer
from testbank.content import Content, Labels, TopicEntry
from testbank.duplicates.exact import signature
from testbank.errors import Invalid
from testbank.models import Course, ImportRow, Question
from testbank.printing import Rendered

Outcome = ImportRow.Outcome


class Saving:
    """`last_version` is the course's newest when the rows were planned."""

    def __init__(
        self,
        actor: User | None,
        course: Course,
        topics: Sequence[TopicEntry],
        offers: Sequence[Offer],
        last_version: int,
        proposed: bool,
    ) -> None:
        self._actor, self._course, self._proposed = actor, course, proposed
        self._topics, self._last_version = topics, last_version
        self._graph = topic_entries(course.pk)
        self._filing = Filing(offers, merged_topics(self._graph, topics), may_add=not proposed)
        self.image_names: set[str] = set()
        self._counts: Counter[str] = Counter()
        self._new: list[Revision] = []
        self._changed: list[Revision] = []

    def prepare(self, rows: Iterable[ImportRow]) -> None:
        for row in rows:
            if row.outcome not in ImportRow.SAVED:
                self._counts[row.outcome] += 1
                continue
            revision = Revision(
                row.slug,
                Content.from_dict(row.content_data),
                self._filing.labels(Labels.from_dict(row.labels_data)),
                Rendered(row.html, row.key_html, tuple(row.print_warnings)),
                Question.Status.PROPOSED if self._proposed else None,
                self._filing.category(row.category),
                self._actor if self._proposed else None,
            )
            self.image_names |= revision.content.image_names
            if row.outcome == Outcome.CHANGED and (old := row.namesake):
                labels = overlaid(old.labels, revision.labels)
                self._changed.append(replace(revision, slug=old.question.slug, labels=labels).prepared())
            else:
                self._new.append(revision.prepared())

    def write(self) -> dict[str, Any]:
        """All or nothing, and checked against whatever has happened to the course since the plan."""
        course = self._course
        with changing(course):
            (require_member if self._proposed else require_curator)(self._actor, course)
            graph = topic_entries(course.pk)
            if graph != self._graph:
                raise Invalid("The course’s topics changed at the same moment. Import again.")
            topics = [*self._topics, *self._filing.new_topics]
            new_topics = len(merged_topics(graph, topics)) - len(graph)
            new = self._still_new()
            revisions = [*self._changed, *new]
            write_topics(course, topics)
            write_revisions(self._actor, course, revisions, "Imported")
        return {
            "new_questions": len(new),
            "changed_questions": len(self._changed),
            "duplicates": self._counts[Outcome.DUPLICATE] + len(self._new) - len(new),
            "left_out": self._counts[Outcome.LEFT_OUT],
            "skipped": self._counts[Outcome.SKIPPED],
            "unlabelled_questions": sum(not revision.labels.complete for revision in revisions),
            "new_topics": new_topics,
            "changed_topics": len(topics) - new_topics,
        }

    def _still_new(self) -> list[Revision]:
        recent = self._course.questions.filter(current_id__gt=self._last_version)
        contents = dict(recent.values_list("slug", "current__content_data"))
        if not contents:
            return self._new
        if edited := [revision.slug for revision in self._changed if revision.slug in contents]:
            raise Invalid([f"“{id}” was edited after this preview. Read the file again." for id in edited])
        marks = {signature(Content.from_dict(content)) for content in contents.values()}
        taken = {*self._course.questions.values_list("slug", flat=True), *(new.slug for new in self._new)}
        return [
            replace(new, slug=claim_id(new.slug, taken)) if new.slug in contents else new
            for new in self._new
            if signature(new.content) not in marks
        ]
