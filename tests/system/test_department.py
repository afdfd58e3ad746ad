"""PostgreSQL and Redis, with gunicorn, a prefork worker and the scheduler as separate processes."""

import sys

import pytest

from tests import servers
from tests.management.banks import write_bank
from tests.system.processes import descendants, wait_until_gone

BLUEPRINT = {"length": 4, "difficulty": 0.5, "key_topics": ["derivatives"]}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("department"), servers.free_port()
    with servers.postgresql() as database_url, servers.redis() as redis_url:
        site = servers.Site(folder, {"DATABASE_URL": database_url, "REDIS_URL": redis_url})
        site.url = f"http://127.0.0.1:{port}"
        site.manage("import_course", "CALC", write_bank(folder / "bank"))
        site.manage("createsuperuser", "--noinput", "--username", site.username, "--email", "a@example.org")
        gunicorn = [
            sys.executable,
            "-m",
            "gunicorn",
            "testbank.wsgi",
            f"--bind=127.0.0.1:{port}",
            "--threads=4",
        ]
        env = site.env | {"PYTHONPATH": str(servers.ROOT), "HOME": str(folder)}
        with servers.Process(gunicorn, folder, env=env) as web:
            web.wait_until_it_says("Listening at")
            yield site


def test_importing_twice_adds_nothing(site):
    assert "Questions: 0 new, 0 changed, 9 unchanged." in site.manage("import_course", "CALC", "bank").stdout
    assert not (site.data_dir / "testbank.sqlite3").exists()


def test_a_prefork_worker_assembles_a_paper_and_explains_an_impossible_one(site):
    with site.start("worker", "--concurrency", 2) as worker:
        paper = site.assemble("CALC", BLUEPRINT)
        impossible = site.assemble("CALC", BLUEPRINT | {"rules": {"minutes": [0, 10]}})
        children = descendants(worker)
        assert worker.stop() == 0
    wait_until_gone(children)

    assert len(children) == 2
    assert not (site.data_dir / "broker").exists()
    assert (paper["state"], paper["result"]["status"]) == ("done", "optimal")
    assert site.fetch(f"/api/v1/papers/{paper['id']}/paper.pdf").startswith(b"%PDF")
    assert (impossible["state"], impossible["result"]["status"]) == ("failed", "infeasible")
    assert "minutes" in impossible["error"]


def test_the_scheduler_sends_a_job_that_missed_the_broker(site):
    ask = (
        "from testbank.actions.papers import request_paper;"
        f"print(request_paper(User.objects.get(), Course.objects.get(), 'Late', {BLUEPRINT}).pk)"
    )
    no_broker = {
        "DATABASE_URL": site.env["DATABASE_URL"],
        "REDIS_URL": f"redis://127.0.0.1:{servers.free_port()}",
    }
    asked = servers.Installation(site.folder, no_broker).manage("shell", "-v", 0, "-c", ask)
    assert "waits for the broker" in asked.stderr
    with site.start("worker", "--queues", "papers", "--concurrency", 1), site.start("scheduler") as scheduler:
        assert site.finished_paper(int(asked.stdout))["state"] == "done"
        assert scheduler.stop() == 0


def test_serve_runs_on_the_same_servers(site):
    env = {name: site.env[name] for name in ("DATABASE_URL", "REDIS_URL")}
    with servers.serve(site.folder, "--no-demo", env=env) as served:
        assert served.password is None
        assert served.assemble("CALC", BLUEPRINT)["state"] == "done"
    assert not (site.data_dir / "broker").exists()
