"""Time and memory of reading and analysing marks, and how often a question is flagged by mistake."""

import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from io import BytesIO
from multiprocessing import get_context
from statistics import median

import numpy as np
from numpy.typing import NDArray
from openpyxl import Workbook

from benchmarks.harness import (
    choose,
    make_parser,
    print_table,
    report_miss,
)
from benchmarks.meters import read_peak_megabytes
from testbank.analysis import analyse_marks
from testbank.formats.marks import PrintedQuestion, PrintedVersion, read_marks
from testbank.question_types import QuestionType

SIZES = choose(full=(1000, 10_000), tiny=(30, 300))
QUESTIONS = 100
TARGET_RATIO = 12
TARGET_MB = 500
PAPERS = choose(full=200, tiny=5)
PAPER_LENGTH = 30


def simulate_answers(chance: np.random.Generator, students: int, questions: int) -> NDArray[np.int64]:
    """Return each student's pick among four choices on sound questions, where 0 is right.

    They follow a two-parameter logistic model with blind guessing.
    """
    ability = chance.normal(size=(students, 1))
    slope, difficulty = chance.uniform(0.8, 2, questions), chance.normal(size=questions)
    knows = chance.random((students, questions)) < 1 / (1 + np.exp(-slope * (ability - difficulty)))
    return np.where(knows, 0, chance.integers(4, size=knows.shape))


def make_marks_file(students: int, kind: str) -> tuple[bytes, list[PrintedVersion]]:
    """Return a file of the letters that students chose, and the two shuffled versions that they sat."""
    chance = np.random.default_rng(0)
    sittings = []
    for version in "AB":
        items = chance.permutation(QUESTIONS).tolist()
        printed = [
            PrintedQuestion(item, QuestionType.MULTIPLE_CHOICE, 1, chance.permutation(4).tolist(), {0})
            for item in items
        ]
        sittings.append(PrintedVersion(1, version, printed))
    rows = [["Name", "Version", *(f"Q{place + 1}" for place in range(QUESTIONS))]]
    for number, taken in enumerate(simulate_answers(chance, students, QUESTIONS).tolist()):
        sitting = sittings[number % 2]
        letters = ("ABCD"[each.order.index(taken[each.item])] for each in sitting.questions)
        rows.append([f"Student {number}", sitting.version, *letters])
    if kind == "csv":
        return "\n".join(map(",".join, rows)).encode(), sittings
    book, file = Workbook(write_only=True), BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(file)
    return file.getvalue(), sittings


def measure_analysis(files: list[tuple[bytes, list[PrintedVersion]]], runs: int) -> tuple[list[float], float]:
    """Return the median processor seconds to read and analyse each file, and the process's peak MB."""
    seconds: list[list[float]] = [[] for _ in files]
    for _ in range(runs):
        for own, size, (data, sittings) in zip(seconds, SIZES, files, strict=True):
            started = time.process_time()
            marks = read_marks(data, "marks", sittings).forms[1]
            analysis = analyse_marks(marks.scores, marks.points, marks.chosen, marks.keys)
            own.append(time.process_time() - started)
            if analysis.students != size or len(marks.chosen) != QUESTIONS:
                sys.exit("Some of the marks were not read.")
    return [median(own) for own in seconds], read_peak_megabytes()


def measure_flag_rates(students: int, with_letters: bool) -> list[str]:
    """Return how often a sound question is flagged for its key or as poor, and a wrong key is caught.

    Each simulated paper has one wrong key, and its other questions are sound.
    """
    chance = np.random.default_rng(students)
    keys = {item: {int(item == 0)} for item in range(PAPER_LENGTH)}
    sound: Counter[str] = Counter()
    caught = 0
    for _ in range(PAPERS):
        taken = simulate_answers(chance, students, PAPER_LENGTH)
        chosen = {item: taken[:, [item]] == np.arange(4) for item in keys} if with_letters else None
        scores = taken == [min(key) for key in keys.values()]
        miskeyed, *others = analyse_marks(scores, [1] * PAPER_LENGTH, chosen, keys).items
        caught += any(flag.kind == "suspect_key" for flag in miskeyed.flags)
        sound.update(flag.kind for item in others for flag in item.flags)
    poor = sound["weak_discrimination"] + sound["negative_discrimination"]
    false_alarms = (count / PAPERS / (PAPER_LENGTH - 1) for count in (sound["suspect_key"], poor))
    return [f"{share:.1%}" for share in (*false_alarms, caught / PAPERS)]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--kind", choices=("csv", "xlsx"), default="csv", help="the kind of file to read")
    parser.add_argument(
        "--runs", type=int, default=choose(full=5, tiny=1), help="how often to read each file"
    )
    options = parser.parse_args()
    print_table(
        ("Students", "From", "Sound, suspect key", "Sound, poor discrimination", "Wrong key caught"),
        [
            (students, "letters" if with_letters else "points", *measure_flag_rates(students, with_letters))
            for students in (30, 100)
            for with_letters in (True, False)
        ],
    )
    files = [make_marks_file(size, options.kind) for size in SIZES]
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        (small, large), megabytes = fresh.submit(measure_analysis, files, options.runs).result()
    print(
        f"\n{QUESTIONS} questions: {SIZES[0]:,} students take {small:.2f} s of processor time and "
        f"{SIZES[1]:,} take {large:.2f} s. Ratio: {large / small:.1f}. Peak memory: {megabytes:.0f} MB."
    )
    if large / small > TARGET_RATIO or megabytes >= TARGET_MB:
        report_miss(f"The targets are a ratio of at most {TARGET_RATIO}, and under {TARGET_MB} MB.")


if __name__ == "__main__":
    main()
