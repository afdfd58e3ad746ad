"""Faults on a department's server. Each strikes a new paper, a redo and an import's save together."""

import json
import os
import signal
import sys
import urllib.request
from contextlib import contextmanager
from urllib.error import HTTPError

import psycopg
import pytest
import redis

from tests.support import servers
from tests.support.servers import wait_for
from tests.system.faults import KINDS, Stage
from tests.system.processes import descendants, wait_until_gone

PAPER = ["assemble"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    with servers.postgresql_service() as database, servers.redis_service() as broker:
        addresses = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        site = Stage(tmp_path_factory.mktemp("faults"), addresses)
        site.database, site.broker = database, broker
        with site.start("scheduler") as site.scheduler:
            site.scheduler.wait_until_it_says("Watching")
            with site.with_remote_control():
                yield site


@pytest.fixture
def site(installed):
    yield installed
    installed.database.start()
    installed.broker.start()
    assert installed.scheduler.process.poll() is None


@contextmanager
def worker(site, concurrency=3, prepare=()):
    with site.start("worker", "--concurrency", concurrency) as running:
        try:
            site.prepare(prepare)  # while it starts
            yield running
        finally:
            running.stop(signal.SIGKILL)


def messages(site):
    with redis.Redis.from_url(site.broker.url) as broker:
        return broker.llen("papers") + broker.llen("imports")


def test_a_killed_worker_leaves_its_jobs_to_another(site):
    with worker(site, prepare=KINDS) as first, site.gate_closed():
        jobs = site.submit()
        holders, children = site.held(3), descendants(first)
        assert set(holders) == {child.pid for child in children}
        first.stop(signal.SIGKILL)
        wait_until_gone(children)
        assert [site.ask("job", pk)["attempts"] for pk in jobs] == [1, 1, 1]
        wait_for(lambda: all(site.ask("job", pk)["state"] == "queued" for pk in jobs), "the sweep")
        site.assert_nothing_saved(jobs, "queued")
    with worker(site) as second:
        site.assert_saved_once(jobs, attempts=2)
        for pk in jobs:
            wait_for(lambda pk=pk: second.output.count(f"Job {pk} (") == 2, "the log's start and end")
    assert "secret" not in (first.output + second.output + site.scheduler.output).lower()


def test_a_worker_outlives_its_killed_children(site):
    with worker(site, prepare=KINDS) as running:
        with site.gate_closed():
            jobs = site.submit()
            holders = site.held(3)
            site.assert_nothing_saved(jobs)
            for pid in holders:
                os.kill(pid, signal.SIGKILL)
        site.assert_saved_once(jobs, attempts=2)
        assert running.process.poll() is None


def test_a_job_that_kills_every_worker_fails_in_words_and_changes_nothing(site):
    with worker(site, concurrency=9, prepare=KINDS), site.gate_closed():
        jobs, killed = site.submit(), set()
        for attempt in (1, 2, 3):
            for pid in set(site.held(3 * attempt)) - killed:
                os.kill(pid, signal.SIGKILL)
                killed.add(pid)
        for pk in jobs:
            assert site.ended(pk)["error"].startswith("The worker stopped 3 times")
        site.assert_nothing_saved(jobs, "failed")


def test_redis_dies_with_jobs_running_and_waiting_and_comes_back_empty(site):
    with worker(site, prepare=KINDS * 2) as only:
        with site.gate_closed():
            running = site.submit()
            site.held(3)
            waiting = site.submit()
            assert messages(site) >= 3
            site.broker.stop(signal.SIGKILL)
            site.assert_nothing_saved(running)
            site.assert_nothing_saved(waiting, "queued")
        site.assert_saved_once(running, attempts=1)
        site.broker.start()
        site.assert_saved_once(waiting, attempts=1)
        assert only.process.poll() is None


def test_postgresql_restarts_mid_job_and_then_while_idle(site):
    with worker(site, prepare=KINDS) as only:
        with site.gate_closed():
            jobs = site.submit()
            site.held(3)
            site.assert_nothing_saved(jobs)
            site.database.stop(signal.SIGQUIT)  # as in a crash
        wait_for(lambda: only.output.count("lost the database") == 3, "the jobs to notice")
        site.scheduler.wait_until_it_says("waits for the database")
        site.database.start()
        site.assert_saved_once(jobs, attempts=2)

        site.prepare()
        site.database.stop()  # every process of the worker now holds a dead connection
        site.database.start()
        site.assert_saved_once(site.submit(), attempts=1)


def test_work_is_kept_when_the_database_is_back_before_its_end(site):
    site.prepare(PAPER)
    job = site.ask("work_through_a_lost_connection", *site.submit(PAPER))
    assert (job["state"], job["attempts"]) == ("done", 1)


def test_a_task_delivered_to_two_workers_at_once_runs_once(site):
    site.prepare(PAPER)
    with redis.Redis.from_url(site.broker.url) as broker:
        broker.flushall()
    [pk] = site.submit(PAPER)
    site.ask("send_again", pk)
    claims = (
        "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE '%FOR UPDATE'"
    )
    with (
        psycopg.connect(site.database.url) as lock,
        psycopg.connect(site.database.url, autocommit=True) as eye,
    ):
        lock.execute("SELECT FROM testbank_job WHERE id = %s FOR UPDATE", [pk])
        with worker(site, concurrency=1) as one, worker(site, concurrency=1) as other:
            wait_for(lambda: eye.execute(claims).fetchone() == (2,), "both workers to reach for the job")
            lock.rollback()
            site.assert_saved_once([pk], attempts=1)
            assert (one.output + other.output).count(f"Job {pk} (assemble) started") == 1


def test_the_pages_while_the_broker_and_then_the_database_are_down(site):
    def get(path):
        request = urllib.request.Request(site.url + path, headers={"Cookie": f"sessionid={session}"})
        try:
            answer = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except HTTPError as error:
            answer = error
        with answer:
            return answer.status, answer.read().decode()

    site.prepare()
    session, code = site.ask("log_in", site.username)
    port = servers.free_port()
    site.url = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "gunicorn", "testbank.wsgi", "--threads=4", f"--bind=127.0.0.1:{port}"]
    with servers.Process(
        command, site.folder, env=site.env | {"PYTHONPATH": str(servers.ROOT), "HOME": str(site.folder)}
    ) as web:
        web.wait_until_it_says("Listening at")
        site.broker.stop(signal.SIGKILL)
        with worker(site):  # which also starts without a broker
            order = {"title": "Late", "blueprint": {"length": 4, "difficulty": 0.5}}
            paper = json.loads(site.fetch(f"/api/v1/courses/{code}/papers/", order))
            jobs = site.submit()
            assert (paper["state"], "waits for the broker" in web.output) == ("queued", True)
            assert [site.ask("job", pk)["sent"] for pk in jobs] == [None] * 3
            assert "Waiting to start" in get(f"/papers/{paper['id']}/")[1]
            site.broker.start()
            site.assert_saved_once(jobs, attempts=1)
            assert site.finished_paper(paper["id"])["state"] == "done"

        site.database.stop()
        for path in ("/", f"/papers/{paper['id']}/", "/admin/", "/api/v1/papers/"):
            status, text = get(path)
            assert (status, "The database is not answering" in text) == (503, True), path
        site.database.start()
        assert get(f"/papers/{paper['id']}/")[0] == 200
