"""Importing a bank, database work included, against one batched pandoc pass over the same content."""

import subprocess
import sys
from functools import partial
from importlib.metadata import distribution
from pathlib import Path
from statistics import median

from benchmarks.harness import choose, parse_bank_folders, print_table, report_miss, scratch_django
from benchmarks.meters import time_call
from testbank.formats.bank_files.reader import read_folder

TARGET = 5
ROUNDS = choose(full=3, tiny=1)
PANDOC = str(distribution("pypandoc-binary").locate_file("pypandoc/files/pandoc"))


def run_pandoc(document: bytes) -> None:
    command = [PANDOC, "--from=commonmark+tex_math_dollars+pipe_tables", "--to=html", "--mathml"]
    subprocess.run(command, input=document, capture_output=True, check=True)


def import_course(code: str, folder: Path) -> None:
    """Run the whole command, with the start of Python and Django."""
    command = [sys.executable, "-m", "testbank.cli", "import_course", code, str(folder)]
    subprocess.run(command, capture_output=True, check=True)


def main() -> None:
    folders = parse_bank_folders(__doc__, "calculus")
    rows, ratios = [], []
    with scratch_django():
        for number, folder in enumerate(folders):
            entries = read_folder(folder)[1]
            document = "\n\n".join(
                text for entry in entries for text in entry.content.texts() if text
            ).encode()
            # Taking turns, so that a busy machine slows both alike.
            rounds = [
                (
                    time_call(partial(run_pandoc, document)),
                    time_call(partial(import_course, f"B{number}-{turn}", folder)),
                )
                for turn in range(ROUNDS)
            ]
            for place, measure in enumerate(("clock", "processor")):
                pandoc, ours = (median(pair[side][place] for pair in rounds) for side in (0, 1))
                ratios.append(ours / pandoc)
                rows.append(
                    (
                        folder.name,
                        f"{len(entries):,}",
                        measure,
                        f"{pandoc:.2f} s",
                        f"{ours:.2f} s",
                        f"{ratios[-1]:.1f}",
                    )
                )
    print_table(("Bank", "Questions", "Time", "pandoc", "import_course", "Ratio"), rows)
    if max(ratios) > TARGET:
        report_miss(f"The target is a ratio of at most {TARGET}.")


if __name__ == "__main__":
    main()
