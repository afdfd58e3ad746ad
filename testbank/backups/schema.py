"""The tables as some set of migrations left them."""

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
    on_disk = MigrationLoader(None).disk_migrations
    squashed = {(app, name) for migration in on_disk.values() for app, name in migration.replaces}
    if set(migrations) - set(on_disk) - squashed:
        raise TooNew(NEWER.format(source))


def present_models() -> Models:
    """As the database has them, which is behind the code until it is migrated."""
    executor = MigrationExecutor(connection)
    state = ProjectState()
    for migration in _applied(executor):
        migration.mutate_state(state, preserve=False)
    return _models(state)


def migrate_to(migrations: Migrations) -> Models:
    """Builds the tables in an empty database. It sends no signal, since a backup has its own permissions."""
    # Recorded for a moment, so that Django chooses between a squashed migration and its parts.
    recorder = MigrationExecutor(connection).recorder
    recorder.ensure_schema()
    recorder.migration_qs.bulk_create(recorder.Migration(app=app, name=name) for app, name in migrations)
    executor = MigrationExecutor(connection, _settle)
    plan = [(migration, False) for migration in _applied(executor)]
    recorder.flush()
    return _models(executor.migrate([], plan, ProjectState()))


def migrate_forward() -> None:
    call_command(_Migrate(), interactive=False, verbosity=0, skip_checks=True)


class _Migrate(migrate.Command):
    def migration_progress_callback(self, action: str, migration: Any = None, fake: bool = False) -> None:
        _settle(action)


def _settle(action: str, *details: Any) -> None:
    """A restore is one transaction, in which PostgreSQL alters no table that has checks outstanding."""
    if action == "apply_success" and connection.vendor == "postgresql":
        connection.check_constraints()


def _applied(executor: MigrationExecutor) -> list[Migration]:
    loader = executor.loader
    plan = executor.migration_plan(loader.graph.leaf_nodes(), clean_start=True)
    return [step for step, _ in plan if (step.app_label, step.name) in loader.applied_migrations]


def _models(state: ProjectState) -> Models:
    return {
        model._meta.label_lower: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
    }
