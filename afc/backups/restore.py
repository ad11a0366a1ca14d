"""Restoring a backup, in one transaction: its own release's tables, its rows, then the migrations since."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, connection, transaction
from django.db.models import JSONField, Model

from afc.backups import schema
from afc.backups.archive import DAMAGED
from afc.backups.schema import set_last_id
from sites.errors import InputError

BYTES_AT_ONCE = 4 * 1024 * 1024
CELLS_AT_ONCE = 999  # the most that every SQLite takes
# Someone's work is in a database that has a row in any of these. A new one holds only the bundled catalogue.
TABLES_OF_WORK = ("auth_user", "sites_airport", "sites_licensee", "sites_event")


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


def restore_backup(migrations: list[schema.Migration], entries: Iterator[Any]) -> int:
    """Replace all that the database holds, or on any failure nothing. Returns the number of rows."""
    # SQLite can turn its checks off only outside a transaction. They are run by hand before the commit.
    with connection.constraint_checks_disabled(), transaction.atomic():
        schema.drop_tables()
        schema.migrate_to(migrations)
        _check_keys("DEFERRED")  # a migration that adds a key makes it immediate
        count = _load(schema.tables_after(migrations), entries)
        try:
            connection.check_constraints()
        except DatabaseError as error:
            raise InputError(f"The backup's rows do not fit together: {error}") from error
        _check_keys("IMMEDIATE")  # a table with checks outstanding cannot be altered
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    return count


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
