"""All of a paper's files in one zip, which is sent while it is being made."""

import logging
import zipfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from testbank.actions.core.disk import DISK_FULL, FREE_SPACE, is_caused_by_full_disk
from testbank.actions.printouts import quizzes
from testbank.actions.printouts.file_kinds import KINDS, name_file
from testbank.errors import Invalid
from testbank.printing import Exam
from testbank.zips import add_file

log = logging.getLogger(__name__)
NOTES = "Read me.txt"
WRITERS_AT_ONCE = 2


def write_every_file(stem: str, forms: Sequence[Sequence[Exam]]) -> Iterator[tuple[str, bytes]]:
    """Yield the path and data of each file of each version of each form, and last a note on them."""
    missing, lost = [], []
    with ThreadPoolExecutor(WRITERS_AT_ONCE) as pool:  # the work is done in other processes
        for versions in forms:
            for exam in versions:
                kinds = [name for name, kind in KINDS.items() if kind.each_version or exam is versions[0]]
                for kind, made in zip(kinds, pool.map(partial(_try_writing, exam), kinds), strict=True):
                    folder = "students" if KINDS[kind].for_students else "markers"
                    path = f"{folder}/{name_file(stem, exam, kind)}"
                    if isinstance(made, str):
                        missing.append(f"{path}\n  {made}")
                        continue
                    yield path, made
                    if kind in quizzes.FORMATS:
                        quiz = quizzes.build_quiz(exam, kind)
                        lost.append("\n  ".join([path, *quiz.left_out, *quiz.losses]))
    notes = ["Hand out only what is in students/. Keys and answers are in markers/."]
    if missing:
        notes += ["These files could not be made:", *missing]
    if lost:
        notes += ["What Moodle and Canvas change or lose:", *lost]
    yield NOTES, ("\n\n".join(notes) + "\n").encode()


def stream_zip(files: Iterator[tuple[str, bytes]]) -> Iterator[bytes]:
    """Yield a zip in pieces, one for each file. So the connection is never idle, and memory does not grow."""
    outbox = _Outbox()
    with zipfile.ZipFile(outbox, "w") as archive:
        for path, data in files:
            add_file(archive, path, data)
            yield outbox.take()
    yield outbox.take()


def _try_writing(exam: Exam, kind: str) -> bytes | str:
    """Return the file, or the reason why there is none.

    Half of the zip may have been sent, so no error may escape.
    """
    try:
        return KINDS[kind].write(exam)
    except Invalid as refusal:
        return " ".join(refusal.lines)
    except Exception as error:
        log.exception("%s could not be made", kind)
        if is_caused_by_full_disk(error):
            return f"{DISK_FULL}. {FREE_SPACE}"
        return "Something went wrong. The server's log has the cause."


class _Outbox:
    """A file-like buffer that holds what the zip has written until it is sent."""

    def __init__(self) -> None:
        self.pieces: list[bytes] = []

    def write(self, data: bytes, /) -> int:
        self.pieces.append(data)
        return len(data)

    def flush(self) -> None:
        """Do nothing: whoever calls `take` sends the data."""

    close = flush

    def take(self) -> bytes:
        data, self.pieces = b"".join(self.pieces), []
        return data
