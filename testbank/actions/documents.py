"""A stored paper as files."""

from dataclasses import dataclass

from testbank import printing
from testbank.content import BLOOM_LEVELS, Labels
from testbank.errors import Invalid
from testbank.models import Paper

WRITERS = {"paper.pdf": printing.paper_pdf, "key.pdf": printing.key_pdf}


@dataclass(frozen=True)
class Document:
    name: str
    data: bytes


def document(paper: Paper, kind: str) -> Document:
    """`kind` is a key of WRITERS."""
    stem = " ".join("".join(c if c.isalnum() or c in "-_." else " " for c in paper.title).split())
    ending = ".pdf" if kind == "paper.pdf" else f" - {kind}"
    return Document((stem[:100].strip(". ") or "Paper") + ending, WRITERS[kind](exam_of(paper)))


def exam_of(paper: Paper) -> printing.Exam:
    items = list(paper.items.select_related("version__question"))
    if not items or paper.report is None:
        raise Invalid("This paper has no questions to print.")
    names = {topic["id"]: topic["name"] for topic in paper.report["topics"]}
    return printing.Exam(
        title=paper.title,
        course=f"{paper.course.code} · {paper.course.name}",
        date=paper.date,
        minutes=paper.report["forms"][0]["minutes"]["got"],
        items=[
            printing.Item(
                item.version.content,
                item.points,
                key_note(item.version.question.slug, item.version.labels, names),
            )
            for item in items
        ],
    )


def key_note(slug: str, labels: Labels, topic_names: dict[str, str]) -> str:
    """What the key says about a question beside its answer."""
    topic = topic_names.get(labels.topics[0], "") if labels.topics else ""
    return " · ".join(filter(None, (topic, BLOOM_LEVELS.get(labels.bloom or 0), slug)))
