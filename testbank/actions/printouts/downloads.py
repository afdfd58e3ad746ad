"""Downloading and previewing a paper, for the pages and the API alike."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from testbank.actions.core import audit
from testbank.actions.core.permissions import require_reader
from testbank.actions.papers import arrangements, exams
from testbank.actions.printouts.bundle import stream_zip, write_every_file
from testbank.actions.printouts.file_kinds import (
    EVERYTHING,
    KINDS,
    MEDIA_TYPES,
    ZIP,
    make_file_stem,
    name_file,
)
from testbank.errors import Invalid
from testbank.models import AuditEntry, Paper
from testbank.printing import Exam
from testbank.printing.pdf.paper import paper_pages


@dataclass(frozen=True)
class Download:
    """A file to send to the user, whole or as a stream."""

    name: str
    media_type: str
    data: bytes | Iterator[bytes]

    def build_response(self) -> HttpResponseBase:
        """Return the file as an attachment that no cache may keep."""
        headers = {
            "Content-Type": self.media_type,
            "Content-Disposition": content_disposition_header(True, self.name),
            "Cache-Control": "private, no-store",
        }
        if isinstance(self.data, bytes):
            return HttpResponse(self.data, headers=headers)
        return StreamingHttpResponse(self.data, headers=headers | {"X-Accel-Buffering": "no"})


def record_download(actor: User, paper: Paper, kind: str, query: Mapping[str, str]) -> Download:
    """Build a file for someone who may see the paper, and log the download before a byte is sent."""
    require_reader(actor, paper)
    made = build_download(paper, kind, query)
    audit.record_paper(actor, paper, "Downloaded", f" as {kind}", AuditEntry.Kind.DOWNLOAD)
    return made


def record_preview(actor: User, paper: Paper, exam: Exam) -> Sequence[bytes]:
    """Return a paper's pages as images, and log that like a download, since they show as much."""
    require_reader(actor, paper)
    pages = paper_pages(exam)
    audit.record_paper(actor, paper, "Previewed", kind=AuditEntry.Kind.DOWNLOAD)
    return pages


def build_download(paper: Paper, kind: str, query: Mapping[str, str]) -> Download:
    """Build one of a paper's files, with no check or log.

    `kind` is a key of MEDIA_TYPES, and `query` may name a `form`, a `version` and `large_print`.
    """
    form = exams.parse_form_number(paper, query.get("form"))
    version = exams.parse_version_letter(paper, query.get("version"))
    stem = make_file_stem(paper.title)
    if paper.has_alternatives and form != paper.picked:
        stem += f" - alternative {form}"
    if kind != EVERYTHING:
        exam = build_requested_exam(paper, query)
        return Download(name_file(stem, exam, kind), MEDIA_TYPES[kind], KINDS[kind].write(exam))
    forms = [form] if query.get("form") else exams.list_form_numbers(paper)
    versions = [version] if query.get("version") else arrangements.list_letters(paper)
    # All is read now, so that a change made during a long download cannot reach only some of its files.
    sized = [
        [_apply_large_print(exam, query) for exam in exams.build_exams(paper, n, versions)] for n in forms
    ]
    return Download(f"{stem} - all files.zip", ZIP, stream_zip(write_every_file(stem, sized)))


def build_requested_exam(paper: Paper, query: Mapping[str, str]) -> Exam:
    """Build the exam that a query's `form`, `version` and `large_print` ask for."""
    form = exams.parse_form_number(paper, query.get("form"))
    version = exams.parse_version_letter(paper, query.get("version"))
    return _apply_large_print(exams.build_exam(paper, form, version), query)


def _apply_large_print(exam: Exam, query: Mapping[str, str]) -> Exam:
    asked = query.get("large_print")
    if not asked:
        return exam
    if asked.lower() not in ("true", "false"):
        raise Invalid({"large_print": f"Large print must be true or false, not “{asked[:20]}”."})
    return replace(exam, layout=replace(exam.layout, large_print=asked.lower() == "true"))
