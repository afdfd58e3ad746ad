"""Exporting a course's questions to a file."""

from dataclasses import dataclass

from django.db.models import QuerySet

from testbank.actions.bank.image_lookup import load_images_in
from testbank.actions.bank.topic_graph import load_topics
from testbank.actions.core.actors import Actor
from testbank.actions.core.permissions import require_member
from testbank.content import Content, Entry, Labels
from testbank.errors import Invalid
from testbank.formats.files.limits import MAX_FILE_MB, MB
from testbank.formats.reading import Skipped
from testbank.formats.writers import WRITERS
from testbank.models import Course, Question


@dataclass(frozen=True)
class Export:
    """An exported file, with what its format could not hold."""

    name: str
    media_type: str
    data: bytes
    questions: int  # those in the file
    skipped: list[Skipped]
    losses: list[str]


def export_questions(
    actor: Actor, course: Course, format_name: str, selection: QuerySet[Question] | None = None
) -> Export:
    """Write the current versions of the selected questions, or of them all, with the whole topic graph."""
    require_member(actor, course)
    if format_name not in WRITERS:
        raise Invalid({"format": f"There is no such format. Use one of: {', '.join(WRITERS)}."})
    writer = WRITERS[format_name]
    questions = (Question.objects.all() if selection is None else selection).filter(course=course)
    columns = ("slug", "name", "status", "category", "current__content_data", "current__labels_data")
    entries, held_back = [], set()
    for slug, title, status, category, content, label_data in questions.values_list(*columns).iterator():
        labels = Labels.from_dict(label_data)
        # Once a question has a topic, that files it better than the folder that it came in.
        folders = tuple(category.split(" / ")) if category and not labels.topics else ()
        entries.append(Entry(Content.from_dict(content), labels, slug, slug, title=title, category=folders))
        if status != Question.Status.READY and (labels.complete or status != Question.Status.DRAFT):
            held_back.add(slug)
    images = load_images_in(course, (entry.content for entry in entries))
    written = writer.write(entries, load_topics(course.pk), images, course.name)
    losses = list(written.losses)
    if count := len(held_back.difference(skipped.where for skipped in written.skipped)):
        losses.append(
            "The status is left out, so drafts, proposed and retired questions look like the rest "
            f"({count:,} question{'s' * (count != 1)})."
        )
    if len(written.data) > MAX_FILE_MB * MB:
        losses.append(f"The file is larger than the {MAX_FILE_MB} MB that the Import page takes.")
    stem = "".join(c if c.isalnum() or c in "-_." else "-" for c in course.code).strip(".-") or "course"
    name = f"{stem}{'' if selection is None else '-selection'}{writer.ending}"
    count = len(entries) - len(written.skipped)
    return Export(name, writer.media_type, written.data, count, written.skipped, losses)
