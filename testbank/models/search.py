"""A trigram index of the questions' text, so that finding part of a word reads only the rows that hold it.

The database keeps it up to date by itself, however a row is written. It is no model, so no backup holds it.
"""

import logging
import sqlite3
from collections.abc import Sequence
from typing import Any

from django.apps import AppConfig
from django.db import DatabaseError, connection, connections, transaction
from django.db.backends.utils import CursorWrapper
from django.db.models import Q
from django.db.models.expressions import RawSQL
from django.db.models.signals import post_migrate
from django.dispatch import receiver

TABLE = "testbank_question"
INDEX = "question_search"
TRIGRAM = 3
SQLITE_HAS_TRIGRAMS = sqlite3.sqlite_version_info >= (3, 34)

_ADD = f"INSERT INTO {INDEX} (rowid, search_text) VALUES (new.id, new.search_text);"
_REMOVE = f"INSERT INTO {INDEX} ({INDEX}, rowid, search_text) VALUES ('delete', old.id, old.search_text);"
_TRIGGERS = {
    f"{INDEX}_insert": f"AFTER INSERT ON {TABLE} BEGIN {_ADD} END",
    f"{INDEX}_delete": f"AFTER DELETE ON {TABLE} BEGIN {_REMOVE} END",
    f"{INDEX}_update": f"AFTER UPDATE OF search_text ON {TABLE} "
    f"WHEN old.search_text != new.search_text BEGIN {_REMOVE} {_ADD} END",
}

log = logging.getLogger(__name__)


def match_words(words: Sequence[str]) -> Q:
    """Return a filter for the questions whose text holds each of these casefolded words.

    SQLite's index has to be named in the query; PostgreSQL finds its own.
    """
    through_table = connection.vendor == "sqlite" and SQLITE_HAS_TRIGRAMS
    indexed = [word for word in words if through_table and len(word) >= TRIGRAM]
    condition = Q(*(Q(search_text__contains=word) for word in words if word not in indexed))
    if indexed:
        phrases = " ".join('"' + word.replace('"', '""') + '"' for word in indexed)
        condition &= Q(pk__in=RawSQL(f"SELECT rowid FROM {INDEX} WHERE {INDEX} MATCH %s", [phrases]))
    return condition


@receiver(post_migrate)
def create_index(sender: AppConfig, using: str, **details: Any) -> None:
    """Create the index after each `migrate`, if it is missing."""
    database = connections[using]
    if sender.label != "testbank" or TABLE not in database.introspection.table_names():
        return
    if database.vendor == "postgresql":
        try:
            with transaction.atomic(using), database.cursor() as cursor:
                _create_on_postgresql(cursor)
        except DatabaseError as error:
            log.warning("Search will be slower until pg_trgm is installed and you migrate again: %s", error)
    elif SQLITE_HAS_TRIGRAMS:
        with transaction.atomic(using), database.cursor() as cursor:
            _create_on_sqlite(cursor)


def _create_on_postgresql(cursor: CursorWrapper) -> None:
    cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
    # Every search reads the whole list of pending entries, so it is kept short.
    cursor.execute(
        f"CREATE INDEX IF NOT EXISTS {INDEX} ON {TABLE} USING gin (search_text gin_trgm_ops) "
        "WITH (gin_pending_list_limit = 512)"
    )


def _create_on_sqlite(cursor: CursorWrapper) -> None:
    """Create the index and its triggers.

    A migration that alters the table makes it anew, and so drops them.
    """
    cursor.execute("SELECT name FROM sqlite_master")
    if {INDEX, *_TRIGGERS} <= {name for (name,) in cursor.fetchall()}:
        return
    cursor.execute(
        f"CREATE VIRTUAL TABLE IF NOT EXISTS {INDEX} USING fts5(search_text, content={TABLE}, "
        "content_rowid=id, columnsize=0, tokenize='trigram case_sensitive 1')"
    )
    for name, definition in _TRIGGERS.items():
        cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {name} {definition}")
    cursor.execute(f"INSERT INTO {INDEX} ({INDEX}) VALUES ('rebuild')")
