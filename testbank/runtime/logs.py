"""What stays out of the log: passwords, tokens, invitation links and the text of questions."""

import copy
import logging
import traceback
from typing import Any

from django.http import HttpRequest
from django.urls import Resolver404, resolve

# These speak of the machine or the code. Any other error may quote the value that caused it.
_IMPERSONAL = {
    "ConnectionError",
    "DisallowedHost",
    "ImportError",
    "InterfaceError",
    "NameError",
    "OperationalError",
    "TemplateDoesNotExist",
}


def describe_route(request: HttpRequest) -> str:
    """Return a request's method and route, with row numbers filled in.

    The rest of an address may be a secret.
    """
    method = request.method if (request.method or "").isalpha() else "?"
    try:
        match = request.resolver_match or resolve(request.path_info)
    except Resolver404:
        return f"{method} (no route)"
    route = match.route
    for name, value in match.kwargs.items():
        route = route.replace(f"<int:{name}>", str(value))
    return f"{method} /{route}"


class NoiseFilter(logging.Filter):
    """Drops repeated lines about requests, and what libraries log below warnings."""

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name == "django.request":  # without a traceback it only repeats the line of `log_requests`
            return bool(record.exc_info)
        # Below warnings, libraries log what passes through them, such as a provider's tokens.
        return record.levelno >= logging.WARNING or record.name.startswith(("testbank.", "frontend."))


class RedactingFormatter(logging.Formatter):
    """Formats a record without a request's address, or an error message that may quote a user's data."""

    def format(self, record: logging.LogRecord) -> str:
        record = copy.copy(record)
        record.exc_text = None  # another handler's wording
        if record.name == "django.request" and (request := getattr(record, "request", None)):
            record.msg, record.args = "%s failed", (describe_route(request),)
        return super().format(record)

    def formatException(self, ei: Any) -> str:
        chain: list[BaseException] = []
        error = ei[1]
        while error is not None and error not in chain:
            chain.append(error)
            error = error.__cause__ or (None if error.__suppress_context__ else error.__context__)
        return "\nwhich led to:\n".join(map(_format_traceback, reversed(chain)))


def _format_traceback(error: BaseException) -> str:
    frames = "".join(traceback.format_tb(error.__traceback__))
    return f"Traceback (most recent call last):\n{frames}{_describe_error(error)}"


def _describe_error(error: BaseException) -> str:
    name = type(error).__name__
    if isinstance(error, OSError) and error.strerror:
        return f"{name}: {error.strerror}"
    if any(kind.__name__ in _IMPERSONAL for kind in type(error).__mro__):
        return f"{name}: {error}".partition("\n")[0]  # PostgreSQL quotes rows on later lines
    return name
