"""Downloading a paper's files."""

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request

from testbank.actions.printouts import downloads, file_kinds
from testbank.api.core.tags import Tag
from testbank.api.core.views import FileView
from testbank.api.printouts.views import EXAM_PARAMETERS, PrintView

_EVERY_FILE = (
    "For the paper's author and those it is shared with. The audit log records each download. "
    "It answers 409 until the paper has questions."
)
_PAPER = "This is for students, and holds no answer."
_KEY = (
    "This is for markers: the answers and solutions, numbered and lettered as on that version. "
    "It follows a regrade, and says so."
)
_QUIZ = (
    "It holds the questions with their keys, in the version's order and with the paper's points. It leaves "
    "out sections, instructions, the time allowed, the layout and the labels; `print-check/` lists what else."
)
# The summary and the description of each file in `file_kinds`.
_DESCRIPTIONS = {
    "paper.pdf": ("Download a paper as PDF.", _PAPER),
    "paper.docx": ("Download a paper for Word.", _PAPER),
    "key.pdf": ("Download a paper's key as PDF.", _KEY),
    "key.docx": ("Download a paper's key for Word.", _KEY),
    "latex.zip": (
        "Download the LaTeX source of a paper and its key.",
        "This is for markers. The zip holds the images too. Run `xelatex` twice.",
    ),
    "answer-sheet.pdf": (
        "Download a paper's answer sheet.",
        "This is for students: circles for their id and for each answer that is a letter, and for the "
        "marker's points on written questions. Its corner codes let a scan of it be graded.",
    ),
    "specification.pdf": (
        "Download a paper's table of points by topic and Bloom level.",
        "This is for markers and moderators. It is one page, in English. "
        "A question counts under its main topic.",
    ),
    "moodle.xml": ("Download a paper as questions for Moodle.", _QUIZ),
    "canvas-qti.zip": ("Download a paper as a quiz for Canvas.", _QUIZ),
    file_kinds.EVERYTHING: (
        "Download all of a paper's files as one zip.",
        "It holds every form and version, unless `form` or `version` narrows it. `students/` holds nothing "
        "that gives an answer away, and the rest is in `markers/`. The zip is sent while it is being made. "
        "If one file cannot be made, the others still come, and `Read me.txt` names it with the reason.",
    ),
}


def build_download_view(kind: str) -> type[PrintView]:
    """Return the view of one file, such as "key.pdf". Each has its own media type and words in the schema."""
    summary, description = _DESCRIPTIONS[kind]

    class Download(FileView, PrintView):
        tag = Tag.PRINTING

        @extend_schema(
            summary=summary,
            description=f"{_EVERY_FILE}\n\n{description}",
            parameters=EXAM_PARAMETERS,
            responses={(200, file_kinds.MEDIA_TYPES[kind]): bytes},
        )
        def retrieve(self, request: Request, pk: int) -> HttpResponseBase:
            paper, options = self.get_printable_paper(), request.query_params.dict()
            return downloads.record_download(self.user, paper, kind, options).build_response()

    return Download
