"""Emptying the database after a transactional test."""

from unittest import mock

from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import TransactionTestCase


def quick_emptying():
    """Return a patch that puts back the rows that migrating left, which Django would work out anew each time.

    `_fixture_teardown` is private, and Django has no public hook for this. pyproject.toml bounds its version.
    """
    tables = connection.introspection.django_table_names(only_existing=True, include_views=False)
    with connection.cursor() as cursor:
        migrated = {table: cursor.execute(f'SELECT * FROM "{table}"').fetchall() for table in tables}

    def empty(case):
        with transaction.atomic(), connection.cursor() as cursor:
            for table, rows in migrated.items():
                if cursor.execute(f'SELECT * FROM "{table}"').fetchall() != rows:
                    cursor.execute(f'DELETE FROM "{table}"')
                    for row in rows:
                        cursor.execute(f'INSERT INTO "{table}" VALUES ({", ".join(["%s"] * len(row))})', row)
        ContentType.objects.clear_cache()

    return mock.patch.object(TransactionTestCase, "_fixture_teardown", empty)
