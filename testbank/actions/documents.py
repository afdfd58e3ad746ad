"""A stored paper as files."""

from dataclasses import dataclass
from typing import Any

from testbank import printing
from testbank.actions.images import images_in
from testbank.content import Content, Labels
from testbank.errors import Invalid
from testbank.models import Paper

WRITERS = {"paper.pdf": printing.paper_pdf, "key.pdf": printing.key_pdf}


@dataclass(frozen=True)
class Document:
    name: str
    data: bytes


def document(paper: Paper, kind: str, form: str | None = None) -> Document:
    """`kind` is a key of WRITERS, and `form` is as `form_number` takes it."""
    number = form_number(paper, form)
    stem = " ".join("".join(c if c.isalnum() or c in "-_." else " " for c in paper.title).split())
    parts = [stem[:100].strip(". ") or "Paper"]
    if paper.has_parallel_forms:
        parts.append(f"form {number}")
    elif paper.has_alternatives and number != paper.picked:
        parts.append(f"alternative {number}")
    ending = ".pdf" if kind == "paper.pdf" else f" - {kind}"
    return Document(" - ".join(parts) + ending, WRITERS[kind](exam_of(paper, number)))


def form_number(paper: Paper, asked: str | None) -> int:
    """The form or alternative that an address names, from 1; by default the one picked, or the first."""
    count = len(paper.forms)
    if not count:
        raise Invalid("This paper has no questions to print.")
    if asked is None:
        return paper.picked or 1
    if asked not in map(str, range(1, count + 1)):
        allowed = f"from 1 to {count}" if count > 1 else "1"
        raise Invalid({"form": f"The form must be {allowed}, not “{asked[:20]}”."})
    return int(asked)


def form_title(title: str, number: int) -> str:
    return f"{title} · Form {number}"


def time_allowed(reports: list[dict[str, Any]], number: int, parallel: bool) -> float:
    """Parallel forms are sat side by side, so each allows as long as the longest needs."""
    return max(report["minutes"]["got"] for report in (reports if parallel else [reports[number - 1]]))


def exam_of(paper: Paper, number: int) -> printing.Exam:
    assert paper.report is not None
    items = paper.items.filter(form=number - 1).select_related("version__question")
    names = {topic["id"]: topic["name"] for topic in paper.report["topics"]}
    return printing.Exam(
        title=form_title(paper.title, number) if paper.has_parallel_forms else paper.title,
        course=f"{paper.course.code} · {paper.course.name}",
        date=paper.date,
        images=images_in(paper.course, (item.version.content for item in items)),
        minutes=time_allowed(paper.report["forms"], number, paper.has_parallel_forms),
        items=[
            printed(item.version.content, item.version.labels, item.version.question.slug, item.points, names)
            for item in items
        ],
    )


def printed(content: Content, labels: Labels, id: str, points: float, names: dict[str, str]) -> printing.Item:
    topic = names.get(labels.topics[0], "") if labels.topics else ""
    return printing.Item(content, points, id, topic, labels.bloom)
