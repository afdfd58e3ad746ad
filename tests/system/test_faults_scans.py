"""A worker killed in the middle of a scan, under `serve`."""

import json
import os
import signal

from benchmarks.scans.filling import bind_pdf
from tests.support.sat_exams import fill_printed_sheet, finalise_exam, upload_file
from tests.support.servers import serve, wait_for
from tests.system.faults import GATED, Stage

STUDENTS = ["0000000001", "0000000002", "0000000003"]


def test_a_killed_worker_loses_no_page_and_counts_none_twice(tmp_path):
    def list_all(part, *fields):
        return [[one[name] for name in fields] for one in json.loads(site.fetch(paper + part))["results"]]

    stage = Stage(tmp_path)
    with serve(tmp_path, "--no-demo", env=GATED) as site:
        paper = finalise_exam(site)
        pdf = bind_pdf(fill_printed_sheet(site, paper, 1, "A", student, {}) for student in STUDENTS)
        with stage.gate_closed():
            job = upload_file(site, paper + "scans/", pdf)["job"]
            [worker] = stage.held(1)
            os.kill(worker, signal.SIGKILL)
            assert list_all("scan-pages/", "number") == [[1]]
            assert list_all("sheets/", "student") == [STUDENTS[:1]]
        wait_for(lambda: json.loads(site.fetch(f"/api/v1/jobs/{job}/"))["finished"], "the second attempt")

        assert json.loads(site.fetch(f"/api/v1/jobs/{job}/"))["state"] == "done"
        assert list_all("scan-pages/", "number", "outcome") == [[n, "read"] for n in (1, 2, 3)]
        assert list_all("sheets/", "student") == [[student] for student in STUDENTS]
        assert not any((site.data_dir / "scans-being-read").iterdir())
        assert "attempt 2" in site.server.output
        assert not any(student in site.server.output for student in STUDENTS)
