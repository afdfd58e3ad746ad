"""Lists and search on 50,000 questions against 5,000, each in a database of its own."""

import statistics
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import environ
from django.db import connection, connections
from django.db.utils import ConnectionHandler
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.harness import choose, make_parser, print_table, report_miss, scratch_django
from benchmarks.large_course import COPIES, SAMPLE_SIZE, Sample, fill_course, read_sample
from tests.support import servers

TARGET_RATIO = 3
ROUNDS = choose(full=7, tiny=1)
COURSE, PAGE, API = "/courses/BIG/", "/courses/BIG/questions/", "/api/v1/courses/BIG/questions/"
RARE_WORD = choose(full="cylinder", tiny="tangent")
RARITY = choose(full=20, tiny=1)  # the common word is found more than this many times as often
WORDS = {"rare word": RARE_WORD, "common word": "find", "absent word": "giraffe", "two letters": "ln"}
AFTER_CHANGE = "Course page, first after a change"


def list_addresses(topic: str) -> dict[str, str]:
    """Return the address of each request that is timed, by its name in the table."""
    return {
        "Questions": PAGE,
        "Questions, last page": f"{PAGE}?page=99999",
        "Questions, by topic": f"{PAGE}?topic={topic}",
        "Questions, by Bloom level": f"{PAGE}?bloom=3",
        "Questions, by status": f"{PAGE}?show=ready",
        "Questions, by all three": f"{PAGE}?topic={topic}&bloom=3&show=ready",
        **{f"Search, {name}": f"{PAGE}?q={word}" for name, word in WORDS.items()},
        "API list": API,
        "API list, last page": f"{API}?page=last",
        **{f"API search, {name}": f"{API}?search={word}" for name, word in WORDS.items()},
        "Course page": COURSE,
        AFTER_CHANGE: COURSE,
    }


def time_request(browser: Client, name: str, address: str) -> tuple[float, int]:
    """Make one request, and return its seconds and its number of queries."""
    from testbank.actions.core.locks import change_bank
    from testbank.models import Course

    if name == AFTER_CHANGE:
        with change_bank(Course.objects.get()):
            pass
    with CaptureQueriesContext(connection) as queries:
        started = time.perf_counter()
        answer = browser.get(address)
        seconds = time.perf_counter() - started
    assert answer.status_code == 200, (address, answer.status_code)
    return seconds, len(queries)


@contextmanager
def open_sqlite_databases(folder: Path) -> Iterator[list[dict[str, Any]]]:
    """Yield the settings of an empty SQLite database for each size."""
    from django.conf import settings

    yield [settings.DATABASES["default"] | {"NAME": folder / f"{copies}.sqlite3"} for copies in COPIES]


@contextmanager
def open_postgresql_databases(folder: Path) -> Iterator[list[dict[str, Any]]]:
    """Run a private PostgreSQL for each size, and yield their settings."""
    with ExitStack() as stack:
        yield [environ.Env.db_url_config(stack.enter_context(servers.postgresql())) for _ in COPIES]


def compare_sizes(databases: list[dict[str, Any]], sample: Sample) -> list[str]:
    """Print the table for one kind of database, and return the requests that missed the target.

    The two sizes take turns, so that other load falls on both.
    """
    from django.db.models import Count

    from testbank.models import Topic

    sides = []
    for settings, copies in zip(databases, COPIES, strict=True):
        connections["default"] = database = ConnectionHandler({"default": settings})["default"]
        sides.append((database, fill_course(sample, copies)))
    topic = Topic.objects.annotate(size=Count("tags")).latest("size").slug
    found = {name: sides[-1][1].get(API, {"search": word}).json()["count"] for name, word in WORDS.items()}
    print("Found in the larger:", "; ".join(f"{name}, {count:,}" for name, count in found.items()))
    assert 0 == found["absent word"] < found["rare word"] < found["common word"] / RARITY
    rows, missed = [], []
    for name, address in list_addresses(topic).items():
        visits: list[list[tuple[float, int]]] = [[] for _ in sides]
        for _ in range(1 + ROUNDS):
            for (connections["default"], browser), own in zip(sides, visits, strict=True):
                own.append(time_request(browser, name, address))
        medians = [statistics.median(seconds for seconds, _ in own[1:]) for own in visits]
        ratio, few, many = medians[-1] / medians[0], visits[0][-1][1], visits[-1][-1][1]
        rows.append((name, *(f"{each * 1e3:.1f} ms" for each in medians), f"{ratio:.1f}", f"{few}, {many}"))
        if ratio > TARGET_RATIO or few != many:
            missed.append(f"{name} ({connection.display_name})")
    print_table(
        (connection.display_name, *(f"{SAMPLE_SIZE * n:,}" for n in COPIES), "Ratio", "Queries"), rows
    )
    for database, _ in sides:
        database.close()
    return missed


def main() -> None:
    openers = {"sqlite": open_sqlite_databases, "postgresql": open_postgresql_databases}
    parser = make_parser(__doc__)
    parser.add_argument("--database", choices=openers, help="default: both")
    only = parser.parse_args().database
    missed = []
    with scratch_django(tables=False) as folder:
        sample = read_sample()
        for name in [only] if only else openers:
            with openers[name](folder) as databases:
                missed += compare_sizes(databases, sample)
    if missed:
        report_miss(f"Over {TARGET_RATIO} times as long, or with other queries: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
