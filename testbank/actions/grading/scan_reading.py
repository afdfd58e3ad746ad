"""The worker's reading of scans. Each page commits alone, so a new attempt goes on where the last stopped."""

import os
import tempfile
import time
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from django.db.models import Count

from testbank import scanning
from testbank.actions.grading import scan_pages
from testbank.actions.grading.guards import change_sheets, require_marker
from testbank.actions.grading.key_lookup import load_keys
from testbank.actions.grading.sheet_cells import format_points, list_points_cells
from testbank.actions.grading.sheet_results import refresh_results
from testbank.actions.grading.uploads import get_working_folder
from testbank.actions.jobs.attempts import Attempt
from testbank.actions.printouts.sheets import StaleSheet, find_printed_layout
from testbank.errors import Invalid
from testbank.models import Job, Paper, Scan, ScanChunk, ScanPage
from testbank.sheet_layout import SheetCode, SheetLayout

_STALE_SECONDS = 24 * 60 * 60  # after which a file in the working folder is a dead worker's


def read_scans(attempt: Attempt) -> None:
    """Read every page of the job's files that has no outcome yet. Cancel keeps the pages that were read."""
    job = attempt.job
    scans = list(Scan.objects.filter(job=job).annotate(done=Count("pages")).order_by("pk"))
    state = Job.State.DONE
    if scans:  # they may all have been removed
        paper = scans[0].paper
        require_marker(job.owner, paper)
        reader = _Reader(attempt, paper, sum(scan.done for scan in scans), sum(s.page_count for s in scans))
        if not all(reader.read_file(scan, scan.done + 1) for scan in scans):
            state = Job.State.CANCELLED
        refresh_results(paper)
    with attempt.finish(state):
        pass


class _Reader:
    """One attempt's reading of one paper's files."""

    def __init__(self, attempt: Attempt, paper: Paper, done: int, total: int) -> None:
        self.attempt, self.paper, self.done, self.total = attempt, paper, done, total
        self.keys = load_keys(paper)
        self.layouts: dict[SheetCode, SheetLayout | str] = {}

    def read_file(self, scan: Scan, start: int) -> bool:
        """Store a file's pages from `start`, then drop its bytes. Return False if the job was cancelled."""
        if self.attempt.is_cancelled():
            return False
        chunks = list(ScanChunk.objects.filter(scan=scan).values_list("pk", flat=True))
        if start <= scan.page_count:
            with _write_file(scan, chunks) as path, closing(self._read_pages(scan, path, start)) as readings:
                for reading in readings:
                    if not self._store_page(scan, reading):
                        break
                    self.done += 1
                    message = f"Read {self.done:,} of {self.total:,} pages"
                    self.attempt.report_progress(self.done / self.total, message)
                    if self.attempt.is_cancelled() and reading.number < scan.page_count:
                        return False
        for pk in chunks:
            ScanChunk.objects.filter(pk=pk).delete()
        return True

    def _read_pages(self, scan: Scan, path: Path, start: int) -> Generator[scanning.PageReading, None, None]:
        """Yield a reading of every page. If the file no longer opens, the rest are unreadable."""
        try:
            for reading in scanning.read_scan(path, self._find_layout, start):
                yield reading
                start += 1
        except Invalid as refusal:
            for number in range(start, scan.page_count + 1):
                yield scanning.PageReading(number, scanning.Outcome.UNREADABLE, refusal.sentences)

    def _find_layout(self, code: SheetCode) -> SheetLayout | str:
        """Return the layout that a page was printed with, or why it is foreign."""
        if (sheet := replace(code, page=1, corner=0)) not in self.layouts:
            try:
                self.layouts[sheet] = (
                    find_printed_layout(self.paper, code) or "This is a sheet of another paper."
                )
            except StaleSheet as refusal:
                self.layouts[sheet] = refusal.sentences
        return self.layouts[sheet]

    def _store_page(self, scan: Scan, reading: scanning.PageReading) -> bool:
        """Commit one page with what it gives to a sheet. Return False if the scan has been removed."""
        page = ScanPage(
            scan=scan,
            number=reading.number,
            outcome=reading.outcome.value,
            reason=reading.reason,
            digest=reading.digest,
            image=reading.image,
        )
        if reading.outcome is scanning.Outcome.READ and reading.code:
            page.student, page.sheet_page = reading.student, reading.code.page
            page.reading = self._check_reading(reading, reading.code)
        with change_sheets(self.attempt.job.owner, self.paper, refresh=False):
            self.attempt.require_job()
            if not Scan.objects.filter(pk=scan.pk).exists():
                return False
            if page.reading:
                scan_pages.place_page(page)
            else:
                page.save()
        return True

    def _check_reading(self, reading: scanning.PageReading, code: SheetCode) -> scan_pages.StoredReading:
        """Return the reading to store. Points over the maximum are left out, and put in doubt."""
        layout = self._find_layout(code)
        assert isinstance(layout, SheetLayout)
        doubts, marks = dict.fromkeys(reading.doubts, ""), {}
        cells = {
            cell.name: cell for cell in list_points_cells(self.keys[code.form, code.version], reading.points)
        }
        for name, points in reading.points.items():
            if cells[name].allows(points):
                marks[name] = points
            else:
                doubts[name] = f"It was read as {format_points(points)} points, which is over the maximum."
        return scan_pages.StoredReading(
            code=code.encode(),
            form=code.form,
            version=code.version,
            pages=layout.pages,
            rows=scan_pages.list_row_names(layout, code.page),
            answers=reading.answers,
            marks=marks,
            doubts=doubts,
        )


@contextmanager
def _write_file(scan: Scan, chunks: list[int]) -> Iterator[Path]:
    """Put a scan's pieces together in a temporary file, after deleting any that killed workers left."""
    folder, prefix = get_working_folder(), f"{scan.pk}-"
    folder.mkdir(mode=0o700, exist_ok=True)
    for left in folder.iterdir():
        with suppress(FileNotFoundError):
            if left.name.startswith(prefix) or time.time() - left.stat().st_mtime > _STALE_SECONDS:
                left.unlink()
    descriptor, name = tempfile.mkstemp(prefix=prefix, dir=folder)
    try:
        with os.fdopen(descriptor, "wb") as file:
            for pk in chunks:
                file.writelines(ScanChunk.objects.filter(pk=pk).values_list("data", flat=True))
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)
