"""Keeping pages quick while many people ask for papers at once.

A web server answers in order of arrival, so a page would wait behind every request for a paper. Instead its
many threads only wait, and hand each request to a few of ours, which alone hold database connections.
"""

import re
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from threading import Condition
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.http import FileResponse, StreamingHttpResponse

WAITING_THREADS = 64  # what to give the web server
PATIENCE = 0.25  # seconds that a low-priority request waits for others, so that a slow one starves nobody
_LOW_PRIORITY = (
    re.compile(r"POST (/api/v1)?/courses/[^/]+/papers/(new/)?"),
    re.compile(r"GET /jobs/\d+/"),
    re.compile(r"GET /papers/\d+/"),
)


class PrioritisedApplication:
    """A WSGI application that puts other pages before the requests for papers.

    Asking for a paper, polling its job and opening it each get one thread, and wait briefly while anything
    else is running.
    """

    def __init__(self, application: WSGIApplication, threads: int) -> None:
        # After each query a page waits this long for a busy thread to let go of Python; the default is 5 ms.
        sys.setswitchinterval(0.0005)
        self._application = application
        self._low_priority = {kind: ThreadPoolExecutor(1) for kind in _LOW_PRIORITY}
        self._others = ThreadPoolExecutor(threads)
        self._running = 0
        self._changed = Condition()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        line = f"{environ['REQUEST_METHOD']} {environ.get('PATH_INFO', '')}"
        pool = next((pool for kind, pool in self._low_priority.items() if kind.fullmatch(line)), self._others)
        patience = 0 if pool is self._others else PATIENCE
        response = pool.submit(self._answer, environ, start_response, patience).result()
        if isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse):
            parts = iter(response)  # made as they are sent, which is work for our threads too
            response.streaming_content = iter(lambda: pool.submit(next, parts, None).result(), None)
        return response

    def _answer(
        self, environ: WSGIEnvironment, start_response: StartResponse, patience: float
    ) -> Iterable[bytes]:
        with self._changed:
            self._changed.wait_for(lambda: not self._running, patience)
            self._running += 1
        try:
            return self._application(environ, start_response)
        finally:
            with self._changed:
                self._running -= 1
                self._changed.notify_all()
