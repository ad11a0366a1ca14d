"""Restoring a backup, in one transaction: its own release's tables, its rows, then the migrations since."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.db.models import JSONField, Model

from afc.backups import schema
from afc.backups.archive import DAMAGED
from afc.backups.clearing import drop_tables
from afc.backups.revocations import keep_revocations, read_revocations
from afc.backups.schema import set_last_id
from sites.audit.feed import record_restore
from sites.base.values.text import folded, printable
from sites.errors import InputError

BYTES_AT_ONCE = 4 * 1024 * 1024
CELLS_AT_ONCE = 999  # the most that every SQLite takes
# Someone's work is in a database that has a row in any of these. A new one holds only the bundled catalogue.
TABLES_OF_WORK = ("auth_user", "sites_airport", "sites_licensee", "sites_event")
TWINS_SETTLED = ("analysis", "0011_twin_names")


def holds_work() -> bool:
    """Whether the database holds anything that a restore would destroy."""
    present = set(connection.introspection.table_names()).intersection(TABLES_OF_WORK)
    with connection.cursor() as cursor:
        for table in present:
            cursor.execute(f"SELECT 1 FROM {table} LIMIT 1")
            if cursor.fetchone():
                return True
    return False


def migrations_of(header: dict[str, Any]) -> list[schema.Migration]:
    """The migrations that the backup's database had, from its header."""
    try:
        listed = [(str(app), str(name)) for app, name in header["migrations"]]
    except (KeyError, TypeError, ValueError):
        raise InputError(DAMAGED) from None
    return schema.known_migrations(listed, "The backup")


def made_at(header: dict[str, Any]) -> datetime:
    try:
        return datetime.fromisoformat(header["created_at"]).astimezone(UTC)
    except (KeyError, TypeError, ValueError):
        raise InputError(DAMAGED) from None


class Restored(NamedTuple):
    rows: int
    revocations: list[str] | None  # those that were kept; None if they were not read


def restore_backup(header: dict[str, Any], entries: Iterator[Any], *, revive_access: bool = False) -> Restored:
    """Replace all of AFC's data, or on any failure nothing."""
    migrations, backed_up_at = migrations_of(header), made_at(header)
    # SQLite can turn its checks off only outside a transaction. They are run by hand before the commit.
    with connection.constraint_checks_disabled(), transaction.atomic():
        revoked = read_revocations(backed_up_at) if holds_work() and not revive_access else None
        drop_tables()
        schema.migrate_to(migrations)
        _check_keys("DEFERRED")  # a migration that adds a key makes it immediate
        tables = schema.tables_after(migrations)
        names = [model._meta.db_table for model in tables.values()]
        count = _load(tables, entries if TWINS_SETTLED in migrations else _with_twins_apart(entries))
        try:
            connection.check_constraints(names)
        except DatabaseError as error:
            raise InputError(f"The backup's rows do not fit together: {error}") from error
        _check_keys("IMMEDIATE")  # a table with checks outstanding cannot be altered
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
        record_restore(backed_up_at, {"rows": count, "made_from": printable(str(header.get("database", "")))})
        return Restored(count, keep_revocations(revoked) if revoked else None)


def _with_twins_apart(entries: Iterator[Any]) -> Iterator[Any]:
    """Pad a licensee's name that differs from another only in case, so that it loads. A migration merges the two."""
    place, merged_place, seen = None, None, Counter[str]()
    for entry in entries:
        match entry:
            case {"table": str(label), "columns": list(columns)}:
                place = columns.index("name") if label == "sites.licensee" and "name" in columns else None
                merged_place = columns.index("merged_into_id") if "merged_into_id" in columns else None
                seen.clear()
            case list() if place is not None and len(entry) > max(place, merged_place or 0):
                if isinstance(name := entry[place], str) and (merged_place is None or entry[merged_place] is None):
                    entry[place] += " " * seen[folded(name)]
                    seen[folded(name)] += 1
        yield entry


def _check_keys(when: str) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET CONSTRAINTS ALL {when}")


def _load(tables: dict[str, type[Model]], entries: Iterator[Any]) -> int:
    count, table = 0, None
    for entry in entries:
        if isinstance(entry, list) and table:
            table.add(entry)
            count += 1
            continue
        if table:
            table.finish()
        match entry:
            case {"table": str(label), "columns": list(columns), "last_id": int() | None as last} if label in tables:
                table = _Table(tables.pop(label), columns, last)
            case {"table": label}:
                raise InputError(f"The backup has a table {label}, which its migrations do not make.")
            case {"rows": total} if total == count and next(entries, None) is None:  # the end is where gzip checks
                if tables:
                    raise InputError(f"The backup lacks the table {next(iter(tables))}.")
                return count
            case _:
                break
    raise InputError(DAMAGED)


class _Table:
    """Rows go in by plain SQL, so that no default, automatic date or signal changes them."""

    def __init__(self, model: type[Model], columns: list[str], last_id: int | None) -> None:
        known = schema.columns_of(model)
        if sorted(map(str, columns)) != sorted(known):
            raise InputError(f"The backup's table {model._meta.label_lower} has the wrong columns for its release.")
        self._model, self._last_id = model, last_id
        self._fields = [known[column] for column in columns]
        self._name = connection.ops.quote_name(model._meta.db_table)
        self._rows: list[list[Any]] = []
        self._bytes = 0
        with connection.cursor() as cursor:
            cursor.execute(f"DELETE FROM {self._name}")  # a migration may have put rows there

    def add(self, row: list[Any]) -> None:
        if (len(self._rows) + 1) * len(row) > CELLS_AT_ONCE or self._bytes > BYTES_AT_ONCE:
            self._insert()
        self._rows.append(row)
        self._bytes += sum(len(cell) for cell in row if isinstance(cell, str))

    def finish(self) -> None:
        self._insert()
        if self._last_id is not None:
            set_last_id(self._model, self._last_id)

    def _insert(self) -> None:
        if not self._rows:
            return
        columns = ", ".join(connection.ops.quote_name(str(field.column)) for field in self._fields)
        places = ", ".join([f"({', '.join(['%s'] * len(self._fields))})"] * len(self._rows))
        database = transaction.get_connection()  # the proxy is too slow to ask for every cell
        try:
            cells = [
                cell
                if cell is None or isinstance(field, JSONField)
                else field.get_db_prep_save(field.to_python(cell), database)
                for row in self._rows
                for field, cell in zip(self._fields, row, strict=True)
            ]
            with database.cursor() as cursor:
                cursor.execute(f"INSERT INTO {self._name} ({columns}) VALUES {places}", cells)
        except (DatabaseError, ValidationError, ValueError, TypeError) as error:
            raise InputError(f"A row of {self._model._meta.label_lower} was refused: {error}") from error
        self._rows, self._bytes = [], 0
