"""How much a file or a course may hold. docs/reference/limits.md states the same figures."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from assembly.bank import MAX_QUESTIONS as MAX_QUESTIONS  # in a file, as in a course
from assembly.graph import MAX_TOPICS as MAX_TOPICS
from testbank.errors import Invalid

_Item = TypeVar("_Item")

MB = 2**20
MAX_FILE_MB = 50
MAX_UNPACKED_MB = 250
MAX_MEMBERS = 120_000  # QTI 2.1 takes a file for each question
MAX_IMAGE_MB = 10
MAX_MEGAPIXELS = 40
MAX_XML_DEPTH = 150
MAX_XML_ELEMENTS = 6_000_000


class OverLimit(Invalid):
    """The error for a file that is too large or unsafe in any format, so that no other need be tried."""


def check_question_count(count: int, name: str) -> None:
    """Refuse a file with too many questions."""
    if count > MAX_QUESTIONS:
        raise OverLimit(f"{name}: The file holds more than {MAX_QUESTIONS:,} questions, which is the limit.")


def list_within_limit(
    items: Iterable[_Item], name: str, is_question: Callable[[_Item], object]
) -> list[_Item]:
    """Return a file's items, or refuse it at the first question too many, before any is converted."""
    listed, count = [], 0
    for item in items:
        listed.append(item)
        count += bool(is_question(item))
        check_question_count(count, name)
    return listed
