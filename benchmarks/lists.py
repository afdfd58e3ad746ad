"""Lists and search on 50,000 questions against 5,000, each in a database of its own."""

import random
import statistics
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import environ
from django.db import connection, connections
from django.db.utils import ConnectionHandler
from django.test import Client
from django.test.utils import CaptureQueriesContext

from benchmarks.harness import SHARED, print_table, scratch_django
from tests.support import servers

MODELS = 1000  # real questions, copied under other ids until the course is full
COPIES = (5, 50)
TARGET_RATIO = 3
ROUNDS = 7
COURSE, PAGE, API = "/courses/BIG/", "/courses/BIG/questions/", "/api/v1/courses/BIG/questions/"
WORDS = {"rare word": "cylinder", "common word": "find", "absent word": "giraffe", "two letters": "ln"}
AFTER_CHANGE = "Course page, first after a change"


def addresses(topic: str) -> dict[str, str]:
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


def copy_rows(model: Any, **changed: str) -> None:
    """Every row of the first `MODELS` questions again, for each number in the table `copies`."""
    columns = [field.column for field in model._meta.concrete_fields]
    values = ", ".join(changed.get(column, f'"{column}"') for column in columns)
    names, table = ", ".join(f'"{column}"' for column in columns), model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM copies, {table} ORDER BY 1")


def fill(topics: Any, entries: Any, rendered: Any, copies: int) -> Client:
    """A course in the current database, and a curator's browser."""
    from django.db import transaction

    from testbank.actions.bank.courses import create_course
    from testbank.actions.core.actors import OPERATOR
    from testbank.actions.imports.bank_files import merge_bank
    from testbank.management.database import prepare_database
    from testbank.models import Question, QuestionTopic, QuestionVersion
    from tests.support.builders import make_user

    prepare_database()
    course = create_course(OPERATOR, "BIG", "A large course")
    merge_bank(OPERATOR, course, topics, entries, rendered)
    moved = {column: f"{column} + n * {10 * MODELS}" for column in ("id", "current_id", "question_id")}
    with transaction.atomic(), connection.cursor() as cursor:
        numbers = ", ".join(f"({n})" for n in range(1, copies))
        cursor.execute(
            f"CREATE TEMP TABLE copies AS WITH c(n) AS (VALUES {numbers}) SELECT n FROM c",
        )
        copy_rows(Question, **moved, slug="n || '-' || slug", search_text="n || '-' || search_text")
        copy_rows(QuestionVersion, **moved)
        copy_rows(QuestionTopic, **moved)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as the server does by itself soon after an import
    assert course.questions.count() == MODELS * copies
    browser = Client(headers={"Host": "localhost"})
    browser.force_login(make_user("curator", course, "curator"))
    return browser


def visit(browser: Client, name: str, address: str) -> tuple[float, int]:
    """Seconds and queries."""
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
def sqlite_pair(folder: Path) -> Iterator[list[dict[str, Any]]]:
    from django.conf import settings

    yield [settings.DATABASES["default"] | {"NAME": folder / f"{copies}.sqlite3"} for copies in COPIES]


@contextmanager
def postgresql_pair(folder: Path) -> Iterator[list[dict[str, Any]]]:
    with servers.postgresql() as small, servers.postgresql() as large:
        yield [environ.Env.db_url_config(url) for url in (small, large)]


def compare(pair: list[dict[str, Any]], topics: Any, entries: Any, rendered: Any) -> list[str]:
    """Prints the table and returns what missed. The sizes take turns, so other load falls on both."""
    from django.db.models import Count

    from testbank.models import Topic

    sides = []
    for settings, copies in zip(pair, COPIES, strict=True):
        connections["default"] = database = ConnectionHandler({"default": settings})["default"]
        sides.append((database, fill(topics, entries, rendered, copies)))
    topic = Topic.objects.annotate(size=Count("tags")).latest("size").slug
    found = {name: sides[1][1].get(API, {"search": word}).json()["count"] for name, word in WORDS.items()}
    print("Found in the larger:", "; ".join(f"{name}, {count:,}" for name, count in found.items()))
    assert 0 == found["absent word"] < found["rare word"] < found["common word"] / 20
    rows, missed = [], []
    for name, address in addresses(topic).items():
        visits: list[list[tuple[float, int]]] = [[], []]
        for _ in range(1 + ROUNDS):
            for (connections["default"], browser), own in zip(sides, visits, strict=True):
                own.append(visit(browser, name, address))
        small, large = (statistics.median(seconds for seconds, _ in own[1:]) for own in visits)
        few, many = (own[-1][1] for own in visits)
        rows.append(
            (name, f"{small * 1e3:.1f} ms", f"{large * 1e3:.1f} ms", f"{large / small:.1f}", f"{few}, {many}")
        )
        if large > TARGET_RATIO * small or few != many:
            missed.append(f"{name} ({connection.display_name})")
    print_table((connection.display_name, *(f"{MODELS * n:,}" for n in COPIES), "Ratio", "Queries"), rows)
    for database, _ in sides:
        database.close()
    return missed


def main() -> None:
    pairs = {"sqlite": sqlite_pair, "postgresql": postgresql_pair}
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--database", choices=pairs, help="default: both")
    only = parser.parse_args().database
    missed = []
    with scratch_django() as folder:
        from testbank.actions.imports.bank_files import render_entries
        from testbank.formats.bank_files.reader import read_folder

        topics, entries = read_folder(SHARED / "banks" / "calculus")
        entries = random.Random(0).sample(list(entries), MODELS)
        rendered = render_entries(entries)
        for name in [only] if only else pairs:
            with pairs[name](folder) as pair:
                missed += compare(pair, topics, entries, rendered)
    if missed:
        sys.exit(f"Over {TARGET_RATIO} times as long, or with other queries: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
