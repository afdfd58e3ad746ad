"""Opens a file of scans, and gets its pages one at a time from a process of their own."""

import pickle
import re
import subprocess
import sys
import threading
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from PIL import Image

from testbank.errors import Invalid
from testbank.scanning import limits
from testbank.scanning.readings import Unreadable

_SCRIPT = Path(__file__).with_name("rasteriser.py")
_SIGNATURES = {
    "JPEG": rb"\xff\xd8\xff",
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WebP": rb"RIFF....WEBP",
    "HEIC": rb"....ftyp(hei|hev|mif1|msf1)",
    "PDF": rb".*?%PDF-",
}
_TOO_SLOW = "The page takes too long to draw. Scan it again."


def count_pages(path: Path | str) -> int:
    """Return the number of pages. A file of the wrong kind, damaged or over a limit raises `Invalid`."""
    with closing(ScanFile(Path(path))) as file:
        return file.page_count


def _recognise(path: Path) -> str:
    """Return the kind of file, from its first bytes."""
    size = path.stat().st_size
    if size > limits.MAX_MEGABYTES * 2**20:
        raise Invalid(
            f"The file has {size / 2**20:,.0f} MB; the limit is {limits.MAX_MEGABYTES:,}. Split it."
        )
    with path.open("rb") as file:
        start = file.read(1024)
    kind = next((kind for kind, sign in _SIGNATURES.items() if re.match(sign, start, re.DOTALL)), None)
    if kind == "HEIC":
        raise Invalid(
            "This is a HEIC photo, which cannot be read. Export it as JPEG, or on an iPhone choose "
            "Settings, Camera, Formats, Most Compatible."
        )
    if kind is None:
        raise Invalid("The file is not a PDF, JPEG, PNG, TIFF or WebP." if size else "The file is empty.")
    return kind


class ScanFile:
    """An open file of scans. A page that crashes or hangs its process costs only that page. Close it."""

    def __init__(self, path: Path) -> None:
        self._path, self._kind = path, _recognise(path)
        self._process: subprocess.Popen[bytes] | None = None
        self._slow_pages = 0
        answer = self._start()
        if isinstance(answer, int) and 0 < answer <= limits.MAX_PAGES:
            self.page_count = answer
            return
        self.close()
        if answer and isinstance(answer, int):
            raise Invalid(f"The file has more than {limits.MAX_PAGES:,} pages, which is the limit. Split it.")
        raise Invalid(answer or f"The {self._kind} file is damaged or cut short. Scan or save it again.")

    def draw_page(self, number: int) -> Image.Image:
        """Return a page in grey, counting from 1, or raise `Unreadable`."""
        if self._slow_pages >= limits.MAX_SLOW_PAGES:
            raise Unreadable("The page was not tried, since several before it took too long. Scan it again.")
        is_ready = self._process is not None or isinstance(self._start(), int)
        answer = self._ask(f"{number}\n") if is_ready else None
        if isinstance(answer, tuple):
            return Image.frombytes("L", *answer)
        self.close()  # a decoder that has failed may be in any state
        raise Unreadable(answer or "The page is damaged in the file. Scan it again.")

    def close(self) -> None:
        """End the process."""
        if process := self._process:
            self._process = None
            with suppress(BrokenPipeError), process:
                process.kill()

    def _start(self) -> Any:
        arguments = (_SCRIPT, self._path, self._kind, limits.MAX_MEGAPIXELS, limits.MAX_PAGES)
        self._process = subprocess.Popen(
            [sys.executable, "-P", *map(str, arguments)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        return self._ask("")

    def _ask(self, request: str) -> Any:
        """Return the process's answer, or None if it has crashed."""
        process = self._process
        assert process and process.stdin and process.stdout  # noqa: PT018
        timer = threading.Timer(limits.MAX_PAGE_SECONDS, process.kill)
        timer.start()
        try:
            process.stdin.write(request.encode())
            process.stdin.flush()
            return pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            timer.join(0.1)  # if it was the timer that ended the process, let it finish
            if not timer.finished.is_set():
                return None
            self._slow_pages += 1
            return _TOO_SLOW
        finally:
            timer.cancel()
