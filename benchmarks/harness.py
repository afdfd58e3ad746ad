"""What the benchmarks share: their arguments, sizes and data, a scratch installation, and their output."""

import os
import sys
import tempfile
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

import django

_Size = TypeVar("_Size")

ROOT = Path(__file__).resolve().parents[1]
DEMO = ROOT / "testbank" / "demo"
SHARED = Path(os.environ.get("REFERENCE_DATA_DIR") or ROOT.parent / "shared").resolve()

_COMMON = ArgumentParser(add_help=False)
_COMMON.add_argument(
    "--tiny", action="store_true", help="only show that it works: small sizes, the demo course, no targets"
)
# Read on import, so that a benchmark can state its sizes as constants.
TINY: bool = _COMMON.parse_known_args()[0].tiny


def choose(*, full: _Size, tiny: _Size) -> _Size:
    """Return the value for this run: `tiny` under `--tiny`, or else `full`."""
    return tiny if TINY else full


def make_parser(description: str | None) -> ArgumentParser:
    """Return a parser with the options that every benchmark takes."""
    return ArgumentParser(description=description, parents=[_COMMON])


def locate_bank(name: str) -> Path:
    """Return the folder of a reference bank, or exit if it is absent. A tiny run gets the demo course."""
    folder = DEMO if TINY else SHARED / "banks" / name
    if not folder.is_dir():
        sys.exit(f"{folder} is absent. Name the reference data in REFERENCE_DATA_DIR, or use --tiny.")
    return folder


def parse_bank_folders(description: str | None, *default_names: str) -> list[Path]:
    """Return the bank folders that the command line names, or else those of these reference banks."""
    parser = make_parser(description)
    parser.add_argument("banks", nargs="*", metavar="DIR", type=Path, help="a bank folder")
    folders = parser.parse_args().banks or dict.fromkeys(map(locate_bank, default_names))
    for folder in folders:
        if not folder.is_dir():
            parser.error(f"{folder} is not a folder; name one that holds topics.csv and questions.csv")
    return [folder.resolve() for folder in folders]


@contextmanager
def scratch_django(*, tables: bool = True) -> Iterator[Path]:
    """Set Django up on an empty SQLite database, and yield its data folder. Use it once in a process.

    Without `tables` it does not migrate, for a benchmark that needs no database or makes its own.
    """
    with tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="testbank.settings",
            TESTBANK_DATA_DIR=folder,
            DATABASE_URL="",
            REDIS_URL="",
        )
        django.setup()
        from testbank.management.database import prepare_database

        if tables:
            prepare_database()
        yield Path(folder)


def print_table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print a table in Markdown, ready for the docs."""
    lines = [list(headings), ["---"] * len(headings), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("|", " | ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)), "|")


def report_miss(message: str) -> None:
    """Exit with this message about a missed target. A tiny run has no targets, so it goes on.

    For a wrong result, which should fail at any size, call `sys.exit` instead.
    """
    if not TINY:
        sys.exit(message)
