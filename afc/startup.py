"""What a command that uses the database does first."""

import os

import django

from sites.errors import InputError


def setup_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")
    import afc.celery  # noqa: F401  (commands publish through this app)

    django.setup()


def open_database() -> None:
    """Set Django up, and refuse a database that is not ready for this release."""
    setup_django()
    from django.db import OperationalError, connection
    from django.db.migrations.executor import MigrationExecutor

    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise InputError(f"The database does not answer: {error}") from error
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise InputError("The database is new or from an earlier release. Run `afc serve` once, or `afc migrate`.")
