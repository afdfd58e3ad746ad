"""The hand-filled sheets of the open-mcr project, from the reference data, and the marks on them."""

import csv
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from testbank.scanning.codes import fit_homography, straighten
from testbank.scanning.marks import read_marks
from testbank.sheet_layout import Circle, Row, RowKind

_CELL = 5.05  # mm; the form's corners span 36 by 48 cells
_MARGIN = 10
RADIUS = 1.35
ROWS = [
    Row(
        str(question + 1),
        RowKind.ONE,
        1,
        tuple(
            Circle(
                _MARGIN + (2.5 + 7 * (question // 15) + choice) * _CELL,
                _MARGIN + (32.5 + question % 15) * _CELL,
                RADIUS,
                letter,
            )
            for choice, letter in enumerate("ABCDE")
        ),
    )
    for question in range(75)
]


class RealScan(NamedTuple):
    name: str
    page: Image.Image  # straightened, to match `ROWS`
    answers: list[str]  # as that project's own program read them


def load_real_scans(folder: Path) -> Iterator[RealScan]:
    """Yield each scan in the folder."""
    frame = np.array([(0, 0), (36, 0), (36, 48), (0, 48)]) * _CELL + _MARGIN
    with (folder / "readings.csv").open(newline="") as file:
        for name, corners, *answers in list(csv.reader(file))[1:]:
            homography = fit_homography(frame, np.array(corners.split(), float).reshape(4, 2))
            with Image.open(folder / name) as picture:
                page = straighten(picture.convert("L"), homography, *(frame[2] + _MARGIN))
            yield RealScan(name, page, answers)


def compare_real_scans(folder: Path) -> Counter[str]:
    """Count the pages, the rows, those flagged, and those that differ from the readings without a flag."""
    counts: Counter[str] = Counter()
    for scan in load_real_scans(folder):
        counts["pages"] += 1
        for found, answer in zip(read_marks(scan.page, ROWS)[0], scan.answers, strict=True):
            is_wrong = "".join(found.values) != answer and not found.is_doubtful
            counts += Counter(rows=1, flagged=found.is_doubtful, wrong=is_wrong)
    return counts
