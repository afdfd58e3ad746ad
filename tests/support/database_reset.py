"""A quick way to reset the database after a transactional test."""

from unittest import mock

from django.contrib.contenttypes.models import ContentType
from django.db import connection, transaction
from django.test import TransactionTestCase


def make_quick_reset():
    """Return a patch that resets the database to the rows that migrating left.

    Django would empty each table and work those rows out again. `_fixture_teardown` is private, and
    there is no public hook for this, so pyproject.toml bounds Django's version.
    """
    tables = connection.introspection.django_table_names(only_existing=True, include_views=False)
    with connection.cursor() as cursor:
        migrated = {table: cursor.execute(f'SELECT * FROM "{table}"').fetchall() for table in tables}

    def restore_rows(case):
        with transaction.atomic(), connection.cursor() as cursor:
            for table, rows in migrated.items():
                if cursor.execute(f'SELECT * FROM "{table}"').fetchall() != rows:
                    cursor.execute(f'DELETE FROM "{table}"')
                    for row in rows:
                        cursor.execute(f'INSERT INTO "{table}" VALUES ({", ".join(["%s"] * len(row))})', row)
        ContentType.objects.clear_cache()

    return mock.patch.object(TransactionTestCase, "_fixture_teardown", restore_rows)
