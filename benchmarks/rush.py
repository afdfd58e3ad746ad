"""Many instructors ask for a paper at the same moment, while others browse. Real servers on loopback."""

import json
import os
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Barrier
from typing import Any

import psutil

from benchmarks.harness import (
    choose,
    locate_bank,
    make_parser,
    print_table,
    report_miss,
)
from benchmarks.simulated_users import User, keep_browsing
from tests.support import servers
from tests.system.compose import Container

TARGET_RATIO = 3
QUIET_PAGES = choose(full=35, tiny=3)  # before the first rush, and after each
PAPERS_IN_ALL = choose(full=100, tiny=2)  # the rush is repeated, since one is too short to have a p95
LENGTHS = choose(full=(10, 15, 20, 30), tiny=(6, 8))
WARM_UP_ROUNDS = choose(full=4, tiny=1)
BROWSING_LOAD = 1 / 3  # the share of the time that a page is being made, on a fast machine or a slow one
COURSE = "/courses/BIG/"
NEW_PAPER = f"{COURSE}papers/new/"
LIST = f"{COURSE}questions/"
PAGES = ("/", COURSE, LIST, f"{LIST}?q=question+42", f"{LIST}?bloom=3&page=7", f"{LIST}17/", NEW_PAPER)
LOG_IN = """
from django.test import Client
from testbank.actions.accounts.members import set_member
from testbank.actions.core.actors import OPERATOR
def session(number):
    user, browser = User.objects.create_user(f"instructor{{number}}"), Client()
    set_member(OPERATOR, Course.objects.get(), user, "instructor")
    browser.force_login(user)
    return browser.cookies["sessionid"].value
facts = [session(number) for number in range({})], list(Topic.objects.values_list("slug", flat=True))
"""
IMPORT = """
import io
from django.core.management import call_command
call_command("migrate", verbosity=0)
empty = measure_database()
call_command("import_course", "BIG", {!r}, stdout=io.StringIO())
facts = (measure_database() - empty) / Question.objects.count()
"""
PAPERS = """
papers = Paper.objects.filter(title__startswith="Rush", job__state="done")
facts = {paper.title: paper.items.count() for paper in papers}, papers.count(), measure_database()
"""
PRELUDE = """
import json
from django.db import connection
def measure_database():
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        else:
            cursor.execute("SELECT pg_database_size(current_database())")
        return cursor.fetchone()[0]
"""


@dataclass
class Running:
    """A running installation, with its processes by name."""

    site: servers.Installation
    port: int
    processes: dict[str, servers.Process]
    workers: int
    question_bytes: float


def fetch_facts(site: servers.Installation, script: str) -> Any:
    """Run a script in the installation's shell, and return the value that it leaves in `facts`."""
    return json.loads(
        site.manage("shell", "-v0", "-c", f"{PRELUDE}{script}\nprint(json.dumps(facts))").stdout
    )


def load_course(site: servers.Installation) -> float:
    """Import the course, and return the bytes of database that a question takes."""
    return fetch_facts(site, IMPORT.format(str(locate_bank("simulated-5000"))))


@contextmanager
def start_department(folder: Path) -> Iterator[Running]:
    """Run the services of docker-compose.yml, whose two workers take two jobs each."""
    with servers.postgresql() as database, servers.redis() as redis, ExitStack() as stack:
        port = servers.free_port()
        dot_env = {name: os.urandom(32).hex() for name in ("POSTGRES_PASSWORD", "TESTBANK_SECRET_KEY")}
        addresses = {
            "postgres://testbank@postgres/testbank": database,
            "redis://redis:6379/0": redis,
            "0.0.0.0:8000": f"127.0.0.1:{port}",
        }
        names = ("web", "worker", "paper-worker", "scheduler")
        containers = {
            name: Container(name, tempfile.mkdtemp(dir=folder), dot_env, addresses) for name in names
        }
        site = servers.Installation(folder, containers["web"].env)
        size = load_course(site)
        processes = {name: stack.enter_context(each.start()) for name, each in containers.items()}
        for name in names[1:]:
            servers.wait_for(containers[name].healthy, name)
        processes["web"].wait_until_it_says("Listening at")
        yield Running(site, port, processes, 2, size)


@contextmanager
def start_laptop(folder: Path) -> Iterator[Running]:
    """Run `testbank serve` on SQLite."""
    size = load_course(servers.Installation(folder))
    with servers.serve(folder, "--no-demo") as site:
        yield Running(site, int(site.url.rpartition(":")[2]), {"serve": site.server}, 1, size)


def fill_forms(people: list[User], topics: list[str], title: str) -> list[dict[str, Any]]:
    """Open the New paper form for each user, and return it filled in with settings of their own."""
    chance = random.Random(title)
    return [
        person.open_form(NEW_PAPER)
        | {
            "preset": "balanced",
            "title": f"{title} {number}",
            "key_topics": chance.sample(topics, chance.randint(2, 4)),
            "length": chance.choice(LENGTHS),
            "difficulty": chance.choice((0.4, 0.5, 0.6)),
        }
        for number, person in enumerate(people)
    ]


def submit_together(people: list[User], forms: list[dict[str, Any]]) -> list[float]:
    """Post all the forms at once, and return how long each user waited for a paper."""
    together = Barrier(len(people))
    with ThreadPoolExecutor(len(people)) as pool:
        return list(pool.map(lambda who, form: who.assemble_paper(NEW_PAPER, form, together), people, forms))


def measure_page_gap(visitor: User) -> float:
    """Return the seconds between pages at which browsing makes the load `BROWSING_LOAD`."""
    started = time.perf_counter()
    for path in PAGES * 2:
        visitor.request(path)
    return (time.perf_counter() - started) / len(PAGES * 2) / BROWSING_LOAD


def browse_quietly(visitor: User, gap: float) -> list[float]:
    """Browse while no job runs, and return each page's seconds."""
    with keep_browsing(visitor, PAGES, gap) as seconds:
        time.sleep(QUIET_PAGES * gap)
    return seconds


def compute_p95(seconds: list[float]) -> float:
    return statistics.quantiles(seconds, n=20, method="inclusive")[-1]


def list_processes(running: servers.Process) -> list[psutil.Process]:
    """Return a service's process and all its descendants."""
    parent = psutil.Process(running.process.pid)
    return [parent, *parent.children(recursive=True)]


def read_processor_seconds(running: Running) -> dict[str, float]:
    return {
        name: sum(sum(each.cpu_times()[:2]) for each in list_processes(process))
        for name, process in running.processes.items()
    }


def measure_rush(running: Running, instructors: int) -> float:
    """Print the figures, and return the ratio of the pages' p95. Any error ends the run."""
    sessions, topics = fetch_facts(running.site, LOG_IN.format(instructors + 1))
    visitor, *people = (User(running.port, session) for session in sessions)
    submit_together(
        people[:6], fill_forms(people[:6], topics, "Warm")
    )  # every process loads its code and the bank
    for path in PAGES * WARM_UP_ROUNDS:
        visitor.request(path)
    rushes = [fill_forms(people, topics, f"Rush {number}") for number in range(PAPERS_IN_ALL // instructors)]
    size = fetch_facts(running.site, "facts = measure_database()")

    gap = measure_page_gap(visitor)
    quiet = browse_quietly(visitor, gap)
    busy: list[float] = []
    waits: list[float] = []
    used = dict.fromkeys(running.processes, 0.0)
    for forms in rushes:
        start = read_processor_seconds(running)
        with keep_browsing(visitor, PAGES, gap) as seconds:
            waits += submit_together(people, forms)
        used = {name: used[name] + now - start[name] for name, now in read_processor_seconds(running).items()}
        busy += seconds
        quiet += browse_quietly(visitor, gap)

    ratio = compute_p95(busy) / compute_p95(quiet)
    print_table(
        ("Browsing", "Pages", "Median", "p95", "Slowest"),
        [
            (
                name,
                len(times),
                *(f"{of(times) * 1000:.0f} ms" for of in (statistics.median, compute_p95, max)),
            )
            for name, times in {"With no jobs": quiet, "In the rush": busy}.items()
        ],
    )
    lengths, papers, final_size = fetch_facts(running.site, PAPERS)
    print(
        f"A page was asked for every {gap * 1000:.0f} ms. The machine's load is {psutil.getloadavg()[0]:.1f}."
    )
    print(f"p95 in the rush ÷ p95 with no jobs: {ratio:.1f}")
    print(f"{papers} papers in {len(rushes)} rushes, each in {min(waits):.1f} to {max(waits):.1f} s.")
    print(f"Papers a minute for each worker: {60 * instructors / max(waits) / running.workers:.0f}")
    print(f"Database: {running.question_bytes / 1e3:.1f} MB for 1,000 questions, ", end="")
    print(f"{(final_size - size) / papers / 1e3:.0f} kB for a paper.")
    print_table(
        ("Service", "Processor for a paper", "Resident memory of each process"),
        [
            (
                name,
                f"{used[name] / papers:.2f} s",
                ", ".join(f"{each.memory_info().rss / 1e6:.0f} MB" for each in list_processes(process)),
            )
            for name, process in running.processes.items()
        ],
    )
    logs = "".join(process.output for process in running.processes.values())
    asked = {form["title"]: form["length"] for forms in rushes for form in forms}
    if papers != PAPERS_IN_ALL or lengths != asked:
        sys.exit("Not everyone got one paper, of the length asked for.")
    if "database is locked" in logs or "Traceback" in logs:
        sys.exit(f"The logs hold an error:\n{logs}")
    return ratio


def main() -> None:
    set_ups = {
        "postgresql": (start_department, choose(full=50, tiny=2)),
        "sqlite": (start_laptop, choose(full=10, tiny=2)),
    }
    parser = make_parser(__doc__)
    default = choose(full=None, tiny="postgresql")
    parser.add_argument("--database", choices=set_ups, default=default, help=f"default: {default or 'both'}")
    only = parser.parse_args().database
    missed = []
    for name in [only] if only else set_ups:
        start, instructors = set_ups[name]
        print(f"\n{name}, {instructors} instructors, {os.cpu_count()} cores")
        with (
            tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder,
            start(Path(folder)) as running,
        ):
            if measure_rush(running, instructors) > TARGET_RATIO:
                missed.append(name)
    if missed:
        report_miss(f"The target is a p95 within {TARGET_RATIO} times. Missed on: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
