"""Sets Django up for a command, and checks its database."""

import os

import django

from sites.errors import InputError


def setup_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "afc.settings")
    import afc.celery  # noqa: F401  (commands publish through this app)

    django.setup()


def connect() -> None:
    """Set Django up, and refuse a database that does not answer."""
    setup_django()
    from django.db import DatabaseError, connection

    try:
        connection.ensure_connection()
    except DatabaseError as error:
        raise InputError(f"The database does not answer: {str(error).strip()}") from error


def open_database() -> None:
    """Connect, and refuse a database that is not ready for this release."""
    connect()
    from afc.backups.schema import is_behind

    if is_behind():
        raise InputError("The database is new or from an earlier release. Run `afc serve` once, or `afc migrate`.")
