"""Peak memory of `serve` and its worker over importing a bank, assembling and printing (Linux)."""

import io
import re
import sys
import threading
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks.harness import (
    choose,
    parse_bank_folders,
    print_table,
    report_miss,
    scratch_django,
)
from tests.support import servers

TARGET_MB = 300
LENGTHS = choose(full=(10, 20, 40, 60), tiny=(5, 10))


def read_peak_mb(process: psutil.Process) -> float:
    """Return the kernel's record of a process's peak memory, which misses no peak between two looks."""
    found = re.search(r"VmHWM:\s+(\d+) kB", Path(f"/proc/{process.pid}/status").read_text())
    return int(found[1]) * 1024 / 1e6 if found else 0


def watch_children(web: psutil.Process, peaks: dict[str, float], done: threading.Event) -> None:
    """Record the peaks of pandoc and Typst, which have to be caught while they run, until `done`."""
    while not done.wait(0.02):
        for child in web.children(recursive=True):
            with suppress(psutil.Error, OSError):
                command = " ".join(child.cmdline())
                for name, sign in (("pandoc", "files/pandoc"), ("Typst", "import typst")):
                    if sign in command:
                        peaks[name] = max(peaks.get(name, 0), read_peak_mb(child))


def import_through_worker(folder: Path, code: str) -> None:
    """Import a bank by the two jobs that the Import page starts."""
    from django.contrib.auth.models import User

    from testbank.actions.bank import courses
    from testbank.actions.imports import uploads

    user = User.objects.get()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:  # passages.csv only works in a zip
        for path in sorted(folder.glob("*.csv")):
            if path.stem in ("topics", "questions", "passages"):
                archive.write(path, path.name)
    files = [SimpleUploadedFile("bank.zip", packed.getvalue())]
    upload = uploads.start_import(user, courses.create_course(user, code, folder.name), files)

    def done() -> bool:
        upload.job.refresh_from_db()
        if upload.job.error:
            sys.exit(upload.job.error)
        return not upload.job.active

    servers.wait_for(done, "the preview")
    uploads.confirm_import(user, upload)
    servers.wait_for(done, "the import")


def measure_peaks(folder: Path, code: str, data: Path) -> dict[str, float]:
    """Return each process's peak MB over importing the bank, and assembling and printing papers."""
    peaks: dict[str, float] = {}
    with servers.serve(data, env={"TESTBANK_DATA_DIR": str(data)}) as site:
        web = psutil.Process(site.server.process.pid)
        [worker] = web.children()
        done = threading.Event()
        threading.Thread(target=watch_children, args=(web, peaks, done), daemon=True).start()
        import_through_worker(folder, code)
        for length in LENGTHS:
            paper = site.assemble(code, {"length": length, "difficulty": 0.5})
            for name in ("paper.pdf", "key.pdf"):
                site.fetch(f"/api/v1/papers/{paper['id']}/{name}")
        done.set()
        return {"web": read_peak_mb(web), "worker": read_peak_mb(worker)} | peaks


def main() -> None:
    folders = parse_bank_folders(__doc__, "calculus")
    with scratch_django() as data:
        peaks = {
            folder.name: measure_peaks(folder, f"B{number}", data) for number, folder in enumerate(folders)
        }
    names = ("web", "worker", "pandoc", "Typst")
    print_table(
        ("Bank", "Web process", "Worker", "pandoc, briefly", "Typst, briefly"),
        [(bank, *(f"{peak[name]:.0f} MB" for name in names)) for bank, peak in peaks.items()],
    )
    if any(peak[name] >= TARGET_MB for peak in peaks.values() for name in ("web", "worker")):
        report_miss(f"The target is under {TARGET_MB} MB each for the web process and the worker.")


if __name__ == "__main__":
    main()
