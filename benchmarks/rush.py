"""Many instructors ask for a paper at the same moment, while others browse. Real servers on loopback."""

import json
import os
import random
import statistics
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from threading import Barrier
from typing import Any

import psutil

from benchmarks.harness import SHARED, print_table
from benchmarks.simulated_users import Person, browsing
from tests.support import servers
from tests.system.compose import Container

BANK = SHARED / "banks" / "simulated-5000"
QUESTIONS = 5000
TARGET_RATIO = 3
QUIET_PAGES = 35  # before the first rush, and after each
PAPERS_IN_ALL = 100  # the rush is repeated, since one is too short to have a p95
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
SIZE = """
from django.db import connection
with connection.cursor() as cursor:
    if connection.vendor == "sqlite":
        cursor.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
    else:
        cursor.execute("SELECT pg_database_size(current_database())")
    facts = cursor.fetchone()[0]
"""
PAPERS = """
papers = Paper.objects.filter(title__startswith="Rush", job__state="done")
facts = {paper.title: paper.items.count() for paper in papers}, papers.count()
"""


@dataclass
class Running:
    site: servers.Installation
    port: int
    processes: dict[str, servers.Process]
    workers: int
    bank_bytes: int


def facts(site: servers.Installation, script: str) -> Any:
    return json.loads(
        site.manage("shell", "-v0", "-c", f"{script}\nimport json; print(json.dumps(facts))").stdout
    )


def load_course(site: servers.Installation) -> int:
    """Returns the bytes that it takes."""
    site.manage("migrate")
    empty = facts(site, SIZE)
    site.manage("import_course", "BIG", BANK)
    return int(facts(site, SIZE) - empty)


@contextmanager
def department(folder: Path) -> Iterator[Running]:
    """The services of docker-compose.yml, whose two workers take two jobs each."""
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
def laptop(folder: Path) -> Iterator[Running]:
    size = load_course(servers.Installation(folder))
    with servers.serve(folder, "--no-demo") as site:
        yield Running(site, int(site.url.rpartition(":")[2]), {"serve": site.server}, 1, size)


def forms_for(people: list[Person], topics: list[str], title: str) -> list[dict[str, Any]]:
    """Each has the form open, and wants another paper."""
    chance = random.Random(title)
    return [
        person.open_form(NEW_PAPER)
        | {
            "preset": "balanced",
            "title": f"{title} {number}",
            "key_topics": chance.sample(topics, chance.randint(2, 4)),
            "length": chance.choice((10, 15, 20, 30)),
            "difficulty": chance.choice((0.4, 0.5, 0.6)),
        }
        for number, person in enumerate(people)
    ]


def submit(people: list[Person], forms: list[dict[str, Any]]) -> list[float]:
    together = Barrier(len(people))
    with ThreadPoolExecutor(len(people)) as pool:
        return list(pool.map(lambda who, form: who.get_paper(NEW_PAPER, form, together), people, forms))


def gap_between_pages(visitor: Person) -> float:
    started = time.perf_counter()
    for path in PAGES * 2:
        visitor.ask(path)
    return (time.perf_counter() - started) / len(PAGES * 2) / BROWSING_LOAD


def quietly(visitor: Person, gap: float) -> list[float]:
    with browsing(visitor, PAGES, gap) as seconds:
        time.sleep(QUIET_PAGES * gap)
    return seconds


def p95(seconds: list[float]) -> float:
    return statistics.quantiles(seconds, n=20, method="inclusive")[-1]


def family(running: servers.Process) -> list[psutil.Process]:
    parent = psutil.Process(running.process.pid)
    return [parent, *parent.children(recursive=True)]


def processor_seconds(running: Running) -> dict[str, float]:
    return {
        name: sum(sum(each.cpu_times()[:2]) for each in family(process))
        for name, process in running.processes.items()
    }


def measure(running: Running, instructors: int) -> list[str]:
    """Prints the figures and returns what missed. Any error that someone sees ends the run."""
    sessions, topics = facts(running.site, LOG_IN.format(instructors + 1))
    visitor, *people = (Person(running.port, session) for session in sessions)
    submit(people[:6], forms_for(people[:6], topics, "Warm"))  # every process loads its code and the bank
    for path in PAGES * 4:
        visitor.ask(path)
    rushes = [forms_for(people, topics, f"Rush {number}") for number in range(PAPERS_IN_ALL // instructors)]
    size = facts(running.site, SIZE)

    gap = gap_between_pages(visitor)
    quiet = quietly(visitor, gap)
    busy: list[float] = []
    waits: list[float] = []
    used = dict.fromkeys(running.processes, 0.0)
    for forms in rushes:
        start = processor_seconds(running)
        with browsing(visitor, PAGES, gap) as seconds:
            waits += submit(people, forms)
        used = {name: used[name] + now - start[name] for name, now in processor_seconds(running).items()}
        busy += seconds
        quiet += quietly(visitor, gap)

    ratio = p95(busy) / p95(quiet)
    print_table(
        ("Browsing", "Pages", "Median", "p95", "Slowest"),
        [
            (name, len(times), *(f"{of(times) * 1000:.0f} ms" for of in (statistics.median, p95, max)))
            for name, times in {"With no jobs": quiet, "In the rush": busy}.items()
        ],
    )
    lengths, papers = facts(running.site, PAPERS)
    print(
        f"A page was asked for every {gap * 1000:.0f} ms. The machine's load is {psutil.getloadavg()[0]:.1f}."
    )
    print(f"p95 in the rush ÷ p95 with no jobs: {ratio:.1f}")
    print(f"{papers} papers in {len(rushes)} rushes, each in {min(waits):.1f} to {max(waits):.1f} s.")
    print(f"Papers a minute for each worker: {60 * instructors / max(waits) / running.workers:.0f}")
    print(f"Database: {running.bank_bytes / QUESTIONS / 1e3:.1f} MB for 1,000 questions, ", end="")
    print(f"{(facts(running.site, SIZE) - size) / papers / 1e3:.0f} kB for a paper.")
    print_table(
        ("Service", "Processor for a paper", "Resident memory of each process"),
        [
            (
                name,
                f"{used[name] / papers:.2f} s",
                ", ".join(f"{each.memory_info().rss / 1e6:.0f} MB" for each in family(process)),
            )
            for name, process in running.processes.items()
        ],
    )
    logs = "".join(process.output for process in running.processes.values())
    checks = {
        "one paper each, of the length asked for": papers == PAPERS_IN_ALL
        and lengths == {form["title"]: form["length"] for forms in rushes for form in forms},
        "no error in the logs": "database is locked" not in logs and "Traceback" not in logs,
        f"a p95 within {TARGET_RATIO} times": ratio <= TARGET_RATIO,
    }
    return [target for target, met in checks.items() if not met]


def main() -> None:
    set_ups = {"postgresql": (department, 50), "sqlite": (laptop, 10)}
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--database", choices=set_ups, help="default: both")
    only = parser.parse_args().database
    missed = []
    for name in [only] if only else set_ups:
        start, instructors = set_ups[name]
        print(f"\n{name}, {instructors} instructors, {os.cpu_count()} cores")
        with (
            tempfile.TemporaryDirectory(prefix="testbank-benchmark-") as folder,
            start(Path(folder)) as running,
        ):
            missed += [f"{target} ({name})" for target in measure(running, instructors)]
    if missed:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
