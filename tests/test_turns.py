from concurrent.futures import ThreadPoolExecutor
from threading import Event, current_thread

import pytest
from django.http import StreamingHttpResponse
from django.urls import reverse

from testbank.turns import TakingTurns
from tests.servers import wait_for


@pytest.mark.parametrize(
    ("method", "path"),
    [
        ("POST", reverse("new-paper", args=["CALC"])),
        ("POST", "/api/v1/courses/CALC/papers/"),
        ("GET", reverse("progress", args=[7])),
    ],
)
def test_a_crowd_goes_in_single_file_and_holds_up_no_page(method, path):
    entered, go_on = [], Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == path:
            entered.append(path)
            go_on.wait(10)
        return [b"answer"]

    site = TakingTurns(application, threads=2)
    with ThreadPoolExecutor(8) as server:
        crowd = [server.submit(site, {"REQUEST_METHOD": method, "PATH_INFO": path}, None) for _ in range(8)]
        wait_for(lambda: entered, "the first request")
        assert site({"REQUEST_METHOD": "GET", "PATH_INFO": "/"}, None) == [b"answer"]
        assert len(entered) == 1
        go_on.set()
    assert [each.result() for each in crowd] == [[b"answer"]] * 8


def test_a_streamed_answer_is_made_on_the_few_threads():
    threads = []

    def parts():
        for part in (b"one", b"", b"two"):
            threads.append(current_thread())
            yield part

    site = TakingTurns(lambda *request: StreamingHttpResponse(parts()), threads=1)
    assert b"".join(site({"REQUEST_METHOD": "GET", "PATH_INFO": "/all.zip"}, None)) == b"onetwo"
    assert len(set(threads)) == 1
    assert current_thread() not in threads
