"""The time and memory of reading a long file of scans."""

import io
import sys
import tempfile
import threading
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import psutil
import pypdfium2 as pdfium

from benchmarks.harness import choose, print_table
from benchmarks.meters import time_call
from benchmarks.scans.distortions import Capture, capture_page
from benchmarks.scans.filling import bind_pdf, fill_sheet
from benchmarks.scans.trials import print_sheet
from testbank.scanning import Outcome, read_scan
from testbank.scanning.rasteriser import PDF_PIXELS
from testbank.sheet_layout import SheetLayout

SIZES = choose(full=(100, 1000), tiny=(1, 3))
MOST_COST, MOST_GROWTH, MOST_MEGABYTES = 4, 11, 400


def write_long_scan(path: Path, one_page: bytes, pages: int) -> None:
    """Write a PDF that repeats a page. Each copy has a JPEG of its own, so nothing is decoded only once."""
    with pdfium.PdfDocument.new() as document:
        for _ in range(pages):
            with pdfium.PdfDocument(io.BytesIO(one_page)) as source:
                document.import_pages(source)
        document.save(path)


def measure_reading(path: Path, layout: SheetLayout) -> tuple[float, float]:
    """Return the processor seconds and peak megabytes of reading a file, with the process that draws it."""
    peak, done, process = 0.0, threading.Event(), psutil.Process()

    def watch_memory() -> None:
        nonlocal peak
        while not done.wait(0.2):
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())) / 1e6)

    def read_all() -> None:
        if any(page.outcome is not Outcome.READ for page in read_scan(path, lambda code: layout)):
            sys.exit("A clean page was not read.")

    threading.Thread(target=watch_memory, daemon=True).start()
    seconds = time_call(read_all).processor
    done.set()
    return seconds, peak


def rasterise(path: Path) -> None:
    """Draw every page at the reader's resolution, with pdfium and nothing else."""
    with pdfium.PdfDocument(path) as document:
        for page in document:
            page.render(scale=PDF_PIXELS / max(page.get_size()), grayscale=True).close()
            page.close()


def measure_speed() -> list[str]:
    """Print the time and memory of a short and a long file, and return the targets missed."""
    sheet = print_sheet(40)
    answers = {str(number): "ABCD"[number % 4] for number in range(1, 39)}
    [page] = fill_sheet(sheet.pdf, sheet.layout, answers, "0123456789")
    one_page = bind_pdf([capture_page(page, Capture(turn=1, blur=0.05, grain=2), np.random.default_rng(0))])
    runs = []
    with tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder:
        path = Path(folder, "scan.pdf")
        for size in SIZES:
            write_long_scan(path, one_page, size)
            with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
                seconds, megabytes = fresh.submit(measure_reading, path, sheet.layout).result()
            runs.append((size, path.stat().st_size / 1e6, seconds, megabytes))
            if size == SIZES[0]:
                drawing = time_call(lambda: rasterise(path)).processor
    print()
    print_table(
        ("Pages", "File", "Processor time", "Peak memory"),
        [
            (f"{size:,}", f"{file:.0f} MB", f"{time:.1f} s", f"{peak:.0f} MB")
            for size, file, time, peak in runs
        ],
    )
    cost, growth = runs[0][2] / drawing, runs[1][2] / runs[0][2]
    print(f"Drawing and reading cost {cost:.1f} times drawing alone ({drawing / SIZES[0]:.3f} s a page).")
    print(f"The long file takes {growth:.1f} times as long as the short one.")
    missed = {
        f"at most {MOST_COST} times the cost of drawing": cost > MOST_COST,
        f"at most {MOST_GROWTH} times as long": growth > MOST_GROWTH,
        f"under {MOST_MEGABYTES} MB": runs[1][3] >= MOST_MEGABYTES,
    }
    return [target for target, is_missed in missed.items() if is_missed]
