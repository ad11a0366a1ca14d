"""Sets Django up for a command, and checks its database and broker."""

import os

import django
from django.conf import settings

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


def broker_fault() -> str:
    """Why Redis cannot be used, if it is set and cannot."""
    from afc.celery import app

    if not settings.REDIS_URL:
        return ""
    try:
        with app.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
    except Exception as error:
        advice = (
            " Name its authority in REDIS_URL with ?ssl_ca_certs=FILE" if "CERTIFICATE_VERIFY" in str(error) else ""
        )
        return f"Redis cannot be used: {str(error).rstrip('.')}.{advice}"
    return ""
