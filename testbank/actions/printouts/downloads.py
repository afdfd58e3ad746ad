"""The files of a paper, by the names that pages and the API share."""

import logging
import unicodedata
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

from django.contrib.auth.models import User
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header

from testbank.actions.core import audit
from testbank.actions.core.checks import require_reader
from testbank.actions.papers import arrangements
from testbank.actions.papers import exams as documents
from testbank.actions.printouts import quizzes
from testbank.errors import Invalid
from testbank.models import AuditEntry, Paper
from testbank.printing import Exam, word
from testbank.printing.latex import paper as latex
from testbank.printing.pdf import answer_sheet, specification
from testbank.printing.pdf import paper as pdf
from testbank.zips import add_file

log = logging.getLogger(__name__)

PDF, ZIP = "application/pdf", "application/zip"
DOCX = "application/vnd.openxmlformats-officedocument.wordprocessingml.document"
EVERYTHING = "all.zip"
NOTES = "Read me.txt"
LONGEST_TITLE = 150  # in bytes, since most disks allow 255 for a whole name
WRITERS_AT_ONCE = 2


@dataclass(frozen=True)
class Kind:
    media_type: str
    write: Callable[[Exam], bytes]
    for_students: bool = False
    each_version: bool = True  # otherwise the zip holds it once for a form


KINDS = {
    "paper.pdf": Kind(PDF, pdf.paper_pdf, for_students=True),
    "key.pdf": Kind(PDF, pdf.key_pdf),
    "paper.docx": Kind(DOCX, word.paper_docx, for_students=True),
    "key.docx": Kind(DOCX, word.key_docx),
    "latex.zip": Kind(ZIP, latex.paper_latex),
    "answer-sheet.pdf": Kind(PDF, answer_sheet.answer_sheet_pdf, for_students=True),
    "specification.pdf": Kind(PDF, specification.specification_pdf, each_version=False),
    "moodle.xml": Kind("application/xml", partial(quizzes.quiz_file, kind="moodle.xml"), each_version=False),
    "canvas-qti.zip": Kind(ZIP, partial(quizzes.quiz_file, kind="canvas-qti.zip"), each_version=False),
}
MEDIA_TYPES = {name: kind.media_type for name, kind in KINDS.items()} | {EVERYTHING: ZIP}


@dataclass(frozen=True)
class Download:
    name: str
    media_type: str
    data: bytes | Iterator[bytes]

    def response(self) -> HttpResponseBase:
        headers = {
            "Content-Type": self.media_type,
            "Content-Disposition": content_disposition_header(True, self.name),
            "Cache-Control": "private, no-store",
        }
        if isinstance(self.data, bytes):
            return HttpResponse(self.data, headers=headers)
        return StreamingHttpResponse(self.data, headers=headers | {"X-Accel-Buffering": "no"})


def hand_over(actor: User, paper: Paper, kind: str, query: Mapping[str, str]) -> Download:
    """The `download`, for someone who may see the paper, and on the record before a byte is sent."""
    require_reader(actor, paper)
    made = download(paper, kind, query)
    audit.record_paper(actor, paper, "Downloaded", f" as {kind}", AuditEntry.Kind.DOWNLOAD)
    return made


def preview(actor: User, paper: Paper, exam: Exam) -> Sequence[bytes]:
    """Its pages as pictures, which are as good as the file."""
    require_reader(actor, paper)
    pages = pdf.paper_pages(exam)
    audit.record_paper(actor, paper, "Previewed", kind=AuditEntry.Kind.DOWNLOAD)
    return pages


def download(paper: Paper, kind: str, query: Mapping[str, str]) -> Download:
    """`kind` is a key of MEDIA_TYPES, and `query` may name a `form`, a `version` and `large_print`."""
    form = documents.form_number(paper, query.get("form"))
    version = documents.version_letter(paper, query.get("version"))
    stem = _stem(paper.title)
    if paper.has_alternatives and form != paper.picked:
        stem += f" - alternative {form}"
    if kind != EVERYTHING:
        exam = exam_asked(paper, query)
        return Download(_name(stem, exam, kind), MEDIA_TYPES[kind], KINDS[kind].write(exam))
    forms = [form] if query.get("form") else documents.form_numbers(paper)
    versions = [version] if query.get("version") else arrangements.letters_of(paper)
    # All is read now, so that a change made during a long download cannot reach only some of its files.
    exams = [[_sized(exam, query) for exam in documents.exams_of(paper, n, versions)] for n in forms]
    return Download(f"{stem} - all files.zip", ZIP, _zipped(_every_file(stem, exams)))


def exam_asked(paper: Paper, query: Mapping[str, str]) -> Exam:
    form = documents.form_number(paper, query.get("form"))
    version = documents.version_letter(paper, query.get("version"))
    return _sized(documents.exam_of(paper, form, version), query)


def _sized(exam: Exam, query: Mapping[str, str]) -> Exam:
    asked = query.get("large_print")
    if not asked:
        return exam
    if asked.lower() not in ("true", "false"):
        raise Invalid({"large_print": f"Large print must be true or false, not “{asked[:20]}”."})
    return replace(exam, layout=replace(exam.layout, large_print=asked.lower() == "true"))


def _stem(title: str) -> str:
    kept = "".join(c if unicodedata.category(c)[0] in "LMN" or c in "-_." else " " for c in title)
    return " ".join(kept.split()).encode()[:LONGEST_TITLE].decode(errors="ignore").strip(". ") or "Paper"


def _name(stem: str, exam: Exam, kind: str) -> str:
    what, _, ending = kind.partition(".")
    parts = [
        stem,
        exam.form and f"form {exam.form}",
        exam.version and f"version {exam.version}",
        exam.layout.large_print and kind not in quizzes.FORMATS and "large print",
        what != "paper" and what,
    ]
    return f"{' - '.join(str(part) for part in parts if part)}.{ending}"


def _every_file(stem: str, forms: Sequence[Sequence[Exam]]) -> Iterator[tuple[str, bytes]]:
    missing, lost = [], []
    with ThreadPoolExecutor(WRITERS_AT_ONCE) as pool:  # the work is done in other processes
        for versions in forms:
            for exam in versions:
                kinds = [name for name, kind in KINDS.items() if kind.each_version or exam is versions[0]]
                if not answer_sheet.has_choices(exam):
                    kinds.remove("answer-sheet.pdf")
                for kind, made in zip(kinds, pool.map(partial(_attempt, exam), kinds), strict=True):
                    path = (
                        f"{'students' if KINDS[kind].for_students else 'markers'}/{_name(stem, exam, kind)}"
                    )
                    if isinstance(made, str):
                        missing.append(f"{path}\n  {made}")
                        continue
                    yield path, made
                    if kind in quizzes.FORMATS:
                        quiz = quizzes.quiz_of(exam, kind)
                        lost.append("\n  ".join([path, *quiz.left_out, *quiz.losses]))
    notes = ["Hand out only what is in students/. Keys and answers are in markers/."]
    if missing:
        notes += ["These files could not be made:", *missing]
    if lost:
        notes += ["What Moodle and Canvas change or lose:", *lost]
    yield NOTES, ("\n\n".join(notes) + "\n").encode()


def _attempt(exam: Exam, kind: str) -> bytes | str:
    """The file, or why there is none. Half of the zip may have been sent, so nothing may stop it."""
    try:
        return KINDS[kind].write(exam)
    except Invalid as refusal:
        return " ".join(refusal.lines)
    except Exception:
        log.exception("%s could not be made", kind)
        return "Something went wrong. The server's log has the cause."


class _Outbox:
    """What a zip has written and is yet to be sent."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: bytes, /) -> int:
        self.pieces.append(data)
        return len(data)

    def flush(self) -> None:
        """Sending is up to whoever calls `take`."""

    close = flush

    def take(self) -> bytes:
        data, self.pieces = b"".join(self.pieces), []
        return data


def _zipped(files: Iterator[tuple[str, bytes]]) -> Iterator[bytes]:
    """Each file is sent once it is made, so that the line is never idle and memory does not grow."""
    outbox = _Outbox()
    with zipfile.ZipFile(outbox, "w") as archive:
        for path, data in files:
            add_file(archive, path, data)
            yield outbox.take()
    yield outbox.take()
