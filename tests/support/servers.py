"""Real servers for tests, each on a free loopback port with a folder of its own.

with serve(tmp_path, "--no-demo") as site:
    site.manage("import_course", "CALC", folder)
    page.goto(site.url)  # log in with site.username and site.password
"""

import json
import os
import re
import shutil
import signal
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import closing, contextmanager
from functools import cache, cached_property, partial
from pathlib import Path

from tests.support.needs import ROOT, require

MANAGE = (sys.executable, str(ROOT / "manage.py"))
DATABASE = "testbank.sqlite3"
PATIENCE = 180


def free_port():
    """Return a loopback port that nothing listens on."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what):
    """Return the first true value of `condition()`, or fail after `PATIENCE` seconds."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.05)
    return value


class Process:
    """A program in the background, with its output in a file."""

    def __init__(self, command, folder, **options):
        descriptor, name = tempfile.mkstemp(".log", dir=folder)
        self._log = Path(name)
        with os.fdopen(descriptor, "w") as log:
            self.process = subprocess.Popen(
                list(map(str, command)),
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                **options,
            )

    @property
    def output(self):
        return self._log.read_text()

    def wait_until_it_says(self, words):
        wait_for(lambda: words in self.output or self.process.poll() is not None, f"“{words}”")
        assert words in self.output, self.output

    def stop(self, how=signal.SIGTERM):
        self.process.send_signal(how)
        try:
            return self.process.wait(30)
        finally:
            self.process.kill()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()


class Installation:
    """A data folder and settings to run commands on. `env` adds variables such as DATABASE_URL."""

    def __init__(self, folder, env=None, program=MANAGE):
        self.folder, self.program = Path(folder), program
        self.data_dir = self.folder / "data"
        ours = ("DATABASE_URL", "REDIS_URL", "TESTBANK_", "DJANGO_", "PYTHONPATH", "PYTHONUNBUFFERED")
        inherited = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
        self.env = inherited | {"TESTBANK_DATA_DIR": str(self.data_dir)} | (env or {})

    def manage(self, *arguments, check=True):
        """Run a command to its end, and return its `stdout`, `stderr` and `returncode`."""
        done = subprocess.run(
            [*self.program, *map(str, arguments)],
            cwd=self.folder,
            env=self.env,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert not (check and done.returncode), done.stdout + done.stderr
        return done

    def with_tables(self):
        """Give the data folder a migrated database, so that a test need not wait for migrations."""
        self.data_dir.mkdir(parents=True, mode=0o700)
        (self.data_dir / DATABASE).write_bytes(_migrated_database())
        return self

    def start(self, *arguments):
        return Process([*self.program, *arguments], self.folder, env=self.env)


@cache
def _migrated_database():
    with tempfile.TemporaryDirectory() as folder:
        template = Installation(folder)
        template.manage("migrate", "--skip-checks")
        with closing(sqlite3.connect(template.data_dir / DATABASE)) as database:
            database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        return (template.data_dir / DATABASE).read_bytes()


class Site(Installation):
    """A running web server. `url` has no slash at its end; `password` is None after the first start."""

    url = ""
    username = "admin"
    password = None
    server = None

    @cached_property
    def token(self):
        return re.search(r"\b[0-9a-f]{40}\b", self.manage("drf_create_token", self.username).stdout)[0]

    def fetch(self, path, data=None):
        """Call the API and return the body of its answer. With `data`, the call is a POST."""
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        request = urllib.request.Request(self.url + path, data and json.dumps(data).encode(), headers)
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(request, timeout=PATIENCE) as answer:
            return answer.read()

    def assemble(self, code, blueprint, title="Midterm"):
        """Ask for a paper through the API and return it once its job has ended."""
        asked = self.fetch(f"/api/v1/courses/{code}/papers/", {"title": title, "blueprint": blueprint})
        return self.finished_paper(json.loads(asked)["id"])

    def finished_paper(self, id):
        """Wait for a paper's job to end, and return the paper as the API shows it."""

        def ended():
            paper = json.loads(self.fetch(f"/api/v1/papers/{id}/"))
            return paper["state"] not in ("queued", "running") and paper

        return wait_for(ended, "the worker")


@contextmanager
def serve(folder, *arguments, env=None, program=MANAGE, from_nothing=False):
    """Run `testbank serve` with these arguments, and yield its `Site`.

    With `from_nothing`, the server makes its own database, as on a user's first start.
    """
    site = Site(folder, env, program)
    if not (from_nothing or "DATABASE_URL" in site.env or site.data_dir.exists()):
        site.with_tables()
    with site.start("serve", "--port", 0, *arguments) as site.server:
        site.server.wait_until_it_says("Ctrl-C")
        site.url = re.search(r"http://[^/\s]+", site.server.output)[0]
        if login := re.search(r"Username: (\S+)\s+Password: (\S+)", site.server.output):
            site.username, site.password = login.groups()
        yield site


class Service:
    """A private server that a test may kill, and start again at the same `url` with the same files."""

    def __init__(self, url, launch, ready, stop_signal):
        self.url, self._launch, self._ready, self._stop_signal = url, launch, ready, stop_signal
        self._server = None

    def start(self):
        if self._server is None:
            self._server = self._launch()
            self._server.wait_until_it_says(self._ready)

    def stop(self, how=None):
        if self._server is not None:
            server, self._server = self._server, None
            server.stop(how or self._stop_signal)

    @contextmanager
    def running(self):
        try:
            self.start()
            yield self
        finally:
            self.stop()


@contextmanager
def redis_service():
    """Run a private Redis, and yield its `Service`. It saves nothing, so it restarts empty."""
    require(shutil.which("redis-server"), "redis-server is not installed")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]
    with tempfile.TemporaryDirectory() as folder:
        url, launch = f"redis://127.0.0.1:{port}/0", partial(Process, command, folder)
        with Service(url, launch, "Ready to accept connections", signal.SIGTERM).running() as service:
            yield service


@contextmanager
def postgresql_service():
    """Run a private PostgreSQL, and yield its `Service`."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    require(initdb, "PostgreSQL is not installed")
    # PostgreSQL refuses to run as root.
    account = {"user": "postgres", "group": "postgres"} if os.geteuid() == 0 else {}
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        if account:
            shutil.chown(folder, **account)
        create = [initdb, "-D", "data", "-U", "testbank", "-A", "trust", "-E", "UTF8", "--locale=C", "-N"]
        subprocess.run(create, cwd=folder, check=True, stdout=subprocess.DEVNULL, **account)
        postgres = Path(initdb).with_name("postgres")
        command = [postgres, "-D", "data", "-h", "127.0.0.1", "-p", port, "-k", "", "-F"]
        url = f"postgres://testbank@127.0.0.1:{port}/postgres"
        launch = partial(Process, command, folder, **account)
        # SIGINT does not wait for clients.
        with Service(url, launch, "ready to accept connections", signal.SIGINT).running() as service:
            yield service


@contextmanager
def redis():
    """Run a private Redis, and yield its REDIS_URL."""
    with redis_service() as service:
        yield service.url


@contextmanager
def postgresql():
    """Run a private PostgreSQL, and yield the DATABASE_URL of its empty database."""
    with postgresql_service() as service:
        yield service.url
