"""An installation whose jobs can be held just before they commit, so that a fault surely strikes mid-job."""

import json
import subprocess
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

from tests.support.servers import MANAGE, Site, wait_for

KINDS = ("assemble", "redo", "save_import")
QUICK = {"TESTBANK_RECOVERY_SECONDS": "2", "TESTBANK_LOG_LEVEL": "INFO"}
GATED = QUICK | {"PYTHONPATH": str(Path(__file__).with_name("gate"))}


class Stage(Site):
    def __init__(self, folder, env=None):
        super().__init__(folder, GATED | (env or {}))
        self._gate, self._before = self.data_dir / "gate", {}

    @contextmanager
    def with_remote_control(self):
        script = "from tests.system.remote_control import listen; listen()"
        command = [*MANAGE, "shell", "-v", "0", "-c", script]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, cwd=self.folder, env=self.env, **pipes) as self._remote:
            try:
                yield self
            finally:
                self._remote.kill()

    def ask(self, name, argument):
        print(json.dumps([name, argument]), file=self._remote.stdin, flush=True)
        return json.loads(self._remote.stdout.readline())

    def prepare(self, kinds=KINDS):
        for kind in kinds:
            self.ask("prepare", kind)

    def submit(self, kinds=KINDS):
        accepted = dict(self.ask("submit", kind) for kind in kinds)
        self._before |= accepted
        return list(accepted)

    @contextmanager
    def gate_closed(self):
        self._gate.mkdir()
        try:
            yield
        finally:
            self._gate.rename(self.folder / uuid4().hex)

    def held(self, count):
        """Waits until so many attempts have reached the gate, and gives their processes' ids."""
        wait_for(lambda: len(list(self._gate.iterdir())) >= count, f"{count} jobs at the gate")
        return [int(mark.name.partition("-")[0]) for mark in self._gate.iterdir()]

    def assert_nothing_saved(self, jobs, state="running"):
        for pk in jobs:
            assert self.ask("job", pk)["state"] == state
            assert self.ask("stored", pk) == self._before[pk]

    def ended(self, pk):
        wait_for(lambda: self.ask("job", pk)["state"] not in ("queued", "running"), f"job {pk} to end")
        return self.ask("job", pk)

    def assert_saved_once(self, jobs, attempts):
        for pk in jobs:
            job, before, after = self.ended(pk), self._before[pk], self.ask("stored", pk)
            assert (job["state"], job["error"], job["attempts"]) == ("done", "", attempts)
            if job["kind"] == "save_import":
                assert after == before | {name: before[name] + 3 for name in ("questions", "versions")}
            else:
                assert (after["results"], len(after["picks"]), len(set(after["picks"]))) == (1, 4, 4)
                assert set(after["picks"]) != set(before["picks"])
