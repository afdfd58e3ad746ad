"""Installations to back up and restore, and a look at their tables that does not use the backup's code."""

import json
import sqlite3
import sys
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from uuid import UUID

import psycopg
from django.apps import apps

from tests.backups.make_fixture import FIXTURES
from tests.support.needs import ROOT
from tests.support.servers import Installation

FIRST = FIXTURES / "first.zip"
LATER = (sys.executable, "-m", "tests.backups.later_version")


def site_in(folder, url=None):
    folder.mkdir()
    return Installation(folder, {"DATABASE_URL": url} if url else {})


def upgraded(site, **env):
    later = Installation(site.folder, program=LATER)
    later.env = site.env | {"PYTHONPATH": str(ROOT)} | env
    return later


def refusal(site, *arguments):
    done = site.manage(*arguments, check=False)
    assert done.returncode == 1, done.stdout
    [message] = done.stderr.splitlines()
    return message


@contextmanager
def connected(site):
    url = site.env.get("DATABASE_URL")
    file = site.data_dir / "testbank.sqlite3"
    with closing(psycopg.connect(url) if url else sqlite3.connect(file)) as database:
        yield database
        database.commit()


def query(site, sql):
    with connected(site) as database:
        cursor = database.execute(sql)
        return cursor.fetchall() if cursor.description else None


def contents(site):
    """Every row of every table, the same for either database."""
    found = {}
    with connected(site) as database:
        for model in apps.get_models(include_auto_created=True):
            if model._meta.proxy:
                continue
            fields, table = model._meta.local_concrete_fields, model._meta.db_table
            columns = ", ".join(f'"{field.column}"' for field in fields)
            rows = database.execute(f'SELECT {columns} FROM {table} ORDER BY "{model._meta.pk.column}"')
            plain = _from_sqlite if isinstance(database, sqlite3.Connection) else lambda field, value: value
            found[table] = [list(map(plain, fields, row)) for row in rows]
    return found


def _from_sqlite(field, value):
    readers = {
        "JSONField": json.loads,
        "UUIDField": UUID,
        "DateTimeField": lambda text: datetime.fromisoformat(text).replace(tzinfo=UTC),
        "DateField": lambda text: datetime.fromisoformat(text).date(),
    }
    read = readers.get(field.get_internal_type())
    return read(value) if read and value is not None else value
