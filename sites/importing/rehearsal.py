"""Keeps SQLite's one write lock short during a large import.

Nearly all of a write's time goes in Python. So it is first done on a private copy of the database, which holds up
nobody, and only the rows that came of it are then put into the real one, in one transaction.
"""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, IntegrityError, connection, connections

from sites.audit.models import Event

KEYS_LEFT_TO_OTHERS = 10_000  # of each table, for what they add meanwhile


class Rehearsal:
    """A copy of the database that notes what is written to it. Its file goes when this object does."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="import-", dir=settings.DATA_DIR, ignore_cleanup_errors=True)
        self._path = Path(self._folder.name, "copy.sqlite3")
        connection.ensure_connection()
        with closing(sqlite3.connect(self._path)) as copy, copy:
            copy.execute("PRAGMA synchronous = OFF")
            connection.connection.backup(copy)
            counted = copy.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND sql LIKE '%AUTOINCREMENT%'")
            self._last_keys = {table: 0 for (table,) in counted if table.startswith(("sites_", "analysis_"))}
            self._columns: dict[str, list[str]] = {}
            for table in self._last_keys:
                self._watch(copy, table)

    def _watch(self, copy: sqlite3.Connection, table: str) -> None:
        """Keep each row as it stood before its first change, and start new keys well ahead."""
        [(last,)] = copy.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = ?", [table])
        self._last_keys[table] = last
        self._columns[table] = columns = [f'"{row[1]}"' for row in copy.execute(f"PRAGMA table_info({table})")]
        copy.execute("DELETE FROM sqlite_sequence WHERE name = ?", [table])
        copy.execute("INSERT INTO sqlite_sequence VALUES (?, ?)", [table, last + KEYS_LEFT_TO_OTHERS])
        copy.execute(f"CREATE TABLE was_{table} AS SELECT * FROM {table} LIMIT 0")
        copy.execute(f"CREATE INDEX was_{table}_id ON was_{table} (id)")
        for change in ("UPDATE", "DELETE"):
            copy.execute(
                f"CREATE TRIGGER {change}_{table} AFTER {change} ON {table} "
                f"WHEN old.id <= {last} AND NOT EXISTS (SELECT 1 FROM was_{table} WHERE id = old.id) "
                f"BEGIN INSERT INTO was_{table} VALUES ({', '.join(f'old.{column}' for column in columns)}); END"
            )

    @contextmanager
    def as_database(self) -> Iterator[None]:
        """Send this thread's queries to the copy."""
        real = connections[DEFAULT_DB_ALIAS]
        connections[DEFAULT_DB_ALIAS] = stand_in = real.copy()
        stand_in.settings_dict["NAME"] = self._path
        try:
            yield
        finally:
            connections[DEFAULT_DB_ALIAS] = real
            stand_in.close()

    def carry_over(self) -> None:
        """In the caller's transaction, write what the copy gained. IntegrityError if someone changed the same rows."""
        with closing(sqlite3.connect(self._path)) as copy, connection.wrap_database_errors:
            for table, last in self._last_keys.items():
                columns = self._columns[table]
                # A changed row goes out and comes in again, so that two may swap a unique name.
                [(count,)] = copy.execute(f"SELECT count(*) FROM was_{table}")
                as_it_was = f"DELETE FROM {table} WHERE {' AND '.join(f'{column} IS ?' for column in columns)}"
                if count and _for_each(as_it_was, copy.execute(f"SELECT * FROM was_{table}")) != count:
                    raise IntegrityError(f"A row of {table} was changed meanwhile.")
                if table == Event._meta.db_table:  # nothing points at an event, and the record is read in key order
                    columns = [column for column in columns if column != '"id"']
                names = ", ".join(columns)
                insert = f"INSERT INTO {table} ({names}) VALUES ({', '.join('?' * len(columns))})"
                for which in (f"id IN (SELECT id FROM was_{table})", f"id > {last}"):
                    _for_each(insert, copy.execute(f"SELECT {names} FROM {table} WHERE {which} ORDER BY id"))


def _for_each(statement: str, rows: sqlite3.Cursor) -> int:
    """By the driver itself, so that the values pass as they are stored."""
    return int(connection.connection.executemany(statement, rows).rowcount)
