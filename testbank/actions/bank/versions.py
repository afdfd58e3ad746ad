"""The one place that writes question versions, for one question or for thousands."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.contrib.auth.models import User
from django.db.models import OuterRef, Subquery

from testbank.actions.bank.loading import wording_of
from testbank.actions.core import audit
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Course, Question, QuestionTopic, QuestionVersion
from testbank.models.questions import Snapshot
from testbank.printing import Rendered

MAX_QUESTIONS = 100_000
BATCH = 500
MIRRORED = [
    "status",
    "category",
    "type",
    "bloom",
    "steps",
    "points",
    "minutes",
    "has_answer",
    "labelled",
    "fingerprint",
    "search_text",
    "wording",
]


@dataclass(frozen=True)
class Revision:
    """A question's next version.

    With no status, it is ready once fully labelled, unless it is proposed, retired or an instructor's draft.
    With no category, it keeps the one that it has.
    """

    slug: str
    content: Content
    labels: Labels
    rendered: Rendered
    status: str | None = None
    category: str = ""  # a folder path, joined by " / "
    drafted_by: User | None = None  # the instructor, if it is new and theirs

    def prepared(self) -> "Revision":
        """Work out now what writing will need, before any lock is held."""
        _ = self.content_data, self.labels_data, self.columns
        return self

    @cached_property
    def content_data(self) -> dict[str, Any]:
        return self.content.to_dict()

    @cached_property
    def labels_data(self) -> dict[str, Any]:
        return self.labels.to_dict()

    @cached_property
    def columns(self) -> dict[str, Any]:
        """Those of the question that repeat its current version."""
        content, labels = self.content, self.labels
        return {
            "type": content.type,
            "bloom": labels.bloom,
            "steps": labels.steps,
            "points": labels.points,
            "minutes": labels.minutes,
            "has_answer": content.has_answer,
            "labelled": labels.complete,
            "fingerprint": content.fingerprint,
            "search_text": " ".join(filter(None, (self.slug, *content.texts()))).casefold(),
            "wording": wording_of(content),
        }


@dataclass(frozen=True)
class _Stored:
    status: str = ""
    number: int = 0
    category: str = ""
    drafted_by: int | None = None

    @property
    def held(self) -> bool:
        """Whether labels alone must not make it ready."""
        own_draft = self.status == Question.Status.DRAFT and self.drafted_by is not None
        return own_draft or self.status in (Question.Status.PROPOSED, Question.Status.RETIRED)


def rendered_of(version: Snapshot) -> Rendered:
    return Rendered(version.html, version.key_html, tuple(version.warnings))


def check_room(questions: int) -> None:
    if questions > MAX_QUESTIONS:
        raise Invalid(f"The course would have {questions:,} questions; the limit is {MAX_QUESTIONS:,}.")


def write_revisions(
    actor: User | None,
    course: Course,
    revisions: Sequence[Revision],
    verb: str = "Changed",
    author: User | None = None,
) -> None:
    """Store checked revisions, creating the questions that are new. Call it inside `changing`.

    `verb` begins their one entry in the audit log. `author` wrote them, if the actor only approved.
    """
    topic_ids = dict(course.topics.values_list("slug", "pk"))
    for start in range(0, len(revisions), BATCH):
        _write_batch(author or actor, course, revisions[start : start + BATCH], topic_ids)
    check_room(course.questions.count())
    audit.record_questions(actor, course, verb, [revision.slug for revision in revisions])


def _write_batch(
    actor: User | None, course: Course, revisions: Sequence[Revision], topic_ids: dict[str, int]
) -> None:
    found = course.questions.filter(slug__in=[revision.slug for revision in revisions]).order_by()
    rows = found.values_list("slug", "status", "current__number", "category", "drafted_by")
    stored = {row[0]: _Stored(*row[1:]) for row in rows}
    before = [stored.get(revision.slug, _Stored()) for revision in revisions]
    questions = Question.objects.bulk_create(
        [_mirror(course, revision, old) for revision, old in zip(revisions, before, strict=True)],
        update_conflicts=True,
        unique_fields=["course", "slug"],
        update_fields=MIRRORED,
    )
    QuestionVersion.objects.bulk_create(
        QuestionVersion(
            question_id=question.pk,
            number=old.number + 1,
            content_data=revision.content_data,
            labels_data=revision.labels_data,
            html=revision.rendered.question,
            key_html=revision.rendered.key,
            warnings=list(revision.rendered.warnings),
            author=actor,
        )
        for question, revision, old in zip(questions, revisions, before, strict=True)
    )
    ids = [question.pk for question in questions]
    newest = QuestionVersion.objects.filter(question=OuterRef("pk")).order_by("-number").values("pk")[:1]
    Question.objects.filter(pk__in=ids).update(current=Subquery(newest))
    QuestionTopic.objects.filter(question__in=ids).delete()
    QuestionTopic.objects.bulk_create(
        QuestionTopic(question_id=question.pk, topic_id=topic_ids[topic], position=position)
        for question, revision in zip(questions, revisions, strict=True)
        for position, topic in enumerate(revision.labels.topics)
    )


def _mirror(course: Course, revision: Revision, old: _Stored) -> Question:
    status = revision.status or (old.status if old.held else Question.Status.READY)
    if status == Question.Status.READY and not revision.labels.complete:
        status = Question.Status.DRAFT
    return Question(
        course_id=course.pk,
        slug=revision.slug,
        status=status,
        category=revision.category or old.category,
        drafted_by=revision.drafted_by,
        **revision.columns,
    )
