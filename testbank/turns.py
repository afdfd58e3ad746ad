"""Keeps pages quick while many people ask for papers at once.

A web server answers in order of arrival, so a page would wait behind every request for a paper. Instead its
many threads only wait, and hand each request to a few of ours, which alone hold database connections.
"""

import re
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.http import FileResponse, StreamingHttpResponse

WAITING_THREADS = 64  # what to give the web server
_ASKING = re.compile(r"POST (/api/v1)?/courses/[^/]+/papers/(new/)?")
_POLLING = re.compile(r"GET /jobs/\d+/")


class TakingTurns:
    """Requests for papers go one at a time, and so do questions about progress."""

    def __init__(self, application: WSGIApplication, threads: int) -> None:
        # After each query a page waits this long for a busy thread to let go of Python; the default is 5 ms.
        sys.setswitchinterval(0.0005)
        self._application = application
        self._single_file = {kind: ThreadPoolExecutor(1) for kind in (_ASKING, _POLLING)}
        self._others = ThreadPoolExecutor(threads)

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        line = f"{environ['REQUEST_METHOD']} {environ.get('PATH_INFO', '')}"
        pool = next((pool for kind, pool in self._single_file.items() if kind.fullmatch(line)), self._others)
        response = pool.submit(self._application, environ, start_response).result()
        if isinstance(response, StreamingHttpResponse) and not isinstance(response, FileResponse):
            parts = iter(response)  # made as they are sent, which is work for our threads too
            response.streaming_content = iter(lambda: pool.submit(next, parts, None).result(), None)
        return response
