"""The tables as they stood after some migrations, which may be an earlier release's, and their id counters."""

from collections.abc import Collection
from typing import Any

from django.apps import apps
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import AutoField, Field, Model

from sites.errors import InputError

Migration = tuple[str, str]  # its app and its name
LEFT_OUT = {"sites.worker"}  # true only of the install that wrote it


def applied_migrations() -> list[Migration]:
    loader = MigrationLoader(connection)
    return known_migrations(loader.applied_migrations, "The database")


def known_migrations(migrations: Collection[Migration], holder: str) -> list[Migration]:
    """These migrations in order, unless some are a later release's."""
    loader = MigrationLoader(None, replace_migrations=False)
    installed = {config.label for config in apps.get_app_configs()}
    ours = sorted(key for key in migrations if key[0] in installed)
    if unknown := [".".join(key) for key in ours if key not in loader.graph.nodes]:
        raise InputError(f"{holder} is from a later release of AFC: it has migration {unknown[0]}. Upgrade AFC first.")
    return ours


def is_behind() -> bool:
    """Whether the database lacks a migration of this release. One from a later release is refused."""
    applied_migrations()
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def tables_after(migrations: Collection[Migration]) -> dict[str, type[Model]]:
    """Each table's model by its label. They are the migrations' own models, with none of our methods."""
    state = MigrationLoader(None, replace_migrations=False).project_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    stored = {model._meta.label_lower: model for model in models if model._meta.managed and not model._meta.proxy}
    return {label: stored[label] for label in sorted(stored) if label not in LEFT_OUT}


def columns_of(model: type[Model]) -> "dict[str, Field[Any, Any]]":
    fields = sorted(model._meta.local_concrete_fields, key=lambda field: field.attname)
    return {field.attname: field for field in fields if not getattr(field, "generated", False)}


def migrate_to(migrations: Collection[Migration]) -> None:
    """Make an empty database's tables, with none of the rows that a full `migrate` seeds."""
    executor = MigrationExecutor(connection)
    executor.loader = MigrationLoader(connection, replace_migrations=False)
    graph = executor.loader.graph
    # Only the last of each app: naming one that the plan has already passed would mean "go back to it".
    passed = {parent.key for key in migrations for parent in graph.node_map[key].parents}
    executor.migrate([key for key in migrations if key not in passed])


def last_id(model: type[Model]) -> int | None:
    """The last id that a table gave out. A backup carries it, so that an id in the audit log is never used again."""
    if not isinstance(model._meta.pk, AutoField):
        return None
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _table_and_key(model))
        return int(cursor.fetchone()[0] or 0)


def set_last_id(model: type[Model], last: int) -> None:
    """Set a table's id counter, never to below an id that it holds."""
    last = max(last, model._base_manager.order_by("-pk").values_list("pk", flat=True).first() or 0)
    if not last:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence (name, seq) VALUES (%s, %s)", [model._meta.db_table, last])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_table_and_key(model), last])


def _table_and_key(model: type[Model]) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), str(model._meta.pk.column)]
