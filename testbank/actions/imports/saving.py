"""Saving a planned import. The slow work comes first, so that the course is locked only to write."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from testbank.actions.bank.topic_graph import load_topics, overlay_topics
from testbank.actions.bank.topics import write_topics
from testbank.actions.bank.versions import NewVersion, write_versions
from testbank.actions.core.actors import Actor, get_account
from testbank.actions.core.locks import change_bank
from testbank.actions.core.permissions import require_curator, require_member
from testbank.actions.imports.ids import claim_id
from testbank.actions.imports.plan import overlay_labels
from testbank.actions.imports.topic_offers import TopicChoices, TopicOffer
from testbank.content import Content, Labels, TopicEntry
from testbank.duplicates.exact import compute_signature
from testbank.errors import Invalid
from testbank.models import Course, ImportRow, Question
from testbank.printing import Rendered

Outcome = ImportRow.Outcome


class ImportWriter:
    """Saves an import's rows: call `prepare_rows` for each batch, and then `write_questions`.

    `last_version` is the id of the course's newest version when the rows were planned.
    """

    def __init__(
        self,
        actor: Actor,
        course: Course,
        topics: Sequence[TopicEntry],
        offers: Sequence[TopicOffer],
        last_version: int,
        proposed: bool,
    ) -> None:
        self._actor, self._course, self._proposed = actor, course, proposed
        self._topics, self._last_version = topics, last_version
        self._graph = load_topics(course.pk)
        self._choices = TopicChoices(offers, overlay_topics(self._graph, topics), may_add=not proposed)
        self.image_names: set[str] = set()
        self._counts: Counter[str] = Counter()
        self._new: list[NewVersion] = []
        self._changed: list[NewVersion] = []

    def prepare_rows(self, rows: Iterable[ImportRow]) -> None:
        """Turn rows into versions to write, taking no lock."""
        for row in rows:
            if row.outcome not in ImportRow.SAVED:
                self._counts[row.outcome] += 1
                continue
            new_version = NewVersion(
                row.slug,
                Content.from_dict(row.content_data),
                self._choices.apply_to_labels(Labels.from_dict(row.labels_data)),
                Rendered(row.html, row.key_html, tuple(row.print_warnings)),
                Question.Status.PROPOSED if self._proposed else None,
                self._choices.apply_to_category(row.category),
                get_account(self._actor) if self._proposed else None,
            )
            self.image_names |= new_version.content.image_names
            if row.outcome == Outcome.CHANGED and (old := row.namesake):
                labels = overlay_labels(old.labels, new_version.labels)
                self._changed.append(replace(new_version, slug=old.question.slug, labels=labels).precompute())
            else:
                self._new.append(new_version.precompute())

    def write_questions(self) -> dict[str, Any]:
        """Write the prepared versions and the topics, all or nothing, and return the counts.

        They are checked against whatever has happened to the course since the plan.
        """
        course = self._course
        with change_bank(course):
            (require_member if self._proposed else require_curator)(self._actor, course)
            graph = load_topics(course.pk)
            if graph != self._graph:
                raise Invalid("The course’s topics changed at the same moment. Import again.")
            topics = [*self._topics, *self._choices.new_topics]
            new_topics = len(overlay_topics(graph, topics)) - len(graph)
            new = self._recheck_new_questions()
            new_versions = [*self._changed, *new]
            write_topics(course, topics)
            write_versions(self._actor, course, new_versions, "Imported")
        return {
            "new_questions": len(new),
            "changed_questions": len(self._changed),
            "duplicates": self._counts[Outcome.DUPLICATE] + len(self._new) - len(new),
            "left_out": self._counts[Outcome.LEFT_OUT],
            "skipped": self._counts[Outcome.SKIPPED],
            "unlabelled_questions": sum(not new_version.labels.complete for new_version in new_versions),
            "new_topics": new_topics,
            "changed_topics": len(topics) - new_topics,
        }

    def _recheck_new_questions(self) -> list[NewVersion]:
        """Return the new questions, less any that were added to the course since the plan."""
        recent = self._course.questions.filter(current_id__gt=self._last_version)
        contents = dict(recent.values_list("slug", "current__content_data"))
        if not contents:
            return self._new
        if edited := [new_version.slug for new_version in self._changed if new_version.slug in contents]:
            raise Invalid([f"“{id}” was edited after this preview. Read the file again." for id in edited])
        marks = {compute_signature(Content.from_dict(content)) for content in contents.values()}
        taken = {*self._course.questions.values_list("slug", flat=True), *(new.slug for new in self._new)}
        return [
            replace(new, slug=claim_id(new.slug, taken)) if new.slug in contents else new
            for new in self._new
            if compute_signature(new.content) not in marks
        ]
