"""Backup and restore of 50,000 questions against 5,000: the memory must not grow with the data."""

import subprocess
import sys
import time
from pathlib import Path

from django.conf import settings
from django.db import connections
from django.db.utils import ConnectionHandler

from benchmarks.harness import make_parser, print_table, report_miss, scratch_django
from benchmarks.large_course import COPIES, SAMPLE_SIZE, fill_course, read_sample
from tests.support import servers

TARGET_RATIO = 1.5
# A child of this large process would start with its peak, so a small one stands between them.
METER = (
    "import resource, subprocess, sys;"
    "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)"
)


def measure_command(site: servers.Installation, *arguments: object) -> tuple[float, ...]:
    """Run a command, and return its seconds on the clock, its processor seconds and its peak MB."""
    command = [sys.executable, "-c", METER, *servers.MANAGE, *map(str, arguments)]
    started = time.perf_counter()
    used = subprocess.run(command, env=site.env, check=True, stdout=subprocess.PIPE).stdout
    return time.perf_counter() - started, *map(float, used.split())


def measure_round_trip(folder: Path) -> dict[str, tuple[float, ...]]:
    """Move the folder's data from SQLite to PostgreSQL and back, and return the figures of each step."""
    file = folder / "backup.zip"
    with servers.postgresql() as url:
        department = servers.Installation(folder / "department", {"DATABASE_URL": url})
        steps = {
            "Back up SQLite": measure_command(servers.Installation(folder), "backup", file),
            "Restore to PostgreSQL": measure_command(department, "restore", file),
            "Back up PostgreSQL": measure_command(department, "backup", file),
            "Restore to SQLite": measure_command(servers.Installation(folder / "laptop"), "restore", file),
        }
    database = folder / "data" / "testbank.sqlite3"
    print(f"A database of {database.stat().st_size / 1e6:.0f} MB gives {file.stat().st_size / 1e6:.1f} MB.")
    return steps


def main() -> None:
    make_parser(__doc__).parse_args()
    sizes = []
    with scratch_django(tables=False) as scratch:
        sample = read_sample()
        for copies in COPIES:
            data = scratch / str(copies) / "data"
            data.mkdir(parents=True)
            own = settings.DATABASES["default"] | {"NAME": data / "testbank.sqlite3"}
            connections["default"] = ConnectionHandler({"default": own})["default"]
            fill_course(sample, copies)
            connections["default"].close()
            sizes.append(measure_round_trip(data.parent))
    small, large = sizes[0], sizes[-1]
    ratios = {step: large[step][2] / small[step][2] for step in small}
    shown = "{:.0f} s ({:.0f} s of processor), {:.0f} MB"
    print_table(
        ("Step", *(f"{SAMPLE_SIZE * copies:,} questions" for copies in COPIES), "Memory ratio"),
        [(step, *(shown.format(*size[step]) for size in sizes), f"{ratios[step]:.2f}") for step in ratios],
    )
    if missed := [step for step, ratio in ratios.items() if ratio > TARGET_RATIO]:
        report_miss(f"Over {TARGET_RATIO} times the memory: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
