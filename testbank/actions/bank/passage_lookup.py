"""Reading a course's passages, and finding the one that a copy stands for."""

from collections.abc import Collection
from dataclasses import replace

from django.db.models import QuerySet

from testbank import models
from testbank.actions.core.validation import tidy_name
from testbank.content import Content, Passage
from testbank.duplicates.exact import compute_passage_signature
from testbank.errors import Invalid
from testbank.models import Course, PassageVersion, Proposal


class PassageIndex:
    """A course's passages as they stand, by id and by text."""

    def __init__(self, course: Course) -> None:
        self.by_id: dict[str, Passage] = {}
        self._ids: dict[bytes, str] = {}
        for passage in load_passages(course.pk).values() if course.pk else ():
            self.add(passage)

    def add(self, passage: Passage) -> None:
        """Add a passage, in place of any that has its id."""
        if old := self.by_id.get(passage.id):
            self._ids.pop(compute_passage_signature(old), None)
        self.by_id[passage.id] = passage
        self._ids.setdefault(compute_passage_signature(passage), passage.id)

    def find_by_text(self, passage: Passage) -> Passage | None:
        """Return the passage that has the same text, however its Markdown is spelt."""
        return self.by_id.get(self._ids.get(compute_passage_signature(passage), ""))

    def predict_stored(self, content: Content) -> Content:
        """Return a file's question as importing it would store it, if the course has its passage's text."""
        if not (content.passage and (stored := self.find_by_text(content.passage))):
            return content
        is_update = content.passage.id == stored.id
        return replace(content, passage=overlay_passage(stored, content.passage) if is_update else stored)


def overlay_passage(stored: Passage, new: Passage) -> Passage:
    """Return a stored passage with a file's text. A title or a time that the file leaves out stays."""
    minutes = stored.minutes if new.minutes is None else new.minutes
    return Passage(new.text, stored.id, tidy_name(new.title) or stored.title, minutes)


def load_passages(course_id: int, ids: Collection[str] | None = None) -> dict[str, Passage]:
    """Return a course's passages as they stand, or only those with these ids, by id."""
    rows = models.Passage.objects.filter(course=course_id)
    rows = rows if ids is None else rows.filter(slug__in=ids)
    columns = ("slug", "current__text", "current__title", "current__minutes")
    return {id: Passage(text, id, title, minutes) for id, text, title, minutes in rows.values_list(*columns)}


def use_todays_passage(course: Course, content: Content) -> Content:
    """Return the content with its passage as that now stands in the course.

    A passage that the course has never had, or has deleted, stays as it is.
    """
    if not (copy := content.passage) or "\0" in copy.text + copy.id:
        return content
    history = PassageVersion.objects.filter(passage__course=course, passage__slug=copy.id)
    if history.filter(text=copy.text).exists():
        return replace(content, passage=load_passages(course.pk, [copy.id]).get(copy.id, copy))
    return replace(content, passage=PassageIndex(course).find_by_text(copy) or copy)


def list_proposals_under(passage: models.Passage) -> QuerySet[Proposal]:
    """Return the proposed changes that would leave a question under the passage."""
    proposals = Proposal.objects.filter(question__course=passage.course_id)
    ids = proposals.values_list("pk", "content_data__passage")
    return proposals.filter(pk__in=[pk for pk, copy in ids if copy and copy.get("id") == passage.slug])


def find_passage(course: Course, id: str) -> Passage:
    """Return the passage with this id, as it stands. An unknown id is refused."""
    if "\0" not in id and (found := load_passages(course.pk, [id])):
        return found[id]
    raise Invalid({"passage": f"There is no passage “{id[:200]}” in this course."})
