"""What the benchmarks share: their arguments, a scratch installation and the table they print."""

import os
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import django

SHARED = Path(__file__).resolve().parents[2] / "shared"


def bank_folders(description: str | None, *default_names: str) -> list[Path]:
    parser = ArgumentParser(description=description)
    default = [SHARED / "banks" / name for name in default_names]
    parser.add_argument("banks", nargs="*", metavar="DIR", type=Path, default=default, help="a bank folder")
    folders = parser.parse_args().banks
    for folder in folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder; name one that holds topics.csv and questions.csv")
    return [folder.resolve() for folder in folders]


@contextmanager
def scratch_django() -> Iterator[Path]:
    """Django on an empty SQLite database, whatever the environment says. Once per process."""
    with tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="testbank.settings",
            TESTBANK_DATA_DIR=folder,
            DATABASE_URL="",
            REDIS_URL="",
        )
        django.setup()
        from testbank.management.database import prepare_database

        prepare_database()
        yield Path(folder)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """In Markdown, ready for the docs."""
    lines = [list(headings), ["---"] * len(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("|", " | ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)), "|")
