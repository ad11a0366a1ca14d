"""Writing a backup: every table as it stood at one moment, row by row, while others go on writing."""

import gzip
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection, transaction
from django.db.models import JSONField, TextField
from django.db.models.functions import Cast
from django.utils import timezone

from afc.backups import archive, installs, schema
from afc.backups.schema import last_id
from sites.errors import InputError

ROWS_AT_ONCE = 50  # a row may hold a whole snapshot


def write_backup(file: IO[bytes]) -> int:
    """Returns the number of rows."""
    with _one_moment():
        migrations = schema.applied_migrations()
        if not migrations:
            name = installs.database_name()
            raise InputError(f"There is nothing to back up: {name} is new. Check AFC_DATA_DIR or DATABASE_URL.")
        header = {"format": archive.FORMAT, "format_version": archive.FORMAT_VERSION, "created_at": timezone.now()}
        header |= {"database": installs.database_name(), "changed_at": installs.last_change()}
        count = 0
        with gzip.GzipFile(filename="", fileobj=file, mode="wb", compresslevel=3) as packed:
            packed.write(archive.encode(header | {"migrations": migrations}))
            for label, model in schema.tables_after(migrations).items():
                columns = schema.columns_of(model)
                packed.write(archive.encode({"table": label, "columns": list(columns), "last_id": last_id(model)}))
                # JSON travels as its text: that is quicker, and keeps JSON's null apart from SQL's.
                cells = [Cast(n, TextField()) if isinstance(field, JSONField) else n for n, field in columns.items()]
                for row in model._base_manager.order_by("pk").values_list(*cells).iterator(ROWS_AT_ONCE):
                    packed.write(archive.encode(row))
                    count += 1
            packed.write(archive.encode({"rows": count}))
    return count


def save_backup(path: Path) -> int:
    """The file appears whole or not at all, and only its owner can read it."""
    handle, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(handle, "wb") as file:
            count = write_backup(file)
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)
    return count


def save_safety_backup(occasion: str) -> Path:
    folder: Path = settings.DATA_DIR / "backups"
    path = folder / f"{timezone.now():%Y%m%dT%H%M%S.%fZ}-before-{occasion}.afcbackup"
    try:
        folder.mkdir(exist_ok=True)
        save_backup(path)
    except OSError as error:
        raise InputError(f"Nothing was changed, as a backup could not be written to {folder}: {error}") from error
    return path


@contextmanager
def _one_moment() -> Iterator[None]:
    """A transaction that reads one snapshot and holds up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")  # atomic() would take the write lock
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
