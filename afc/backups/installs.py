"""Which database a command is working on, and whether it is one that the install has left behind."""

from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import connection
from django.db.models import Max
from django.utils import timezone

from sites.audit.models import Event

NOTE_OF_MOVE = "moved-to.txt"  # in the data folder: a time, and a database's name


def database_name() -> str:
    """The database in words, with no user or password."""
    chosen = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"the SQLite file {chosen['NAME']}"
    place = ":".join(str(part) for part in (chosen["HOST"] or "this machine", chosen["PORT"]) if part)
    return f"the PostgreSQL database {chosen['NAME']} on {place}"


def last_change() -> datetime | None:
    """The time of the latest event on the record."""
    if Event._meta.db_table not in connection.introspection.table_names():
        return None
    latest: datetime | None = Event.objects.aggregate(at=Max("at"))["at"]
    return latest


def note_move() -> None:
    """Leave word beside the embedded database that this data folder is used with PostgreSQL."""
    folder: Path = settings.DATA_DIR
    if connection.vendor != "sqlite" and (folder / "afc.sqlite3").exists():
        with suppress(OSError):
            (folder / NOTE_OF_MOVE).write_text(f"{timezone.now().isoformat()}\n{database_name()}\n", encoding="utf-8")


def moved_to() -> str:
    """The database that took this SQLite file's place, unless the file has been worked in since."""
    note: Path = settings.DATA_DIR / NOTE_OF_MOVE
    with suppress(OSError, ValueError):
        when, successor = note.read_text(encoding="utf-8").splitlines()
        if connection.vendor == "sqlite" and not _has_changed_since(when):
            return successor
    return ""


def fresher_source(header: dict[str, Any]) -> str:
    """The database that a backup is of, if that is another one and was changed later than this."""
    source, changed_at, ours = header.get("database"), header.get("changed_at"), last_change()
    with suppress(TypeError, ValueError):
        if source != database_name() and changed_at and (not ours or ours < datetime.fromisoformat(changed_at)):
            return str(source)
    return ""


def _has_changed_since(when: str) -> bool:
    changed_at = last_change()
    return changed_at is not None and changed_at > datetime.fromisoformat(when)
