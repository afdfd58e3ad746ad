"""Building the tables as some set of migrations left them.

Django does not document its migration executor, loader and recorder, and has no public way to replay a chosen
set of migrations. So pyproject.toml bounds Django's version.
"""

from collections.abc import Collection
from typing import Any

from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection
from django.db.migrations import Migration
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.state import ProjectState
from django.db.models import Model

from testbank.backups.archive import NEWER
from testbank.errors import Invalid

Migrations = Collection[tuple[str, str]]
Models = dict[str, type[Model]]


class TooNew(Invalid):
    """A later version of Testbank has migrated this data."""


def require_known(migrations: Migrations, source: object) -> None:
    """Refuse data that has a migration which this version lacks. `source` names it in the message."""
    on_disk = MigrationLoader(None).disk_migrations
    squashed = {(app, name) for migration in on_disk.values() for app, name in migration.replaces}
    if set(migrations) - set(on_disk) - squashed:
        raise TooNew(NEWER.format(source))


def load_present_models() -> Models:
    """Return the models as the database has them, which is behind the code until it is migrated."""
    executor = MigrationExecutor(connection)
    state = ProjectState()
    for migration in _list_applied(executor):
        migration.mutate_state(state, preserve=False)
    return _list_models(state)


def migrate_to(migrations: Migrations) -> Models:
    """Build the tables in an empty database, and return their models.

    It sends no signal, since a backup has its own permissions.
    """
    # Recorded for a moment, so that Django chooses between a squashed migration and its parts.
    recorder = MigrationExecutor(connection).recorder
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in migrations)
    executor = MigrationExecutor(connection, _run_deferred_checks)
    plan = [(migration, False) for migration in _list_applied(executor)]
    recorder.flush()
    return _list_models(executor.migrate([], plan, ProjectState()))


def migrate_forward() -> None:
    """Apply the migrations that are newer than the backup."""
    call_command(_Migrate(), interactive=False, verbosity=0, skip_checks=True)


class _Migrate(migrate.Command):
    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        _run_deferred_checks(action)


def _run_deferred_checks(action: str, *details: Any) -> None:
    """Check constraints after each migration.

    A restore is one transaction, in which PostgreSQL alters no table that has checks outstanding.
    """
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _list_applied(executor: MigrationExecutor) -> list[Migration]:
    loader = executor.loader
    plan = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    return [step for step, _ in plan if (step.app_label, step.name) in loader.applied_migrations]


def _list_models(state: ProjectState) -> Models:
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }
