"""A course of many questions, made quickly by copying a sample's rows inside the database."""

import random
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import connection, transaction
from django.test import Client

from benchmarks.harness import choose, locate_bank
from testbank.content import Entry, TopicEntry
from testbank.formats.bank_files.reader import read_folder

SAMPLE_SIZE = choose(full=1000, tiny=40)
# Of the sample, in each course. Making a database is slow, so a tiny run compares one course with itself.
COPIES = choose(full=(5, 50), tiny=(3,))


class Sample(NamedTuple):
    topics: Sequence[TopicEntry]
    entries: Sequence[Entry]
    rendered: Any


def read_sample() -> Sample:
    """Return a sample of the calculus bank, already rendered. Django must be set up."""
    from testbank.actions.imports.bank_files import render_entries

    topics, entries = read_folder(locate_bank("calculus"))
    entries = random.Random(0).sample(entries, SAMPLE_SIZE)
    return Sample(topics, entries, render_entries(entries))


def fill_course(sample: Sample, copies: int) -> Client:
    """Create the course BIG in the current database, and return a client logged in as its curator."""
    from testbank.actions.bank.courses import create_course
    from testbank.actions.core.actors import OPERATOR
    from testbank.actions.imports.bank_files import merge_bank
    from testbank.management.database import prepare_database
    from testbank.models import Question, QuestionTopic, QuestionVersion
    from tests.support.builders import make_user

    prepare_database()
    course = create_course(OPERATOR, "BIG", "A large course")
    merge_bank(OPERATOR, course, sample.topics, sample.entries, sample.rendered)
    moved = {column: f"{column} + n * {10 * SAMPLE_SIZE}" for column in ("id", "current_id", "question_id")}
    with transaction.atomic(), connection.cursor() as cursor:
        numbers = ", ".join(f"({n})" for n in range(1, copies))
        cursor.execute(f"CREATE TEMP TABLE copies AS WITH c(n) AS (VALUES {numbers}) SELECT n FROM c")
        _copy_rows(Question, **moved, slug="n || '-' || slug", search_text="n || '-' || search_text")
        _copy_rows(QuestionVersion, **moved)
        _copy_rows(QuestionTopic, **moved)
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # as the server does by itself soon after an import
    assert course.questions.count() == SAMPLE_SIZE * copies
    browser = Client(headers={"Host": "localhost"})
    browser.force_login(make_user("curator", course, "curator"))
    return browser


def _copy_rows(model: Any, **changed: str) -> None:
    """Copy a model's rows once for each number `n` in the table `copies`. `changed` gives columns as SQL."""
    columns = [field.column for field in model._meta.concrete_fields]
    values = ", ".join(changed.get(column, f'"{column}"') for column in columns)
    names, table = ", ".join(f'"{column}"' for column in columns), model._meta.db_table
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {table} ({names}) SELECT {values} FROM copies, {table} ORDER BY 1")
