"""Finds the current questions in a backup, with their categories, in the order of its quizzes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from testbank.formats.files.archives import Archive
from testbank.formats.files.tarballs import Tarball
from testbank.formats.files.xml_files import parse_xml

_QUIZ = re.compile(r"activities/quiz_\d+/quiz\.xml")
_DEEPEST_CATEGORY = 30


@dataclass(frozen=True)
class BankQuestion:
    """The latest version of a question."""

    element: Element
    category: tuple[str, ...]
    id_number: str
    is_hidden: bool  # Moodle hides a deleted question that has been used
    reference: tuple[str, str]  # the tag and value by which a quiz names it


def read_value(element: Element, path: str) -> str:
    """Return the text at this path, or "" if it is absent or null."""
    return (element.findtext(path) or "").replace("$@NULL@$", "").strip()


def read_whole_number(element: Element, path: str) -> int:
    """Return the number at this path, or 0."""
    value = read_value(element, path)
    return int(value) if value.isdecimal() and len(value) < 19 else 0


def list_questions(root: Element) -> Iterator[BankQuestion]:
    """Yield the questions of questions.xml. The gaps of a cloze question, stored as questions, are not."""
    categories = {one.get("id", ""): one for one in root.iterfind("question_category")}
    for category in root.iterfind("question_category"):
        path = _find_path(category, categories)
        for question in filter(_stands_alone, category.iterfind("questions/question")):  # before Moodle 4
            key, is_hidden = read_value(question, "idnumber"), read_value(question, "hidden") == "1"
            yield BankQuestion(question, path, key, is_hidden, ("questionid", question.get("id", "")))
        for entry in category.iter("question_bank_entry"):
            versions = sorted(
                entry.iter("question_versions"), key=lambda one: read_whole_number(one, "version")
            )
            for latest in versions[-1:]:
                key, is_hidden = read_value(entry, "idnumber"), read_value(latest, "status") == "hidden"
                reference = "questionbankentryid", entry.get("id", "")
                for question in filter(_stands_alone, latest.iterfind("questions/question")):
                    yield BankQuestion(question, path, key, is_hidden, reference)


def _stands_alone(question: Element) -> bool:
    return read_value(question, "parent") in ("", "0", question.get("id"))


def _find_path(category: Element, categories: dict[str, Element]) -> tuple[str, ...]:
    chain = [category]
    while (parent := categories.get(read_value(chain[-1], "parent"))) is not None:
        if parent in chain or len(chain) == _DEEPEST_CATEGORY:
            break
        chain.append(parent)
    return tuple(read_value(one, "name")[:255] for one in reversed(chain))


def find_quiz_order(archive: Archive | Tarball, name: str) -> dict[tuple[str, str], int]:
    """Return the place of each question that a quiz uses, by its reference.

    Only a quiz's list of questions is parsed, since the same file may hold students' attempts.
    """
    order: dict[tuple[str, str], int] = {}
    for member in filter(_QUIZ.fullmatch, archive.names):
        head, end, _ = archive.read(member).partition(b"</question_instances>")
        if not end or (start := head.find(b"<question_instances>")) < 0:
            continue
        slots = parse_xml(head[start:] + end, f"{name}, {member}")
        for slot in sorted(slots, key=lambda one: read_whole_number(one, "slot")):
            entry = read_value(slot, "question_reference/questionbankentryid")
            question = read_value(slot, "questionid") or read_value(slot, "question")
            order.setdefault(
                ("questionbankentryid", entry) if entry else ("questionid", question), len(order)
            )
    return order
