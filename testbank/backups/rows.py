"""A table's rows to and from JSON values, a few at a time, with nothing rounded or filled in.

This relies on parts of Django's `_meta` that it does not document, so pyproject.toml bounds Django's version.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from itertools import islice
from typing import Any
from uuid import UUID

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

ROWS_AT_ONCE = 100
# JSON stays the text that the database holds, which also keeps its null apart from SQL's.
_UNCONVERTED = (models.CharField, models.TextField, models.IntegerField, models.JSONField)


def list_stored_fields(model: type[models.Model]) -> dict[str, "models.Field[Any, Any]"]:
    """Return the fields that a backup holds of a model, by attribute name."""
    return {field.attname: field for field in model._meta.local_concrete_fields if not field.generated}


def encode_rows(model: type[models.Model]) -> Iterator[bytes]:
    """Yield each of a table's rows as a line of JSON."""
    fields = list_stored_fields(model)
    columns = [
        Cast(name, models.TextField()) if isinstance(field, models.JSONField) else name
        for name, field in fields.items()
    ]
    encoder = json.JSONEncoder(default=_encode_value, separators=(",", ":"))
    rows = model._base_manager.order_by("pk").values_list(*columns)
    for row in rows.iterator(_choose_batch_size(model)):
        yield encoder.encode(row).encode() + b"\n"


def insert_rows(model: type[models.Model], names: list[str], rows: Iterable[list[Any]]) -> None:
    """Insert rows exactly as they are. `save` and `bulk_create` would put today's date on every one."""
    database = connections[DEFAULT_DB_ALIAS]
    fields = [list_stored_fields(model)[name] for name in names]
    converted = [(place, field) for place, field in enumerate(fields) if not isinstance(field, _UNCONVERTED)]

    def prepared(row: list[Any]) -> list[Any]:
        for place, field in converted:
            value = field.to_python(row[place])
            is_file = isinstance(field, models.BinaryField)
            row[place] = value if is_file else field.get_db_prep_save(value, database)
        return row

    quoted = database.ops.quote_name
    table = f"{quoted(model._meta.db_table)} ({', '.join(quoted(str(field.column)) for field in fields)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(prepared(row))
        else:
            marks = ", ".join(["%s"] * len(fields))
            waiting, size = map(prepared, rows), _choose_batch_size(model)
            while batch := list(islice(waiting, size)):  # Django would keep every row of an iterator
                cursor.executemany(f"INSERT INTO {table} VALUES ({marks})", batch)


def _choose_batch_size(model: type[models.Model]) -> int:
    holds_files = any(isinstance(field, models.BinaryField) for field in list_stored_fields(model).values())
    return 1 if holds_files else ROWS_AT_ONCE


def _encode_value(value: object) -> str:
    """Return the text that a field's `to_python` reads back. Django's own encoder drops microseconds."""
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, UUID | Decimal):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}.")
