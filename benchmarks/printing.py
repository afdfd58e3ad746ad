"""A 40-question PDF against bare pandoc plus Typst on the same text."""

import random
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median

import psutil

from benchmarks.harness import (
    choose,
    parse_bank_folders,
    print_table,
    report_miss,
)
from benchmarks.importing import PANDOC
from benchmarks.meters import time_call
from testbank.formats.bank_files.reader import read_folder
from testbank.printing import Exam, Item, Layout, paper_pdf

TARGET = 2
MOST_MEGABYTES = 500
QUESTIONS = choose(full=40, tiny=10)
ROUNDS = choose(full=15, tiny=1)
# A fresh process, as ours is: Typst remembers a document that it has set, and would do no work twice.
TYPST = "import sys, typst; typst.compile(sys.argv[1], ignore_system_fonts=True)"


def print_bare(markdown: bytes, folder: Path) -> None:
    """Typeset the questions and their choices, with no heading, numbers, columns or room to answer."""
    source = folder / "bare.typ"
    command = [PANDOC, "--from=markdown_strict+tex_math_dollars+pipe_tables", "--to=typst", "-o", str(source)]
    subprocess.run(command, input=markdown, capture_output=True, check=True)
    subprocess.run([sys.executable, "-c", TYPST, str(source)], capture_output=True, check=True)


def measure_peak_megabytes(exam: Exam) -> float:
    """Print the exam, and return the peak memory of this process and its children together."""
    printing = threading.Thread(target=paper_pdf, args=(exam,))
    me, peak = psutil.Process(), 0
    printing.start()
    while printing.is_alive():
        with suppress(psutil.Error):
            peak = max(peak, sum(process.memory_info().rss for process in (me, *me.children())))
        printing.join(0.002)
    return peak / 1e6


def main() -> None:
    rows, met = [], True
    for folder in parse_bank_folders(__doc__, "calculus", "elementary-algebra"):
        entries = random.Random(1).sample(read_folder(folder)[1], QUESTIONS)
        items = [Item(entry.content, entry.labels.points or 1) for entry in entries]
        exam = Exam("Final", folder.name, items, minutes=120, layout=Layout(marks_table=True), version="A")
        contents = [entry.content for entry in entries]
        texts = [text for each in contents for text in (each.text, *(c.text for c in each.choices))]
        with tempfile.TemporaryDirectory() as scratch:
            baseline = partial(print_bare, "\n\n".join(texts).encode(), Path(scratch))
            # Taking turns, so that a busy machine slows both alike.
            rounds = [(time_call(baseline), time_call(partial(paper_pdf, exam))) for _ in range(ROUNDS)]
        memory = measure_peak_megabytes(exam)
        for place, measure in enumerate(("clock", "processor")):
            theirs, ours = (median(pair[side][place] for pair in rounds) for side in (0, 1))
            met &= ours <= TARGET * theirs and memory < MOST_MEGABYTES
            figures = (f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.2f}", f"{memory:.0f} MB")
            rows.append((folder.name, measure, *figures))
    print_table(("Bank", "Time", "pandoc + Typst", "paper_pdf", "Ratio", "Peak memory"), rows)
    if not met:
        report_miss(f"The target is at most {TARGET} times, under {MOST_MEGABYTES} MB.")


if __name__ == "__main__":
    main()
