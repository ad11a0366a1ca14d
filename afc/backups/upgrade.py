"""Brings the database up to this release."""

import sys
from typing import Any

from django.apps import apps
from django.core.management import call_command
from django.db import connection, migrations
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from afc.backups.dump import save_safety_backup
from afc.backups.installs import note_move
from afc.backups.schema import applied_migrations, is_behind

BEYOND_THE_MODELS = (migrations.RunPython, migrations.RunSQL, migrations.SeparateDatabaseAndState)


def migrate(*, backup: bool = True) -> None:
    """Apply the missing migrations, after backing up an earlier release's data."""
    if connection.vendor == "sqlite" and not connection.introspection.table_names():
        _make_tables_from_models()
    if is_behind() and applied_migrations() and backup:
        path = save_safety_backup("migrating")
        print(f"The database is from an earlier release. It was backed up to {path}", file=sys.stderr, flush=True)
    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)  # it also seeds the catalogue
    note_move()


def _make_tables_from_models() -> None:
    """A quicker first start: migrating makes SQLite rebuild a table for each constraint, which takes seconds."""
    nodes = MigrationLoader(None).disk_migrations
    ours = (step for (app, _), node in nodes.items() if app in ("sites", "analysis") for step in node.operations)
    # An elidable step only rewrites stored rows, and there are none yet.
    if any(isinstance(step, BEYOND_THE_MODELS) and not step.elidable for step in ours):
        return
    models: list[Any] = [MigrationRecorder.Migration, *apps.get_models()]
    with connection.schema_editor() as editor:
        for model in models:
            if model._meta.managed and not model._meta.proxy:
                editor.create_model(model)
        MigrationRecorder(connection).migration_qs.bulk_create(
            MigrationRecorder.Migration(app=app, name=name) for app, name in sorted(nodes)
        )
