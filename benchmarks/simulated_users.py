"""Simulated users who speak plain HTTP: some ask for a paper and wait for it, and others browse."""

import html
import re
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage
from itertools import cycle
from threading import Barrier, Event, Thread
from typing import Any
from urllib.parse import urlencode

PATIENCE = 300


class PageError(Exception):
    """A page showed an error, or was not what the user asked for."""


@dataclass
class User:
    """Someone who is logged in to the server on this loopback port."""

    port: int
    session: str
    csrf_cookie: str = ""

    def request(self, path: str, form: Any = None, expect: int = 200, **more: str) -> tuple[HTTPMessage, str]:
        """Get a page, or post `form` to it, and return the answer's headers and body."""
        headers = {"Cookie": f"sessionid={self.session}; {self.csrf_cookie}", **more}
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request("POST" if form else "GET", path, form and urlencode(form, True), headers)
            answer = connection.getresponse()
            body = answer.read().decode()
        errors = re.findall(r'class="notice error"(?![^>]* hidden).*', body)
        if answer.status != expect or errors:
            raise PageError(f"{path} answered {answer.status}: {errors}")
        if cookie := re.search(r"csrftoken=\w+", str(answer.headers)):
            self.csrf_cookie = cookie[0]
        return answer.headers, body

    def open_form(self, path: str) -> dict[str, str]:
        """Open a form's page, and return the hidden fields to post with it."""
        return {"csrfmiddlewaretoken": extract(r'csrfmiddlewaretoken" value="(\w+)', self.request(path)[1])}

    def assemble_paper(self, path: str, form: dict[str, Any], together: Barrier) -> float:
        """Post the New paper form when all are ready, and return the seconds until the paper shows."""
        together.wait()
        started = time.perf_counter()
        paper = self.request(path, form, expect=302)[0]["Location"]
        while polled := re.search(r'hx-get="(/jobs/\d+/)"[^>]*', page := self.request(paper)[1]):
            self._poll(polled[1], polled[0], started + PATIENCE)
        if form["title"] not in html.unescape(page) or f"{paper}print" not in page:
            raise PageError(f"{paper} shows no paper to print")
        return time.perf_counter() - started

    def _poll(self, path: str, element: str, deadline: float) -> None:
        """Poll a job as often as its page says to, until the answer says to load the page again."""
        wait, every = (int(extract(rf"{word}(\d+)ms", element)) / 1000 for word in ("delay:", "every "))
        while time.perf_counter() < deadline:
            time.sleep(wait)
            asked = time.perf_counter()
            if self.request(path, **{"HX-Request": "true"})[0]["HX-Refresh"]:  # type: ignore[arg-type]
                return
            wait = every - (time.perf_counter() - asked) % every
        raise PageError(f"{path} never ended")


def extract(pattern: str, text: str) -> str:
    """Return the first group of the pattern's match in a page, or raise `PageError`."""
    if not (match := re.search(pattern, text)):
        raise PageError(f"The page lacks {pattern}")
    return match[1]


@contextmanager
def keep_browsing(user: User, paths: Sequence[str], gap: float) -> Iterator[list[float]]:
    """Ask for the pages in turn, one every `gap` seconds. The list yielded gets their seconds at the end.

    It asks by the clock, without waiting for answers, so a stall counts as often as it is felt.
    """
    seconds: list[float] = []
    visits: list[Future[float]] = []
    done = Event()

    def visit(path: str, due: float) -> float:
        user.request(path)
        return time.perf_counter() - due

    def keep_asking() -> None:
        for path in cycle(paths):
            visits.append(pool.submit(visit, path, time.perf_counter()))
            if done.wait(gap):
                return

    with ThreadPoolExecutor(64) as pool:
        asking = Thread(target=keep_asking)
        asking.start()
        try:
            yield seconds
        finally:
            done.set()
            asking.join()
    seconds += [each.result() for each in visits]
