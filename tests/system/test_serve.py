"""`serve` on SQLite, as on a laptop."""

import io
import json
import signal
import socket

from pypdf import PdfReader

from tests.support.servers import Installation, serve
from tests.system.processes import descendants, wait_until_gone

BLUEPRINT = {"length": 6, "difficulty": 0.5}


def test_from_first_start_to_a_pdf_and_a_second_start(tmp_path):
    with serve(tmp_path, from_nothing=True) as site:
        course = json.loads(site.fetch("/api/v1/courses/DEMO/"))
        assert course["name"] == "Differential calculus"
        assert "model-labelled" in course["description"]
        paper = site.assemble("DEMO", BLUEPRINT, title="First quiz")
        assert (paper["state"], len(paper["result"]["forms"][0]["questions"])) == ("done", 6)
        pdf = PdfReader(io.BytesIO(site.fetch(f"/api/v1/papers/{paper['id']}/paper.pdf")))
        assert "First quiz" in pdf.pages[0].extract_text()
        [worker] = descendants(site.server)
        assert site.server.stop(signal.SIGTERM) == 0
        assert not worker.is_running()
        assert site.server.output.splitlines()[-1].endswith("Press Ctrl-C to stop.")
        assert "WARNING" not in site.server.output.upper()

    check = f"assert User.objects.get().check_password({site.password!r})"
    site.manage("shell", "-c", f"{check}; Paper.objects.all().delete(); Course.objects.get().delete()")
    with serve(tmp_path) as again:
        assert again.password is None
        assert "changepassword admin" in again.server.output
        assert json.loads(again.fetch("/api/v1/courses/"))["results"] == []
        assert again.server.stop(signal.SIGINT) == 0
        assert "Traceback" not in again.server.output


def test_a_dead_worker_is_replaced_and_none_outlives_a_killed_server(tmp_path):
    with serve(tmp_path) as site:
        [first] = descendants(site.server)
        first.kill()
        assert site.assemble("DEMO", BLUEPRINT)["state"] == "done"
        [second] = descendants(site.server)
        assert second.pid != first.pid
        site.server.stop(signal.SIGKILL)
        wait_until_gone([second])


def test_a_port_in_use_spends_no_password(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = Installation(tmp_path).manage("serve", "--port", port, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith(f"Port {port} is in use")
    with serve(tmp_path, "--no-demo") as site:
        assert site.password
        assert json.loads(site.fetch("/api/v1/courses/"))["results"] == []
