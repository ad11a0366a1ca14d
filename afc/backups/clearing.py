"""Drops AFC's own tables ahead of a restore, or refuses and names what of others' would be lost with them."""

import re
from collections.abc import Collection, Iterator, Mapping

from django.apps import apps
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from sites.errors import InputError

Columns = Mapping[str, Collection[str] | None]  # by table; None where only a later release knows them


def drop_tables() -> None:
    """Call it in the restore's transaction."""
    present = set(connection.introspection.table_names(include_views=True))
    applied = set(MigrationRecorder(connection).applied_migrations())
    installed = {config.label for config in apps.get_app_configs()}
    loader = MigrationLoader(None, replace_migrations=False)
    known = [key for key in applied if key in loader.graph.nodes]
    unknown_apps = {app for app, _ in applied.difference(known)}
    is_later = ("analysis", "0001_initial") in applied and bool(unknown_apps & installed)
    models = loader.project_state(known).apps.get_models(include_auto_created=True) if known else []
    tables: dict[str, Collection[str] | None] = {
        model._meta.db_table: [str(field.column) for field in model._meta.local_concrete_fields] for model in models
    }
    if is_later:
        tables = dict.fromkeys([*tables, *_tables_of_content_types(installed)])
    ours = {name: columns for name, columns in {**tables, "django_migrations": None}.items() if name in present}

    needed = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    in_the_way = [f"{name}, which AFC did not make" for name in sorted(needed & present - ours.keys())]
    if not is_later:  # another project that shares the database also shares Django's own tables
        in_the_way += [f"the Django app {app}, which is not AFC's" for app in sorted(unknown_apps)]
    in_the_way += _added_columns(ours)
    in_the_way += _postgresql_triggers(ours) if connection.vendor == "postgresql" else _sqlite_dependants(ours)
    if in_the_way:
        raise _refusal(in_the_way)
    _drop([connection.ops.quote_name(name) for name in ours])


def _tables_of_content_types(installed: Collection[str]) -> list[str]:
    """Migrating lists each model there, so a later release's tables can be told from a stranger's."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT app_label, model FROM django_content_type")
        return [f"{app}_{model}" for app, model in cursor.fetchall() if app in installed]


def _added_columns(ours: Columns) -> Iterator[str]:
    with connection.cursor() as cursor:
        for table, columns in ours.items():
            if columns is not None:
                cursor.execute(f"SELECT * FROM {connection.ops.quote_name(table)} LIMIT 0")
                yield from (f"column {name} of {table}" for name, *_ in cursor.description if name not in columns)


def _postgresql_triggers(ours: Columns) -> list[str]:
    """These go with their table unasked. For all else that rests on a table, PostgreSQL itself refuses."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT 'trigger', tgname, tgrelid::regclass::text FROM pg_trigger WHERE NOT tgisinternal "
            "UNION SELECT 'policy', polname, polrelid::regclass::text FROM pg_policy"
        )
        return [f"{kind} {name} on {table}" for kind, name, table in cursor.fetchall() if table in ours]


def _sqlite_dependants(ours: Columns) -> Iterator[str]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT type, name, sql FROM sqlite_master WHERE type IN ('table', 'view', 'trigger')")
        others = [row for row in cursor.fetchall() if row[1] not in ours]
    for kind, name, sql in others:
        words = re.findall(r"references\W+(\w+)" if kind == "table" else r"\w+", sql.lower())
        if used := sorted(ours.keys() & words):
            yield f"{kind} {name}, which depends on {used[0]}"


def _drop(names: list[str]) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            for name in names:
                cursor.execute(f"DROP TABLE {name}")
        elif names:
            try:
                cursor.execute(f"DROP TABLE {', '.join(names)}")
            except DatabaseError as error:
                detail = getattr(getattr(error.__cause__, "diag", None), "message_detail", None)
                raise _refusal((detail or str(error)).splitlines()) from error


def _refusal(in_the_way: list[str]) -> InputError:
    listed = "".join(f"\n  {thing}" for thing in in_the_way)
    return InputError(
        f"A restore makes AFC's tables anew, and no backup holds what is in the way:{listed}\n"
        "Save and remove these first, or restore into an empty database."
    )
