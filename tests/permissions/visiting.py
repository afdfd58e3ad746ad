"""Sending one request as one role, noting what it showed and changed, and undoing it."""

import json
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from http.cookies import SimpleCookie

from django.apps import apps
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.utils import timezone

from testbank.actions.accounts.api_tokens import create_token
from tests.permissions.rules import MARKS, PICTURE, ROLES
from tests.permissions.world import SECRETS, picture
from tests.support.result_builders import marks_file

BOOKKEEPING = {"testbank_course.revision"}  # renewed whenever a course is locked, even to change nothing


@dataclass
class Answer:
    status: int
    location: str
    content: bytes
    leaked: list  # planted words that this role may not read
    changed: list  # tables


class Visitor:
    """Logged in for the pages, and with a token for the API."""

    def __init__(self, role):
        self.role, self.client, self.token = role, Client(), {}
        if role != "anonymous":
            user = User.objects.get(username=role)
            self.client.force_login(user, "django.contrib.auth.backends.ModelBackend")
            token, key = create_token(user, "Tests")
            token.last_used = timezone.now() + timedelta(days=1)  # or each use would be a change
            token.save()
            self.token = {"Authorization": f"Token {key}"}
        self.cookies = {name: cookie.value for name, cookie in self.client.cookies.items()}

    def send(self, method, address, body):
        api = address.startswith("/api/")
        self.client.cookies = SimpleCookie({} if api else self.cookies)
        files = {name: picture() for name, value in body.items() if value is PICTURE}
        files |= {name: marks_file() for name, value in body.items() if value is MARKS}
        if method in ("GET", "DELETE"):
            data, kind = "", ""
        elif api and not files:
            data, kind = json.dumps(body), "application/json"
        else:
            data, kind = encode_multipart(BOUNDARY, body | files), MULTIPART_CONTENT
        return self.client.generic(method, address, data, kind, headers=self.token if api else {})


class Site:
    def __init__(self, rows, neighbours_rows):
        self.rows, self.neighbours_rows = rows, neighbours_rows
        self.visitors = {role: Visitor(role) for role in ROLES}
        self.at_rest = _tables()

    def visit(self, role, method, address, body=None, **instead):
        rows = self.rows | instead
        with transaction.atomic():
            writes = connection.connection.total_changes
            response = self.visitors[role].send(method, address.format(**rows), _filled(body or {}, rows))
            content = response.getvalue()
            tables = _tables() if connection.connection.total_changes > writes else {}
            changed = [name for name, table in tables.items() if table != self.at_rest[name]]
            transaction.set_rollback(True)
        # The headers hold a file's name, and a message would show on the next page.
        messages = getattr(response.wsgi_request, "_messages", None)
        notes = [str(note) for note in getattr(messages, "_queued_messages", ())]
        shown = b" ".join([content, response.serialize_headers(), *map(str.encode, notes)]).lower()
        leaked = [word for word, roles in SECRETS.items() if role not in roles and word.encode() in shown]
        return Answer(response.status_code, response.get("Location", ""), content, leaked, changed)


def _filled(value, rows):
    if isinstance(value, dict):
        return {name: _filled(inner, rows) for name, inner in value.items()}
    if isinstance(value, list):
        return [_filled(inner, rows) for inner in value]
    return value.format(**rows) if isinstance(value, str) else value


def _tables():
    return {table: connection.connection.execute(query).fetchall() for table, query in _queries().items()}


@cache
def _queries():
    queries = {}
    for model in apps.get_models(include_auto_created=True):
        table, fields = model._meta.db_table, model._meta.local_concrete_fields
        if model._meta.managed and not model._meta.proxy:
            columns = [f'"{each.column}"' for each in fields if f"{table}.{each.column}" not in BOOKKEEPING]
            queries[table] = f"SELECT {', '.join(columns)} FROM {table}"
    return queries
