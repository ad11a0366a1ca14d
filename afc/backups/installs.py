"""Which database a command is working on."""

from django.db import connection


def database_name() -> str:
    """The database in words, with no user or password."""
    chosen = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"the SQLite file {chosen['NAME']}"
    place = ":".join(str(part) for part in (chosen["HOST"] or "this machine", chosen["PORT"]) if part)
    return f"the PostgreSQL database {chosen['NAME']} on {place}"
