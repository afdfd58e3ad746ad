"""Faults under `serve`, on SQLite and the folder of messages."""

import signal

from tests.support.servers import Installation, serve
from tests.system.faults import GATED, KINDS, Stage
from tests.system.processes import descendants, wait_until_gone


def test_a_killed_serve_leaves_no_worker_and_its_job_ends_after_the_next_start(tmp_path):
    site, interrupted = Stage(tmp_path).with_tables(), []
    with site.with_remote_control():
        site.prepare()
        for kind in KINDS:  # one at a time, since SQLite lets only one job write
            with serve(tmp_path, "--no-demo", env=GATED) as served:
                site.assert_saved_once(interrupted, attempts=2)
                with site.gate_closed():
                    interrupted = site.submit([kind])
                    [holder], [worker] = site.held(1), descendants(served.server)
                    assert holder == worker.pid
                    served.server.stop(signal.SIGKILL)
                    wait_until_gone([worker])
            site.assert_nothing_saved(interrupted)
        with serve(tmp_path, "--no-demo", env=GATED):
            site.assert_saved_once(interrupted, attempts=2)


def test_a_mistaken_recovery_period_is_refused_in_words(tmp_path):
    done = Installation(tmp_path, {"TESTBANK_RECOVERY_SECONDS": "0"}).manage("scheduler", check=False)
    assert done.returncode == 1
    assert done.stderr == "TESTBANK_RECOVERY_SECONDS must be a whole number from 2 to 300.\n"
