"""People at their browsers, as plain HTTP: some ask for a paper and wait for it, and others look around."""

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


class SawAnError(Exception):
    pass


@dataclass
class Person:
    port: int
    session: str
    csrf_cookie: str = ""

    def ask(self, path: str, form: Any = None, expect: int = 200, **more: str) -> tuple[HTTPMessage, str]:
        headers = {"Cookie": f"sessionid={self.session}; {self.csrf_cookie}", **more}
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request("POST" if form else "GET", path, form and urlencode(form, True), headers)
            answer = connection.getresponse()
            body = answer.read().decode()
        errors = re.findall(r'class="notice error"(?![^>]* hidden).*', body)
        if answer.status != expect or errors:
            raise SawAnError(f"{path} answered {answer.status}: {errors}")
        if cookie := re.search(r"csrftoken=\w+", str(answer.headers)):
            self.csrf_cookie = cookie[0]
        return answer.headers, body

    def open_form(self, path: str) -> dict[str, str]:
        return {"csrfmiddlewaretoken": found(r'csrfmiddlewaretoken" value="(\w+)', self.ask(path)[1])}

    def get_paper(self, path: str, form: dict[str, Any], together: Barrier) -> float:
        """Seconds from pressing the button to seeing the paper."""
        together.wait()
        started = time.perf_counter()
        paper = self.ask(path, form, expect=302)[0]["Location"]
        while polled := re.search(r'hx-get="(/jobs/\d+/)"[^>]*', page := self.ask(paper)[1]):
            self._poll(polled[1], polled[0], started + PATIENCE)
        if form["title"] not in html.unescape(page) or f"{paper}print" not in page:
            raise SawAnError(f"{paper} shows no paper to print")
        return time.perf_counter() - started

    def _poll(self, path: str, element: str, deadline: float) -> None:
        """As often as the Working page says, until it is told to load again."""
        wait, every = (int(found(rf"{word}(\d+)ms", element)) / 1000 for word in ("delay:", "every "))
        while time.perf_counter() < deadline:
            time.sleep(wait)
            asked = time.perf_counter()
            if self.ask(path, **{"HX-Request": "true"})[0]["HX-Refresh"]:  # type: ignore[arg-type]
                return
            wait = every - (time.perf_counter() - asked) % every
        raise SawAnError(f"{path} never ended")


def found(pattern: str, text: str) -> str:
    if not (match := re.search(pattern, text)):
        raise SawAnError(f"The page lacks {pattern}")
    return match[1]


@contextmanager
def browsing(person: Person, paths: Sequence[str], gap: float) -> Iterator[list[float]]:
    """Gives each page's seconds. It asks by the clock, so a stall counts as often as it is felt."""
    seconds: list[float] = []
    visits: list[Future[float]] = []
    done = Event()

    def visit(path: str, due: float) -> float:
        person.ask(path)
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
