from concurrent.futures import ThreadPoolExecutor
from threading import Event, current_thread

import pytest
from django.http import StreamingHttpResponse
from django.urls import reverse

from testbank.runtime.request_priority import PrioritisedApplication
from tests.support.servers import wait_for


@pytest.mark.parametrize(
    ("method", "path"),
    [
        ("POST", reverse("new-paper", args=["CALC"])),
        ("POST", "/api/v1/courses/CALC/papers/"),
        ("GET", reverse("progress", args=[7])),
        ("GET", reverse("paper", args=[7])),
    ],
)
def test_a_crowd_goes_in_single_file_and_holds_up_no_page(method, path):
    entered, go_on = [], Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == path:
            entered.append(path)
            go_on.wait(10)
        return [b"answer"]

    site = PrioritisedApplication(application, threads=2)
    with ThreadPoolExecutor(8) as server:
        crowd = [server.submit(site, {"REQUEST_METHOD": method, "PATH_INFO": path}, None) for _ in range(8)]
        wait_for(lambda: entered, "the first request")
        assert site({"REQUEST_METHOD": "GET", "PATH_INFO": "/"}, None) == [b"answer"]
        assert len(entered) == 1
        go_on.set()
    assert [each.result() for each in crowd] == [[b"answer"]] * 8


@pytest.mark.parametrize(("patience", "first"), [(10, "/"), (0.01, "/jobs/7/")])
def test_the_crowd_gives_way_to_a_page_but_not_for_ever(monkeypatch, patience, first):
    monkeypatch.setattr("testbank.runtime.request_priority.PATIENCE", patience)
    answered, started, polled = [], Event(), Event()

    def application(environ, start_response):
        if environ["PATH_INFO"] == "/":
            started.set()
            polled.wait(0.3 if first == "/" else 10)
        answered.append(environ["PATH_INFO"])
        polled.set()

    site = PrioritisedApplication(application, threads=2)
    with ThreadPoolExecutor(1) as server:
        server.submit(site, {"REQUEST_METHOD": "GET", "PATH_INFO": "/"}, None)
        started.wait(10)
        site({"REQUEST_METHOD": "GET", "PATH_INFO": "/jobs/7/"}, None)
    assert answered[0] == first
    assert len(answered) == 2


def test_a_streamed_answer_is_made_on_the_few_threads():
    threads = []

    def parts():
        for part in (b"one", b"", b"two"):
            threads.append(current_thread())
            yield part

    site = PrioritisedApplication(lambda *request: StreamingHttpResponse(parts()), threads=1)
    assert b"".join(site({"REQUEST_METHOD": "GET", "PATH_INFO": "/all.zip"}, None)) == b"onetwo"
    assert len(set(threads)) == 1
    assert current_thread() not in threads
